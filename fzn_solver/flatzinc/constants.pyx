# cython: boundscheck=False, wraparound=False
"""Models repeat a few coefficients and domains endlessly: this lets them share their objects."""

cimport cython

from fzn_solver.flatzinc.intset import IntSet

cdef enum:
    RECENT_INTEGERS = 4096


@cython.final
cdef class Constants:
    def __init__(self):
        self.recent_integers = [0] * RECENT_INTEGERS
        self.recent_values.resize(RECENT_INTEGERS)
        self.sets = {}

    cdef object integer(self, long long value):
        cdef size_t slot = <size_t>value % RECENT_INTEGERS
        if self.recent_values[slot] != value:
            self.recent_integers[slot] = value
            self.recent_values[slot] = value
        return self.recent_integers[slot]

    cdef object set_of(self, tuple ranges):
        """The ranges must be as `IntSet` keeps them."""
        shared = self.sets.get(ranges)
        if shared is None:
            shared = self.sets[ranges] = IntSet(ranges)
        return shared

    cdef object union_of(self, list ranges):
        return self.set_of(IntSet.covering(ranges).ranges)

    cdef object intersect(self, first, second):
        return first if first is second else self.set_of((first & second).ranges)
