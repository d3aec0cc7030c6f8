"""Decision diagrams: unrolled from a transition function, trimmed and reduced."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

#: Given a layer, a state and the place of one of that layer's symbols: the next state, or None.
Transition = Callable[[int, int, int], int | None]


class Diagram(NamedTuple):
    """Node 0 is the root, the last node is the end, and every edge is on a path between them."""

    node_count: int
    #: The layer and the values of each label. They are in order of layer.
    labels: list[tuple[int, list[int]]]
    #: Source, label and target.
    edges: list[tuple[int, int, int]]


#: For each state of a layer, its target under each symbol.
Layer = dict[int, list[int | None]]


def unroll(
    symbols: Sequence[Sequence[list[int]]],
    start: int,
    step: Transition,
    is_accepting: Callable[[int], bool],
    checkpoint: Callable[[], None],
) -> Diagram | None:
    """`symbols` has each layer's groups of values that act alike. None if no word is accepted."""
    layers: list[Layer] = []
    states: set[int | None] = {start}
    for depth, groups in enumerate(symbols):
        checkpoint()
        places = range(len(groups))
        layers.append({q: [step(depth, q, i) for i in places] for q in states if q is not None})
        states = {target for targets in layers[-1].values() for target in targets}

    # From the end back, so nodes are first numbered in reverse.
    nodes: dict[int | None, int] = {q: 0 for q in states if q is not None and is_accepting(q)}
    node_count = 1
    reversed_labels: list[tuple[int, list[int], list[tuple[int, int]]]] = []
    for depth in reversed(range(len(layers))):
        checkpoint()
        rows: dict[tuple[int | None, ...], int] = {}
        below, nodes = nodes, {}
        for state, targets in layers.pop().items():
            row = tuple(map(below.get, targets))
            if row.count(None) < len(row):
                nodes[state] = rows.setdefault(row, node_count + len(rows))
        if not nodes:
            return None
        columns: dict[tuple[int | None, ...], list[int]] = {}
        for column, group in zip(zip(*rows, strict=True), symbols[depth], strict=True):
            columns.setdefault(column, []).extend(group)
        for column, values in columns.items():
            arcs = [(node, to) for node, to in enumerate(column, node_count) if to is not None]
            if arcs:
                reversed_labels.append((depth, values, arcs))
        node_count += len(rows)
    if not nodes:
        return None

    last = node_count - 1
    labels, edges = [], []
    for label, (depth, values, arcs) in enumerate(reversed(reversed_labels)):
        labels.append((depth, values))
        edges += [(last - source, label, last - target) for source, target in arcs]
    return Diagram(node_count, labels, edges)
