"""The walk's own engine, and its steps."""

from collections.abc import Generator
from contextlib import suppress

from fzn_solver.engine.outcome import Outcome
from fzn_solver.heuristics.by_domain import RandomOrder
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.strategies.arms.arm import Setup, Work
from fzn_solver.strategies.lns.moves import Moves
from fzn_solver.strategies.lns.pool import Member, Pool
from fzn_solver.strategies.restarts import luby
from fzn_solver.strategies.strategy import Cutoff, Report, Run

#: A descent ends after so many fruitless neighbourhoods in a row; the second is for a fresh start.
PATIENCE, FRESH_PATIENCE = 4, 10
#: It settles below the best by about this share of a usual gain.
TOLERANCE = 0.3
#: The walk is stuck after so many kicks without a gain, times a term of the Luby sequence.
KICKS = 6
KICK, CROSSING = Cutoff(30, "failures"), Cutoff(100, "failures")

#: Pauses after each neighbourhood.
Steps = Generator[None, None, None]


class Walker:
    """Iterated local search: a kick that may cost a little, and then a descent."""

    def __init__(self, main: Setup) -> None:
        plan, best = main.plan, main.annotated.incumbent
        setup = main.on_new_engine(plan.engine)
        network, current = setup.network, setup.annotated.incumbent
        assert best is not None
        assert current is not None
        assert network.objective is not None
        self.best, self.current, self.objective = best, current, network.objective
        self.network, self.search = network, network.search
        self.shared_handles = network.builder.handle_count()
        self.rest = FirstOf(setup.activity)
        self.adopt_best()
        self.moves = Moves(setup, plan.seed + 1)
        self.has_pool = "pool" in plan.switches
        self.pool, self.shaken_share = Pool(), 1.0
        self.steps = self.walk()

    def value(self) -> int:
        return self.current.values_of([self.objective])[0]

    def best_value(self) -> int:
        return self.best.values_of([self.objective])[0]

    def can_improve(self) -> bool:
        return self.moves.count > 0 and self.network.builder.ub(self.objective) > self.best_value()

    def adopt_best(self) -> None:
        self.current.load(self.best.dump(), self.shared_handles)
        self.record = self.value()

    def step(self) -> bool:
        """Whether it now stands on a solution that beats the best."""
        if self.best_value() > self.record:
            self.adopt_best()
            self.steps = self.walk()
        next(self.steps)
        is_better = self.value() > self.record
        self.record = max(self.record, self.value())
        return is_better

    def walk(self) -> Steps:
        """In turn from the best of the pool, and from a fresh start."""
        for kicks in luby(KICKS if self.has_pool else 2**62):
            yield from self.wander(kicks)
            self.pool.add(self.member())
            yield from self.start_afresh()
            yield from self.wander(kicks // 3)
            found = self.member()
            for other in self.pool.members:
                yield from self.cross(found, other)
                found = self.member()
            self.pool.add(found)
            self.current.load(self.pool.members[0].dump, self.shared_handles)

    def wander(self, kicks: int) -> Steps:
        """Ends on the best solution that it met."""
        random, fruitless = self.moves.random, 0
        home = peak = self.value(), self.current.dump()
        while fruitless < kicks:
            usual = max(self.moves.scale.usual, 1)
            allowance = int(usual * random.expovariate(1)) if random.random() < 0.5 else 0
            self.perform(self.kick(), home[0] - allowance)
            yield
            yield from self.descend(PATIENCE)
            fruitless = 0 if self.value() > peak[0] else fruitless + 1
            tolerance = usual * random.expovariate(1) * TOLERANCE
            if self.value() >= min(home[0], peak[0] - tolerance):
                home = self.value(), self.current.dump()
                peak = home if home[0] >= peak[0] else peak
            else:
                self.current.load(home[1], self.shared_handles)
        self.current.load(peak[1], self.shared_handles)

    def descend(self, patience: int) -> Steps:
        fruitless = 0
        while fruitless < patience:
            before = self.value()
            self.perform(self.moves.improve(self.rest), before + 1)
            fruitless = 0 if self.value() > before else fruitless + 1
            yield

    def start_afresh(self) -> Steps:
        """Random values for as many variables as still leaves a solution to be found."""
        moves, views, version = self.moves, self.moves.kinds.views, self.current.version
        chosen = moves.random.sample(views, max(int(self.shaken_share * len(views)), 1))
        shake = RandomOrder(chosen, "indomain_random", moves.random.getrandbits(64))
        self.perform(_once(Run(FirstOf([shake, self.rest]), (), CROSSING)), None)
        is_found = self.current.version != version
        self.shaken_share = min(self.shaken_share * (2 if is_found else 0.25), 1)
        yield
        # The large gains of this descent would make those near the best look small.
        usual = moves.scale.usual
        yield from self.descend(FRESH_PATIENCE)
        moves.scale.usual = usual

    def member(self) -> Member:
        self.moves.kinds.refresh()
        return Member(self.value(), self.moves.kinds.values, self.current.dump())

    def cross(self, own: Member, other: Member) -> Steps:
        """Keep what the two agree on."""
        moves, places = self.moves, own.differences(other)
        if places:
            moves.neighbourhood.free(places, len(places), ())
            brancher = FirstOf([moves.step, moves.neighbourhood, self.rest])
            moves.step.step = 0
            self.perform(
                _once(Run(brancher, (), CROSSING)), max(own.objective, other.objective) + 1
            )
        yield

    def kick(self) -> Work:
        """One freed variable must change."""
        moves = self.moves
        tuning = moves.random.choice(moves.tunings)
        if freed := moves.free(tuning, tuning.size):
            moves.neighbourhood.changed = moves.random.choice(freed)
            moves.step.step = 0
            yield Run(FirstOf([moves.step, moves.neighbourhood, self.rest]), (), KICK)
        return 0

    def perform(self, work: Work, least: int | None) -> None:
        search = self.search
        with suppress(StopIteration):
            run = next(work)
            while True:
                assert run.cutoff is not None
                lowest = self.network.builder.lb(self.objective)
                self.moves.step.least = lowest if least is None else max(least, lowest)
                failures, before = search.failures, self.value()
                is_found = search.run(run.brancher, failures + run.cutoff.size) is Outcome.SOLUTION
                search.pass_solution()
                search.restart()
                least = self.value() + 1 if is_found else least
                run = work.send(
                    Report(0, search.failures - failures, is_found, self.value() - before)
                )


def _once(run: Run) -> Work:
    yield run
    return 0
