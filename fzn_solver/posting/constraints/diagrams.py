"""Decision diagrams: unrolled from a transition function, trimmed and reduced."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain, compress, count, repeat
from typing import NamedTuple

#: For each state, its target under each of a layer's symbols, or None.
Moves = Mapping[int, Sequence[int | None]]


class Diagram(NamedTuple):
    """Node 0 is the root, the last node is the end, and every edge is on a path between them."""

    node_count: int
    #: The layer and the values of each label. They are in order of layer.
    labels: list[tuple[int, list[int]]]
    #: Source, label and target.
    edges: list[tuple[int, int, int]]


def unroll(
    symbols: Sequence[Sequence[list[int]]],
    start: int,
    moves: Sequence[Moves],
    is_accepting: Callable[[int], bool],
    checkpoint: Callable[[], None],
) -> Diagram | None:
    """`symbols` has each layer's groups of values that act alike. None if no word is accepted."""
    layers = [{start}]
    for moves_there in moves:
        checkpoint()
        targets = set(chain.from_iterable(map(moves_there.__getitem__, layers[-1])))
        layers.append({state for state in targets if state is not None})

    # From the end back, so nodes are first numbered in reverse, and from 1.
    nodes: dict[int | None, int] = {q: 1 for q in layers.pop() if is_accepting(q)}
    node_count = 1
    reversed_labels: list[tuple[int, list[int], int, tuple[int | None, ...]]] = []
    for depth in reversed(range(len(layers))):
        checkpoint()
        rows: dict[tuple[int | None, ...], int] = {}
        node_below, moves_there, nodes = nodes.get, moves[depth], {}
        for state in layers.pop():
            row = tuple(map(node_below, moves_there[state]))
            if any(row):
                nodes[state] = rows.setdefault(row, node_count + 1 + len(rows))
        if not nodes:
            return None
        columns: dict[tuple[int | None, ...], list[int]] = {}
        for column, group in zip(zip(*rows, strict=True), symbols[depth], strict=True):
            columns.setdefault(column, []).extend(group)
        for column, values in columns.items():
            if any(column):
                reversed_labels.append((depth, values, node_count + 1, column))
        node_count += len(rows)
    if not nodes:
        return None

    labels: list[tuple[int, list[int]]] = []
    edges: list[tuple[int, int, int]] = []
    for label, (depth, values, first, column) in enumerate(reversed(reversed_labels)):
        labels.append((depth, values))
        sources = compress(count(node_count - first, -1), column)
        edges += zip(sources, repeat(label), map(node_count.__sub__, filter(None, column)))
    return Diagram(node_count, labels, edges)
