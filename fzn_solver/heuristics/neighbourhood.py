# cython: infer_types=True
"""Puts most variables back to their values in a solution, and leaves the rest to search."""

from collections.abc import Sequence

import cython
from cython.cimports.fzn_solver.engine.base import (
    Atom,
    Value,
    Word,
    negation,
    next_random,
    vector,
)
from cython.cimports.fzn_solver.engine.brancher import ON_FAILURE
from cython.cimports.fzn_solver.engine.domains import CANDIDATES
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import VariableBrancher, assignment

from fzn_solver.heuristics.candidates import Candidates


@cython.final
@cython.cclass
class Neighbourhood(VariableBrancher):
    """The kept values are ordinary decisions, so the search can refute them and stays complete.

    Each `free` method chooses the next neighbourhood, and is called at the root.
    """

    store: Store
    is_free: vector[cython.char]  # by candidate
    kept: vector[cython.int]
    orders: vector[cython.int]  # literals that are kept after the values
    tried: Value
    is_deciding: cython.bint
    #: A candidate that is to take another value, or -1.
    changed = cython.declare(cython.int, visibility="public")
    #: Since the last choice: the failures that came before all the kept values were in place.
    early_failures = cython.declare(Value, visibility="readonly")

    def __init__(self, candidates: Candidates) -> None:
        VariableBrancher.__init__(
            self, candidates.views, None, candidates.seed, candidates.incumbent
        )
        self.events = ON_FAILURE
        self.store = candidates.store
        self.changed = -1

    def free_each(self, chance: cython.double) -> None:
        self.is_free.clear()
        for _ in range(self.count):
            self.is_free.push_back(self.draw(1 << 30) < chance * (1 << 30))
        self.keep_the_rest()

    def free(self, nearest: list[int], count: cython.int, orders: Sequence[int]) -> None:
        """The first `count` of these candidates. The others of them give way before any else."""
        self.is_free.assign(self.count, False)
        place: cython.int
        for place in nearest:
            self.is_free[place] = True
        self.keep_the_rest()
        for i in range(len(nearest) - 1, count - 1, -1):
            self.kept.push_back(nearest[i])
        self.orders = orders

    def repeat(self) -> None:
        self.tried = self.early_failures = 0

    def kept_places(self) -> list[int]:
        return [self.kept[i] for i in range(self.kept.size())]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        self.is_deciding = not self.incumbent.values.empty()
        if not self.is_deciding:
            return False
        if self.changed >= 0 and self.can_keep(store, self.changed, decision):
            decision[0] = negation(decision[0])
            return True
        count: Value = self.kept.size()
        end: Value = count + self.orders.size()
        for i in range(self.tried, end):
            if i < count:
                if not self.can_keep(store, self.kept[i], decision):
                    continue
            elif store.is_fixed(self.orders[i - count]):
                continue
            else:
                decision[0] = store.meaning[self.orders[i - count]]
            store.tick(CANDIDATES, i - self.tried)
            store.write(cython.address(self.tried), i)
            return True
        store.write(cython.address(self.tried), end)
        self.is_deciding = False
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def can_keep(
        self, store: Store, place: cython.int, decision: cython.pointer[Atom]
    ) -> cython.bint:
        x = self.candidates[place].var
        value = self.incumbent.values[x]
        if store.is_fixed(x) or not store.contains(x, value):
            return False
        decision[0] = assignment(store, x, value)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_failure(
        self, store: Store, blamed: cython.pointer[cython.int], count: cython.int
    ) -> cython.void:
        self.early_failures += self.is_deciding

    @cython.cfunc
    def keep_the_rest(self) -> cython.void:
        """In random order: where they cannot all hold, the last ones give way."""
        self.kept.clear()
        self.orders.clear()
        self.tried = self.early_failures = 0
        self.changed = -1
        self.store.tick(CANDIDATES, 2 * self.count)
        for place in range(self.count):
            if not self.is_free[place]:
                self.kept.push_back(place)
                other = self.draw(self.kept.size())
                self.kept[self.kept.size() - 1] = self.kept[other]
                self.kept[other] = place

    @cython.cfunc
    @cython.exceptval(check=False)
    def draw(self, count: Word) -> cython.int:
        return next_random(cython.address(self.random)) % count
