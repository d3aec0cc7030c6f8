# cython: infer_types=True
"""Bound-impact value selection (Fages and Prud'homme, 2017)."""

import cython
from cython.cimports.fzn_solver.engine.base import LIMIT, Atom, Value, Var
from cython.cimports.fzn_solver.engine.brancher import Brancher
from cython.cimports.fzn_solver.engine.fixpoint import QUIET, Fixpoint
from cython.cimports.fzn_solver.engine.search import Search
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import assignment

#: Of a larger domain only the bounds are tried.
MOST_VALUES = cython.declare(cython.int, 64)


@cython.final
@cython.cclass
class BoundImpact(Brancher):
    """Tries the values of another brancher's variable, and takes the best for the bound.

    The other's own decision stands unless one is better.
    """

    inner: Brancher
    fixpoint: Fixpoint
    objective: Var

    def __init__(self, search: Search, objective: Var, inner: Brancher) -> None:
        self.inner, self.fixpoint, self.objective = inner, search.fixpoint, objective

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        if not self.inner.decide(store, decision):
            return False
        if decision.var < 0:
            return True
        x = decision.var
        ceiling, best = store.ub(self.objective), self.bound_after(store, decision[0])
        is_wide: cython.bint = store.size(x) > MOST_VALUES
        value = store.lb(x)
        while best < ceiling:
            bound = self.bound_after(store, assignment(store, x, value))
            if bound > best:
                best, decision[0] = bound, assignment(store, x, value)
            if value == store.ub(x):
                break
            value = store.ub(x) if is_wide else store.next_value(x, value)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def bound_after(self, store: Store, atom: Atom) -> Value:
        store.decide(atom)
        bound = store.ub(self.objective) if self.fixpoint.reach() == QUIET else -LIMIT
        self.fixpoint.backtrack(store.level - 1)
        return bound
