"""Large neighbourhood search, around or beside another strategy."""

from collections.abc import Callable
from random import Random

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.annotations import AnnotatedSearch, Relaxation
from fzn_solver.heuristics.candidates import View, distinct_candidates
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.heuristics.completion import search_candidates
from fzn_solver.heuristics.neighbourhood import Neighbourhood
from fzn_solver.settings import Settings
from fzn_solver.strategies.interleaving import Appetite, Helper
from fzn_solver.strategies.policies.by_name import policy_named
from fzn_solver.strategies.strategy import Cutoff, Report, Run, Statistics, Strategy

CUTOFF = Cutoff(50, "failures")
#: The share of the variables that a neighbourhood frees.
FIRST_SIZE, LEAST_SIZE, MOST_SIZE = 0.2, 0.001, 0.9
SIZE_STEP = 1.1
LEAST_SHARE, MOST_SHARE = 0.1, 2


class Relaxing(Strategy):
    """`relax_and_reconstruct`: every run after the first solution is in a neighbourhood."""

    def __init__(
        self, annotated: AnnotatedSearch, relaxation: Relaxation, inner: Strategy, seed: int
    ) -> None:
        store, incumbent = annotated.network.search.store, annotated.incumbent
        choices = ((view, None) for view in relaxation.views)
        self.neighbourhood = Neighbourhood(distinct_candidates(store, choices, seed, incumbent))
        self.chance = 1 - relaxation.percent / 100
        self.inner = inner

    def next_run(self, last: Report | None) -> Run | None:
        run = self.inner.next_run(last)
        if run is None:
            return None
        self.neighbourhood.free_each(self.chance)
        brancher = FirstOf([self.neighbourhood, run.brancher])
        return run._replace(brancher=brancher, ends_at_solution=True)

    def statistics(self) -> Statistics:
        return self.inner.statistics()


class Lns(Helper):
    """A bandit chooses the kind of neighbourhood, and each kind adapts its size."""

    def __init__(self, annotated: AnnotatedSearch, settings: Settings) -> None:
        network, random = annotated.network, Random(settings.seed)
        self.incumbent = annotated.incumbent
        relaxed = annotated.relaxation.views if annotated.relaxation else []
        choices: list[tuple[View, str | None]] = [(view, None) for view in relaxed]
        choices = choices or annotated.choices
        candidates = search_candidates(network, choices, random.getrandbits(64), self.incumbent)
        self.has_variables = bool(candidates.views)
        self.neighbourhood = Neighbourhood(candidates)
        network.search.observe(self.neighbourhood)
        self.kinds: list[tuple[str, Callable[[float], None]]] = [
            ("lns_random", self.neighbourhood.free_each),
            ("lns_graph", self.neighbourhood.free_connected),
            ("lns_segment", self.neighbourhood.free_segment),
        ]
        self.sizes = [FIRST_SIZE] * len(self.kinds)
        self.policy = policy_named("ucb1", len(self.kinds), settings, random)
        self.kind = 0
        self.appetite = Appetite(1 if settings.lns else LEAST_SHARE, MOST_SHARE)

    def share(self) -> float:
        is_ready = self.has_variables and self.incumbent is not None and self.incumbent.exists
        return self.appetite.share() if is_ready else 0

    def next_run(self, rest: Brancher) -> Run:
        self.kind = self.policy.select()
        name, choose = self.kinds[self.kind]
        choose(self.sizes[self.kind])
        brancher = FirstOf([self.neighbourhood, rest])
        return Run(brancher, (name,), CUTOFF, ends_at_solution=True, rate=_rate_by_success)

    def review(self, report: Report, work: int) -> None:
        """Failures among the kept values mean too little room, and the others too much."""
        self.appetite.note(work, report.solutions > 0)
        self.policy.update(self.kind, report.reward or 0.0)
        if not report.solutions:
            is_tight = self.neighbourhood.early_failures > report.failures / 2
            size = self.sizes[self.kind] * (SIZE_STEP if is_tight else 1 / SIZE_STEP)
            self.sizes[self.kind] = min(max(size, LEAST_SIZE), MOST_SIZE)


def _rate_by_success(report: Report) -> float:
    return float(report.solutions > 0)
