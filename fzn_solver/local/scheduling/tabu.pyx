"""Tabu search for the makespan of a shop. Each run starts between two good schedules.

A move takes an operation to an end of its critical block, or one from an end into the block. It
is judged by heads and tails, without being made.
"""

cimport cython

from fzn_solver.engine.base cimport Value, Word, next_random, vector
from fzn_solver.engine.store cimport Store
from fzn_solver.local.scheduling.population cimport NEVER, Edge, Population
from fzn_solver.local.scheduling.shop cimport HEADS, TAILS, Operation, Shop

cdef enum:
    # In moves.
    TENURE = 4
    TENURE_RANGE = 6
    MOST_EXTRA_TENURE = 50
    PATIENCE = 500  # for each member of the population
    VISITS = 4096

# Between two places of the shop's sequence.
cdef struct Move:
    int source
    int target

# Of an operation, leaving out its neighbours on the machine.
cdef struct Outside:
    Value paths[2]


def has_shortcut(list lags):
    cdef long size = len(lags), a, b, c
    cdef vector[Value] flat
    for row in lags:
        for lag in row:
            flat.push_back(lag)
    for a in range(size):
        for b in range(size):
            for c in range(size):
                if a != c and flat[a * size + b] + flat[b * size + c] < flat[a * size + c]:
                    return True
    return False


@cython.final
cdef class TabuSearch(Population):
    cdef Shop shop
    cdef int sink
    cdef double weight
    cdef vector[Value] deadlines
    cdef double aimed_at  # the bound that the tails were set for
    cdef long iteration
    cdef vector[long] tabu_until  # like the shop's lags: when the one may precede the other again
    cdef double extra_tenure  # it grows while the search comes back to where it has been
    cdef bint has_setups
    # Of the current run.
    cdef long moves_left
    cdef Word signature  # a hash of the pairs that it has reversed
    cdef Word visited[VISITS]
    cdef Value run_length
    cdef vector[Value] run_best
    # Of the current iteration.
    cdef vector[Outside] outside  # by place
    cdef Move chosen
    cdef Move fallback
    cdef Value chosen_length
    cdef int ties
    cdef int refused

    def __init__(self, problem, list machines, Word seed, Store store not None):
        super().__init__(len(problem.releases), seed, store)
        self.size, self.generations, self.growth, self.most_size = 4, 8, 1.5, 30
        self.shop = Shop(problem, machines)
        self.weight, self.sink = max([(w, x) for x, w in enumerate(problem.weights) if x])
        for deadline in problem.deadlines:
            self.deadlines.push_back(deadline)
        self.tabu_until.resize(self.shop.lags.size())
        self.outside.resize(self.shop.sequence.size())
        self.run_best.resize(self.count)
        self.aimed_at = NEVER
        self.has_setups = bool(problem.sequences)
        self.steps = 50 * self.shop.lags.size()

    cdef void advance(self) noexcept nogil:
        if self.moves_left <= 0:
            self.begin_run()
        if self.aimed_at != self.bound:
            self.aim()
        cdef int end = self.path_end(), node
        cdef Value* heads = self.shop.paths[HEADS].data()
        cdef Value length = heads[end] + self.shop.bases[TAILS][end]
        if length < self.run_length:
            self.run_length = length
            self.moves_left = <long>(PATIENCE * self.size)
            for node in range(self.count):
                self.run_best[node] = heads[node]
            self.steps += self.count
        if length * self.weight < self.bound:
            self.record(heads, heads[self.sink] * self.weight)
        self.choose(end, self.has_setups)
        if self.chosen.source < 0 and not self.has_setups:
            self.choose(end, True)
        if self.chosen.source < 0:
            self.chosen = self.fallback
        self.moves_left = self.moves_left - 1 if self.chosen.source >= 0 else 0
        if self.moves_left > 0:
            self.make(self.chosen)
        else:
            self.admit(self.run_best.data(), self.run_length)
        self.steps += self.shop.steps + 100
        self.shop.steps = 0

    cdef void begin_run(self) noexcept nogil:
        cdef Value* keys = self.run_best.data()
        cdef Value* father
        cdef Value* mother
        cdef Value span = 0
        cdef double share = 0.3 + self.below(400) / 1000.0
        cdef int node
        if not self.given.empty():
            self.shop.load(self.given.data())
            self.given.clear()
        elif self.is_filling():
            for node in range(1, self.count):
                span = max(span, self.best[self.sink] - self.best[node])
            for node in range(self.count):
                keys[node] = self.best[node] + span * self.below(1000) // 4000
            self.shop.load(keys)
        else:
            # A weighted mean of the times keeps every order that the parents agree on.
            self.choose_parents(&father, &mother)
            for node in range(self.count):
                keys[node] = father[node] + <Value>((mother[node] - father[node]) * share)
            self.shop.load(keys)
        self.iteration += TENURE + TENURE_RANGE
        self.run_length, self.signature = NEVER, next_random(&self.random)

    cdef void aim(self) noexcept nogil:
        """Give each node a tail, such that to miss its deadline is to miss a better makespan."""
        cdef Value* bases = self.shop.bases[TAILS].data()
        cdef Value goal = <Value>(self.bound / self.weight) - 1
        cdef int node
        self.aimed_at = self.bound
        bases[0] = -NEVER
        for node in range(1, self.count):
            bases[node] = goal - self.deadlines[node]
        bases[self.sink] = max(bases[self.sink], 0)
        self.shop.measure(0, self.count - 1)
        self.steps += self.count

    cdef int path_end(self) noexcept nogil:
        """The last node of a longest path."""
        cdef Value* heads = self.shop.paths[HEADS].data()
        cdef Value* bases = self.shop.bases[TAILS].data()
        cdef Value longest = heads[self.sink] + bases[self.sink]
        cdef int node, found = self.sink
        for node in range(1, self.count):
            if heads[node] + bases[node] > longest:
                longest, found = heads[node] + bases[node], node
        self.steps += self.count // 2
        return found

    cdef void choose(self, int node, bint tries_all) noexcept nogil:
        """The best move on one longest path to this node that is not tabu."""
        cdef Value* heads = self.shop.paths[HEADS].data()
        cdef Edge* edges = self.shop.edges[HEADS].data()
        cdef int* firsts = self.shop.firsts[HEADS].data()
        cdef int first = -1, last = -1, edge, taken, count, place
        self.chosen.source = self.fallback.source = -1
        self.chosen_length, self.refused = NEVER, 0
        while True:
            taken, count = -1, 0
            for edge in range(firsts[node], firsts[node + 1]):
                if heads[edges[edge].node] + edges[edge].lag == heads[node]:
                    count += 1
                    if count == 1 or self.below(count) == 0:
                        taken = edge
            self.steps += 10 + firsts[node + 1] - firsts[node]
            place = -1
            if taken >= 0 and self.shop.owners[taken] >= 0:
                place = self.shop.operations[self.shop.owners[taken]].place
            if place != first:
                if first >= 0:
                    self.try_block(first, last, tries_all)
                last = place
            first = place - 1 if place >= 0 else -1
            if taken < 0:
                break
            node = edges[taken].node

    cdef void try_block(self, int first, int last, bint tries_all) noexcept nogil:
        cdef int place, side, edge
        cdef Operation* operation
        cdef Edge* edges
        cdef Value longest
        for side in range(2):
            edges = self.shop.edges[side].data()
            for place in range(first, last + 1):
                operation = self.shop.at(place)
                longest = self.shop.bases[side][operation.node]
                for edge in range(
                    self.shop.firsts[side][operation.node],
                    self.shop.firsts[side][operation.node + 1],
                ):
                    if edge != operation.edges[side]:
                        longest = max(
                            longest, self.shop.paths[side][edges[edge].node] + edges[edge].lag
                        )
                self.outside[place].paths[side] = longest
        # Without setups, it is no use to change an end that nothing else in the block could beat.
        # Such moves are still a way out when all the others are tabu.
        cdef bint at_front = tries_all, at_back = tries_all
        for place in range(first, last + 1):
            at_front |= self.outside[place].paths[HEADS] < self.outside[first].paths[HEADS]
            at_back |= self.rest(place) < self.rest(last)
        for place in range(first, last):
            if at_back or (at_front and place == first):
                self.try_move(place, last)
            if place < last - 1 and (at_back or (at_front and place == first)):
                self.try_move(last, place)
            if place > first and at_front:
                self.try_move(first, place)
            if place > first + 1 and at_front:
                self.try_move(place, first)
        self.steps += 60 * (last - first)

    cdef inline Value rest(self, int place) noexcept nogil:
        """What must follow the operation off its machine."""
        cdef Operation* operation = self.shop.at(place)
        return self.outside[place].paths[TAILS] - self.shop.lag(operation, operation)

    cdef void try_move(self, int source, int target) noexcept nogil:
        if self.may_cycle(source, target):
            return
        cdef Value length = self.estimate(source, target)
        if length > self.chosen_length:
            return
        if length >= self.run_length and self.is_tabu(source, target):
            self.refused += 1
            if self.below(self.refused) == 0:
                self.fallback = Move(source, target)
            return
        self.ties = self.ties + 1 if length == self.chosen_length else 1
        if self.ties == 1 or self.below(self.ties) == 0:
            self.chosen, self.chosen_length = Move(source, target), length

    cdef inline bint may_cycle(self, int source, int target) noexcept nogil:
        """Whether a path off the machine may join the moved operation and the last one passed."""
        cdef int side = TAILS if target > source else HEADS, edge, a, b
        cdef Operation* moved = self.shop.at(source)
        cdef int* firsts = &self.shop.firsts[side][moved.node]
        cdef Value* heads = self.shop.paths[HEADS].data()
        cdef Value* tails = self.shop.paths[TAILS].data()
        cdef Value least
        for edge in range(firsts[0], firsts[1]):
            a, b = self.shop.edges[side][edge].node, self.shop.at(target).node
            if edge == moved.edges[side] or a == self.count:
                continue
            if side == HEADS:
                a, b = b, a
            least = self.shop.least_lags[a]
            if a == b or (heads[a] + least <= heads[b] and tails[a] - least >= tails[b]):
                return True
        return False

    cdef inline Value estimate(self, int source, int target) noexcept nogil:
        """The longest path through the operations that the move would put in a new order."""
        cdef int first = min(source, target), last = max(source, target)
        cdef int step = 1 if target > source else -1, i, place
        cdef int machine = self.shop.at(first).machine
        cdef Operation* previous = NULL
        cdef Operation* operation
        cdef Value head = -NEVER, longest = -NEVER
        if first > self.shop.starts[machine]:
            previous = self.shop.at(first - 1)
            head = self.shop.paths[HEADS][previous.node]
        for i in range(first, last + 1):
            place = source if i == target else i + step
            operation = self.shop.at(place)
            if previous != NULL:
                head += self.shop.lag(previous, operation)
            head = max(head, self.outside[place].paths[HEADS])
            longest = max(longest, head + self.outside[place].paths[TAILS])
            previous = operation
        if last + 1 < self.shop.starts[machine + 1]:
            operation = self.shop.at(last + 1)
            head += self.shop.lag(previous, operation)
            longest = max(longest, head + self.shop.paths[TAILS][operation.node])
        self.steps += 2 * (last - first)
        return longest

    cdef inline long* mark(self, Move move, int place, bint is_done) noexcept nogil:
        """That of the moved operation and one that it passes, as they stand before or after."""
        cdef Operation* before = self.shop.at(move.source)
        cdef Operation* after = self.shop.at(place)
        if (move.target > move.source) == is_done:
            before, after = after, before
        return &self.tabu_until[before.row + after.column]

    cdef bint is_tabu(self, int source, int target) noexcept nogil:
        cdef int step = 1 if target > source else -1, place = source
        while place != target:
            place += step
            if self.mark(Move(source, target), place, True)[0] > self.iteration:
                return True
        return False

    cdef void make(self, Move move) noexcept nogil:
        """The orders that it reverses may not come back for a while."""
        cdef int step = 1 if move.target > move.source else -1, place = move.source
        cdef long until = self.iteration + TENURE + self.below(TENURE_RANGE)
        cdef Word pair, passed, moved = self.shop.sequence[move.source]
        until += <long>self.extra_tenure
        self.iteration += 1
        while place != move.target:
            place += step
            self.mark(move, place, False)[0] = until
            passed = self.shop.sequence[place]
            pair = min(moved, passed) << 32 | max(moved, passed)
            self.signature ^= next_random(&pair)
        if not self.shop.move(move.source, move.target):
            self.mark(move, move.target, True)[0] = until
        cdef Word* seen = &self.visited[self.signature % VISITS]
        if seen[0] == self.signature:
            self.extra_tenure = min(self.extra_tenure + 1, MOST_EXTRA_TENURE)
        else:
            self.extra_tenure *= 0.99
        seen[0] = self.signature
