"""Free search: the model's annotation and conflict activity take turns."""

from collections.abc import Iterator

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.heuristics.combinators import FirstOf, GoalStep, Sequence
from fzn_solver.heuristics.completion import (
    by_failures,
    completion,
    search_candidates,
    wide_domain_guards,
    with_last_conflict,
)
from fzn_solver.heuristics.glue import GlueRestart
from fzn_solver.heuristics.vsids import Vsids
from fzn_solver.methods import MODEL_ARM, free_parts
from fzn_solver.settings import Settings
from fzn_solver.strategies.restarts import Scheme, are_restarts_given, cutoffs
from fzn_solver.strategies.strategy import Cutoff, Report, Run, Strategy

SCHEME = Scheme("luby", 100)
#: A solution found within this many failures was easy, so the next one should aim higher.
EASY = 20
EXPLORATION = 0.4


class Free(Strategy):
    def __init__(self, annotated: AnnotatedSearch, settings: Settings) -> None:
        network, parts = annotated.network, free_parts(settings)
        self.is_optimising = network.goal is not None
        self.goal_step = None
        if network.goal is not None and "steps" in parts:
            self.goal_step = GoalStep(network.goal)
        self.glue = GlueRestart(network.search)
        network.search.observe(self.glue)
        self.has_glue = "glue" in parts and not are_restarts_given(settings)
        self.arms: list[tuple[str, Brancher]] = []
        for name, branchers in _arms(annotated, settings, parts).items():
            brancher = with_last_conflict(
                FirstOf(branchers), network, annotated.choices, settings.last_conflict
            )
            first = [self.glue] if self.has_glue and name == "vsids" else []
            step = [self.goal_step] if self.goal_step else []
            self.arms.append((name, FirstOf([*first, *step, brancher])))
        self.policy = None
        if "bandit" in parts:
            # Imported here so that a plain solve starts without them.
            from random import Random

            from fzn_solver.strategies.policies.regret import EpsilonGreedy

            self.policy = EpsilonGreedy(len(self.arms), EXPLORATION, Random(settings.seed))
        self.last = Report(0, 0, 0, 0)
        self.runs = self.take_turns(settings)
        self.run = next(self.runs)

    def next_run(self, last: Report | None) -> Run:
        if last is None:
            return self.run
        self.last = last
        if self.goal_step is not None:
            is_easy = last.solutions and last.failures <= EASY
            self.goal_step.step = min(2 * last.gain, 2**62) if is_easy else 0
            if is_easy:
                return self.run
        self.run = next(self.runs)
        return self.run

    def take_turns(self, settings: Settings) -> Iterator[Run]:
        policy = self.policy
        for cutoff in cutoffs(SCHEME, settings):
            for turn in range(len(self.arms)):
                arm = policy.select() if policy and all(policy.plays) else turn
                yield from self.take_turn(arm, cutoff)

    def take_turn(self, arm: int, left: Cutoff | None) -> Iterator[Run]:
        """A restart for poor clauses does not end the turn."""
        name, brancher = self.arms[arm]
        rate = self.reward if self.policy else None
        while True:
            yield Run(brancher, (name,), left, ends_at_solution=self.is_optimising, rate=rate)
            if self.policy:
                self.policy.update(arm, self.last.reward or 0.0)
            if not (self.has_glue and left) or self.last.solutions:
                return
            left = left._replace(size=left.size - self.last.failures)
            if left.size <= 0 or not self.last.failures:
                return

    def reward(self, report: Report) -> float:
        return 1.0 if report.solutions else self.glue.reward()


def _arms(
    annotated: AnnotatedSearch, settings: Settings, parts: set[str]
) -> dict[str, list[Brancher]]:
    network, failures = annotated.network, annotated.failure_counts
    incumbent = (annotated.incumbent if "guidance" in parts else None) or Incumbent()
    views = [view for view, _ in annotated.choices]
    rest = completion(network, failures, incumbent)
    active: list[Brancher] = [Sequence([*by_failures(views, failures, incumbent), rest])]
    if network.builder.learning:
        active.insert(0, Vsids(incumbent))
        network.search.observe(active[0])
    active[:0] = wide_domain_guards(network)
    arms = {"vsids": active}
    if annotated.branchers and "model" in parts:
        arms = {MODEL_ARM: [Sequence(annotated.branchers), *active], **arms}
    if extras := sorted(parts & {"chs", "random"}):
        from fzn_solver.heuristics.catalogue import Catalogue

        candidates = search_candidates(network, annotated.choices, settings.seed, incumbent)
        catalogue = Catalogue(annotated, candidates, settings._replace(last_conflict=0))
        arms |= {
            name: [catalogue.arm(name, always_learns=True).brancher, *active] for name in extras
        }
    return arms
