"""Builds the relaxation, cuts at the root, and then searches with it in several ways."""

from collections.abc import Generator
from itertools import cycle
from typing import TypeVar

from fzn_solver.engine.brancher import Brancher
from fzn_solver.errors import SolverFault
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.lp.branching import Branching
from fzn_solver.lp.matrix import Matrix
from fzn_solver.lp.relaxation import Relaxation
from fzn_solver.lp.translation import translate
from fzn_solver.strategies.arms.arm import Setup
from fzn_solver.strategies.learner import GainScale, Learner
from fzn_solver.strategies.relaxation.solvers import Solvers
from fzn_solver.strategies.relaxation.worth import Worth
from fzn_solver.strategies.strategy import Cutoff, Report, Run, Runs

T = TypeVar("T")
#: Yields runs, or None to end the slice.
Steps = Generator[Run | None, Report, T]

#: The ways of `Branching` to search: each one's weight, and the failures that end its run.
MODES = {"tree": (1, None), "dive": (0.15, 20), "agreement": (0.3, 100)}
#: Of the values on which the relaxation and the incumbent agree, the shares that runs keep.
KEPT = (1, 0.9, 0.97, 0.8)
MOST_ROUNDS, IDLE_ROUNDS = 40, 3
STEP_COST, ROUND_WORK = 1e-9, 0.002


class LpSearch:
    def __init__(self, setup: Setup, floor: float) -> None:
        self.setup = setup
        self.engine = setup.network.search
        self.matrix = Matrix(self.engine)
        self.worth = Worth(setup, floor)
        self.has_given_up = False
        self.kept = cycle(KEPT)
        #: The work that a run below the root may always take: half of what the root took.
        self.least_search = 0.0
        self.steps = self.proceed()

    def work(self, units: float, rest: Brancher) -> Runs:
        self.rest, self.slice, self.end = rest, units, self.engine.work_units + units
        run = next(self.steps)
        while run is not None:
            self.check()
            run = self.steps.send((yield run))
        self.check()
        self.worth.work += units - self.left()

    def check(self) -> None:
        if self.matrix.excludes_known_solution:
            raise SolverFault("--debug-solution: a row of the relaxation excludes the solution")

    def left(self) -> float:
        return self.end - self.engine.work_units

    def proceed(self) -> Steps[None]:
        setup, modes = self.setup, list(MODES)
        self.relaxation = yield from self.build()
        self.solvers = Solvers(setup, self.relaxation)
        incumbent = setup.annotated.incumbent or Incumbent()
        self.branching = Branching(self.relaxation, self.engine, incumbent, setup.plan.seed % 2**64)
        learner = Learner([MODES[mode][0] for mode in modes], setup.plan.bandits.are_uniform)
        scale, cut_at = GainScale(), 0.0
        yield from self.solve_root()
        self.least_search = (self.worth.work + self.slice - self.left()) / 2
        yield from self.search("dive")
        while True:
            if self.worth.work >= 3 * cut_at:
                yield from self.cut()
                cut_at = self.worth.work + ROUND_WORK
                self.worth.is_on_trial = False
            ready = [k for k, mode in enumerate(modes) if mode != "agreement" or setup.has_solution]
            chosen = learner.choose(ready)
            report, work = yield from self.search(modes[chosen])
            learner.update(chosen, work, scale.reward(report.gain))

    def build(self) -> Steps[Relaxation]:
        steps = translate(self.setup.network, self.matrix)
        while True:
            try:
                next(steps)
            except StopIteration as end:
                relaxation: Relaxation = end.value
                return relaxation
            self.engine.spend(self.matrix.steps * STEP_COST)
            self.matrix.steps = 0
            if self.left() <= 0 or self.setup.network.stop.requested:
                yield None

    def run(self, mode: str, failures: int | None) -> Steps[tuple[Report, float]]:
        """Returns its work too."""
        while self.left() <= 0 or self.has_given_up:
            yield None
        before = self.engine.work_units
        # A search that is cut short is mostly lost, but the root's solve goes on later.
        units = self.left() if mode == "root" else max(self.slice, self.least_search)
        if (limit := self.setup.plan.stopping.work_units) is not None:
            units = min(units, limit - before)
        self.branching.prepare(mode, units, next(self.kept) if mode == "agreement" else 0)
        cutoff = None if failures is None else Cutoff(failures, "failures")
        brancher = FirstOf([self.branching, self.rest])
        report = yield Run(brancher, ("lp",), cutoff, ends_at_solution=True, is_counted=True)
        if mode == "root":
            self.worth.note_root(self.relaxation)
        self.solvers.review(self.worth.share())
        self.has_given_up = self.solvers.are_spent
        return report, self.engine.work_units - before

    def search(self, mode: str) -> Steps[tuple[Report, float]]:
        while self.left() <= 0:
            yield None
        conflicts, ceiling = self.relaxation.conflicts, self.engine.objective_ceiling
        report, work = yield from self.run(mode, MODES[mode][1])
        conflicts = self.relaxation.conflicts - conflicts
        self.worth.note_search(
            report.solutions, report.failures, conflicts, ceiling - self.engine.objective_ceiling
        )
        return report, work

    def solve_root(self) -> Steps[None]:
        yield from self.run("root", None)
        while not self.relaxation.is_solved:
            yield from self.run("root", None)

    def cut(self) -> Steps[None]:
        """In rounds, until the bound tails off."""
        yield from self.solve_root()
        relaxation, idle = self.relaxation, 0
        first = relaxation.cost
        for _ in range(MOST_ROUNDS):
            before = relaxation.cost
            relaxation.allow(max(self.left(), ROUND_WORK))
            if idle == IDLE_ROUNDS or not relaxation.add_cuts():
                break
            yield from self.solve_root()
            least = max(0.02 * (before - first), 1e-3 * min(relaxation.gap, abs(before) + 1))
            idle = 0 if relaxation.cost - before > least else idle + 1
