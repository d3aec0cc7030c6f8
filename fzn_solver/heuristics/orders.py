# cython: infer_types=True
"""The heuristics that learn nothing."""

import cython
from cython.cimports.fzn_solver.engine.base import next_random
from cython.cimports.fzn_solver.engine.brancher import ON_RESTART
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.merit import MeritBrancher

from fzn_solver.heuristics.candidates import Candidates


@cython.final
@cython.cclass
class Lexicographic(MeritBrancher):
    def __init__(self, candidates: Candidates) -> None:
        MeritBrancher.__init__(self, candidates, False)
        for place in range(self.count):
            self.merits[place] = self.count - place

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose(self, store: Store, first: cython.int) -> cython.int:
        return first if self.tolerance < 0 else MeritBrancher.choose(self, store, first)


@cython.final
@cython.cclass
class SmallestDomain(MeritBrancher):
    def __init__(self, candidates: Candidates) -> None:
        MeritBrancher.__init__(self, candidates, True)
        self.merits.assign(self.count, 1)


@cython.final
@cython.cclass
class GivenMerits(MeritBrancher):
    """Follows merits that Python sets between runs. If they are per value, none is negative."""

    def set_merits(self, merits: list[float]) -> None:
        for place in range(self.count):
            self.merits[place] = merits[place]


@cython.final
@cython.cclass
class RandomPermutation(MeritBrancher):
    """Follows one order for a whole run, and draws another after each restart."""

    is_shuffled: cython.bint

    def __init__(self, candidates: Candidates) -> None:
        MeritBrancher.__init__(self, candidates, False)
        self.events = ON_RESTART

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_restart(self, store: Store) -> cython.void:
        self.is_shuffled = False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def refresh(self, store: Store) -> cython.void:
        if not self.is_shuffled:
            self.is_shuffled = True
            for place in range(self.count):
                self.merits[place] = next_random(cython.address(self.random)) >> 11
