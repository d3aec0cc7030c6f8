"""Turns reasons into premises, which it appends to `store.premises`."""

cimport cython

from fzn_solver.engine.base cimport (
    ALL_DECISIONS,
    BINARY_CLAUSE,
    BOUNDS_MET,
    CYCLE,
    DIFFERENCE,
    EAGER,
    LAZY,
    LONG_CLAUSE,
    NO_CONSTRAINT,
    SKIPPED_HOLES,
    WAS_FIXED,
    Cause,
    Literal,
    Value,
    cause_of,
    negation,
    source_of,
)
from fzn_solver.engine.domains cimport Entry
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.store cimport HIGH_SIDE, LOW_SIDE, Difference


@cython.final
cdef class Explainer:
    def __init__(self, Store store not None, Clauses clauses not None):
        self.store = store
        self.clauses = clauses

    cdef void explain(self, int position, Atom wanted) noexcept nogil:
        """Why the entry holds. For a bound, `wanted` may be weaker than the one it set."""
        cdef Entry* entry = &self.store.trail[position]
        cdef Cause cause = cause_of(entry.reason)
        cdef int level
        if cause == SKIPPED_HOLES:
            self.store.because_at_least(entry.var, entry.value)
            self.store.because_absent(entry.var, entry.value, wanted.value - 1)
        elif cause == BOUNDS_MET:
            self.store.because_lb(entry.var)
            self.store.because_ub(entry.var)
        elif cause == WAS_FIXED:
            self.store.because_fixed(entry.var)
        elif cause == ALL_DECISIONS:
            for level in range(1, entry.level + 1):
                self.store.because(self.store.levels[level].decision)
        else:
            explain_constraint(self, self.store, entry.reason, position, wanted)

    cdef void explain_conflict(self) noexcept nogil:
        """Premises that cannot all hold. The last is the negation of what the reason implied."""
        cdef Atom implied = self.store.conflict_atom
        explain_constraint(
            self, self.store, self.store.conflict_reason, self.store.trail.size(), implied
        )
        self.store.because(negation(implied))

    cdef int blame(self, Reason reason) noexcept nogil:
        """The constraint behind a reason; NO_CONSTRAINT for a learnt clause or the objective."""
        cdef Cause cause = cause_of(reason)
        if cause == BINARY_CLAUSE or cause == CYCLE:
            return source_of(reason) - 1
        if cause == LONG_CLAUSE:
            return self.clauses.header(reason.data).constraint
        if cause == DIFFERENCE:
            return self.store.differences[source_of(reason)].constraint
        if cause == EAGER or cause == LAZY:
            return self.store.slots[source_of(reason)].constraint
        return NO_CONSTRAINT


cdef inline void explain_constraint(
    Explainer self, Store store, Reason reason, int moment, Atom wanted
) noexcept nogil:
    cdef Cause cause = cause_of(reason)
    cdef Literal* literals
    cdef Atom premise
    cdef int i
    store.moment = moment
    store.wanted = wanted
    if cause == BINARY_CLAUSE:
        store.because_true(reason.data ^ 1)
    elif cause == LONG_CLAUSE:
        literals = self.clauses.literals(reason.data)
        for i in range(1, self.clauses.header(reason.data).size):
            store.because_true(literals[i] ^ 1)
    elif cause == DIFFERENCE:
        explain_difference(store, &store.differences[source_of(reason)], reason.data)
    elif cause == LAZY:
        (<Propagator>store.slots[source_of(reason)].propagator).explain(store, reason.data)
    elif cause == EAGER or cause == CYCLE:
        i = reason.data
        while store.premises[i].var >= 0:
            premise = store.premises[i]
            store.premises.push_back(premise)
            i += 1


cdef inline void explain_difference(Store store, Difference* d, int side) noexcept nogil:
    cdef Value low, high
    if side == HIGH_SIDE:
        store.because_true(d.condition)
        store.because_at_least(d.low, store.wanted_lb(d.high) - d.offset)
    elif side == LOW_SIDE:
        store.because_true(d.condition)
        store.because_at_most(d.high, store.wanted_ub(d.low) + d.offset)
    else:
        # The spare room goes to the bound that moved last, which may then be an earlier one.
        low, high = store.lb_then(d.low), store.ub_then(d.high)
        if store.latest[d.low] > store.latest[d.high ^ 1]:
            low = high - d.offset + 1
        store.because_at_least(d.low, low)
        store.because_at_most(d.high, low + d.offset - 1)
