"""The base of all propagators."""

from fzn_solver.engine.store cimport Cost


cdef class Propagator:
    """A filter for one constraint. Constructing it, at the root, posts it.

    - Subscribe in `__init__`, with `store.watch_*`. The first `propagate` comes unasked, at the
      root. After that it runs on each watched event, its own prunings included, so one pass need
      not reach a fixpoint.
    - When all its variables are fixed it must fail unless the constraint holds.
    - Any variable may be a constant, a Boolean, a negated handle, or appear twice, and setting a
      literal may change an integer: a pruning can change any domain read before it.
    - Give each pruning a reason: `store.because_*` then `store.reason(self.id)`, or
      `self.lazy(payload)`. Its premises are true before the pruning and imply it.
    - State that must follow the search goes through `store.write`.
    - A pass that can take milliseconds returns True early once `store.must_stop()`.
    """

    def __init__(self, Store store not None, Cost cost):
        self.id = store.register(self, cost)

    cdef bint propagate(self, Store store) noexcept nogil:
        """Prune. Return False at once when a change or `store.fail` does."""
        return True

    cdef void explain(self, Store store, int payload) noexcept nogil:
        """Give the premises of a lazy reason, from the `store.*_then` domains."""

    cdef bint notify(self, Store store, int tag) noexcept nogil:
        """Hear of an event watched with a tag, and say whether to run. Must not prune."""
        return True

    cdef void cancel(self) noexcept nogil:
        """Forget what `notify` gathered: the search backtracked, or this propagator failed."""

    cdef bint describe(self, Store store, Var x, int payload, Rule* rule) noexcept nogil:
        """Give the rule by which it has just raised x, and premises under which that always holds.

        It is needed only where a bound can creep. The payload is that of a lazy reason, or 0.
        """
        return False
