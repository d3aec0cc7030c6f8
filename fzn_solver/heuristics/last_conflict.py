# cython: infer_types=True
"""Last-conflict reasoning (Lecoutre and others, 2009), around any brancher."""

import cython
from cython.cimports.fzn_solver.engine.base import Atom, Value, vector
from cython.cimports.fzn_solver.engine.brancher import ON_NODE, ON_RESTART, Brancher
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import VariableBrancher

from fzn_solver.heuristics.candidates import Candidates


@cython.final
@cython.cclass
class LastConflict(VariableBrancher):
    """The variable of a failed decision is a *suspect*, and goes first until it is assigned.

    Once all the suspects are, the last other variable to be refuted joins them, up to `most`.
    """

    inner: Brancher
    most: Value
    suspects: vector[cython.int]
    culprit: cython.int

    def __init__(self, candidates: Candidates, inner: Brancher, most: Value) -> None:
        VariableBrancher.__init__(
            self, candidates.views, candidates.value_choices, candidates.seed, candidates.incumbent
        )
        self.index(candidates.store)
        self.events = ON_NODE | ON_RESTART
        self.inner, self.most, self.culprit = inner, most, -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_restart(self, store: Store) -> cython.void:
        self.suspects.clear()
        self.culprit = -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        place = self.place_of(store, branch.var)
        if place < 0:
            return
        if self.suspects.empty():
            if store.failed and not is_refutation:
                self.suspects.push_back(place)
        elif is_refutation:
            for i in range(self.suspects.size()):
                if self.suspects[i] == place:
                    return
            self.culprit = place

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        for i in range(self.suspects.size()):
            if not store.is_fixed(self.candidates[self.suspects[i]].var):
                decision[0] = self.branch_on(store, self.suspects[i])
                return True
        culprit = self.culprit
        self.culprit = -1
        if (
            culprit >= 0
            and self.suspects.size() < self.most
            and not store.is_fixed(self.candidates[culprit].var)
        ):
            self.suspects.push_back(culprit)
            decision[0] = self.branch_on(store, culprit)
            return True
        self.suspects.clear()
        return self.inner.decide(store, decision)
