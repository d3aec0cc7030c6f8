cimport cython

from fzn_solver.engine.base cimport Atom, Reason, Value, Var, vector
from fzn_solver.engine.rules cimport Rule
from fzn_solver.engine.store cimport Store
from fzn_solver.engine.trends cimport Trend

cdef enum Finding:
    NO_CREEP
    LEAPT
    NOT_UNDERSTOOD

# One handle's part in the recorded steps.
cdef struct Tally:
    int raises
    int visits  # by the walk back through the steps
    int rank  # how well it suits an induction
    int wanted_by  # the last step of that walk to have it as an input
    int first_link
    int derivation

# The rule behind one reason for one handle.
cdef struct Link:
    Rule rule
    vector[Atom] premises
    Reason reason
    bint is_described
    int next_link

cdef struct Derivation:
    Trend trend
    int link
    int first_source  # in `sources`, which has a derivation or 0 for each input
    bint is_needed


@cython.final
cdef class Cycles:
    cdef Store store
    cdef vector[Tally] tallies  # by handle
    cdef vector[Var] raised
    cdef vector[Link] links
    cdef vector[Derivation] derivations
    cdef vector[int] sources
    cdef vector[Trend] inputs
    cdef Value budget
    cdef readonly Value leaps

    cdef Finding examine(self) noexcept nogil
