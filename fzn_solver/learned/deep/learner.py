"""One `heuristic_search`: its prober, and the order that it learns in each job."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from fzn_solver.engine.search import Search
from fzn_solver.heuristics.annotations import DeepPhase
from fzn_solver.heuristics.candidates import Candidates
from fzn_solver.heuristics.orders import RandomPermutation
from fzn_solver.learned.deep.by_forest import ByForest
from fzn_solver.learned.deep.forest import Forest
from fzn_solver.learned.deep.prober import Prober
from fzn_solver.options.plan import DeepPlan

#: The paper's table 1. The score of `dom_w_deg` is the weight for each value.
PREFERS_HIGH = ("anti_first_fail", "max_regret", "occurrence", "dom_w_deg")
#: The work of a fit: so much in any case, and a unit for so many samples times trees.
FIT_UNITS, FITTED_BY_UNIT = 0.02, 500_000


class Lesson(NamedTuple):
    """What a fit was made from, and how it came out."""

    forest: Forest
    labels: str
    probed: int
    samples: int
    #: None for labels that have no depth.
    depth: int | None
    trees: int
    importances: dict[str, float]
    quality: dict[str, float]

    def summary(self) -> dict[str, object]:
        """For the trace."""
        fields = self._asdict()
        del fields["forest"], fields["quality"]
        return fields | self.quality


class Learner:
    def __init__(self, phase: DeepPhase, search: Search, plan: DeepPlan, seeds: Random) -> None:
        self.phase = phase
        self.search = search
        self.plan = plan
        self.seeds = seeds
        self.depth = phase.depth or plan.depth
        seed, guidance = seeds.getrandbits(64), plan.guidance
        self.prober = Prober(phase.views, phase.value_choice, seed, phase.shallow, guidance)

    def start_probing(self) -> None:
        self.search.observe(self.prober)
        self.phase.switch.current = self.prober

    def end_probing(self) -> None:
        self.search.ignore(self.prober)
        self.phase.switch.current = self.phase.shallow

    def learn(self, labels: str, most_samples: int, must_end: Callable[[], bool]) -> Lesson | None:
        """Put the learnt order in place. With no samples, the shallow one stays."""
        from fzn_solver.learned.deep import fitting, samples

        phase, tree, seed = self.phase, self.prober.take_tree(), self.seeds.getrandbits(32)
        if not tree:
            return None
        depth = None
        if labels == "score":
            depth = samples.usable_depth(tree, min(self.depth, len(tree)))
            drawn = samples.by_score(tree, depth, most_samples, seed)
        else:
            drawn = samples.by_size(tree, most_samples, seed)
        if self.plan.order == "shuffled labels":
            drawn = samples.shuffled(drawn, seed)
        prefers_high = labels == "score" and phase.base in PREFERS_HIGH
        trees, teacher = self.plan.trees, self.plan.regressor
        fit = fitting.fit(drawn, trees, seed, prefers_high, must_end, teacher)
        self.search.spend(FIT_UNITS + len(drawn.labels) * trees / FITTED_BY_UNIT)
        if self.plan.order == "random":
            choices: list[str | None] = [phase.value_choice] * len(phase.views)
            candidates = Candidates(self.search.store, phase.views, choices, seed, None)
            phase.switch.current = RandomPermutation(candidates)
        else:
            phase.switch.current = ByForest(
                phase.views, phase.value_choice, fit.forest, prefers_high
            )
        counts = len(tree), len(drawn.labels)
        return Lesson(fit.forest, labels, *counts, depth, fit.trees, fit.importances, fit.quality)
