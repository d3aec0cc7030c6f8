"""Free search: the model's annotation and conflict activity take turns at each restart."""

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.heuristics.combinators import FirstOf, GoalStep, Sequence
from fzn_solver.heuristics.completion import by_failures, completion, with_last_conflict
from fzn_solver.heuristics.vsids import Vsids
from fzn_solver.methods import MODEL_ARM
from fzn_solver.settings import Settings
from fzn_solver.strategies.restarts import Scheme, cutoffs
from fzn_solver.strategies.strategy import Report, Run, Strategy

SCHEME = Scheme("luby", 100)
#: A solution found within this many failures was easy, so the next one should aim higher.
EASY = 20


class Free(Strategy):
    def __init__(self, annotated: AnnotatedSearch, settings: Settings) -> None:
        network, failures = annotated.network, annotated.failure_counts
        incumbent = annotated.incumbent or Incumbent()
        self.goal_step = None if network.goal is None else GoalStep(network.goal)
        views = [view for view, _ in annotated.choices]
        rest = completion(network, failures, incumbent)
        active: list[Brancher] = [Sequence([*by_failures(views, failures, incumbent), rest])]
        if network.builder.learning:
            active.insert(0, Vsids(incumbent))
            network.search.observe(active[0])
        arms = {"vsids": active}
        if annotated.branchers:
            arms = {MODEL_ARM: [Sequence(annotated.branchers), *active], **arms}
        branchers = {}
        for name, parts in arms.items():
            brancher = with_last_conflict(
                FirstOf(parts), network, annotated.choices, settings.last_conflict
            )
            branchers[name] = FirstOf([self.goal_step, brancher]) if self.goal_step else brancher
        self.turns = (
            Run(brancher, (name,), cutoff, ends_at_solution=self.goal_step is not None)
            for cutoff in cutoffs(SCHEME, settings)
            for name, brancher in branchers.items()
        )
        self.run = next(self.turns)

    def next_run(self, last: Report | None) -> Run:
        if last is None:
            return self.run
        if self.goal_step is not None:
            is_easy = last.solutions and last.failures <= EASY
            self.goal_step.step = min(2 * last.gain, 2**62) if is_easy else 0
            if is_easy:
                return self.run
        self.run = next(self.turns)
        return self.run
