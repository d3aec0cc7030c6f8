# cython: infer_types=True
"""The least or the greatest of a heuristic's merits, as in Gecode's `action_min`."""

import cython
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import VariableBrancher
from cython.cimports.fzn_solver.heuristics.merit import MeritBrancher

from fzn_solver.heuristics.candidates import Candidates


@cython.final
@cython.cclass
class ByMerit(VariableBrancher):
    """Orders by the merits that another brancher keeps, which must be observing."""

    keeper: MeritBrancher
    sign: cython.double
    is_per_value: cython.bint

    def __init__(
        self,
        candidates: Candidates,
        keeper: MeritBrancher,
        sign: cython.double,
        is_per_value: cython.bint,
    ) -> None:
        VariableBrancher.__init__(self, candidates.views, candidates.value_choices, candidates.seed)
        self.keeper, self.sign, self.is_per_value = keeper, sign, is_per_value

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def score(self, store: Store, place: cython.int) -> cython.double:
        x = self.candidates[place].var
        merit: cython.double = self.sign * self.keeper.merits[self.keeper.places[x >> 1]]
        return merit / store.size(x) if self.is_per_value else merit
