"""Adaptive search: before each run, a policy chooses the heuristic of each phase."""

from collections.abc import Iterator
from itertools import chain, repeat
from random import Random

from fzn_solver.engine.brancher import Brancher, Observer
from fzn_solver.engine.search import Search
from fzn_solver.heuristics.annotations import AdaptivePhase, AnnotatedSearch
from fzn_solver.heuristics.candidates import Candidates, distinct_candidates
from fzn_solver.heuristics.catalogue import Arm, Catalogue
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.heuristics.completion import completion, search_candidates, wide_domain_guards
from fzn_solver.heuristics.focus import Focus
from fzn_solver.options.methods import TOLERANCES, Method, leading
from fzn_solver.options.plan import Bandits, Plan
from fzn_solver.strategies.policies.by_name import policy_named
from fzn_solver.strategies.policies.fixed import Sampling
from fzn_solver.strategies.restarts import cutoffs
from fzn_solver.strategies.rewards import rater
from fzn_solver.strategies.strategy import Cutoff, Report, Run, Strategy


class Chooser:
    """The arms of one phase, and the policy that chooses among them."""

    def __init__(self, method: Method, catalogue: Catalogue, bandits: Bandits) -> None:
        self.method = method
        self.candidates = catalogue.candidates
        self.scorers = catalogue.scorers
        self.search: Search = catalogue.search
        if method.kind == "bandit":
            self.arms = [catalogue.arm(name, always_learns=False) for name in method.heuristics]
        else:
            tolerance = TOLERANCES.get(method.policy)
            self.arms = [
                catalogue.arm(method.heuristics[0], always_learns=True, tolerance=tolerance)
            ]
            if method.kind == "perturbation" and tolerance is None:
                self.arms.append(catalogue.arm("random", always_learns=True))
        random = Random(self.candidates.seed)
        self.policy = policy_named(method.policy, len(self.arms), bandits, random)
        own_policy = bandits.own_policy
        if own_policy is not None and method.kind == "bandit":
            self.policy = own_policy(len(self.arms))
        self.played: int | None = None
        self.listening: list[Observer] = []

    def next_arm(self, reward: float | None) -> Arm:
        if self.played is not None:
            self.policy.update(self.played, reward or 0.0)
        self.played = self.policy.select()
        if self.played not in range(len(self.arms)):
            raise ValueError(f"the policy chose arm {self.played!r} of {len(self.arms)}")
        self.listen(self.arms[self.played].own_observers)
        return self.arms[self.played]

    def listen(self, observers: list[Observer]) -> None:
        for observer in self.listening:
            self.search.ignore(observer)
        self.listening = observers
        for observer in observers:
            self.search.observe(observer)


class Adaptive(Strategy):
    def __init__(self, annotated: AnnotatedSearch, plan: Plan, focus: Focus | None = None) -> None:
        """A focus is for a method that the flags give."""
        network = annotated.network
        incumbent = annotated.incumbent
        self.phases = _phases(annotated, plan, focus)
        self.rest = completion(network, annotated.failure_counts, incumbent)
        is_value_chosen = any(choice for _, choice in annotated.choices) or annotated.hints
        self.guards = [] if is_value_chosen else wide_domain_guards(network)

        self.choosers = choosers = [phase for phase in self.phases if isinstance(phase, Chooser)]
        method = leading(plan.methods)
        leader = next(chooser for chooser in choosers if chooser.method == method)
        self.cutoffs = _paced(cutoffs(plan.restarts), leader, plan.bandits)
        reward = plan.bandits.reward
        handles = (view[0] for chooser in choosers for view in chooser.candidates.views)
        self.rate = None if reward is None else rater(reward, network.search, handles)

    def next_run(self, last: Report | None, *, takes_hints: bool = True) -> Run:
        branchers, names = [*self.guards], []
        for phase in self.phases:
            if isinstance(phase, Chooser):
                arm = phase.next_arm(None if last is None else last.reward)
                branchers.append(arm.brancher)
                names.append(arm.name)
            elif takes_hints:
                branchers.append(phase)
        brancher = FirstOf([*branchers, self.rest])
        return Run(brancher, tuple(names), next(self.cutoffs), rate=self.rate)

    def pause(self) -> None:
        """Until the next run, other arms search, and need not pay for this one's scores."""
        for chooser in self.choosers:
            chooser.listen([])


def _phases(
    annotated: AnnotatedSearch, plan: Plan, focus: Focus | None
) -> list[Brancher | Chooser]:
    network, incumbent, method = annotated.network, annotated.incumbent, plan.method
    seeds = Random(plan.seed)

    def chooser(method: Method, candidates: Candidates) -> Chooser:
        catalogue = Catalogue(
            annotated, candidates, plan.chs, plan.last_conflict, focus, plan.score_per_value
        )
        return Chooser(method, catalogue, plan.bandits)

    if method is not None:
        candidates = search_candidates(network, annotated.choices, seeds.getrandbits(64), incumbent)
        return [*annotated.hints, chooser(method, candidates)]
    phases: list[Brancher | Chooser] = []
    for phase in annotated.phases:
        if isinstance(phase, AdaptivePhase):
            choices = ((view, None) for view in phase.views)
            seed = seeds.getrandbits(64)
            candidates = distinct_candidates(network.search.store, choices, seed, incumbent)
            phases.append(chooser(phase.method, candidates))
        else:
            phases.append(phase)
    return phases


def _paced(
    plain: Iterator[Cutoff | None], leader: Chooser, bandits: Bandits
) -> Iterator[Cutoff | None]:
    """Two policies have a say in the cutoffs."""
    if leader.method.policy == "ast":
        return (cutoff for place in plain for cutoff in repeat(place, bandits.ast_m))
    if leader.method.policy == "sampling":
        probe = Cutoff(max(1, len(leader.candidates.views)), "nodes")
        return chain(repeat(probe, Sampling.RUNS), plain)
    return plain
