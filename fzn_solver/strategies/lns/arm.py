"""A bandit chooses the kind of neighbourhood, and each kind adapts its size."""

from collections.abc import Callable
from random import Random

from fzn_solver.heuristics.candidates import View
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.heuristics.completion import search_candidates
from fzn_solver.heuristics.neighbourhood import Neighbourhood
from fzn_solver.options.plan import ArmPlan
from fzn_solver.strategies.arms.arm import Arm, Setup, Slice, Work
from fzn_solver.strategies.policies.by_name import policy_named
from fzn_solver.strategies.strategy import Report, Run

#: The share of the variables that a neighbourhood frees.
FIRST_SIZE, LEAST_SIZE, MOST_SIZE = 0.2, 0.001, 0.9
SIZE_STEP = 1.1


class Lns(Arm):
    def __init__(self, setup: Setup, plan: ArmPlan) -> None:
        super().__init__(setup, plan)
        annotated, network, random = setup.annotated, setup.network, Random(setup.plan.seed)
        choices: list[tuple[View, str | None]] = [(view, None) for view in annotated.relaxed]
        choices = choices or annotated.choices
        seed = random.getrandbits(64)
        candidates = search_candidates(network, choices, seed, annotated.incumbent)
        self.has_variables = bool(candidates.views)
        self.neighbourhood = Neighbourhood(candidates)
        network.search.observe(self.neighbourhood)
        self.kinds: list[tuple[str, Callable[[float], None]]] = [
            ("lns_random", self.neighbourhood.free_each),
            ("lns_graph", self.neighbourhood.free_connected),
            ("lns_segment", self.neighbourhood.free_segment),
        ]
        self.sizes = [FIRST_SIZE] * len(self.kinds)
        self.policy = policy_named("ucb1", len(self.kinds), setup.plan.bandits, random)

    def is_ready(self) -> bool:
        return self.has_variables and self.setup.has_solution

    def work(self, given: Slice) -> Work:
        kind = self.policy.select()
        name, choose = self.kinds[kind]
        choose(self.sizes[kind])
        brancher = FirstOf([self.neighbourhood, given.rest])
        report = yield Run(brancher, (name,), given.cutoff, True, rate=_rate_by_success)
        self.policy.update(kind, report.reward or 0.0)
        if not report.solutions:
            # Failures among the kept values mean too little room, and the others too much.
            is_tight = self.neighbourhood.early_failures > report.failures / 2
            size = self.sizes[kind] * (SIZE_STEP if is_tight else 1 / SIZE_STEP)
            self.sizes[kind] = min(max(size, LEAST_SIZE), MOST_SIZE)
        return report.solutions


def _rate_by_success(report: Report) -> float:
    return float(report.solutions > 0)
