"""Adaptive search in which a user's function scores the variables before each of its runs."""

from functools import cached_property

import numpy as np

from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.orders import GivenMerits
from fzn_solver.learned.own.answers import BadAnswer, scores_in
from fzn_solver.learned.own.describer import Describer
from fzn_solver.options.methods import SCORE_ARM
from fzn_solver.options.plan import Plan
from fzn_solver.strategies.adaptive import Adaptive
from fzn_solver.strategies.strategy import Cutoff, Report, Run


class ScoredSearch(Adaptive):
    """Scores only order the decisions, so none can change which solutions there are."""

    def __init__(self, annotated: AnnotatedSearch, plan: Plan) -> None:
        super().__init__(annotated, plan)
        assert plan.plugins.score is not None
        self.annotated, self.plan, self.function = annotated, plan, plan.plugins.score
        (self.chooser,) = self.choosers

    @cached_property
    def describer(self) -> Describer:
        return Describer(self.annotated, self.chooser.candidates.views, self.plan)

    def next_run(self, last: Report | None, *, takes_hints: bool = True) -> Run:
        if last is None:
            # It only propagates, so that the first scores are of the domains that will be searched.
            return Run(self.rest, (SCORE_ARM,), Cutoff(0, "nodes"))
        # Made at once, as its features count the conflicts of every arm.
        describer = self.describer
        run = super().next_run(last, takes_hints=takes_hints)
        if SCORE_ARM in run.arms and (is_open := describer.sizes() > 1).any():
            answer = describer.ask(self.function)
            try:
                scores = scores_in(answer, describer.names, is_open, self.plan.score_per_value)
            except BadAnswer as error:
                raise self.function.complaint(f"returned {error}") from error.__cause__
            merits = np.zeros(len(self.chooser.candidates.views))
            merits[describer.places] = scores
            order = self.chooser.scorers[SCORE_ARM]
            assert isinstance(order, GivenMerits)
            order.set_merits(merits.tolist())
        return run
