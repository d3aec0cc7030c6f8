"""From a network to its clusters, if its graph splits."""

from math import inf
from typing import NamedTuple

from fzn_solver.model.objective import Costs
from fzn_solver.posting.costs import find_costs
from fzn_solver.posting.network import Network
from fzn_solver.strategies.decomposition.elimination import Elimination
from fzn_solver.strategies.decomposition.graph import ConstraintGraph

#: A component is left to ordinary search if one of its clusters has this share of all vertices.
LARGEST_SHARE = 0.8
#: In work units.
STEP_COST, SIZE_COST, TERM_COST = 3e-9, 3e-8, 3e-6


class Separators(NamedTuple):
    """The largest at which the graph is cut."""

    vertices: int
    #: Of the number of its assignments.
    bits: float = inf


class Split(NamedTuple):
    #: The parent or -1, the separator and the other handles of each. Parents come first.
    clusters: list[tuple[int, list[int], list[int]]]
    #: For each component, its largest cluster and whether it is worth searching by clusters.
    roots: list[tuple[int, bool]]
    costs: Costs | None
    #: Whether more work could not have split it further.
    is_final: bool


def split(network: Network, separators: Separators, most_work: float) -> Split:
    """At the root. There are no clusters if the graph does not split."""
    search = network.search
    graph, costs = ConstraintGraph(search.store), find_costs(network)
    if network.objective is not None:
        _remove_objective(graph, network, network.objective, costs)
    elimination = Elimination(graph, int(most_work / STEP_COST))
    least_cluster = search.store.limits.least_cluster
    count = elimination.cut(*separators, least_cluster)
    clusters = elimination.clusters() if count > 1 else []
    roots = _roots(clusters)
    terms = 0 if costs is None else len(costs.weights)
    search.spend(elimination.steps * STEP_COST + graph.size * SIZE_COST + terms * TERM_COST)
    # A few tiny components beside one that is left whole are no reason to set anything up.
    sizes = [len(clusters[c][1]) + len(clusters[c][2]) for c, is_searched in roots if is_searched]
    if len(sizes) < len(roots) and max(sizes, default=0) < least_cluster:
        clusters, roots = [], []
    return Split(clusters, roots, costs, elimination.is_complete)


def _remove_objective(
    graph: ConstraintGraph, network: Network, objective: int, costs: Costs | None
) -> None:
    """With what defines it, and the sums within that: they would tie everything together."""
    builder, root = network.builder, graph.vertex_of(objective)
    if builder.is_fixed(objective):
        return
    if costs is None:
        if len(edges := graph.edges_of(root)) == 1:
            graph.remove_edge(*edges)
        graph.remove_vertex(root)
        return
    seen, totals = {graph.vertex_of(x) for x in costs.weights} | {root}, [root]
    global_rows = network.model.constraints.globals
    for total in totals:
        edges = graph.edges_of(total)
        sums = [edge for edge in edges if network.poster.row_of(edge) not in global_rows]
        if sums:
            inner = set(graph.remove_edge(max(sums, key=edges.__getitem__))) - seen
            seen |= inner
            totals += sorted(inner)
            graph.remove_vertex(total)


def _roots(clusters: list[tuple[int, list[int], list[int]]]) -> list[tuple[int, bool]]:
    sizes = [len(separator) + len(own) for _, separator, own in clusters]
    tops: list[int] = []
    largest: dict[int, int] = {}
    for c, (parent, _, _) in enumerate(clusters):
        tops.append(c if parent < 0 else tops[parent])
        if sizes[c] > sizes[largest.setdefault(tops[c], c)]:
            largest[tops[c]] = c
    too_large = LARGEST_SHARE * sum(len(own) for _, _, own in clusters)
    return [(c, sizes[c] < too_large) for c in sorted(largest.values(), key=sizes.__getitem__)]
