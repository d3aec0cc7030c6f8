"""Good schedules that are kept apart from each other.

The distance that they must keep shrinks to nothing over an epoch, so the search starts wide and
ends near its best. Each epoch is larger than the last, as the time allowed is not known.
"""

# The distance to keep at first, as a share of the diameter.
cdef double SPREAD = 0.3


cdef class Population:
    def __init__(self, int count, Word seed, Store store not None):
        self.count, self.random, self.store = count, seed, store

    def start_from(self, list times, cost):
        cdef int node
        self.bound, self.has_found = cost, False
        if times == self.schedule():
            return
        self.best.resize(self.count)
        for node in range(self.count):
            self.best[node] = times[node]
        self.given = self.best

    def run(self, long steps):
        cdef long end = self.steps + steps
        with nogil:
            while self.steps < end and not self.store.must_stop():
                self.advance()
        return self.has_found

    def schedule(self):
        return [self.best[node] for node in range(self.best.size())]

    cdef void advance(self) noexcept nogil:
        """Do a little of the search, and count its steps."""
        self.steps += 1

    cdef void record(self, Value* times, double cost) noexcept nogil:
        """Note a schedule that breaks no constraint."""
        cdef int node
        if cost < self.bound:
            self.bound, self.has_found = cost, True
            for node in range(self.count):
                self.best[node] = times[node]

    cdef void admit(self, Value* times, double cost) noexcept nogil:
        """It takes the place of a member that is near it, or else of the worst."""
        cdef double left = 1 - self.children / (self.size * self.generations)
        cdef int place, node
        if self.children == <int>self.size:
            self.diameter = mean_distance(self)
        place = place_for(self, times, cost, SPREAD * self.diameter * max(left, 0.0))
        if place == self.costs.size():
            self.costs.push_back(cost)
            self.members.resize(self.costs.size() * self.count)
        if place >= 0:
            self.costs[place] = cost
            for node in range(self.count):
                self.member(place)[node] = times[node]
        self.children += 1
        if left <= 0:
            self.size = min(self.size * self.growth, self.most_size)
            self.children, self.diameter = 0, 0
            self.costs.clear()
            self.given = self.best

    cdef void choose_parents(self, Value** father, Value** mother) noexcept nogil:
        cdef int size = self.costs.size()
        cdef int first = self.below(size), second = self.below(size)
        if self.costs[second] < self.costs[first]:
            first = second
        father[0] = self.member(first)
        mother[0] = self.member((first + 1 + self.below(size - 1)) % size)


cdef int place_for(Population self, Value* times, double cost, double radius) noexcept nogil:
    """-1 if the schedule is not wanted."""
    cdef int size = self.costs.size(), place, worst = 0, near = -1
    cdef bint is_full = size >= <int>self.size
    for place in range(size):
        if self.costs[place] > self.costs[worst]:
            worst = place
    self.steps += size
    if is_full and cost > self.costs[worst]:
        return -1
    for place in range(size):
        if distance(self, times, self.member(place), radius) <= radius:
            if self.costs[place] < cost:
                return -1
            if near < 0 or self.costs[place] < self.costs[near]:
                near = place
    return near if near >= 0 else worst if is_full else size


cdef double distance(Population self, Value* a, Value* b, double enough) noexcept nogil:
    cdef Value total = 0, limit = <Value>enough
    cdef int node = 0
    while node < self.count and total <= limit:
        total += max(a[node] - b[node], b[node] - a[node])
        node += 1
    self.steps += 8 + node // 2
    return total


cdef double mean_distance(Population self) noexcept nogil:
    cdef double total = 0
    cdef int place
    for place in range(1, <int>self.costs.size()):
        total += distance(self, self.member(place - 1), self.member(place), NEVER)
    return total / max(self.costs.size() - 1, 1)
