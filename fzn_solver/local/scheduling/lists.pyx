"""A genetic search over activity lists, with forward-backward improvement of every child."""

cimport cython

from fzn_solver.engine.base cimport Flag, Value, Word, vector
from fzn_solver.engine.sorting cimport sort_by_key
from fzn_solver.engine.store cimport Store
from fzn_solver.local.scheduling.population cimport NEVER, Population
from fzn_solver.local.scheduling.serial cimport SerialScheme

from fzn_solver.local.scheduling.profiles import packed

cdef struct Arc:
    int before
    int after
    Value lag

# A unit of lateness costs as much as delaying everything by this many.
cdef double PENALTY = 100
cdef int MOST_SHIFTS = 3


@cython.final
cdef class ListSearch(Population):
    cdef SerialScheme forward
    cdef SerialScheme backward
    cdef vector[Value] deadlines
    cdef vector[double] weights
    cdef vector[Arc] back_arcs
    cdef double penalty
    # These hold only the nodes that compete for something.
    cdef vector[int] order
    cdef vector[int] first_parent
    cdef vector[int] second_parent
    cdef vector[int] spare
    cdef vector[int] tallies
    cdef vector[Value] keys
    cdef vector[Flag] is_taken

    def __init__(self, problem, Word seed, Store store not None):
        super().__init__(len(problem.releases), seed, store)
        self.size, self.generations, self.growth, self.most_size = 10, 100, 2, 400
        words, uses = packed(problem)
        self.forward = SerialScheme(problem, words, uses, False)
        self.backward = SerialScheme(problem, words, uses, True)
        in_sequences = {node for sequence in problem.sequences for node in sequence.nodes}
        for node in range(self.count):
            self.deadlines.push_back(problem.deadlines[node])
            self.weights.push_back(problem.weights[node])
            self.penalty += PENALTY * abs(problem.weights[node])
            if node and (uses[node] or node in in_sequences):
                self.order.push_back(node)
        for before, after, lag in problem.back_arcs:
            self.back_arcs.push_back(Arc(before, after, lag))
        self.first_parent = self.second_parent = self.spare = self.order
        self.keys.resize(self.count)

    cdef void advance(self) noexcept nogil:
        if not self.given.empty():
            self.sort(self.order.data(), self.given.data())
            self.given.clear()
        elif self.is_filling():
            self.draw()
        else:
            self.cross()
            self.mutate()
        self.forward.build(self.order.data(), self.order.size())
        self.evaluate()
        self.justify()
        self.admit(self.forward.times.data(), self.evaluate())
        self.steps += self.forward.steps + self.backward.steps + 20 * self.count
        self.forward.steps = self.backward.steps = 0

    cdef void draw(self) noexcept nogil:
        """The list of the best schedule, with much noise."""
        cdef int size = self.order.size(), i
        self.sort(self.order.data(), self.best.data())
        for i in range(size):
            self.keys[self.order[i]] = i + self.below(size)
        self.sort(self.order.data(), self.keys.data())

    cdef void cross(self) noexcept nogil:
        """The father's order, with the mother's between two cuts."""
        cdef int size = self.order.size(), filled = 0, i, part, node
        cdef Value* father
        cdef Value* mother
        cdef int* source
        cdef int ends[3]
        self.choose_parents(&father, &mother)
        self.first_parent = self.second_parent = self.order
        self.sort(self.first_parent.data(), father)
        self.sort(self.second_parent.data(), mother)
        i, node = self.below(size + 1), self.below(size + 1)
        ends[0], ends[1], ends[2] = min(i, node), max(i, node), size
        self.is_taken.assign(self.count, False)
        for part in range(3):
            source = self.second_parent.data() if part == 1 else self.first_parent.data()
            while filled < ends[part]:
                node = self.order[filled] = source[0]
                filled += not self.is_taken[node]
                self.is_taken[node] = True
                source += 1

    cdef void mutate(self) noexcept nogil:
        """Move a few nodes along the list."""
        cdef int size = self.order.size(), reach = 2 + size // 4, at, to, step, node, _
        for _ in range(self.below(MOST_SHIFTS + 1)):
            at = self.below(size)
            to = min(max(at + self.below(2 * reach + 1) - reach, 0), size - 1)
            node, step = self.order[at], 1 if to > at else -1
            while at != to:
                self.order[at] = self.order[at + step]
                at += step
            self.order[to] = node

    cdef void justify(self) noexcept nogil:
        """Push everything as late as it can be at no cost, and then as early as it can be."""
        cdef Value* times = self.forward.times.data()
        cdef Value* leads = self.backward.leads.data()
        cdef Value end = -NEVER, latest
        cdef int node, i
        for i in range(<int>self.order.size()):
            node = self.order[i]
            self.keys[node] = leads[node] - times[node]
            end = max(end, -self.keys[node])
        for node in range(1, self.count):
            latest = times[node] if self.weights[node] > 0 else max(times[node], end + leads[node])
            self.backward.releases[node] = -min(latest, self.deadlines[node])
        self.sort(self.order.data(), self.keys.data())
        self.backward.build(self.order.data(), self.order.size())
        for node in range(self.count):
            self.keys[node] = -self.backward.times[node]
        self.sort(self.order.data(), self.keys.data())
        self.forward.build(self.order.data(), self.order.size())

    cdef double evaluate(self) noexcept nogil:
        """The cost of the forward schedule, with a penalty for what it breaks."""
        cdef Value* times = self.forward.times.data()
        cdef double cost = 0, lateness = 0
        cdef Arc* arc
        cdef int i
        for i in range(self.count):
            cost += self.weights[i] * times[i]
            if times[i] > self.deadlines[i]:
                lateness += times[i] - self.deadlines[i]
        for i in range(<int>self.back_arcs.size()):
            arc = &self.back_arcs[i]
            lateness += max(times[arc.before] + arc.lag - times[arc.after], 0)
        self.steps += self.back_arcs.size()
        if lateness == 0:
            self.record(times, cost)
        return cost + self.penalty * lateness

    cdef void sort(self, int* order, Value* keys) noexcept nogil:
        """Count the nodes into buckets first, which leaves little or nothing to compare.

        Ties are reversed, which suits a pass in the other direction.
        """
        cdef int size = self.order.size(), shift = 0, i, bucket
        cdef Value low = NEVER, high = -NEVER
        for i in range(size):
            low, high = min(low, keys[order[i]]), max(high, keys[order[i]])
            self.spare[i] = order[i]
        while (high - low) >> shift > 3 * size:
            shift += 1
        self.tallies.assign(((high - low) >> shift) + 2, 0)
        for i in range(size):
            self.tallies[((keys[order[i]] - low) >> shift) + 1] += 1
        for i in range(1, <int>self.tallies.size()):
            self.tallies[i] += self.tallies[i - 1]
        for i in range(size - 1, -1, -1):
            bucket = (keys[self.spare[i]] - low) >> shift
            order[self.tallies[bucket]] = self.spare[i]
            self.tallies[bucket] += 1
        if shift:
            sort_by_key(order, size, keys)
        self.steps += (10 if shift else 5) * size
