"""A fitted forest in flat arrays, which predicts exactly as scikit-learn does."""

cimport cython
from libc.math cimport INFINITY, NAN, nextafterf
from libc.string cimport memcmp, memcpy

from fzn_solver.engine.base cimport Word
from fzn_solver.learned.deep.features cimport FEATURE_COUNT

cdef enum:
    CACHE_BITS = 13


@cython.final
cdef class Forest:
    def __init__(self, trees):
        cdef Cached nothing
        cdef int feature
        for tree in trees:
            add_tree(self, tree)
        self.cursors.resize(self.roots.size())
        used = {feature for tree in trees for feature in tree.feature}
        for feature in range(FEATURE_COUNT):
            nothing.features.values[feature] = NAN
            if feature not in used:
                self.unused_features.push_back(feature)
        self.cache.assign(1 << CACHE_BITS, nothing)

    def predict(self, row):
        cdef Features features
        features.values = row
        return self.score(&features)

    cdef double score(self, Features* features) noexcept nogil:
        """Clears the features that no tree asks for, so that more rows share a cached score."""
        cdef int i
        for i in range(<int>self.unused_features.size()):
            features.values[self.unused_features[i]] = 0
        cdef Cached* cached = &self.cache[digest(features) >> (64 - CACHE_BITS)]
        self.predictions += 1
        if memcmp(&cached.features, features, sizeof(Features)):
            cached.features = features[0]
            cached.score = evaluate(self, features.values)
        return cached.score


cdef add_tree(Forest self, tree):
    """Breadth first, which puts the children of a node side by side."""
    cdef Split split
    cdef int start = self.splits.size()
    cdef double threshold
    cdef list order = [(0, 0)]
    self.roots.push_back(start)
    for node, depth in order:
        self.depth = max(self.depth, depth)
        if tree.low_child[node] < 0:
            split.threshold, split.feature, split.low_child = INFINITY, 0, self.splits.size()
        else:
            # The greatest float that is not above the threshold parts the floats as it does.
            threshold = tree.threshold[node]
            split.threshold = threshold
            if split.threshold > threshold:
                split.threshold = nextafterf(split.threshold, -INFINITY)
            split.feature, split.low_child = tree.feature[node], start + len(order)
            order += [(tree.low_child[node], depth + 1), (tree.high_child[node], depth + 1)]
        self.splits.push_back(split)
        self.values.push_back(tree.value[node])


cdef inline Word digest(Features* features) noexcept nogil:
    cdef Word mixed = 0, word
    cdef int i
    for i in range(0, FEATURE_COUNT, 2):
        memcpy(&word, &features.values[i], sizeof(Word))
        mixed = ((mixed ^ word) ^ ((mixed ^ word) >> 29)) * 0x9E3779B97F4A7C15ULL
    return (mixed ^ (mixed >> 32)) * 0x9E3779B97F4A7C15ULL


cdef inline double evaluate(Forest self, float* features) noexcept nogil:
    """All the trees descend in step and without branches, so that their loads overlap."""
    cdef int* cursors = self.cursors.data()
    cdef Split* splits = self.splits.data()
    cdef Split* split
    cdef int trees = self.roots.size(), tree, _
    cdef double total = 0
    self.evaluations += 1
    memcpy(cursors, self.roots.data(), trees * sizeof(int))
    for _ in range(self.depth):
        for tree in range(trees):
            split = &splits[cursors[tree]]
            cursors[tree] = split.low_child + (features[split.feature] > split.threshold)
    for tree in range(trees):
        total += self.values[cursors[tree]]
    return total / trees
