# cython: infer_types=True
"""The variable choices that look at a variable's constraints."""

from collections.abc import Iterable

import cython
from cython.cimports.fzn_solver.engine.base import NO_CONSTRAINT, Var, Word, vector
from cython.cimports.fzn_solver.engine.brancher import ON_FAILURE, Observer
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import Incumbent, VariableBrancher

View = tuple[int, int, int]


@cython.final
@cython.cclass
class FailureCounts(Observer):
    """For each variable, one for each of its constraints and one for each of their failures."""

    counts: vector[cython.double]

    def __init__(self, store: Store) -> None:
        self.events = ON_FAILURE
        self.counts.resize(store.handle_count() >> 1)
        for i in range(store.scopes.size()):
            self.counts[store.scopes[i] >> 1] += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_failure(self, store: Store, constraint: cython.int) -> cython.void:
        if constraint != NO_CONSTRAINT:
            for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
                self.counts[store.scopes[i] >> 1] += 1


@cython.final
@cython.cclass
class DomainOverWeight(VariableBrancher):
    """`dom_w_deg`: the greatest accumulated failure count for each value."""

    failures: FailureCounts

    def __init__(
        self,
        views: Iterable[View],
        value_choice: str | None,
        seed: Word,
        failures: FailureCounts,
        incumbent: Incumbent = None,
    ) -> None:
        VariableBrancher.__init__(self, views, value_choice, seed, incumbent)
        self.failures = failures

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def score(self, store: Store, place: cython.int) -> cython.double:
        x = self.candidates[place].var
        return self.failures.counts[x >> 1] / store.size(x)


@cython.final
@cython.cclass
class Occurrence(VariableBrancher):
    """The most live constraints: those with two or more open variables."""

    constraints: vector[vector[cython.int]]  # by candidate
    fewest_values_first: cython.bint

    def __init__(
        self,
        views: Iterable[View],
        value_choice: str | None,
        seed: Word,
        store: Store,
        fewest_values_first: cython.bint,
    ) -> None:
        VariableBrancher.__init__(self, views, value_choice, seed)
        self.fewest_values_first = fewest_values_first
        self.constraints.resize(self.count)
        places = cython.declare(vector[cython.int])
        places.assign(store.handle_count() >> 1, -1)
        for place in range(self.count - 1, -1, -1):
            places[self.candidates[place].var >> 1] = place
        for constraint in range(store.constraint_count()):
            for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
                if places[store.scopes[i] >> 1] >= 0:
                    self.constraints[places[store.scopes[i] >> 1]].push_back(constraint)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def score(self, store: Store, place: cython.int) -> cython.double:
        x = self.candidates[place].var
        live: cython.double = 0
        for i in range(self.constraints[place].size()):
            live += has_other_open(store, self.constraints[place][i], x)
        if self.fewest_values_first:
            return live / (store.constraint_count() + 1) - store.size(x)
        return live


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def has_other_open(store: Store, constraint: cython.int, x: Var) -> cython.bint:
    for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
        other = store.scopes[i]
        if not store.is_fixed(other) and store.meaning[other].var >> 1 != x >> 1:
            return True
    return False
