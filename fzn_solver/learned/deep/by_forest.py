# cython: infer_types=True
"""The deep heuristic itself: the variable with the best predicted score."""

import cython
from cython.cimports.fzn_solver.engine.base import Word
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import VariableBrancher
from cython.cimports.fzn_solver.learned.deep.features import Features, describe, size_sum
from cython.cimports.fzn_solver.learned.deep.forest import Forest

from fzn_solver.heuristics.candidates import View


@cython.final
@cython.cclass
class ByForest(VariableBrancher):
    forest: Forest
    takes_largest: cython.bint
    sign: cython.double
    sizes: cython.double

    def __init__(
        self, views: list[View], value_choice: str, forest: Forest, prefers_high: cython.bint
    ) -> None:
        VariableBrancher.__init__(self, views, value_choice)
        self.forest = forest
        self.takes_largest = value_choice == "indomain_max"
        self.sign = 1 if prefers_high else -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose(self, store: Store, first: cython.int) -> cython.int:
        if self.next_open(store, first) == self.count:
            return first
        self.sizes = size_sum(self, store)
        return VariableBrancher.choose(self, store, first)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def score(self, store: Store, place: cython.int) -> cython.double:
        features = cython.declare(Features)
        x = self.candidates[place].var
        value = store.ub(x) if self.takes_largest else store.lb(x)
        position: Word = store.size(x) - 1 if self.takes_largest else 0
        describe(cython.address(features), self, store, place, value, position, self.sizes)
        return self.sign * self.forest.score(cython.address(features))
