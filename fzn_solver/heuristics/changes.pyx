"""What propagation did, read from the trail, so that the engine pays nothing to report it."""

cimport cython

from fzn_solver.engine.base cimport EQUAL, NOT_EQUAL
from fzn_solver.engine.domains cimport Entry
from fzn_solver.engine.holes cimport count_present


@cython.final
cdef class Fixings:
    """The watched variables that were fixed since the last look on this branch."""

    def __init__(self, Store store not None):
        self.is_watched.resize(store.handle_count() >> 1)

    cdef void watch(self, int variable) noexcept nogil:
        if not self.is_watched[variable]:
            self.is_watched[variable] = True
            self.watched.push_back(variable)

    cdef bint gather(self, Store store) noexcept nogil:
        """Fill `found`. The root leaves no trail, so a branch's first look finds every fixed
        variable, and returns True.
        """
        cdef int i, variable, known = self.is_watched.size()
        cdef bint is_first = self.entries_read == 0
        self.found.clear()
        if is_first:
            for i in range(<int>self.watched.size()):
                if store.is_fixed(2 * self.watched[i]):
                    self.found.push_back(self.watched[i])
        else:
            for i in range(self.entries_read, <int>store.trail.size()):
                variable = store.trail[i].var >> 1
                if store.trail[i].relation == EQUAL and variable < known:
                    if self.is_watched[variable]:
                        self.found.push_back(variable)
            for i in range(self.literals_read, <int>store.true_literals.size()):
                variable = store.true_literals[i] >> 1
                if variable < known and self.is_watched[variable]:
                    self.found.push_back(variable)
        if store.level:
            store.write(&self.entries_read, store.trail.size())
            store.write(&self.literals_read, store.true_literals.size())
        return is_first


@cython.final
cdef class Reductions:
    """The candidates whose domains have shrunk on the current level."""

    def __init__(self, int count):
        self.holes_made.assign(count, -1)

    cdef void gather(self, Store store, vector[int]& places) noexcept nogil:
        """`places` gives each variable's candidate, or -1."""
        cdef Entry* entry
        cdef int i
        for i in range(<int>self.found.size()):
            self.holes_made[self.found[i]] = -1
        self.found.clear()
        if store.level == 0:
            return
        for i in range(store.levels.back().entries, <int>store.trail.size()):
            entry = &store.trail[i]
            note(self, places, entry.var >> 1, entry.relation == NOT_EQUAL)
        for i in range(store.levels.back().literals, <int>store.true_literals.size()):
            note(self, places, store.true_literals[i] >> 1, 0)

    cdef Word size_before(self, Store store, int place, int x) noexcept nogil:
        """For a candidate in `found`, whose handle is x: its size when the level began."""
        cdef int moment = store.levels.back().entries
        if store.is_literal(x):
            return 2
        x &= ~1
        cdef Value low = store.lb_before(x, moment), high = -store.lb_before(x ^ 1, moment)
        if not store.may_have_holes(x):
            return <Word>high - <Word>low + 1
        return count_present(&store.integers[x >> 1].holes, low, high) + self.holes_made[place]


cdef inline void note(
    Reductions self, vector[int]& places, int variable, int holes
) noexcept nogil:
    cdef int place = places[variable] if variable < places.size() else -1
    if place >= 0:
        if self.holes_made[place] < 0:
            self.holes_made[place] = 0
            self.found.push_back(place)
        self.holes_made[place] += holes
