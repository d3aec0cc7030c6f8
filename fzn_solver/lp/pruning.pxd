cimport cython

from fzn_solver.engine.base cimport Atom, Value, Wide, vector
from fzn_solver.lp.aggregation cimport Aggregate
from fzn_solver.lp.matrix cimport Matrix

# A bound that is tighter than the root's, and what it adds to the least of the sum.
cdef struct Premise:
    Wide gain
    Wide weight  # for an integer, the gain of each unit; else 0
    Atom atom

# What a reason needs of an aggregated row.
cdef struct Proof:
    Wide slack
    int first
    int end
    bint is_sorted

# The proof keeps a term within `slack // weight` of `least`. A weight of 0 stands for a conflict.
cdef struct Pruning:
    Wide weight
    Value least
    int handle  # of an integer, negated if its coefficient is; else -1
    int proof


@cython.final
cdef class Pruner:
    cdef Matrix matrix
    cdef int propagator
    cdef vector[Premise] premises
    cdef vector[Proof] proofs
    cdef vector[Pruning] prunings
    # These follow the search, so nothing is kept of a node that has been left.
    cdef Value proof_count
    cdef Value pruning_count

    cdef bint prune(self, Aggregate row) noexcept nogil
    cdef void explain(self, int payload) noexcept nogil
