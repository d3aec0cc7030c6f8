"""The strategy: before each run, a *checkpoint*, the classifier chooses the heuristic."""

from random import Random

from fzn_solver.engine.brancher import Observer
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.catalogue import Catalogue
from fzn_solver.heuristics.combinators import FirstOf
from fzn_solver.heuristics.completion import completion, search_candidates
from fzn_solver.learned.continuous.features import Describer
from fzn_solver.learned.continuous.predictor import Predictor
from fzn_solver.learned.continuous.store.classifiers import Classifier
from fzn_solver.options.methods import CONTINUOUS_DEFAULT
from fzn_solver.options.plan import Plan
from fzn_solver.strategies.restarts import cutoffs
from fzn_solver.strategies.strategy import Cutoff, Report, Run, Statistics, Strategy


class Continuous(Strategy):
    def __init__(
        self, annotated: AnnotatedSearch, plan: Plan, classifier: Classifier | None
    ) -> None:
        network = annotated.network
        self.search = network.search
        self.nogoods = plan.engine.nogoods
        self.pool = pool = tuple(arm.name for arm in plan.arms)
        self.chance = Random(plan.seed) if plan.bandits.are_uniform else None
        self.predictor = None if classifier is None else Predictor(classifier)
        incumbent = annotated.incumbent
        seed = Random(plan.seed).getrandbits(64)
        candidates = search_candidates(network, annotated.choices, seed, incumbent)
        catalogue = Catalogue(annotated, candidates, plan.chs, plan.last_conflict)
        self.arms = {
            name: catalogue.arm(name, always_learns=False)
            for name in dict.fromkeys((CONTINUOUS_DEFAULT, *pool))
        }
        self.hints = annotated.hints
        self.rest = completion(network, annotated.failure_counts, incumbent)
        impact = catalogue.scorers.get("impact") or catalogue.scorer("impact")
        self.describer = Describer(self.search, impact)
        self.cutoffs = cutoffs(plan.restarts)
        self.checkpoint = 0
        self.cutoff: Cutoff | None = None
        self.listening: list[Observer] = []

    def next_run(self, last: Report | None) -> Run:
        return self.run_with(self.choose(self.next_checkpoint()))

    def next_checkpoint(self) -> list[float]:
        self.checkpoint += 1
        self.cutoff = next(self.cutoffs)
        return self.describer.describe(self.checkpoint, self.cutoff.size if self.cutoff else 0)

    def choose(self, features: list[float]) -> str:
        if self.chance is not None:
            return self.chance.choice(self.pool)
        if self.predictor is None:
            return CONTINUOUS_DEFAULT
        return self.predictor.choose(features, self.nogoods, self.pool)

    def run_with(self, name: str) -> Run:
        arm = self.arms[name]
        for observer in self.listening:
            self.search.ignore(observer)
        self.listening = arm.own_observers
        for observer in self.listening:
            self.search.observe(observer)
        brancher = FirstOf([*self.hints, arm.brancher, self.rest])
        at_end = self.describer.note_end_of_run
        return Run(brancher, (name,), self.cutoff, is_counted=True, before_restart=at_end)

    def statistics(self) -> Statistics:
        return {"continuousExamples": self.predictor.classifier.examples if self.predictor else 0}
