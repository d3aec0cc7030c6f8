cimport cython
from cpython.ref cimport PyObject

from fzn_solver.engine.base cimport (
    EAGER,
    NO_CONSTRAINT,
    Atom,
    Flag,
    Literal,
    Reason,
    Value,
    Var,
    at_least,
    at_most,
    bound_when_true,
    deque,
    equal,
    holds,
    make_reason,
    no_atom,
    not_equal,
    vector,
)
from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.stop cimport StopFlag

cdef enum Cost:
    IMMEDIATE  # runs as the event is read, without queueing: for constant-time filters
    CHEAP
    MODERATE
    COSTLY

cdef enum:
    COSTS = 4
    NO_TAG = -1

cdef struct Watch:
    int propagator
    int tag

cdef struct SlackWatch:
    Value weight
    int propagator

# `condition` implies `low + offset <= high`.
cdef struct Difference:
    Value offset
    Var low
    Var high
    Literal condition
    int constraint

cdef enum Side:
    HIGH_SIDE
    LOW_SIDE
    CONDITION_SIDE

# A difference as one of its variables sees it.
cdef struct Arc:
    Value offset
    Var target
    Literal condition
    Reason reason

cdef struct BoundListeners:
    vector[Arc] arcs
    vector[SlackWatch] slack_watches
    vector[Watch] watches
    vector[int] enables  # the differences whose condition this literal is

cdef struct ChangeListeners:
    vector[Watch] on_change
    vector[Watch] on_fix

# What the queue knows of a propagator.
cdef struct Slot:
    # A budget: watched bounds spend the slack, and the propagator wakes once it is under
    # the threshold. So a long sum costs nothing until it can prune.
    Value slack
    Value threshold
    Value saved_in  # the epoch in which the slack was last remembered
    Value is_retired
    PyObject* propagator
    int next_queued
    int constraint
    int cost
    Flag is_queued
    Flag is_tagged
    Flag has_long_reasons  # too costly to ask for when minimising a nogood


@cython.final
cdef class Store(Domains):
    cdef StopFlag stop
    cdef list propagators
    cdef vector[Slot] slots
    cdef int first_queued[COSTS]
    cdef int last_queued[COSTS]
    cdef vector[Difference] differences
    cdef vector[BoundListeners*] bound_listeners
    cdef vector[ChangeListeners*] change_listeners
    cdef deque[BoundListeners] bound_listener_storage
    cdef deque[ChangeListeners] change_listener_storage

    # The variables of each constraint, as even handles.
    cdef vector[Var] scopes
    cdef vector[int] scope_starts
    cdef vector[int] last_scope
    cdef bint is_sealed
    cdef readonly object limits
    # Propagation has long been going around a cycle. To end it, a propagator with open variables
    # may leave its pruning until it is next woken.
    cdef bint is_creeping

    # What a lazy reason is asked for.
    cdef int moment
    cdef Atom wanted

    cdef int register(self, object propagator, Cost cost) except -1
    cdef void begin_constraint(self) noexcept nogil
    cdef void add_to_scope(self, Var x) noexcept nogil
    cdef void watch_lb(self, Var x, int propagator, int tag) noexcept nogil
    cdef void watch_ub(self, Var x, int propagator, int tag) noexcept nogil
    cdef void watch_bounds(self, Var x, int propagator, int tag) noexcept nogil
    cdef void watch_fix(self, Var x, int propagator, int tag) noexcept nogil
    cdef void watch_domain(self, Var x, int propagator, int tag) noexcept nogil
    cdef void watch_slack(self, Var x, Value weight, int propagator) noexcept nogil
    cdef void unwatch_slack(self, Var x, int propagator) noexcept nogil
    cdef void add_difference(
        self, Literal condition, Var low, Value offset, Var high
    ) noexcept nogil
    cdef void because_domain(self, Var x) noexcept nogil
    cdef void because_absent(self, Var x, Value low, Value high) noexcept nogil

    cdef inline int constraint_count(self) noexcept nogil:
        return self.scope_starts.size() - 1

    cdef inline int open_constraint(self) noexcept nogil:
        """The one that is being posted."""
        return NO_CONSTRAINT if self.is_sealed else self.constraint_count() - 1

    cdef inline bint must_stop(self) noexcept nogil:
        return self.stop.raised

    cdef inline void schedule(self, int propagator) noexcept nogil:
        cdef Slot* slot = &self.slots[propagator]
        if slot.is_queued:
            return
        slot.is_queued = True
        slot.next_queued = -1
        if self.first_queued[slot.cost] < 0:
            self.first_queued[slot.cost] = propagator
        else:
            self.slots[self.last_queued[slot.cost]].next_queued = propagator
        self.last_queued[slot.cost] = propagator

    cdef inline void retire(self, int propagator) noexcept nogil:
        """Stop waking an entailed propagator, until the search backtracks."""
        self.write(&self.slots[propagator].is_retired, True)

    # Premises. Each must be true; they cost nothing when no reason is wanted.

    cdef inline void add_premise(self, Atom atom) noexcept nogil:
        cdef Atom* premise = &self.premises.emplace_back()
        premise.value = atom.value
        premise.var = atom.var
        premise.relation = atom.relation

    cdef inline void because(self, Atom atom) noexcept nogil:
        if self.explaining:
            self.add_premise(atom)

    cdef inline void because_at_least(self, Var x, Value bound) noexcept nogil:
        self.because(at_least(x, bound))

    cdef inline void because_at_most(self, Var x, Value bound) noexcept nogil:
        self.because(at_most(x, bound))

    cdef inline void because_lb(self, Var x) noexcept nogil:
        self.because(at_least(x, self.lower[x]))

    cdef inline void because_ub(self, Var x) noexcept nogil:
        self.because_lb(x ^ 1)

    cdef inline void because_equal(self, Var x, Value value) noexcept nogil:
        self.because(equal(x, value))

    cdef inline void because_fixed(self, Var x) noexcept nogil:
        self.because(equal(x, self.lower[x]))

    cdef inline void because_not_equal(self, Var x, Value value) noexcept nogil:
        self.because(not_equal(x, value))

    cdef inline void because_true(self, Literal literal) noexcept nogil:
        self.because(holds(literal))

    cdef inline Reason reason(self, int propagator) noexcept nogil:
        """Close the premises given since the last reason. It may serve several prunings."""
        cdef int start = self.premises_start
        if self.explaining:
            self.add_premise(no_atom())
            self.premises_start = self.premises.size()
        return make_reason(EAGER, propagator, start)

    # For `Propagator.explain`: the domains as they were just before the pruning.

    cdef inline Value lb_then(self, Var x) noexcept nogil:
        return self.lb_before(x, self.moment)

    cdef inline Value ub_then(self, Var x) noexcept nogil:
        return -self.lb_before(x ^ 1, self.moment)

    cdef inline bint was_true(self, Literal literal) noexcept nogil:
        return self.truth[literal].holds and self.latest[literal] < self.moment

    cdef inline int position(self, Atom atom) noexcept nogil:
        """When the atom became true: 0 at the root, and the trail's end if it is not true."""
        return self.locate(&atom) if self.is_entailed(atom) else self.trail.size()

    cdef inline bint contained_then(self, Var x, Value value) noexcept nogil:
        return self.position(not_equal(x, value)) >= self.moment

    cdef inline Value wanted_lb(self, Var x) noexcept nogil:
        """The bound to explain for a `set_lb` on x: at most the one that was set."""
        return self.wanted.value if self.wanted.var == x else bound_when_true(x)

    cdef inline Value wanted_ub(self, Var x) noexcept nogil:
        return -self.wanted_lb(x ^ 1)
