# cython: infer_types=True
"""`impact`: the variable whose decisions have cut the search space most (Refalo, 2004)."""

from collections.abc import Iterable

import cython
from cython.cimports.fzn_solver.engine.base import Atom, Word, vector
from cython.cimports.fzn_solver.engine.brancher import ON_NODE
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import VariableBrancher
from cython.cimports.libc.math import exp, log


@cython.final
@cython.cclass
class Impact(VariableBrancher):
    """A decision's impact is 1 - after / before, for the product of the domains' sizes."""

    totals: vector[cython.double]
    trials: vector[cython.double]
    measured: cython.int  # the candidate whose decision is being propagated, or -1
    log_size_before: cython.double

    def __init__(
        self, views: Iterable[tuple[int, int, int]], value_choice: str | None, seed: Word
    ) -> None:
        VariableBrancher.__init__(self, views, value_choice, seed)
        self.events = ON_NODE
        self.measured = -1
        # One imagined failure each, so that every variable gets tried.
        self.totals.assign(self.count, 1)
        self.trials.assign(self.count, 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def log_size(self, store: Store) -> cython.double:
        total: cython.double = 0
        for place in range(self.count):
            if not store.is_fixed(self.candidates[place].var):
                total += log(store.size(self.candidates[place].var))
        return total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def score(self, store: Store, place: cython.int) -> cython.double:
        return self.totals[place] / self.trials[place]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose(self, store: Store, first: cython.int) -> cython.int:
        self.measured = VariableBrancher.choose(self, store, first)
        self.log_size_before = self.log_size(store)
        return self.measured

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        if self.measured >= 0 and not is_refutation:
            left = 0.0 if store.failed else exp(self.log_size(store) - self.log_size_before)
            self.totals[self.measured] += 1 - left
            self.trials[self.measured] += 1
        self.measured = -1
