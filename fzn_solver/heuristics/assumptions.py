# cython: infer_types=True
"""Assumes that costs are at their least, and finds which of them cannot all be."""

from collections.abc import Iterable

import cython
from cython.cimports.fzn_solver.engine.analysis import Analysis
from cython.cimports.fzn_solver.engine.base import (
    Atom,
    Value,
    Var,
    at_most,
    negation,
    no_atom,
    vector,
)
from cython.cimports.fzn_solver.engine.brancher import Brancher
from cython.cimports.fzn_solver.engine.search import Search
from cython.cimports.fzn_solver.engine.store import Store


@cython.final
@cython.cclass
class Assumptions(Brancher):
    """It must be the first brancher. It ends the run when an assumption is false."""

    analysis: Analysis
    costs: vector[Var]
    excess: Value
    is_shallow: cython.bint
    atoms: vector[Atom]
    tried: Value
    found: vector[Atom]

    def __init__(self, search: Search) -> None:
        self.analysis = search.analysis

    def assume(self, costs: Iterable[int], excess: Value, is_shallow: cython.bint) -> None:
        """In the next run, no cost is more than `excess` above its bound at the root.

        A shallow run ends once all that is in place.
        """
        self.is_shallow = is_shallow
        self.costs = costs
        self.excess = excess
        self.atoms.clear()
        self.found.clear()
        self.tried = 0

    def core(self) -> dict[int, int]:
        """At the root: some cost reaches the value given for it. Empty if the run found none."""
        core = {}
        for i in range(self.found.size()):
            cost = self.found[i].var ^ 1
            core[cost] = self.analysis.store.next_value(cost, -self.found[i].value)
        return core

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        for i in range(self.atoms.size(), self.costs.size()):  # once the root is propagated
            self.atoms.push_back(at_most(self.costs[i], store.lb(self.costs[i]) + self.excess))
        for i in range(self.tried, cython.cast(Value, self.atoms.size())):
            decision[0] = self.atoms[i]
            if store.is_entailed(negation(decision[0])):
                self.analysis.trace_to_decisions(negation(decision[0]))
                self.found = self.analysis.nogood
                self.found.push_back(self.atoms[i])
                decision[0] = no_atom()
                return True
            if not store.is_entailed(decision[0]):
                store.write(cython.address(self.tried), i)
                return True
        store.write(cython.address(self.tried), self.atoms.size())
        decision[0] = no_atom()
        return self.is_shallow
