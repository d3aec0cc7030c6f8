# cython: infer_types=True
"""What one run's learnt clauses are worth, for its reward."""

import cython
from cython.cimports.fzn_solver.engine.analysis import Analysis
from cython.cimports.fzn_solver.engine.base import Atom
from cython.cimports.fzn_solver.engine.brancher import ON_LEARNT, ON_RESTART, Observer
from cython.cimports.fzn_solver.engine.search import Search
from cython.cimports.fzn_solver.engine.store import Store


@cython.final
@cython.cclass
class TightClauses(Observer):
    """Each clause adds 1 / glue², where its glue is the number of levels that it spans."""

    analysis: Analysis
    total = cython.declare(cython.double, visibility="readonly")

    def __init__(self, search: Search) -> None:
        self.events = ON_LEARNT | ON_RESTART
        self.analysis = search.analysis

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_learnt(
        self, store: Store, involved: cython.pointer[Atom], count: cython.int
    ) -> cython.void:
        glue: cython.double = max(self.analysis.glue, 1)
        self.total += 1 / (glue * glue)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_restart(self, store: Store) -> cython.void:
        self.total = 0
