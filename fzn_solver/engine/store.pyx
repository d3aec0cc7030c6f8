"""What a propagator sees: the domains, plus subscriptions, the queue and premises."""

cimport cython

from fzn_solver.engine.base cimport AXIOM, DIFFERENCE, NO_CONSTRAINT, TRUE_LITERAL, plain_reason
from fzn_solver.engine.domains cimport IS_ATTACHED, REPORTS_BOUND, REPORTS_CHANGE
from fzn_solver.engine.holes cimport Holes, first_gap_reaching, hole_from

from fzn_solver.engine.limits import Limits


@cython.final
cdef class Store(Domains):
    def __init__(self, bint learning, StopFlag stop not None, limits=Limits()):
        Domains.__init__(self, learning, limits)
        self.limits = limits
        self.stop = stop
        self.propagators = []
        self.scope_starts.push_back(0)
        for cost in range(COSTS):
            self.first_queued[cost] = -1

    @property
    def propagator_count(self):
        return self.slots.size() + self.differences.size()

    def seal(self):
        self.is_sealed = True

    cdef int register(self, object propagator, Cost cost) except -1:
        cdef int index = self.slots.size()
        self.propagators.append(propagator)
        self.slots.resize(index + 1)
        self.slots[index].propagator = <PyObject*>propagator
        self.slots[index].cost = cost
        self.slots[index].constraint = self.open_constraint()
        self.schedule(index)
        return index

    cdef void begin_constraint(self) noexcept nogil:
        """What is posted from now on belongs to a new constraint, for blame and scope."""
        self.scope_starts.push_back(self.scopes.size())

    cdef void add_to_scope(self, Var x) noexcept nogil:
        cdef int constraint = self.open_constraint()
        if constraint == NO_CONSTRAINT:
            return
        if self.flags[x] & IS_ATTACHED:
            self.add_to_scope(self.meaning[x].var)
        if <int>self.last_scope.size() <= x >> 1:
            self.last_scope.resize(self.handle_count() >> 1, NO_CONSTRAINT)
        if self.last_scope[x >> 1] != constraint and not self.is_fixed(x):
            self.last_scope[x >> 1] = constraint
            self.scopes.push_back(x & ~1)
            self.scope_starts[constraint + 1] += 1

    cdef void watch_lb(self, Var x, int propagator, int tag) noexcept nogil:
        if not self.is_fixed(x):
            listen_to_bound(self, x).watches.push_back(make_watch(self, propagator, tag))

    cdef void watch_ub(self, Var x, int propagator, int tag) noexcept nogil:
        self.watch_lb(x ^ 1, propagator, tag)

    cdef void watch_bounds(self, Var x, int propagator, int tag) noexcept nogil:
        self.watch_lb(x, propagator, tag)
        self.watch_lb(x ^ 1, propagator, tag)

    cdef void watch_fix(self, Var x, int propagator, int tag) noexcept nogil:
        if self.is_literal(x):
            self.watch_bounds(x, propagator, tag)
        elif not self.is_fixed(x):
            listen_to_change(self, x & ~1).on_fix.push_back(make_watch(self, propagator, tag))

    cdef void watch_domain(self, Var x, int propagator, int tag) noexcept nogil:
        if self.is_literal(x):
            self.watch_bounds(x, propagator, tag)
        elif not self.is_fixed(x):
            listen_to_change(self, x & ~1).on_change.push_back(make_watch(self, propagator, tag))

    cdef void watch_slack(self, Var x, Value weight, int propagator) noexcept nogil:
        """Take `weight` from the propagator's slack for each unit that x's lower bound rises."""
        cdef SlackWatch watch
        watch.weight = weight
        watch.propagator = propagator
        if not self.is_fixed(x):
            listen_to_bound(self, x).slack_watches.push_back(watch)

    cdef void unwatch_slack(self, Var x, int propagator) noexcept nogil:
        """Undo `watch_slack`, at the root."""
        cdef vector[SlackWatch]* slack_watches = &listen_to_bound(self, x).slack_watches
        cdef int i
        for i in range(<int>slack_watches.size() - 1, -1, -1):
            if slack_watches[0][i].propagator == propagator:
                slack_watches.erase(slack_watches.begin() + i)
                return

    cdef void add_difference(
        self, Literal condition, Var low, Value offset, Var high
    ) noexcept nogil:
        """Post `condition -> low + offset <= high`. No sum of these may overflow."""
        cdef int index = self.differences.size()
        cdef Difference difference
        difference.offset = offset
        difference.low = low
        difference.high = high
        difference.condition = condition
        difference.constraint = self.open_constraint()
        self.differences.push_back(difference)
        add_arc(self, low, high, index, HIGH_SIDE)
        add_arc(self, high ^ 1, low ^ 1, index, LOW_SIDE)
        if self.is_true(condition):
            self.set_lb(high, self.lb(low) + offset, plain_reason(AXIOM))
            self.set_ub(low, self.ub(high) - offset, plain_reason(AXIOM))
            return
        listen_to_bound(self, condition).enables.push_back(index)
        if self.lb(low) + offset > self.ub(high):
            self.set_true(condition ^ 1, plain_reason(AXIOM))

    cdef void because_domain(self, Var x) noexcept nogil:
        """Both bounds of x, and the holes between them."""
        if self.is_fixed(x):
            self.because_fixed(x)
            return
        self.because_lb(x)
        self.because_ub(x)
        self.because_absent(x, self.lb(x), self.ub(x))

    cdef void because_absent(self, Var x, Value low, Value high) noexcept nogil:
        """The holes of x in `low..high`, a range within its bounds at the root."""
        cdef Holes* holes
        cdef int i
        if not self.explaining or not self.may_have_holes(x) or low > high:
            return
        if x & 1:
            x, low, high = x ^ 1, -high, -low
        holes = &self.integers[x >> 1].holes
        if holes.present.empty():
            for i in range(first_gap_reaching(holes, low), <int>holes.gaps.size()):
                if holes.gaps[i].low > high:
                    return
                if holes.gaps[i].made_at:
                    self.because_not_equal(x, holes.gaps[i].low)
        elif not holes.made_at.empty():
            while low <= high:
                low = hole_from(holes, low, high)
                if low > high:
                    return
                if holes.made_at[low - holes.origin]:
                    self.because_not_equal(x, low)
                low += 1


cdef Watch make_watch(Store self, int propagator, int tag) noexcept nogil:
    cdef Watch watch
    watch.propagator = propagator
    watch.tag = tag
    if tag != NO_TAG:
        self.slots[propagator].is_tagged = True
    return watch


cdef BoundListeners* listen_to_bound(Store self, Var x) noexcept nogil:
    self.add_to_scope(x)
    if <int>self.bound_listeners.size() <= x:
        self.bound_listeners.resize(self.handle_count())
    if self.bound_listeners[x] == NULL:
        self.bound_listener_storage.resize(self.bound_listener_storage.size() + 1)
        self.bound_listeners[x] = &self.bound_listener_storage.back()
        self.flags[x] |= REPORTS_BOUND
    return self.bound_listeners[x]


cdef ChangeListeners* listen_to_change(Store self, Var x) noexcept nogil:
    self.add_to_scope(x)
    if <int>self.change_listeners.size() <= x >> 1:
        self.change_listeners.resize(self.handle_count() >> 1)
    if self.change_listeners[x >> 1] == NULL:
        self.change_listener_storage.resize(self.change_listener_storage.size() + 1)
        self.change_listeners[x >> 1] = &self.change_listener_storage.back()
        self.flags[x] |= REPORTS_CHANGE
    return self.change_listeners[x >> 1]


cdef void add_arc(Store self, Var source, Var target, int difference, Side side) noexcept nogil:
    cdef Arc arc
    arc.offset = self.differences[difference].offset
    arc.target = target
    arc.condition = self.differences[difference].condition
    if self.is_true(arc.condition):
        arc.condition = TRUE_LITERAL
    arc.reason = make_reason(DIFFERENCE, difference, side)
    listen_to_bound(self, source).arcs.push_back(arc)
