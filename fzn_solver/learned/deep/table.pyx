"""Rows of features, each with a label or a prediction."""

cimport cython
from libc.math cimport logf
from libc.string cimport memcpy
from libcpp.algorithm cimport nth_element, sort
from libcpp.utility cimport pair

from fzn_solver.engine.base cimport Word, next_random

#: Added to a prediction, so that no row is out of reach of a draw.
cdef float LEAST_CHANCE = 0.02


@cython.final
cdef class Table:
    def __init__(self, int width):
        self.width = width

    def __len__(self):
        return self.labels.size()

    def append(self, features, float label):
        cdef float* row = self.add(label)
        cdef int i
        for i in range(self.width):
            row[i] = features[i]

    def features_of(self, int place):
        cdef int i
        return [self.cells[<long>place * self.width + i] for i in range(self.width)]

    def label_list(self):
        cdef int i
        return [self.labels[i] for i in range(self.labels.size())]

    def picked(self, list places):
        cdef Table result = Table(self.width)
        cdef int place
        for place in places:
            memcpy(result.add(self.labels[place]), self.row(place), self.width * sizeof(float))
        return result

    def absorb(self, Table other not None, list labels, int most, Word seed):
        cdef int i, place
        for i in range(other.labels.size()):
            place = self.labels.size()
            if place < most:
                self.add(0)
            else:
                place = next_random(&seed) % most
            memcpy(self.row(place), other.row(i), self.width * sizeof(float))
            self.labels[place] = labels[i]

    def draw(self, int count, float noise, Word seed):
        """Gumbel's trick: sorting by noisy logarithms draws without replacement."""
        cdef vector[pair[float, int]] keyed
        cdef int i, size = self.labels.size()
        cdef float uniform
        keyed.resize(size)
        for i in range(size):
            uniform = ((next_random(&seed) >> 41) + 0.5) / (1 << 23)
            keyed[i].first = noise * logf(-logf(uniform)) - logf(self.labels[i] + LEAST_CHANCE)
            keyed[i].second = i
        count = min(count, size)
        nth_element(keyed.data(), keyed.data() + count, keyed.data() + size)
        sort(keyed.data(), keyed.data() + count)
        return [keyed[i].second for i in range(count)]
