"""Constraints on a chosen part of a graph. Nodes count from 1."""

from collections.abc import Sequence
from itertools import compress

Nodes = Sequence[int]
Choices = Sequence[bool]


def _reached(start: int, arcs: Sequence[tuple[int, int]]) -> set[int]:
    heads: dict[int, list[int]] = {}
    for tail, head in arcs:
        heads.setdefault(tail, []).append(head)
    reached, frontier = {start}, [start]
    while frontier:
        found = set(heads.get(frontier.pop(), ())) - reached
        reached |= found
        frontier += found
    return reached


def _chosen_arcs(tails: Nodes, heads: Nodes, es: Choices) -> list[tuple[int, int]]:
    return list(compress(zip(tails, heads, strict=True), es))


def fzn_solver_reachable(tails: Nodes, heads: Nodes, root: int, ns: Choices, es: Choices) -> bool:
    """The chosen arcs join chosen nodes, and lead from the root to them all."""
    nodes = set(compress(range(1, len(ns) + 1), ns))
    arcs = _chosen_arcs(tails, heads, es)
    return all(nodes.issuperset(arc) for arc in arcs) and _reached(root, arcs) == nodes


def fzn_solver_connected(tails: Nodes, heads: Nodes, ns: Choices, es: Choices) -> bool:
    """At least one node is chosen."""
    root = next(compress(range(1, len(ns) + 1), ns), 0)
    return fzn_solver_reachable([*tails, *heads], [*heads, *tails], root, ns, [*es, *es])


def fzn_solver_acyclic(node_count: int, tails: Nodes, heads: Nodes, es: Choices) -> bool:
    arcs = _chosen_arcs(tails, heads, es)
    while arcs:
        entered = {head for _, head in arcs}
        if all(tail in entered for tail, _ in arcs):
            return False
        arcs = [arc for arc in arcs if arc[0] in entered]
    return True


def fzn_solver_forest(node_count: int, tails: Nodes, heads: Nodes, es: Choices) -> bool:
    """Each chosen edge joins two trees."""
    trees: dict[int, set[int]] = {}
    for tail, head in _chosen_arcs(tails, heads, es):
        small, large = sorted((trees.setdefault(node, {node}) for node in (tail, head)), key=len)
        if small is large:
            return False
        large |= small
        trees.update(dict.fromkeys(small, large))
    return True
