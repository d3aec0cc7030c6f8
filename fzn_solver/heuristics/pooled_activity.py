# cython: infer_types=True
"""Conflict activity that scores variables, where `vsids` scores literals."""

import cython
from cython.cimports.fzn_solver.engine.base import Atom
from cython.cimports.fzn_solver.engine.brancher import ON_LEARNT
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.merit import MeritBrancher

from fzn_solver.heuristics.candidates import Candidates

DECAY = cython.declare(cython.double, 0.95)
CEILING = cython.declare(cython.double, 1e100)


@cython.final
@cython.cclass
class PooledActivity(MeritBrancher):
    """A variable gains for each of its atoms that conflict analysis meets."""

    step: cython.double

    def __init__(self, candidates: Candidates) -> None:
        MeritBrancher.__init__(self, candidates, True)
        self.events = ON_LEARNT
        self.step = 1
        self.merits.assign(self.count, 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_learnt(
        self, store: Store, involved: cython.pointer[Atom], count: cython.int
    ) -> cython.void:
        for i in range(count):
            place = self.place_of(store, involved[i].var)
            if place >= 0:
                self.merits[place] += self.step
        self.step /= DECAY
        if self.step > CEILING:
            for place in range(self.count):
                # The floor keeps denormal numbers, which are slow, away.
                self.merits[place] = max(self.merits[place] / CEILING, 1 / CEILING)
            self.step /= CEILING
