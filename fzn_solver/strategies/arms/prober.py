# cython: infer_types=True
"""Tries both branches on a variable at the root, and keeps what follows."""

import cython
from cython.cimports.fzn_solver.engine.base import (
    AT_LEAST,
    AXIOM,
    NO_CONSTRAINT,
    NOT_EQUAL,
    Atom,
    Literal,
    Value,
    Var,
    at_least,
    equal,
    negation,
    not_equal,
    plain_reason,
    vector,
)
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS, IS_DISPOSABLE, IS_RELEASED
from cython.cimports.fzn_solver.engine.fixpoint import CONFLICT, CREEPING, QUIET, Progress
from cython.cimports.fzn_solver.engine.search import Search
from cython.cimports.fzn_solver.engine.store import Store

#: An integer with up to this many values has each of them tried, and a larger one its bounds.
MOST_VALUES = cython.declare(cython.int, 32)


@cython.final
@cython.cclass
class Prober:
    """A branch that fails is refuted, what both branches imply holds, and a literal that follows
    the probe in both is equivalent to it. The engine propagates, so this sees through globals.
    """

    search: Search
    store: Store
    end: Var  # later variables belong to the search
    next: Var
    implied: vector[Atom]
    literals: vector[Literal]
    clause: vector[Literal]
    has_equivalent: vector[cython.char]  # by variable
    #: How many bounds, values and equivalences it has found.
    findings = cython.declare(cython.long, visibility="readonly")

    def __init__(self, search: Search, handle_count: cython.int) -> None:
        self.search, self.store = search, search.store
        self.end, self.next = handle_count, 2
        self.has_equivalent.resize(handle_count >> 1)

    def probe(self, work_units: cython.double) -> bool:
        """Go on for about so long, at the root. Returns whether that ended a round."""
        search, store = self.search, self.store
        phases = store.phase
        limit: cython.double = search.work_units + work_units
        while self.next < self.end and self.settle() and search.work_units < limit:
            x = self.next
            self.next += 2
            store.tick(FILTER_STEPS, 20)
            if not store.is_fixed(x) and not store.flags[x] & (IS_DISPOSABLE | IS_RELEASED):
                with cython.nogil:
                    self.probe_variable(x)
        # The search goes on with the phases that it had saved.
        for i in range(phases.size()):
            store.phase[i] = phases[i]
        if self.next < self.end:
            return False
        self.next = 2
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def settle(self) -> cython.bint:
        """Whether the root is propagated, and has neither failed nor been stopped."""
        progress: Progress = CREEPING
        while progress == CREEPING:
            progress = self.search.fixpoint.reach()
        return progress == QUIET

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def probe_variable(self, x: Var) -> cython.void:
        if self.store.is_literal(x):
            self.probe_literal(x)
        elif self.store.size(x) > MOST_VALUES:
            if not self.refutes(at_least(x, self.store.ub(x))) or self.settle():
                self.refutes(at_least(x ^ 1, self.store.ub(x ^ 1)))
        else:
            value: Value = self.store.lb(x)
            while value <= self.store.ub(x) and not self.store.is_fixed(x):
                if self.refutes(equal(x, value)) and not self.settle():
                    return
                value = self.store.next_value(x, value)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def refutes(self, atom: Atom) -> cython.bint:
        if self.store.is_entailed(atom) or self.store.must_stop():
            return False
        progress = self.assume(atom)
        self.retract(atom, progress)
        return progress == CONFLICT

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def assume(self, atom: Atom) -> Progress:
        self.store.tick(FILTER_STEPS, 30)
        self.store.decide(atom)
        return self.search.fixpoint.reach()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def retract(self, atom: Atom, progress: Progress) -> cython.void:
        self.search.fixpoint.backtrack(0)
        if progress == CONFLICT:
            self.findings += 1
            self.store.impose(negation(atom), plain_reason(AXIOM))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def probe_literal(self, literal: Literal) -> cython.void:
        atom: Atom = self.store.meaning[literal]
        progress = self.assume(atom)
        if progress == QUIET:
            self.note_implied()
        self.retract(atom, progress)
        if progress != QUIET:
            return
        progress = self.assume(negation(atom))
        if progress == QUIET:
            self.compare(literal)
        self.retract(negation(atom), progress)
        if progress != QUIET:
            return
        for i in range(self.implied.size()):
            if not self.store.failed and not self.store.is_entailed(self.implied[i]):
                self.findings += 1
                self.store.impose(self.implied[i], plain_reason(AXIOM))
        for i in range(self.literals.size()):
            self.add_clause(literal ^ 1, self.literals[i])
            self.add_clause(literal, self.literals[i] ^ 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def note_implied(self) -> cython.void:
        self.implied.clear()
        self.literals.clear()
        for i in range(self.store.levels[1].entries, self.store.trail.size()):
            entry = cython.address(self.store.trail[i])
            if entry.relation == NOT_EQUAL:
                self.implied.push_back(not_equal(entry.var, entry.value))
            elif entry.relation == AT_LEAST and self.store.latest[entry.var] == i:
                self.implied.push_back(at_least(entry.var, self.store.lb(entry.var)))
        for i in range(self.store.levels[1].literals, self.store.true_literals.size()):
            self.literals.push_back(self.store.true_literals[i])
        self.store.tick(FILTER_STEPS, 2 * (self.implied.size() + self.literals.size()))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def compare(self, literal: Literal) -> cython.void:
        """Under the second branch: keep the atoms that hold again, and the literals now false."""
        kept: cython.long = 0
        for i in range(self.implied.size()):
            atom = self.implied[i]
            if atom.relation == AT_LEAST:
                atom.value = min(atom.value, self.store.lb(atom.var))
            if self.store.is_entailed(atom):
                self.implied[kept] = atom
                kept += 1
        self.implied.resize(kept)
        kept = 0
        for i in range(self.literals.size()):
            other = self.literals[i]
            if (
                literal + 1 < other < self.end
                and self.store.is_false(other)
                and not self.has_equivalent[other >> 1]
                and not self.store.flags[other] & IS_DISPOSABLE
                and self.store.meaning[other].var >> 1 != self.store.meaning[literal].var >> 1
            ):
                self.has_equivalent[other >> 1] = True
                self.literals[kept] = other
                kept += 1
        self.literals.resize(kept)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_clause(self, first: Literal, second: Literal) -> cython.void:
        if not self.store.failed:
            self.clause.assign(1, first)
            self.clause.push_back(second)
            self.search.clauses.add_at_root(self.clause, NO_CONSTRAINT)
