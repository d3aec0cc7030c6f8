"""Posts reachability and acyclicity, from which the library makes trees and paths."""

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.operands import (
    FALSE,
    TRUE,
    confine,
    has_value,
    require_equal_lengths,
)
from fzn_solver.posting.registry import posts
from fzn_solver.propagators.acyclic import Acyclic
from fzn_solver.propagators.reachable import Reachable

#: A tail, a head, and the literal that chooses the edge.
Edge = tuple[int, int, int]


def edges_of(
    builder: Builder, node_count: int, tails: list[int], heads: list[int], chosen: list[Operand]
) -> list[Edge]:
    """Those that can still be chosen. Nodes count from 1."""
    require_equal_lengths(tails=tails, heads=heads, edges=chosen)
    for node in (*tails, *heads):
        if not 1 <= node <= node_count:
            raise InputError(f"an edge ends at node {node}, outside 1..{node_count}")
    edges = zip(tails, heads, builder.literals(chosen), strict=True)
    return [edge for edge in edges if edge[2] != FALSE]


def post_reachable(
    builder: Builder, nodes: list[int], edges: list[Edge], is_directed: bool
) -> None:
    for tail, head, literal in edges:
        builder.clause([literal ^ 1, nodes[tail]])
        builder.clause([literal ^ 1, nodes[head]])
    if not builder.store.failed:
        Reachable(builder.store, nodes, edges, is_directed)


@posts("fzn_solver_connected", "IIBB")
def connected(
    builder: Builder, tails: list[int], heads: list[int], ns: list[Operand], es: list[Operand]
) -> None:
    edges = edges_of(builder, len(ns), tails, heads, es)
    nodes = builder.literals(ns)
    builder.clause(nodes)
    post_reachable(builder, [FALSE, *nodes], edges, is_directed=False)


@posts("fzn_solver_reachable", "IIvBB")
def reachable(
    builder: Builder,
    tails: list[int],
    heads: list[int],
    root: Operand,
    ns: list[Operand],
    es: list[Operand],
) -> None:
    """An extra node 0 has an edge to whichever node is the root."""
    edges = edges_of(builder, len(ns), tails, heads, es)
    confine(builder, root, IntSet.between(1, len(ns)))
    if builder.store.failed:
        return
    nodes = [TRUE, *builder.literals(ns)]
    edges += [(0, node, has_value(builder, root, node)) for node in range(1, len(nodes))]
    edges = [edge for edge in edges if edge[2] != FALSE]
    ways_in: list[list[int]] = [[] for _ in nodes]
    for tail, head, literal in edges:
        if tail != head:
            ways_in[head].append(literal)
    for literal, ways in zip(nodes[1:], ways_in[1:], strict=True):
        builder.clause([literal ^ 1, *ways])
    post_reachable(builder, nodes, edges, is_directed=True)


def post_acyclic(builder: Builder, edges: list[Edge], is_directed: bool) -> None:
    for tail, head, literal in edges:
        if tail == head:
            builder.clause([literal ^ 1])
    edges = [edge for edge in edges if edge[0] != edge[1]]
    if edges and not builder.store.failed:
        node_count = 1 + max(max(tail, head) for tail, head, _ in edges)
        Acyclic(builder.store, node_count, edges, is_directed)


@posts("fzn_solver_acyclic", "iIIB")
def acyclic(
    builder: Builder, node_count: int, tails: list[int], heads: list[int], es: list[Operand]
) -> None:
    post_acyclic(builder, edges_of(builder, node_count, tails, heads, es), is_directed=True)


@posts("fzn_solver_forest", "iIIB")
def forest(
    builder: Builder, node_count: int, tails: list[int], heads: list[int], es: list[Operand]
) -> None:
    post_acyclic(builder, edges_of(builder, node_count, tails, heads, es), is_directed=False)
