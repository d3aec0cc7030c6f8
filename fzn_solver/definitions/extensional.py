"""Constraints given by their tuples or words."""

from collections.abc import Container, Iterable, Sequence


def fzn_solver_table(xs: Sequence[int], cells: Sequence[int]) -> bool:
    """`cells` holds the rows one after another."""
    return any(list(cells[i : i + len(xs)]) == list(xs) for i in range(0, len(cells), len(xs)))


fzn_solver_bool_table = fzn_solver_table


def fzn_solver_regular(
    xs: Sequence[int],
    states: int,
    alphabet: Iterable[int],
    transitions: Sequence[int],
    state: int,
    accepting: Container[int],
) -> bool:
    """States count from 1, and 0 rejects."""
    symbols = list(alphabet)
    for x in xs:
        if state == 0 or x not in symbols:
            return False
        state = transitions[(state - 1) * len(symbols) + symbols.index(x)]
    return state != 0 and state in accepting


def fzn_solver_cost_regular(
    xs: Sequence[int],
    states: int,
    width: int,
    transitions: Sequence[int],
    state: int,
    accepting: Container[int],
    costs: Sequence[int],
    total: int,
) -> bool:
    """Symbols count from 1, and each transition taken adds its cost."""
    for x in xs:
        if state == 0 or not 1 <= x <= width:
            return False
        place = (state - 1) * width + x - 1
        state, total = transitions[place], total - costs[place]
    return state != 0 and state in accepting and total == 0


def fzn_mdd(
    xs: Sequence[int],
    node_count: int,
    levels: Sequence[int],
    edge_count: int,
    sources: Sequence[int],
    labels: Sequence[Container[int]],
    targets: Sequence[int],
) -> bool:
    """A path leads from node 1 to node 0."""
    edges = list(zip(sources, labels, targets, strict=True))
    nodes = {1}
    for x in xs:
        nodes = {target for source, label, target in edges if source in nodes and x in label}
    return 0 in nodes
