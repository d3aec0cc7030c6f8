"""Searches one neighbourhood after another. A learner chooses the kind, and each kind adapts."""

from math import log2
from random import Random

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.by_cost import cheapest_first
from fzn_solver.heuristics.candidates import View
from fzn_solver.heuristics.combinators import FirstOf, InOrder, ObjectiveStep
from fzn_solver.heuristics.completion import search_candidates
from fzn_solver.heuristics.neighbourhood import Neighbourhood
from fzn_solver.options.start import credited
from fzn_solver.strategies.arms.arm import Setup, Work
from fzn_solver.strategies.learner import GainScale, Learner
from fzn_solver.strategies.lns.kinds import Kind, Kinds
from fzn_solver.strategies.lns.orders import Orders
from fzn_solver.strategies.lns.routes import Routes
from fzn_solver.strategies.strategy import Cutoff, Report, Run

#: The share of the variables that a neighbourhood frees.
FIRST_SIZE, LEAST_SIZE, MOST_SIZE = 0.15, 0.001, 0.9
SIZE_STEP = 1.15
#: Failures. They grow with each fruitless run, and fall at a success.
LEAST_EFFORT, MOST_EFFORT = 12, 500
EFFORT_GROWTH, EFFORT_FALL = 1.02, 0.7


class Tuning:
    def __init__(self, name: str, select: Kind) -> None:
        self.name = f"lns_{name}"
        self.select = select
        self.size = FIRST_SIZE
        self.effort: float = LEAST_EFFORT

    @property
    def failures(self) -> int:
        """In a few sizes, since the statistics list each."""
        return LEAST_EFFORT << round(log2(self.effort / LEAST_EFFORT))

    def adapt(self, has_gained: bool, is_tight: bool) -> None:
        effort = self.effort * (EFFORT_FALL if has_gained else EFFORT_GROWTH)
        self.effort = min(max(effort, LEAST_EFFORT), MOST_EFFORT)
        if not has_gained:
            size = self.size * (SIZE_STEP if is_tight else 1 / SIZE_STEP)
            self.size = min(max(size, LEAST_SIZE), MOST_SIZE)


class Moves:
    """Around the solution that the setup's incumbent holds."""

    def __init__(self, setup: Setup, seed: int) -> None:
        annotated, network = setup.annotated, setup.network
        assert network.objective is not None
        self.setup = setup
        self.random = random = Random(seed)
        choices: list[tuple[View, str | None]] = [(view, None) for view in annotated.relaxed]
        candidates = search_candidates(
            network, choices or annotated.choices, random.getrandbits(64), annotated.incumbent
        )
        self.count = len(candidates.views)
        self.neighbourhood = Neighbourhood(candidates)
        network.search.observe(self.neighbourhood)
        self.kinds = Kinds(network, candidates, random)
        self.tunings = [Tuning(name, select) for name, select in self.available().items()]
        is_uniform = setup.plan.bandits.are_uniform
        start = setup.plan.start
        for tuning in self.tunings:
            tuning.size = start.sizes.get(tuning.name, FIRST_SIZE)
        weights = credited({tuning.name: 1 for tuning in self.tunings}, start.credits)
        self.learner = Learner(list(weights.values()), is_uniform)
        self.scale = GainScale()
        self.step = ObjectiveStep(network.objective)
        self.has_steps = "steps" in setup.plan.switches
        #: What may decide the freed variables before the rest does.
        self.firsts: list[list[Brancher]] = [[]]
        if setup.plan.kind == "free" and any(arm.name == "model" for arm in setup.plan.arms):
            self.firsts.append([InOrder(annotated.branchers)])
        if setup.plan.kind == "free":
            self.firsts.append([cheapest_first(self.kinds.costs or {network.objective ^ 1: 1})])
        self.first_learner = Learner([1, 0.5, 0.5][: len(self.firsts)], is_uniform)

    def available(self) -> dict[str, Kind]:
        kinds = self.kinds.available()
        if (routes := Routes(self.kinds)).tours:
            kinds["route"] = routes.segments
        # They add literals, which only the heuristics of free search expect.
        if self.setup.plan.kind == "free" and (orders := Orders(self.kinds)).applies:
            kinds |= {"order_window": orders.window, "order_random": orders.scattered}
        return kinds

    def improve(self, rest: Brancher) -> Work:
        chosen, first = self.learner.choose(), self.first_learner.choose()
        tuning = self.tunings[chosen]
        work = self.search(tuning, FirstOf([*self.firsts[first], rest]))
        outcome = yield from self.setup.accounts.follow(tuning.name, work)
        if outcome.gain:
            self.setup.accounts.sizes[tuning.name] = tuning.size
        reward = self.scale.reward(outcome.gain)
        self.learner.update(chosen, outcome.work, reward)
        self.first_learner.update(first, outcome.work, reward)
        return 0

    def search(self, tuning: Tuning, rest: Brancher) -> Work:
        """A neighbourhood that gives a solution is searched again, for twice the gain."""
        self.free(tuning, tuning.size)
        cutoff = Cutoff(tuning.failures, "failures")
        brancher = FirstOf([self.step, self.neighbourhood, rest])
        run = Run(brancher, (tuning.name,), cutoff, ends_at_solution=True, rate=_rate_by_success)
        self.step.step = 0
        report = yield run
        # Failures among the kept values mean too little room, and the others too much.
        is_tight = self.neighbourhood.early_failures > report.failures / 2
        tuning.adapt(report.solutions > 0, is_tight)
        while report.solutions and self.has_steps:
            self.neighbourhood.repeat()
            self.step.step = min(2 * report.gain - 1, 2**62) if report.gain else 0
            report = yield run
        return 0

    def free(self, tuning: Tuning, size: float) -> list[int]:
        self.kinds.refresh()
        selection = tuning.select(min(int(size * self.count) + 1, self.count))
        self.neighbourhood.free(*selection)
        return selection.nearest[: selection.count_free]


def _rate_by_success(report: Report) -> float:
    return float(report.solutions > 0)
