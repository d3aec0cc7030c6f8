"""The model's own search, with its own restarts."""

from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.combinators import Sequence
from fzn_solver.heuristics.completion import completion, with_last_conflict
from fzn_solver.methods import MODEL_ARM
from fzn_solver.settings import Settings
from fzn_solver.strategies.restarts import Scheme, cutoffs
from fzn_solver.strategies.strategy import Report, Run


class Annotated:
    def __init__(self, annotated: AnnotatedSearch, scheme: Scheme, settings: Settings) -> None:
        rest = completion(annotated.network, annotated.failure_counts)
        self.brancher = with_last_conflict(
            Sequence([*annotated.branchers, rest]), annotated.network, annotated.choices, settings
        )
        self.cutoffs = cutoffs(scheme, settings)

    def next_run(self, last: Report | None) -> Run:
        return Run(self.brancher, (MODEL_ARM,), next(self.cutoffs))
