cimport cython

from fzn_solver.engine.base cimport Var, vector
from fzn_solver.engine.store cimport Store


@cython.final
cdef class Ties:
    cdef Store store
    cdef vector[int] variables  # by candidate
    # By variable. A literal of an integer counts as that integer.
    cdef vector[vector[int]] constraints
    cdef vector[int] owners  # the candidate that short constraints tie it to, or -1
    cdef vector[int] hops
    cdef vector[float] masses
    # By constraint.
    cdef vector[int] starts
    cdef vector[int] members
    cdef vector[float] inflows

    cdef inline int variable_of(self, Var x) noexcept nogil:
        """-1 for one that came after the model was posted."""
        x = self.store.meaning[x].var >> 1
        return x if x < self.owners.size() else -1

    cdef inline int owner_of(self, Var x) noexcept nogil:
        x = self.variable_of(x)
        return self.owners[x] if x >= 0 else -1

    cdef inline int arity(self, int constraint) noexcept nogil:
        return self.starts[constraint + 1] - self.starts[constraint]
