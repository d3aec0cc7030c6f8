"""The model's own search, with its own restarts."""

from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.combinators import FirstOf, InOrder
from fzn_solver.heuristics.completion import completion, wide_domain_guards, with_last_conflict
from fzn_solver.options.methods import MODEL_ARM
from fzn_solver.options.plan import Plan
from fzn_solver.strategies.restarts import cutoffs
from fzn_solver.strategies.strategy import Report, Run, Strategy


class Annotated(Strategy):
    def __init__(self, annotated: AnnotatedSearch, plan: Plan) -> None:
        network = annotated.network
        rest = completion(network, annotated.failure_counts)
        if not network.builder.learning:
            # The variables that the model leaves to us can thrash, with no backjump to save them.
            rest = with_last_conflict(rest, network, [], 1)
        if guards := wide_domain_guards(network):
            rest = FirstOf([*guards, rest])
        self.brancher = with_last_conflict(
            InOrder([*annotated.branchers, rest]),
            network,
            annotated.choices,
            plan.last_conflict,
        )
        self.cutoffs = cutoffs(plan.restarts)

    def next_run(self, last: Report | None) -> Run:
        return Run(self.brancher, (MODEL_ARM,), next(self.cutoffs))
