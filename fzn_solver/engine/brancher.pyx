"""The bases of everything that steers or watches a search."""


cdef class Observer:
    """Hears of the `events` that it asks for, once it is given to `Search.observe`."""

    cdef void on_failure(self, Store store, int* blamed, int count) noexcept nogil:
        """Before backtracking, with the constraints to blame. A learnt clause is none."""

    cdef void on_learnt(self, Store store, Atom* involved, int count) noexcept nogil:
        """The atoms that conflict analysis met."""

    cdef void on_node(self, Store store, Atom branch, bint is_refutation) noexcept nogil:
        """After `branch` was propagated: `store.failed` tells how that went."""

    cdef void on_solution(self, Store store) noexcept nogil:
        """While the domains hold the solution."""

    cdef void on_restart(self, Store store) noexcept nogil:
        """Between two runs, at the root."""


cdef class Brancher(Observer):
    cdef bint decide(self, Store store, Atom* decision) noexcept nogil:
        """Write an atom that is neither true nor false, or return False when none is left.

        Writing `no_atom()` ends the run. An atom whose `var` is -2 goes back to the root within
        the run, keeping the branch's refutations as nogoods.
        """
        return False
