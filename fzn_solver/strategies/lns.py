"""Large neighbourhood search, around another strategy."""

from collections.abc import Callable
from random import Random

from fzn_solver.heuristics.annotations import AnnotatedSearch, Relaxation
from fzn_solver.heuristics.candidates import View, distinct_candidates
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.heuristics.completion import search_candidates
from fzn_solver.heuristics.neighbourhood import Neighbourhood
from fzn_solver.settings import Settings
from fzn_solver.strategies.policies.by_name import policy_named
from fzn_solver.strategies.strategy import Cutoff, Report, Run, Statistics, Strategy

CUTOFF = Cutoff(100, "failures")
FIRST_SHARE, LEAST_SHARE, MOST_SHARE = 0.2, 0.001, 0.9
SHARE_STEP = 1.1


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


class Lns(Strategy):
    """Neighbourhoods get as much work as the inner strategy, whose runs bring the proof."""

    def __init__(self, annotated: AnnotatedSearch, inner: Strategy, settings: Settings) -> None:
        network, random = annotated.network, Random(settings.seed)
        self.search = network.search
        self.incumbent = annotated.incumbent
        self.inner = inner
        relaxed = annotated.relaxation.views if annotated.relaxation else []
        choices: list[tuple[View, str | None]] = [(view, None) for view in relaxed]
        choices = choices or annotated.choices
        candidates = search_candidates(network, choices, random.getrandbits(64), self.incumbent)
        self.has_variables = bool(candidates.views)
        self.neighbourhood = Neighbourhood(candidates)
        self.search.observe(self.neighbourhood)
        self.kinds: list[tuple[str, Callable[[float], None]]] = [
            ("lns_random", self.neighbourhood.free_each),
            ("lns_graph", self.neighbourhood.free_connected),
            ("lns_segment", self.neighbourhood.free_segment),
        ]
        self.shares = [FIRST_SHARE] * len(self.kinds)
        self.policy = policy_named("ucb1", len(self.kinds), settings, random)
        #: That of the last run, if it was a neighbourhood's.
        self.kind: int | None = None
        self.inner_run: Run | None = None
        self.work = 0
        self.credit = 0

    def next_run(self, last: Report | None) -> Run | None:
        spent, self.work = self.search.work - self.work, self.search.work
        is_ready = self.has_variables and self.incumbent is not None and self.incumbent.exists
        if self.kind is None or last is None:
            self.credit = self.credit + spent if is_ready else 0
            self.inner_run = self.inner.next_run(last)
        else:
            self.credit -= spent + 1
            self.adapt(self.kind, last)
        self.kind = self.policy.select() if self.credit > 0 else None
        if self.kind is None or self.inner_run is None:
            return self.inner_run
        name, choose = self.kinds[self.kind]
        choose(self.shares[self.kind])
        brancher = FirstOf([self.neighbourhood, self.inner_run.brancher])
        return Run(brancher, (name,), CUTOFF, True, lambda report: float(report.solutions > 0))

    def adapt(self, kind: int, last: Report) -> None:
        """Failures among the kept values mean too little room, and the others too much."""
        self.policy.update(kind, last.reward or 0.0)
        if not last.solutions:
            is_tight = 2 * self.neighbourhood.early_failures > last.failures
            share = self.shares[kind] * (SHARE_STEP if is_tight else 1 / SHARE_STEP)
            self.shares[kind] = min(max(share, LEAST_SHARE), MOST_SHARE)

    def statistics(self) -> Statistics:
        return self.inner.statistics()
