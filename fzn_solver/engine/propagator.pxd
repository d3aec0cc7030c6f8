from fzn_solver.engine.base cimport LAZY, Reason, Var, make_reason
from fzn_solver.engine.rules cimport Rule
from fzn_solver.engine.store cimport Store


cdef class Propagator:
    cdef readonly int id

    cdef bint propagate(self, Store store) noexcept nogil
    cdef void explain(self, Store store, int payload) noexcept nogil
    cdef bint notify(self, Store store, int tag) noexcept nogil
    cdef void cancel(self) noexcept nogil
    cdef bint describe(self, Store store, Var x, int payload, Rule* rule) noexcept nogil

    cdef inline Reason lazy(self, int payload) noexcept nogil:
        """A reason that `explain` will spell out, if it is ever needed."""
        return make_reason(LAZY, self.id, payload)
