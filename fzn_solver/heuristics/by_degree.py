# cython: infer_types=True
"""The variable choices that look at a variable's constraints."""

from collections.abc import Iterable

import cython
from cython.cimports.fzn_solver.engine.base import Var, Word, vector
from cython.cimports.fzn_solver.engine.brancher import ON_FAILURE, Observer
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import Incumbent, VariableBrancher

from fzn_solver.heuristics.candidates import Candidates, View

DECAY = cython.declare(cython.double, 0.99)
CEILING = cython.declare(cython.double, 1e100)


@cython.final
@cython.cclass
class FailureCounts(Observer):
    """For each variable, one for each of its constraints and one for each of their failures.

    As in Gecode, every failure makes what was counted before it worth 1% less.
    """

    counts: vector[cython.double]
    step: cython.double

    def __init__(self, store: Store) -> None:
        self.events = ON_FAILURE
        self.step = 1
        self.counts.resize(store.handle_count() >> 1)
        for i in range(store.scopes.size()):
            self.counts[store.scopes[i] >> 1] += 1

    def dump(self) -> bytes:
        """The counts by variable, as an array of doubles."""
        size = self.counts.size() * cython.sizeof(cython.double)
        counts: bytes = cython.cast(cython.p_char, self.counts.data())[:size]
        return counts

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_failure(
        self, store: Store, blamed: cython.pointer[cython.int], count: cython.int
    ) -> cython.void:
        self.step /= DECAY
        for k in range(count):
            for i in range(store.scope_starts[blamed[k]], store.scope_starts[blamed[k] + 1]):
                self.counts[store.scopes[i] >> 1] += self.step
        if self.step > CEILING:
            for i in range(self.counts.size()):
                # The floor keeps denormal numbers, which are slow, away.
                self.counts[i] = max(self.counts[i] / CEILING, 1 / CEILING)
            self.step /= CEILING


@cython.final
@cython.cclass
class DomainOverWeight(VariableBrancher):
    """`dom_w_deg`: the greatest accumulated failure count for each value."""

    failures: FailureCounts

    def __init__(
        self,
        views: Iterable[View],
        value_choice: str | list[str | None] | None,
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

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure(self, store: Store, place: cython.int) -> cython.double:
        return self.score(store, place) / self.failures.step


@cython.final
@cython.cclass
class ByFailureCount(VariableBrancher):
    """Gecode's `afc` choices: the greatest count, or with a negative sign the least."""

    failures: FailureCounts
    sign: cython.double
    is_per_value: cython.bint

    def __init__(
        self,
        candidates: Candidates,
        failures: FailureCounts,
        sign: cython.double,
        is_per_value: cython.bint,
    ) -> None:
        VariableBrancher.__init__(self, candidates.views, candidates.value_choices, candidates.seed)
        self.failures, self.sign, self.is_per_value = failures, sign, is_per_value

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def score(self, store: Store, place: cython.int) -> cython.double:
        x = self.candidates[place].var
        count: cython.double = self.sign * self.failures.counts[x >> 1]
        return count / store.size(x) if self.is_per_value else count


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
        self.index(store)
        for constraint in range(store.constraint_count()):
            for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
                place = self.places[store.scopes[i] >> 1]
                if place >= 0:
                    self.constraints[place].push_back(constraint)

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
