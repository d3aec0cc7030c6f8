"""The disjunctive graph: an order on each machine, and the longest paths that follow from it."""

cimport cython

from fzn_solver.engine.sorting cimport sort_shuffled
from fzn_solver.local.scheduling.population cimport NEVER


@cython.final
cdef class Shop:
    def __init__(self, problem, list machines):
        cdef Operation operation
        cdef int node, side, count = len(problem.releases)
        self.count = count
        self.least_lags.assign(count + 1, NEVER)
        # By side and node: the lag, the other node, and the operation whose neighbour that is.
        edges = [[[] for _ in range(count)] for _ in range(2)]
        for before, after, lag in problem.arcs:
            edges[HEADS][after].append((lag, before, -1))
            edges[TAILS][before].append((lag, after, -1))
            self.least_lags[before] = min(self.least_lags[before], <Value>lag)
        self.starts.push_back(0)
        for machine, (nodes, lags) in enumerate(machines):
            for column, node in enumerate(nodes):
                operation.node, operation.machine = node, machine
                operation.column, operation.row = column, self.lags.size()
                for side in range(2):
                    edges[side][node].append((0, count, self.operations.size()))
                self.operations.push_back(operation)
                for other, lag in enumerate(lags[column]):
                    self.lags.push_back(lag)
                    if other != column:
                        self.least_lags[node] = min(self.least_lags[node], <Value>lag)
            self.starts.push_back(self.operations.size())
        for side in range(2):
            self.firsts[side].push_back(0)
            for node in range(count):
                for lag, other, owner in edges[side][node]:
                    if owner >= 0:
                        self.operations[owner].edges[side] = self.edges[side].size()
                    if side == HEADS:
                        self.owners.push_back(owner)
                    self.edges[side].push_back(Edge(lag, other))
                self.firsts[side].push_back(self.edges[side].size())
                self.bases[side].push_back(problem.releases[node] if side == HEADS else 0)
            self.paths[side].assign(count + 1, -NEVER)
        self.sequence.resize(self.operations.size())
        self.ranks.assign(count + 1, count)
        self.spare.resize(count)
        self.moved.resize(count)
        self.is_marked.resize(count + 1)

    cdef void load(self, Value* keys) noexcept nogil:
        """Order the machines by these keys of the nodes, as far as the precedences allow."""
        cdef int i, node, edge, size = self.operations.size()
        cdef vector[int] ends = self.starts
        cdef Operation* operation
        self.order.clear()
        for i in range(self.count):
            self.ranks[i] = -1
        self.spare.clear()
        for i in range(size):
            self.spare.push_back(self.operations[i].node)
        sort_shuffled(self.spare.data(), size, keys)
        for i in range(size):
            append(self, self.spare[i])
        for i in range(self.count):
            append(self, i)
        self.spare.resize(self.count)
        for i in range(self.count):
            node = self.order[i]
            for edge in range(self.firsts[HEADS][node], self.firsts[HEADS][node + 1]):
                if self.owners[edge] >= 0:
                    operation = &self.operations[self.owners[edge]]
                    self.sequence[ends[operation.machine]] = self.owners[edge]
                    ends[operation.machine] += 1
        for i in range(<int>self.starts.size() - 1):
            link(self, self.starts[i], self.starts[i + 1] - 1)
        self.measure(0, self.count - 1)
        self.steps += 60 * size + 4 * self.owners.size()

    cdef bint move(self, int source, int target) noexcept nogil:
        """Take an operation to another place of its machine, unless that makes a cycle."""
        cdef int node = self.at(source).node, passed = self.at(target).node
        cdef int first = self.ranks[node], last = self.ranks[passed]
        rotate(self, source, target)
        if not reorder(self, first, last):
            rotate(self, target, source)
            return False
        self.measure(min(first, last), max(first, last))
        return True

    cdef void measure(self, int first, int last) noexcept nogil:
        """Update the paths after a change between these ranks."""
        sweep(self, HEADS, first, self.count, 1)
        sweep(self, TAILS, last, -1, -1)
        self.steps += (self.count + last - first) * (self.owners.size() + self.count) // self.count


cdef void append(Shop self, int node) noexcept nogil:
    """Give it the next rank, after its predecessors."""
    cdef int edge
    if self.ranks[node] >= 0:
        return
    for edge in range(self.firsts[HEADS][node], self.firsts[HEADS][node + 1]):
        if self.owners[edge] < 0:
            append(self, self.edges[HEADS][edge].node)
    self.ranks[node] = self.order.size()
    self.order.push_back(node)


cdef inline void sweep(Shop self, int side, int rank, int end, int step) noexcept nogil:
    cdef int* firsts = self.firsts[side].data()
    cdef int* order = self.order.data()
    cdef Edge* edges = self.edges[side].data()
    cdef Value* paths = self.paths[side].data()
    cdef Value* bases = self.bases[side].data()
    cdef Value longest
    cdef int node, edge
    while rank != end:
        node = order[rank]
        longest = bases[node]
        for edge in range(firsts[node], firsts[node + 1]):
            longest = max(longest, paths[edges[edge].node] + edges[edge].lag)
        paths[node] = longest
        rank += step


cdef void rotate(Shop self, int source, int target) noexcept nogil:
    cdef int operation = self.sequence[source], step = 1 if target > source else -1, place = source
    while place != target:
        self.sequence[place] = self.sequence[place + step]
        place += step
    self.sequence[target] = operation
    link(self, min(source, target), max(source, target))


cdef void link(Shop self, int first, int last) noexcept nogil:
    """Set the edges of the operations at these places of one machine."""
    cdef int machine = self.at(first).machine, place
    cdef int start = self.starts[machine], end = self.starts[machine + 1]
    cdef Operation* before
    cdef Operation* after
    for place in range(first, last + 1):
        self.at(place).place = place
    self.edges[HEADS][self.at(start).edges[HEADS]] = Edge(0, self.count)
    self.edges[TAILS][self.at(end - 1).edges[TAILS]] = Edge(0, self.count)
    for place in range(max(first, start + 1), min(last + 2, end)):
        before, after = self.at(place - 1), self.at(place)
        self.edges[HEADS][after.edges[HEADS]] = Edge(self.lag(before, after), before.node)
        self.edges[TAILS][before.edges[TAILS]] = Edge(self.lag(before, after), after.node)


cdef bint reorder(Shop self, int first, int last) noexcept nogil:
    """Take the node at the first rank past the one at the last, with all that must follow it."""
    cdef int step = 1 if last > first else -1, side = HEADS if last > first else TAILS
    cdef int rank = first, stayed = 0, moved = 0, node = 0, edge, i
    cdef bint is_carried = False
    while rank != last + step:
        node, is_carried = self.order[rank], rank == first
        for edge in range(self.firsts[side][node], self.firsts[side][node + 1]):
            is_carried |= self.is_marked[self.edges[side][edge].node]
        self.is_marked[node] = is_carried
        self.moved[moved] = self.spare[stayed] = node
        moved += is_carried
        stayed += not is_carried
        rank += step
    for i in range(moved):
        self.is_marked[self.moved[i]] = False
        self.spare[stayed + i] = self.moved[i]
    self.steps += 4 * (stayed + moved)
    if is_carried:
        return False
    for i in range(stayed + moved):
        self.order[first + i * step] = self.spare[i]
        self.ranks[self.spare[i]] = first + i * step
    return True
