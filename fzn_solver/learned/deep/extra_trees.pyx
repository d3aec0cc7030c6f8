"""Extremely randomised regression trees (Geurts, Ernst and Wehenkel, 2006).

A split is the best of a few random cuts, so nothing is sorted and a fit takes milliseconds.
"""

cimport cython
from libc.math cimport INFINITY

from fzn_solver.engine.base cimport Word, next_random, vector
from fzn_solver.learned.deep.table cimport Table

cdef enum:
    DEPTH = 7
    CUTS = 8
    LEAF_ROWS = 6

#: Work units to try a cut on one row, and to take one row down one level.
cdef double CUT_STEP = 2e-9
cdef double DESCENT_STEP = 1.5e-9

# The children are side by side. A leaf is its own low child, with a threshold that nothing passes.
cdef struct Node:
    float threshold
    int feature
    int low_child
    float mean


@cython.final
cdef class ExtraTrees:
    cdef vector[Node] nodes  # the roots first
    cdef int trees
    cdef vector[double] gains  # by feature
    cdef readonly double fit_work
    cdef vector[int] order
    cdef Word random

    def __init__(self, Table examples not None, int trees, Word seed):
        cdef int tree
        if not len(examples):
            raise ValueError("a forest needs examples")
        self.trees, self.random = trees, seed
        self.gains.resize(examples.width)
        self.order = range(len(examples))
        self.nodes.resize(trees)
        for tree in range(trees):
            grow(self, examples, tree, self.order.data(), self.order.size(), DEPTH)

    def importances(self):
        cdef int i
        gains = [self.gains[i] for i in range(self.gains.size())]
        total = sum(gains) or 1
        return [gain / total for gain in gains]

    def predict(self, Table table not None):
        cdef Node* nodes = self.nodes.data()
        cdef Node* node
        cdef vector[int] cursors
        cdef int place, tree, _
        cdef float* row
        cdef float total
        if table.width != self.gains.size():
            raise ValueError("the forest was fitted to other features")
        cursors.resize(self.trees)
        for place in range(table.labels.size()):
            row = table.row(place)
            for tree in range(self.trees):
                cursors[tree] = tree
            # All the trees descend in step and without branches, so that their loads overlap.
            for _ in range(DEPTH):
                for tree in range(self.trees):
                    node = &nodes[cursors[tree]]
                    cursors[tree] = node.low_child + (row[node.feature] > node.threshold)
            total = 0
            for tree in range(self.trees):
                total += nodes[cursors[tree]].mean
            table.labels[place] = total / self.trees
        return DESCENT_STEP * DEPTH * self.trees * table.labels.size()


cdef int grow(ExtraTrees self, Table table, int place, int* rows, int count, int depth) except -1:
    cdef double total = 0, gain, best = 1e-9
    cdef float threshold
    cdef int i, feature, low = 0, _
    cdef Node node
    for i in range(count):
        total += table.labels[rows[i]]
    node = Node(INFINITY, 0, place, total / count)
    if depth and count >= 2 * LEAF_ROWS:
        self.fit_work += CUT_STEP * (CUTS + 3) * (count + 10)
        for _ in range(CUTS):
            feature = next_random(&self.random) % table.width
            # A row's own value, unlike a uniform one, suits any scale of feature.
            threshold = table.row(rows[next_random(&self.random) % count])[feature]
            gain = gain_of(table, rows, count, total, feature, threshold)
            if gain > best:
                best, node.feature, node.threshold = gain, feature, threshold
                node.low_child = self.nodes.size()
    self.nodes[place] = node
    if node.low_child == place:
        return 0
    self.gains[node.feature] += best
    self.nodes.resize(node.low_child + 2)
    for i in range(count):
        if table.row(rows[i])[node.feature] <= node.threshold:
            rows[i], rows[low] = rows[low], rows[i]
            low += 1
    grow(self, table, node.low_child, rows, low, depth - 1)
    return grow(self, table, node.low_child + 1, rows + low, count - low, depth - 1)


cdef inline double gain_of(
    Table table, int* rows, int count, double total, int feature, float threshold
) noexcept nogil:
    """The fall in squared error."""
    cdef float* column = table.cells.data() + feature
    cdef float* labels = table.labels.data()
    cdef long width = table.width
    cdef int i, low = 0, is_low
    cdef double low_total = 0
    for i in range(count):
        is_low = column[rows[i] * width] <= threshold
        low += is_low
        low_total += is_low * labels[rows[i]]
    if min(low, count - low) < LEAF_ROWS:
        return 0
    cdef double gap = low_total / low - (total - low_total) / (count - low)
    return gap * gap * low * (count - low) / count
