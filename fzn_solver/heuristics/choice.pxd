cimport cython

from fzn_solver.engine.base cimport (
    AT_LEAST,
    EQUAL,
    Atom,
    Value,
    Var,
    Word,
    at_least,
    at_most,
    equal,
    vector,
)
from fzn_solver.engine.brancher cimport Brancher, Observer
from fzn_solver.engine.domains cimport CANDIDATES
from fzn_solver.engine.store cimport Store

# The model's variable is `scale * var + offset`, with a positive scale.
cdef struct Candidate:
    Value scale
    Value offset
    Var var
    int value_choice


@cython.final
cdef class Incumbent(Observer):
    cdef vector[Value] values  # by handle; empty before the first solution
    cdef readonly long version  # advances with each solution

    cdef inline bint satisfies(self, Atom atom) noexcept nogil:
        if atom.relation == AT_LEAST:
            return self.values[atom.var] >= atom.value
        return (self.values[atom.var] == atom.value) == (atom.relation == EQUAL)


cdef class VariableBrancher(Brancher):
    cdef vector[Candidate] candidates
    # A list through the open candidates, which skips more of them as the search goes deeper.
    # `successors[i + 1]` follows candidate i.
    cdef vector[Value] successors
    cdef int count
    cdef vector[int] places  # by variable: the first candidate that it is, or -1; see `index`
    cdef Value enumerated  # the candidate that `indomain` is going through, or -1
    cdef Atom last_wide  # the last choice of a bound in a domain that was wide
    cdef Word random
    cdef Incumbent incumbent

    cdef int choose(self, Store store, int first) noexcept nogil
    cdef double score(self, Store store, int place) noexcept nogil
    cdef double measure(self, Store store, int place) noexcept nogil
    cdef Atom branch_on(self, Store store, int place) noexcept nogil
    cdef void index(self, Store store) noexcept nogil

    cdef inline int place_of(self, Store store, Var x) noexcept nogil:
        """The candidate that x is, or that x is a literal of; or -1. Needs `index`."""
        if x >> 1 < self.places.size() and self.places[x >> 1] >= 0:
            return self.places[x >> 1]
        x = store.meaning[x].var
        return self.places[x >> 1] if x >> 1 < self.places.size() else -1

    cdef inline int next_open(self, Store store, int place) noexcept nogil:
        """The first open candidate after `place`, or `count`."""
        cdef Value found = self.successors[place + 1]
        while found < self.count and store.is_fixed(self.candidates[found].var):
            found = self.successors[found + 1]
        store.tick(CANDIDATES, 1)
        store.write(&self.successors[place + 1], found)
        return found


cdef inline Atom assignment(Store store, Var x, Value value) noexcept nogil:
    """At a bound the weaker atom says the same, and gives more general nogoods."""
    if value == store.lb(x):
        return at_most(x, value)
    return at_least(x, value) if value == store.ub(x) else equal(x, value)


cdef Value value_at(Store store, Var x, Word rank) noexcept nogil


cdef inline double regret(Store store, Var x, Value scale) noexcept nogil:
    """The gap between the two smallest values of an open variable."""
    return <double>scale * (<Word>store.next_value(x, store.lb(x)) - <Word>store.lb(x))
