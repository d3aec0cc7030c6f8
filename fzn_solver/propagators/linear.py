# cython: infer_types=True
"""condition -> sum(weight * x) <= constant, for sums that fit 64 bits.

The engine keeps the slack up to date, and wakes this only when some term is wider than it.
"""

import cython
from cython.cimports.fzn_solver.engine.base import FALSE_LITERAL, Literal, Value, Var, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.rules import SUM, Rule, add_input, start_rule
from cython.cimports.fzn_solver.engine.store import CHEAP, NO_TAG, Store

# `reach` is the most that the term can add to the sum, and `least` its bound at the root.
Term = cython.struct(weight=Value, reach=Value, least=Value, var=Var)
LONG_SUM = 24


@cython.final
@cython.cclass
class LinearLessEqual(Propagator):
    """Weights are positive. A payload is the place of the pruned term, or -1 for the condition."""

    condition: Literal
    has_started: cython.bint
    constant: Value
    first_slack: Value
    first_open: Value
    terms: vector[Term]  # by falling reach
    risen: vector[cython.int]  # for reasons: the terms above their least

    def __init__(
        self, store: Store, condition: Literal, terms: list[tuple[int, int]], constant: Value
    ) -> None:
        Propagator.__init__(self, store, CHEAP)
        self.condition, self.constant = condition, constant
        store.slots[self.id].has_long_reasons = len(terms) > LONG_SUM
        store.watch_lb(condition, self.id, NO_TAG)
        by_reach = [(weight * (store.ub(x) - store.lb(x)), weight, x) for weight, x in terms]
        by_reach.sort(reverse=True)
        self.terms.resize(len(terms))
        for i in range(len(terms)):
            term = cython.address(self.terms[i])
            term.reach, term.weight, term.var = by_reach[i]
            store.watch_slack(term.var, term.weight, self.id)

    def parts(self) -> tuple[int, list[tuple[int, int]], int]:
        """The condition, the terms and the constant."""
        terms = [(self.terms[i].weight, self.terms[i].var) for i in range(self.terms.size())]
        return self.condition, terms, self.constant

    def withdraw(self, store: Store) -> None:
        """For good, at the root."""
        nothing = cython.declare(vector[Term])
        for i in range(self.terms.size()):
            store.unwatch_slack(self.terms[i].var, self.id)
        self.terms.swap(nothing)
        self.condition = FALSE_LITERAL

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def start(self, store: Store) -> cython.void:
        self.has_started = True
        slack = self.constant
        for i in range(self.terms.size()):
            self.terms[i].least = store.lb(self.terms[i].var)
            slack -= self.terms[i].weight * self.terms[i].least
        store.slots[self.id].slack = self.first_slack = slack

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if not self.has_started:
            self.start(store)
        slack = store.slots[self.id].slack
        if slack < 0 or store.is_false(self.condition):
            store.retire(self.id)
            return store.set_true(self.condition ^ 1, self.lazy(-1))
        if not store.is_true(self.condition):
            return True
        if store.is_creeping and slack < store.slots[self.id].threshold:
            return True
        count: cython.long = self.terms.size()
        first = self.first_open
        while first < count and store.is_fixed(self.terms[first].var):
            first += 1
        if first > self.first_open + 3:  # a short step is not worth a trail cell
            store.write(cython.address(self.first_open), first)
        widest: Value = 0
        scanned: Value = 0
        for i in range(first, count):
            scanned += 1
            term = cython.address(self.terms[i])
            if term.reach <= slack:
                widest = max(widest, term.reach)
                break
            low = store.lb(term.var)
            width = term.weight * (store.ub(term.var) - low)
            if width > slack:
                room = slack if term.weight == 1 else slack // term.weight
                store.set_ub(term.var, low + room, self.lazy(i))
                width = term.weight * room
            widest = max(widest, width)
        store.tick(FILTER_STEPS, scanned)
        store.write(cython.address(store.slots[self.id].threshold), widest)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        terms, lower = self.terms.data(), store.lower.data()
        self.risen.resize(self.terms.size())
        risen = self.risen.data()
        count: cython.int = 0
        for i in range(self.terms.size()):  # with no branch to mispredict
            risen[count] = i
            count += (lower[terms[i].var] != terms[i].least) & (i != payload)
        store.tick(FILTER_STEPS, self.terms.size() // 2 + 3 * count)
        spare = -self.first_slack - 1
        if payload >= 0:
            store.because_true(self.condition)
            term = terms + payload
            spare += term.weight * (store.wanted_ub(term.var) + 1 - term.least)
        kept: cython.int = 0
        for k in range(count):
            term = terms + risen[k]
            gain = term.weight * (store.lb_then(term.var) - term.least)
            spare += gain
            risen[kept] = risen[k]
            kept += gain != 0

        # What is spare drops whole terms, the lightest first, and then weakens the newest bound.
        newest: cython.int = -1
        for k in range(kept - 1, -1, -1):
            term = terms + risen[k]
            low = store.lb_then(term.var)
            gain = term.weight * (low - term.least)
            if gain <= spare:
                spare -= gain
            elif not store.is_literal(term.var) and (
                newest < 0 or store.latest[term.var] > store.latest[terms[newest].var]
            ):
                if newest >= 0:
                    store.because_at_least(terms[newest].var, store.lb_then(terms[newest].var))
                newest = risen[k]
            else:
                store.because_at_least(term.var, low)
        if newest >= 0:
            term = terms + newest
            store.because_at_least(term.var, store.lb_then(term.var) - spare // term.weight)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def describe(
        self, store: Store, x: Var, payload: cython.int, rule: cython.pointer[Rule]
    ) -> cython.bint:
        store.because_true(self.condition)
        start_rule(rule, SUM, self.terms[payload].weight, -self.constant)
        for i in range(self.terms.size()):
            if i != payload:
                add_input(rule, self.terms[i].weight, self.terms[i].var)
        return x == self.terms[payload].var ^ 1
