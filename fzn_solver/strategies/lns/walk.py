"""Walks through solutions that are as good as the best, or nearly, in search of a better one.

The first engine can never see these, since it holds the best objective at its root. So the walk has
an engine of its own, where the objective's bound is only a decision.
"""

from collections.abc import Generator
from contextlib import suppress

from fzn_solver.engine.outcome import Outcome
from fzn_solver.errors import Stopped
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.combinators import FirstOf, Replay
from fzn_solver.options.plan import ArmPlan
from fzn_solver.posting.network import Network
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.lns.moves import Moves
from fzn_solver.strategies.strategy import Cutoff, Report, Run

#: The second engine waits until the solve has done this many times the work of posting it.
PAYBACK = 5
#: It waits until the work has grown by this factor since another arm found a solution.
STALL = 1.4
MOST_HANDLES = 2_000_000
#: A descent ends after so many fruitless neighbourhoods in a row.
PATIENCE = 4
#: It settles below the best by about this share of a usual gain.
TOLERANCE = 0.3
KICK = Cutoff(30, "failures")


class Walk(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        self.fits = setup.network.builder.handle_count() < MOST_HANDLES
        self.walker: Walker | None = None
        assert setup.annotated.incumbent is not None
        self.best = setup.annotated.incumbent
        #: The last solution that it has seen, and the work at which another arm last found one.
        self.version, self.overtaken_at = -1, 0.0

    def is_ready(self) -> bool:
        work = self.setup.network.search.work_units
        if self.version != self.best.version:
            self.version, self.overtaken_at = self.best.version, work
        if work < STALL * self.setup.plan.engine.limits.payback * self.overtaken_at:
            return False
        if self.walker is not None:
            return self.walker.can_improve()
        return self.fits and self.setup.has_done(PAYBACK)

    def work(self, given: Slice) -> Work:
        search = self.setup.network.search
        if self.walker is None:
            search.spend(self.setup.posting_work)
            # The first engine's next run sees the stop, and ends the solve in the usual way.
            with suppress(Stopped):
                self.walker = Walker(self.setup)
            return 0
        walker = self.walker
        before = walker.search.work_units
        is_better = walker.step()
        search.spend(walker.search.work_units - before)
        if is_better:
            brancher = FirstOf([Replay(walker.current, walker.shared_handles), given.rest])
            yield Run(brancher, (self.plan.name,), KICK, ends_at_solution=True, is_counted=True)
            self.version = self.best.version
        return 0


class Walker:
    """Iterated local search: a kick that may cost a little, and then a descent."""

    def __init__(self, main: Setup) -> None:
        plan, best = main.plan, main.annotated.incumbent
        network = Network(main.network.model, plan.engine, main.network.stop)
        annotated = AnnotatedSearch(network, plan.annotations, plan.seed, lambda _: None)
        current = annotated.incumbent
        assert best is not None
        assert current is not None
        assert network.objective is not None
        self.best, self.current, self.objective = best, current, network.objective
        self.network, self.search = network, network.search
        self.shared_handles = network.builder.handle_count()
        setup = Setup(annotated, plan)
        self.rest = FirstOf(setup.activity)
        self.adopt_best()
        self.moves = Moves(setup, plan.seed + 1)
        self.steps = self.walk()

    def value(self) -> int:
        return self.current.values_of([self.objective])[0]

    def best_value(self) -> int:
        return self.best.values_of([self.objective])[0]

    def can_improve(self) -> bool:
        return self.moves.count > 0 and self.network.builder.ub(self.objective) > self.best_value()

    def adopt_best(self) -> None:
        self.current.load(self.best.dump(), self.shared_handles)
        self.home, self.home_value = self.current.dump(), self.value()
        self.record = self.home_value

    def step(self) -> bool:
        """Whether it now stands on a solution that beats the best."""
        if self.best_value() > self.record:
            self.adopt_best()
            self.steps = self.walk()
        next(self.steps)
        is_better = self.value() > self.record
        self.record = max(self.record, self.value())
        return is_better

    def walk(self) -> Generator[None, None, None]:
        random = self.moves.random
        while True:
            usual = max(self.moves.scale.usual, 1)
            allowance = int(usual * random.expovariate(1)) if random.random() < 0.5 else 0
            self.perform(self.kick(), self.home_value - allowance)
            yield
            fruitless = 0
            while fruitless < PATIENCE:
                before = self.value()
                self.perform(self.moves.improve(self.rest), before + 1)
                fruitless = 0 if self.value() > before else fruitless + 1
                yield
            tolerance = usual * random.expovariate(1) * TOLERANCE
            if self.value() >= min(self.home_value, self.record - tolerance):
                self.home, self.home_value = self.current.dump(), self.value()
            else:
                self.current.load(self.home, self.shared_handles)

    def kick(self) -> Work:
        """One freed variable must change."""
        moves = self.moves
        tuning = moves.random.choice(moves.tunings)
        if freed := moves.free(tuning, tuning.size):
            moves.neighbourhood.changed = moves.random.choice(freed)
            moves.step.step = 0
            yield Run(FirstOf([moves.step, moves.neighbourhood, self.rest]), (), KICK)
        return 0

    def perform(self, work: Work, least: int) -> None:
        search = self.search
        with suppress(StopIteration):
            run = next(work)
            while True:
                assert run.cutoff is not None
                self.moves.step.least = max(least, self.network.builder.lb(self.objective))
                failures, before = search.failures, self.value()
                is_found = search.run(run.brancher, failures + run.cutoff.size) is Outcome.SOLUTION
                search.pass_solution()
                search.restart()
                least = self.value() + 1 if is_found else least
                run = work.send(
                    Report(0, search.failures - failures, is_found, self.value() - before)
                )
