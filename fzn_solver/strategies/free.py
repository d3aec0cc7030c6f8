"""Free search: the model's annotation and conflict activity take turns at each restart."""

from fzn_solver.engine.brancher import Brancher
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.heuristics.combinators import GoalStep, Sequence
from fzn_solver.heuristics.completion import by_failures, completion
from fzn_solver.heuristics.vsids import Vsids
from fzn_solver.network.network import Network
from fzn_solver.strategies.restarts import luby
from fzn_solver.strategies.strategy import Report, Run

LUBY_SCALE = 100
#: A solution found within this many failures was easy, so the next one should aim higher.
EASY = 20


class Free:
    def __init__(self, network: Network, annotated: AnnotatedSearch) -> None:
        search = network.search
        incumbent = Incumbent()
        self.goal_step = None if network.goal is None else GoalStep(network.goal)
        if self.goal_step is not None:
            search.observe(incumbent)
        rest = completion(network, annotated.failure_counts, incumbent)
        adaptive = [*by_failures(annotated.views, annotated.failure_counts, incumbent), rest]
        if network.builder.learning:
            vsids = Vsids(incumbent)
            search.observe(vsids)
            adaptive.insert(0, vsids)
        arms = [[*annotated.branchers, *adaptive], adaptive] if annotated.branchers else [adaptive]
        first: list[Brancher] = [] if self.goal_step is None else [self.goal_step]
        branchers = [Sequence(first + arm) for arm in arms]
        self.turns = (
            Run(brancher, cutoff, ends_at_solution=self.goal_step is not None)
            for cutoff in luby(LUBY_SCALE)
            for brancher in branchers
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
