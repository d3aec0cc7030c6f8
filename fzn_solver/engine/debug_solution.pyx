"""Checks each step of a search against a known solution, which none may exclude."""

cimport cython

from fzn_solver.engine.base cimport (
    AT_LEAST,
    DECISION,
    EQUAL,
    NO_CONSTRAINT,
    Reason,
    Var,
    at_least,
    cause_of,
    holds,
    make_atom,
    negation,
    not_equal,
)
from fzn_solver.engine.domains cimport IS_ATTACHED, IS_RELEASED, Entry

FAULTS = {
    WRONG_REASON: "the reason for a pruning excludes the solution",
    FALSE_PREMISE: "a reason has a premise that was not true in time",
    WRONG_CONFLICT: "the reason for a conflict excludes the solution",
    WRONG_NOGOOD: "a learnt clause excludes the solution",
    WRONG_REFUTATION: "a subtree that holds the solution was refuted",
    WRONG_ROOT: "the domains at the root exclude the solution",
}


@cython.final
cdef class DebugSolution:
    def __init__(self, Store store not None, Explainer explainer not None):
        self.store = store
        self.explainer = explainer
        self.is_sought = True
        self.constraint = NO_CONSTRAINT

    def define(self, Var x, Value value):
        self.values.resize(self.store.handle_count())
        self.is_known.resize(self.store.handle_count())
        self.values[x], self.values[x ^ 1] = value, -value
        self.is_known[x] = self.is_known[x ^ 1] = True

    def value(self, Var x):
        if self.store.flags[x] & IS_ATTACHED:
            return self.may_hold(holds(x)) - (x & 1)
        return self.values[x] if x < self.values.size() else self.store.lb(x)

    @property
    def fault(self):
        return FAULTS.get(self.found)

    cdef bint may_hold(self, Atom atom) noexcept nogil:
        """True too for a variable that was given no value."""
        cdef Var x = atom.var
        cdef Value value
        if self.store.flags[x] & IS_ATTACHED:
            value = self.may_hold(self.store.meaning[x]) - (x & 1)
        elif x < self.is_known.size() and self.is_known[x]:
            value = self.values[x]
        else:
            return True
        if atom.relation == AT_LEAST:
            return value >= atom.value
        return (value == atom.value) == (atom.relation == EQUAL)

    cdef void check_propagation(self) noexcept nogil:
        """The trail's new entries, and the conflict if there is one."""
        cdef int position, start = self.store.premises.size()
        if self.store.level == 0:
            check_root(self, self.store)
        if not self.store.explaining:
            return
        for position in range(max(self.checked, 1), <int>self.store.trail.size()):
            check_entry(self, self.store, position)
        self.checked = self.store.trail.size()
        if self.store.failed:
            self.explainer.explain_conflict()
            check_premises(self, start, self.checked, self.store.conflict_reason, WRONG_CONFLICT)

    cdef void check_nogood(self, vector[Atom]& nogood) noexcept nogil:
        cdef int i
        self.checks += 1
        for i in range(<int>nogood.size()):
            if self.may_hold(negation(nogood[i])):
                return
        report(self, WRONG_NOGOOD, NO_CONSTRAINT)

    cdef void check_refutation(self, int level) noexcept nogil:
        cdef int i
        self.checks += 1
        for i in range(1, level + 1):
            if self.may_hold(negation(self.store.levels[i].decision)):
                return
        report(self, WRONG_REFUTATION, self.explainer.blame(self.store.conflict_reason))


cdef void report(DebugSolution self, Fault fault, int constraint) noexcept nogil:
    if self.found == NO_FAULT:
        self.found, self.constraint = fault, constraint


cdef void check_root(DebugSolution self, Store store) noexcept nogil:
    cdef Var x
    self.checks += 1
    for x in range(store.handle_count()):
        if store.flags[x] & IS_RELEASED:
            continue
        if not self.may_hold(at_least(x, store.lb(x))) or (
            store.may_have_holes(x)
            and x < self.is_known.size()
            and self.is_known[x]
            and store.is_entailed(not_equal(x, self.values[x]))
        ):
            report(self, WRONG_ROOT, NO_CONSTRAINT)


cdef void check_entry(DebugSolution self, Store store, int position) noexcept nogil:
    """Of a bound, also the weakest part that the solution breaks: that has the weakest reason."""
    cdef Entry entry = store.trail[position]
    cdef Value weakest
    if cause_of(entry.reason) == DECISION:
        return
    if entry.relation != AT_LEAST:
        check_reason(self, position, make_atom(entry.var, entry.relation, entry.value))
        return
    cdef Atom strongest = at_least(entry.var, store.lb_before(entry.var, position + 1))
    check_reason(self, position, strongest)
    if not self.may_hold(strongest):
        weakest = max(entry.value, self.values[entry.var]) + 1
        check_reason(self, position, at_least(entry.var, weakest))


cdef void check_reason(DebugSolution self, int position, Atom conclusion) noexcept nogil:
    cdef int start = self.store.premises.size()
    cdef Fault fault = NO_FAULT if self.may_hold(conclusion) else WRONG_REASON
    self.explainer.explain(position, conclusion)
    check_premises(self, start, position, self.store.trail[position].reason, fault)


cdef void check_premises(
    DebugSolution self, int start, int moment, Reason reason, Fault if_all_hold
) noexcept nogil:
    cdef Atom atom
    cdef int i
    self.checks += 1
    for i in range(start, <int>self.store.premises.size()):
        atom = self.store.premises[i]
        if self.may_hold(negation(atom)):
            if_all_hold = NO_FAULT
        if not self.store.is_entailed(atom) or self.store.locate(&atom) >= moment:
            report(self, FALSE_PREMISE, self.explainer.blame(reason))
    self.store.premises.resize(start)
    if if_all_hold != NO_FAULT:
        report(self, if_all_hold, self.explainer.blame(reason))
