"""The choices that probing made, in flat arrays, and the labels that they give."""

cimport cython
from libc.math cimport log

from fzn_solver.learned.deep.features cimport FEATURE_COUNT, SIZE

FEATURE_NAMES = (
    "size", "size_sum", "value", "position", "minimum", "maximum", "low_regret", "high_regret"
)


@cython.final
cdef class ProbeTree:
    def __len__(self):
        return self.parents.size()

    def append(self, int parent, double score, values):
        cdef Features features
        if not -1 <= parent < <int>self.parents.size():
            raise IndexError(parent)
        features.values = values
        self.add(parent, score, &features)

    def rows(self, nodes):
        cdef vector[Features] rows
        cdef int node
        for node in nodes:
            if not 0 <= node < <int>self.parents.size():
                raise IndexError(node)
            rows.push_back(self.features[node])
        return (<char*>rows.data())[:rows.size() * FEATURE_COUNT * sizeof(float)]

    def heights(self):
        cdef vector[int] heights
        cdef int node, parent
        heights.assign(self.parents.size(), 1)
        for node in range(<int>self.parents.size() - 1, -1, -1):
            parent = self.parents[node]
            if parent >= 0:
                heights[parent] = max(heights[parent], heights[node] + 1)
        return (<char*>heights.data())[:heights.size() * sizeof(int)]

    def mean_scores(self, long depth):
        # Each node adds itself where it is, and takes itself away at the ancestor `depth` above.
        # Totals that flow up the tree then cover exactly `depth` levels.
        cdef vector[long double] totals
        cdef vector[int] counts, path
        cdef vector[double] means
        cdef int node, other, size = self.parents.size()
        totals.resize(size)
        counts.resize(size)
        means.resize(size)
        for node in range(size):
            while not path.empty() and path.back() != self.parents[node]:
                path.pop_back()
            totals[node], counts[node] = self.scores[node], 1
            if path.size() >= depth:
                other = path[path.size() - depth]
                totals[other] -= self.scores[node]
                counts[other] -= 1
            path.push_back(node)
        for node in range(size - 1, -1, -1):
            means[node] = totals[node] / counts[node]
            other = self.parents[node]
            if other >= 0:
                totals[other] += totals[node]
                counts[other] += counts[node]
        return (<char*>means.data())[:size * sizeof(double)]

    def log_sizes(self):
        cdef vector[double] labels
        cdef vector[int] children
        cdef int node, parent, size = self.parents.size()
        labels.resize(size)
        children.resize(size)
        for node in range(size - 1, -1, -1):
            labels[node] /= max(children[node], 1)
            labels[node] += log(self.features[node].values[SIZE])
            parent = self.parents[node]
            if parent >= 0:
                labels[parent] += labels[node]
                children[parent] += 1
        return (<char*>labels.data())[:size * sizeof(double)]
