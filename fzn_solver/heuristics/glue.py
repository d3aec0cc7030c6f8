# cython: infer_types=True
"""Ends a run when its recent clauses are worse than usual (Audemard and Simon, 2012)."""

import cython
from cython.cimports.fzn_solver.engine.analysis import Analysis
from cython.cimports.fzn_solver.engine.base import Atom, no_atom
from cython.cimports.fzn_solver.engine.brancher import ON_LEARNT, ON_RESTART, Brancher
from cython.cimports.fzn_solver.engine.search import Search
from cython.cimports.fzn_solver.engine.store import Store

RECENT = cython.declare(cython.int, 32)
USUAL = cython.declare(cython.int, 8192)
MARGIN = cython.declare(cython.double, 1.1)


@cython.final
@cython.cclass
class GlueRestart(Brancher):
    """Goes before another brancher: it decides nothing itself."""

    analysis: Analysis
    recent: cython.double
    usual: cython.double
    conflicts: cython.long
    run_conflicts: cython.long
    #: Whether the run is one that it may end. Only those count towards what is usual.
    is_judging = cython.declare(cython.bint, visibility="public")
    #: Over all runs: a clause adds more the fewer levels it spans.
    tightness = cython.declare(cython.double, visibility="readonly")

    def __init__(self, search: Search) -> None:
        self.events = ON_LEARNT | ON_RESTART
        self.analysis = search.analysis

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_learnt(
        self, store: Store, involved: cython.pointer[Atom], count: cython.int
    ) -> cython.void:
        glue = self.analysis.glue
        self.tightness += 1.0 / glue / glue
        if not self.is_judging:
            return
        self.conflicts += 1
        self.run_conflicts += 1
        self.recent += (glue - self.recent) / min(self.conflicts, RECENT)
        self.usual += (glue - self.usual) / min(self.conflicts, USUAL)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_restart(self, store: Store) -> cython.void:
        self.run_conflicts = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        decision[0] = no_atom()
        return self.run_conflicts >= RECENT and self.recent > MARGIN * self.usual
