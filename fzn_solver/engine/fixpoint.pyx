"""Propagation: clauses first, then differences and events, then propagators by cost."""

cimport cython

from fzn_solver.engine.base cimport DIFFERENCE, Reason, Word, make_reason, source_of
from fzn_solver.engine.cycles cimport LEAPT, NOT_UNDERSTOOD, Finding
from fzn_solver.engine.domains cimport LISTENERS, REPORTS_BOUND, REPORTS_CHANGE
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.store cimport (
    CONDITION_SIDE,
    COSTS,
    HIGH_SIDE,
    IMMEDIATE,
    LOW_SIDE,
    NO_TAG,
    Arc,
    BoundListeners,
    ChangeListeners,
    SlackWatch,
    Difference,
    Slot,
    Watch,
)

cdef enum:
    MOST_STEPS_BETWEEN_REVIEWS = 1024
    LONGEST_FIRST_WINDOW = 4096
    WINDOWS_BY_PAUSE = 2


@cython.final
cdef class Fixpoint:
    def __init__(self, Store store not None, Clauses clauses not None):
        self.store = store
        self.clauses = clauses
        self.cycles = Cycles(store)
        limits = store.limits
        self.first_window = self.least_window = limits.least_cycle_window
        self.most_creeping_steps = limits.most_creeping_steps
        self.most_level_entries = limits.most_level_entries
        self.level_entries_by_handle = limits.level_entries_by_handle
        end_propagation(self, store)

    def count_calls(self):
        self.calls.resize(self.store.slots.size())

    cdef Progress reach(self) noexcept nogil:
        """Propagate. After INTERRUPTED or CREEPING a further call goes on from there."""
        cdef Progress progress = propagate(self, self.store)
        if progress != CREEPING:
            end_propagation(self, self.store)
        return progress

    cdef void backtrack(self, int level) noexcept nogil:
        cdef int propagator
        if level >= self.store.level:
            return
        while True:
            propagator = dequeue(self.store)
            if propagator < 0:
                break
            if self.store.slots[propagator].is_tagged:
                (<Propagator>self.store.slots[propagator].propagator).cancel()
        self.changes_undone += self.store.trail.size() + self.store.true_literals.size()
        self.store.undo_to(level)
        self.changes_undone -= self.store.trail.size() + self.store.true_literals.size()


cdef inline Progress propagate(Fixpoint self, Store store) noexcept nogil:
    cdef int propagator
    while not store.failed:
        if store.must_stop():
            return INTERRUPTED
        self.steps += 1
        if self.steps >= self.next_review:
            review(self, store)
            if store.failed:
                break
            if is_overgrown(self, store):
                return CREEPING
        if store.units_done < <int>store.true_literals.size() and not self.clauses.propagate():
            break
        if not store.raised.empty():
            read_raised(self, store)
        elif not store.changed.empty():
            read_changed(self, store)
        else:
            propagator = dequeue(store)
            if propagator < 0:
                return QUIET
            run(self, store, &store.slots[propagator])
    return CONFLICT


cdef inline void end_propagation(Fixpoint self, Store store) noexcept nogil:
    self.steps = store.steps_to_record = 0
    self.next_review = self.window_edge = self.window = self.first_window
    self.is_recording = store.is_creeping = False


cdef void review(Fixpoint self, Store store) noexcept nogil:
    # Room for a few rounds of a cycle through every variable.
    cdef Value longest_window = (1 << 16) + 8L * store.handle_count()
    cdef Finding finding
    if self.steps >= self.window_edge and not self.is_recording:
        self.is_recording = True
        store.steps.clear()
        store.steps_to_record = 2 * longest_window
        self.window_edge = self.steps + self.window
    elif self.steps >= self.window_edge:
        self.is_recording = False
        store.steps_to_record = 0
        finding = self.cycles.examine()
        if finding == LEAPT:
            self.first_window = max(self.first_window // 2, self.least_window)
        else:
            self.first_window = min(self.first_window * 17 // 16, LONGEST_FIRST_WINDOW)
            self.window = min(2 * self.window, longest_window)
        if finding == NOT_UNDERSTOOD and self.steps >= self.most_creeping_steps:
            store.is_creeping = True
        self.window_edge = self.steps + WINDOWS_BY_PAUSE * self.window
    self.next_review = min(self.window_edge, self.steps + MOST_STEPS_BETWEEN_REVIEWS)


cdef bint is_overgrown(Fixpoint self, Store store) noexcept nogil:
    cdef long entries = (
        <long>store.trail.size() - store.levels.back().entries
        + <long>store.cells.size() - store.levels.back().cells
    )
    cdef long most = self.most_level_entries + self.level_entries_by_handle * store.handle_count()
    return store.level > 0 and entries > most


cdef inline int dequeue(Store store) noexcept nogil:
    cdef int cost, propagator
    for cost in range(COSTS):
        propagator = store.first_queued[cost]
        if propagator >= 0:
            store.first_queued[cost] = store.slots[propagator].next_queued
            store.slots[propagator].is_queued = False
            return propagator
    return -1


cdef inline bint run(Fixpoint self, Store store, Slot* slot) noexcept nogil:
    self.propagations += 1
    if not self.calls.empty():
        self.calls[slot - store.slots.data()] += 1
    if (<Propagator>slot.propagator).propagate(store):
        return True
    if slot.is_tagged:
        (<Propagator>slot.propagator).cancel()
    return False


cdef inline bint wake(Fixpoint self, Store store, vector[Watch]& watches) noexcept nogil:
    cdef Watch* watch = watches.data()
    cdef Watch* end = watch + watches.size()
    cdef Slot* slot
    store.tick(LISTENERS, 2 * (end - watch))
    while watch != end:
        slot = &store.slots[watch.propagator]
        if not slot.is_retired and (
            watch.tag == NO_TAG or (<Propagator>slot.propagator).notify(store, watch.tag)
        ):
            if slot.cost != IMMEDIATE:
                store.schedule(watch.propagator)
            elif not run(self, store, slot):
                return False
        watch += 1
    return True


cdef inline void read_raised(Fixpoint self, Store store) noexcept nogil:
    cdef BoundEvent event
    cdef BoundListeners* listeners
    cdef Value bound
    cdef int i
    self.raised.swap(store.raised)
    for i in range(<int>self.raised.size()):
        event = self.raised[i]
        store.flags[event.var] |= REPORTS_BOUND
        if store.failed:
            continue
        listeners = store.bound_listeners[event.var]
        bound = store.lb(event.var)
        store.tick(LISTENERS, 2 + listeners.arcs.size() + 2 * listeners.slack_watches.size())
        if not listeners.slack_watches.empty():
            spend(store, listeners.slack_watches, <Word>bound - <Word>event.before)
        if follow_arcs(store, listeners.arcs, bound) and enable(store, listeners.enables):
            wake(self, store, listeners.watches)
    self.raised.clear()


cdef inline void read_changed(Fixpoint self, Store store) noexcept nogil:
    cdef ChangeListeners* listeners
    cdef Var x
    cdef bint is_fixed
    cdef int i
    self.changed.swap(store.changed)
    for i in range(<int>self.changed.size()):
        x = self.changed[i]
        store.flags[x] |= REPORTS_CHANGE
        if store.failed:
            continue
        listeners = store.change_listeners[x >> 1]
        # Read first: if a propagator below fixes x, that is an event of its own.
        is_fixed = store.is_fixed(x)
        if wake(self, store, listeners.on_change) and is_fixed:
            wake(self, store, listeners.on_fix)
    self.changed.clear()


cdef inline void spend(Store store, vector[SlackWatch]& slack_watches, Word rise) noexcept nogil:
    """Unsigned, as a rise from before a sum was posted may wrap. Its start resets the slack."""
    cdef SlackWatch* watch = slack_watches.data()
    cdef SlackWatch* end = watch + slack_watches.size()
    cdef Slot* slot
    while watch != end:
        slot = &store.slots[watch.propagator]
        if not slot.is_retired:
            if slot.saved_in != store.epoch:
                slot.saved_in = store.epoch
                store.remember(&slot.slack)
            slot.slack = <Value>(<Word>slot.slack - <Word>watch.weight * rise)
            if slot.slack < slot.threshold:
                store.schedule(watch.propagator)
        watch += 1


cdef inline bint follow_arcs(Store store, vector[Arc]& arcs, Value bound) noexcept nogil:
    cdef Arc* arc = arcs.data()
    cdef Arc* end = arc + arcs.size()
    cdef Value implied
    cdef Reason reason
    while arc != end:
        implied = bound + arc.offset
        if implied > store.lb(arc.target):
            if store.is_true(arc.condition):
                if not store.raise_bound(arc.target, implied, arc.reason):
                    return False
            elif implied > store.ub(arc.target) and not store.is_false(arc.condition):
                reason = make_reason(DIFFERENCE, source_of(arc.reason), CONDITION_SIDE)
                store.set_open_literal(arc.condition ^ 1, reason)
        arc += 1
    return True


cdef inline bint enable(Store store, vector[int]& differences) noexcept nogil:
    cdef Difference* d
    cdef int i, index
    for i in range(<int>differences.size()):
        index = differences[i]
        d = &store.differences[index]
        if not store.set_lb(
            d.high, store.lb(d.low) + d.offset, make_reason(DIFFERENCE, index, HIGH_SIDE)
        ) or not store.set_ub(
            d.low, store.ub(d.high) - d.offset, make_reason(DIFFERENCE, index, LOW_SIDE)
        ):
            return False
    return True
