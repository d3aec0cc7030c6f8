"""Decides whatever the chosen search leaves open."""

from collections.abc import Iterable

from fzn_solver.engine.brancher import Brancher
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Operand
from fzn_solver.heuristics.by_degree import DomainOverWeight, FailureCounts
from fzn_solver.heuristics.by_domain import InputOrder
from fzn_solver.heuristics.candidates import Candidates, View, distinct_candidates
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.heuristics.combinators import InOrder
from fzn_solver.heuristics.wide_domains import Gallop, Outward, has_wide_domain
from fzn_solver.posting.network import Network

# Scoring every open variable at every node is quadratic, so a long array goes block by block.
BLOCK = 2000


def decision_views(network: Network) -> tuple[list[View], list[View]]:
    """The open variables that are printed, and the others that the modeller declared."""
    builder = network.builder
    seen = set() if network.objective is None else {network.objective >> 1}
    declared = [
        x for x in network.model.source.variables if not x.is_introduced and builder.is_posted(x)
    ]
    groups: tuple[list[View], list[View]] = ([], [])
    sources: list[Iterable[Operand]] = [network.model.source.printed_decisions(), declared]
    for group, operands in zip(groups, sources, strict=True):
        for operand in operands:
            if isinstance(operand, Variable):
                view = builder.view(operand)
                if view[0] >> 1 not in seen and not builder.is_fixed(view[0]):
                    seen.add(view[0] >> 1)
                    group.append(view)
    return groups


def search_candidates(
    network: Network, choices: list[tuple[View, str | None]], seed: int, incumbent: Incumbent | None
) -> Candidates:
    """The variables of the model's search, or without any, its decision variables."""
    choices = choices or [(view, None) for views in decision_views(network) for view in views]
    return distinct_candidates(network.search.store, choices, seed, incumbent)


def with_last_conflict(
    brancher: Brancher, network: Network, choices: list[tuple[View, str | None]], most: int
) -> Brancher:
    if not most:
        return brancher
    from fzn_solver.heuristics.last_conflict import LastConflict

    candidates = search_candidates(network, choices, 0, None)
    wrapped: Brancher = LastConflict(candidates, brancher, most)
    network.search.observe(wrapped)
    return wrapped


def by_failures(
    views: list[View], failures: FailureCounts, incumbent: Incumbent | None
) -> list[Brancher]:
    return [
        DomainOverWeight(views[start : start + BLOCK], None, 0, failures, incumbent)
        for start in range(0, len(views), BLOCK)
    ]


def completion(
    network: Network, failures: FailureCounts, incumbent: Incumbent | None = None
) -> Brancher:
    """As in Gecode: what is printed, what was declared, the objective best first, the rest."""
    printed, declared = decision_views(network)
    parts = by_failures(printed, failures, incumbent) + by_failures(declared, failures, incumbent)
    if network.objective is not None:
        parts.append(InputOrder([(network.objective, 1, 0)], "indomain_reverse_split"))
    every_variable = ((x, 1, 0) for x in range(2, network.builder.handle_count(), 2))
    return InOrder([*parts, InputOrder(every_variable, None, 0, incumbent)])


def wide_domain_guards(network: Network) -> list[Brancher]:
    """They go into a `FirstOf`, before the branchers whose values no annotation chooses."""
    guards: list[Brancher] = []
    if network.unbounded is not None:
        declared = [x for x in network.unbounded.open_ended if not x.is_introduced]
        guards += [Outward(network.builder.view(x)[0] for x in declared)] if declared else []
    if has_wide_domain(network.search.store, network.objective):
        guards.append(Gallop())
    for guard in guards:
        network.search.observe(guard)
    return guards
