# cython: infer_types=True
"""Estimates how much of its tree a depth-first search has finished."""

import cython
from cython.cimports.fzn_solver.engine.base import AT_LEAST, EQUAL, Atom, vector
from cython.cimports.fzn_solver.engine.brancher import Brancher
from cython.cimports.fzn_solver.engine.store import Store


@cython.final
@cython.cclass
class TreeProgress(Brancher):
    """Wraps the search's brancher. A branch weighs as much as its share of the domain."""

    inner: Brancher
    #: By level: the share of the tree that will be finished when its decision is.
    branch_ends: vector[cython.double]
    finished = cython.declare(cython.double, visibility="readonly")

    def __init__(self, inner: Brancher) -> None:
        self.inner = inner

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        if not self.inner.decide(store, decision):
            return False
        if decision.var < 0:
            return True
        level = store.level
        if level < self.branch_ends.size():
            self.finished = self.branch_ends[level]
        self.branch_ends.resize(level)
        end: cython.double = self.branch_ends[level - 1] if level else 1
        self.branch_ends.push_back(
            self.finished + (end - self.finished) * share(store, decision[0])
        )
        return True


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def share(store: Store, atom: Atom) -> cython.double:
    high: cython.double = store.ub(atom.var)
    if atom.relation == AT_LEAST:
        return (high - atom.value + 1) / (high - store.lb(atom.var) + 1)
    one: cython.double = 1.0 / store.size(atom.var)
    return one if atom.relation == EQUAL else 1 - one
