from collections.abc import Iterable

from fzn_solver.engine.brancher import Brancher, Observer
from fzn_solver.engine.clauses import Clauses
from fzn_solver.engine.debug_solution import DebugSolution
from fzn_solver.engine.fixpoint import Fixpoint
from fzn_solver.engine.outcome import Outcome
from fzn_solver.engine.store import Store

class Search:
    store: Store
    clauses: Clauses
    fixpoint: Fixpoint
    debug_solution: DebugSolution | None
    # Totals over all runs.
    nodes: int
    failures: int
    solutions: int
    restarts: int
    nogoods: int
    backjumps: int
    condensations: int
    peak_depth: int
    #: No solution that is still to be found gives the objective more than this.
    objective_ceiling: int
    def __init__(self, store: Store, keeps_refutations: bool) -> None:
        """With `keeps_refutations`, a restart turns the refuted decisions into nogoods."""

    def observe(self, observer: Observer) -> None: ...
    def ignore(self, observer: Observer) -> None: ...
    def blame_analysis(self) -> None:
        """Blame a failure also on the constraints whose reasons its analysis resolved."""

    def start_debugging(self) -> DebugSolution:
        """From now on a run stops at a step that excludes the solution. Define that next."""

    @property
    def steering_seconds(self) -> float:
        """The time in branchers and observers, estimated from a sample of their calls."""

    @property
    def work(self) -> int:
        """Nodes, propagator calls and domain changes: a stand-in for time that repeats exactly."""

    @property
    def work_units(self) -> float:
        """Each is about a second of search, whatever the search. They repeat exactly."""

    def spend(self, work_units: float) -> None:
        """Count work that was done outside the engine."""

    def maximise(self, objective: int) -> None:
        """Require each solution to give this handle a greater value than the last."""

    def require(self, bound: int) -> None:
        """Soon, look only for solutions that give the objective this much. Safe during a run."""

    def enforce_requirement(self) -> None:
        """At the root, heed `require` now, and not only from the next conflict on."""

    def project(self, variables: Iterable[int]) -> None:
        """Without a objective, find each assignment of these handles once."""

    def run(
        self,
        brancher: Brancher,
        failure_cutoff: int | None = None,
        node_cutoff: int | None = None,
        work_cutoff: int | None = None,
        unit_cutoff: float | None = None,
        seconds: float | None = None,
    ) -> Outcome:
        """Go on from where the last run ended, until the totals reach a cutoff or `seconds` pass.

        The brancher must leave no variable open. Releases the GIL.
        """

    def pass_solution(self) -> None:
        """Do not ask later solutions to be better than this one. A restart must follow."""

    def restart(self) -> None:
        """Go back to the root. No solution is lost or repeated."""
