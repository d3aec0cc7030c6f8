"""Chooses the strategy that the settings and the model ask for."""

from collections.abc import Callable

from fzn_solver.errors import InputError
from fzn_solver.heuristics.annotations import RESTARTS, AnnotatedSearch, flatten
from fzn_solver.heuristics.combinators import Sequence
from fzn_solver.heuristics.completion import completion
from fzn_solver.network.network import Network
from fzn_solver.settings import Settings
from fzn_solver.strategies.annotated import Annotated
from fzn_solver.strategies.free import Free
from fzn_solver.strategies.restarts import annotated_cutoffs
from fzn_solver.strategies.strategy import Strategy


def choose_strategy(network: Network, settings: Settings, warn: Callable[[str], None]) -> Strategy:
    try:
        annotated = AnnotatedSearch(network, settings.seed, warn)
        cutoffs = None
        for annotation in flatten(network.model.search):
            if annotation.name in RESTARTS:
                cutoffs = annotated_cutoffs(annotation, settings.nogoods != "none")
    except InputError as error:
        raise InputError(error.message, network.model.solve_line) from None
    if settings.free_search or not annotated.views:
        return Free(network, annotated)
    rest = completion(network, annotated.failure_counts)
    return Annotated(Sequence([*annotated.branchers, rest]), cutoffs)
