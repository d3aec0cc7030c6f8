"""Subtour cuts for `circuit` and `subcircuit`, from the phases of a minimum cut (Stoer, Wagner).

If a node in a set and a node outside it are both visited, the circuit leaves the set.
"""

cimport cython

from fzn_solver.lp.matrix cimport ENDLESS


@cython.final
cdef class Subtours:
    def __init__(self, Matrix matrix not None, circuits):
        self.matrix = matrix
        self.arcs.resize(len(circuits))
        for place, (size, arcs) in enumerate(circuits):
            self.sizes.push_back(size)
            for tail, head, form in arcs:
                self.arcs[place].push_back(Arc(tail, head, form))

    cdef void separate(self, double* values) noexcept nogil:
        cdef int place
        for place in range(<int>self.sizes.size()):
            separate_circuit(self.matrix, self.sizes[place], self.arcs[place], values)


cdef void separate_circuit(
    Matrix matrix, int size, vector[Arc]& arcs, double* values
) noexcept nogil:
    cdef vector[double] weights, loops, pull
    cdef vector[int] groups, alive  # a group is named after one of its nodes
    cdef int k, i, kept = 0, count, best, last, previous
    cdef double value, leaving
    cdef Arc arc
    weights.resize(<long>size * size)
    loops.resize(size)
    pull.resize(size)
    for k in range(<int>arcs.size()):
        arc = arcs[k]
        if matrix.columns[arc.form >> 1].root_low == matrix.columns[arc.form >> 1].root_high:
            value = matrix.columns[arc.form >> 1].root_low ^ (arc.form & 1)
            if value == 0:
                continue
        else:
            value = 1 - values[arc.form >> 1] if arc.form & 1 else values[arc.form >> 1]
        arcs[kept] = arc
        kept += 1
        if arc.tail == arc.head:
            loops[arc.tail] = value
        else:
            weights[arc.tail * size + arc.head] += value
            weights[arc.head * size + arc.tail] += value
    arcs.resize(kept)
    matrix.steps += 6 * kept + size * size
    for k in range(size):
        groups.push_back(k)
        alive.push_back(k)

    while alive.size() > 1 and not matrix.store.must_stop():
        count = alive.size()
        if not find_heavy_pair(weights.data(), size, alive):
            # Each next group is the one most tightly tied to those before it.
            for k in range(count):
                pull[alive[k]] = 0
            for k in range(1, count):
                best = k
                for i in range(k, count):
                    pull[alive[i]] += weights[alive[k - 1] * size + alive[i]]
                    if pull[alive[i]] > pull[alive[best]]:
                        best = i
                alive[k], alive[best] = alive[best], alive[k]
            matrix.steps += count * count
        last, previous, leaving = alive[count - 1], alive[count - 2], 0
        alive.pop_back()
        weights[previous * size + last] = 0
        for k in range(size):
            if groups[k] == last:
                groups[k] = previous
        for k in range(count - 2):
            i = alive[k]
            weights[previous * size + i] += weights[last * size + i]
            weights[i * size + previous] = weights[previous * size + i]
            leaving += weights[previous * size + i]
        matrix.steps += 8 * size
        if count > 2 and leaving < 1.98:
            add_cut(matrix, arcs, groups, previous, loops, leaving / 2)


cdef bint find_heavy_pair(double* weights, int size, vector[int]& alive) noexcept nogil:
    """Move two groups with a whole arc between them to the end. The last is tried first."""
    cdef int count = alive.size(), k, i
    for k in range(count - 1, 0, -1):
        for i in range(k):
            if weights[alive[k] * size + alive[i]] > 0.999:
                alive[k], alive[count - 1] = alive[count - 1], alive[k]
                alive[i], alive[count - 2] = alive[count - 2], alive[i]
                return True
    return False


cdef void add_cut(
    Matrix matrix,
    vector[Arc]& arcs,
    vector[int]& groups,
    int group,
    vector[double]& loops,
    double leaving,
) noexcept nogil:
    """Over the arcs within the smaller side, of which there are fewer."""
    cdef int[2] visited = [-1, -1]
    cdef int[2] sizes = [0, 0]
    cdef int k, side
    cdef Arc arc
    for k in range(<int>groups.size()):
        side = groups[k] == group
        sizes[side] += 1
        if visited[side] < 0 or loops[k] < loops[visited[side]]:
            visited[side] = k
    if leaving > 0.99 - loops[visited[0]] - loops[visited[1]]:
        return
    side = sizes[1] < sizes[0]
    for k in range(<int>arcs.size()):
        arc = arcs[k]
        if (groups[arc.tail] == group) == side and (groups[arc.head] == group) == side:
            matrix.take(1, arc.form)
        if arc.tail == arc.head and arc.tail == visited[groups[arc.tail] == group]:
            matrix.take(-1, arc.form)
    matrix.steps += 3 * arcs.size()
    matrix.close(-ENDLESS, sizes[side] - 1, True)
