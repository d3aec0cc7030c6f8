"""Posts regular, cost_regular and mdd."""

from collections import defaultdict

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.diagrams import Diagram, unroll
from fzn_solver.posting.constraints.operands import (
    TRUE,
    any_of,
    confine,
    indices,
    require_equal_lengths,
)
from fzn_solver.posting.registry import posts
from fzn_solver.propagators.layered_graph import LayeredGraph
from fzn_solver.propagators.word_cost import WordCost

#: With learning, a diagram up to this size becomes clauses. The first counts a chain as one edge.
MOST_EDGES_FOR_CLAUSES = 20_000
MOST_CHAINED_EDGES_FOR_CLAUSES = 500_000
MOST_SYMBOLS = 1_000_000
GREATEST_COST = 2**59


def degrees(diagram: Diagram) -> tuple[list[int], list[int]]:
    """How many edges leave each node, and how many enter it."""
    exits, entries = [0] * diagram.node_count, [0] * diagram.node_count
    for source, _, target in diagram.edges:
        exits[source] += 1
        entries[target] += 1
    return exits, entries


def suits_clauses(diagram: Diagram) -> bool:
    """A chain of edges with no fork or join takes one literal, so it counts as one edge."""
    if len(diagram.edges) > MOST_CHAINED_EDGES_FOR_CLAUSES:
        return False
    exits, entries = degrees(diagram)
    links = sum(exits[node] == entries[node] == 1 for node in range(diagram.node_count))
    return len(diagram.edges) - links <= MOST_EDGES_FOR_CLAUSES


def post_diagram_as_clauses(builder: Builder, xs: list[int], diagram: Diagram) -> None:
    """A literal for each node and edge says that the path goes through it."""
    labels = [
        any_of(builder, [builder.equals(xs[layer], value) for value in values])
        for layer, values in diagram.labels
    ]
    exits, entries = degrees(diagram)
    nodes = {0: TRUE, diagram.node_count - 1: TRUE}
    outgoing, incoming, labelled = defaultdict(list), defaultdict(list), defaultdict(list)
    for source, label, target in diagram.edges:
        if exits[source] == entries[target] == 1 and target not in nodes:
            edge = nodes[target] = nodes[source]
        else:
            if target not in nodes:
                nodes[target] = builder.new_literal()
            if exits[source] == 1 or entries[target] == 1:
                edge = nodes[source if exits[source] == 1 else target]
            else:
                edge = builder.new_literal()
            builder.clause([edge ^ 1, nodes[source]])
            builder.clause([edge ^ 1, nodes[target]])
            outgoing[source].append(edge)
            incoming[target].append(edge)
        builder.clause([edge ^ 1, labels[label]])
        labelled[label].append(edge)
    for literals, supports in ((nodes, outgoing), (nodes, incoming), (labels, labelled)):
        for item, edges in supports.items():
            builder.clause([literals[item] ^ 1, *edges])


def post_diagram(builder: Builder, xs: list[int], diagram: Diagram | None) -> None:
    if diagram is None:
        builder.fail()
        return
    allowed: list[list[int]] = [[] for _ in xs]
    for layer, values in diagram.labels:
        allowed[layer] += values
    for x, values in zip(xs, allowed, strict=True):
        if len(values) < builder.size(x) or not all(builder.contains(x, v) for v in values):
            builder.restrict(x, IntSet.of(values))
    if builder.store.failed or not xs:
        return
    if builder.learning and suits_clauses(diagram):
        post_diagram_as_clauses(builder, xs, diagram)
    else:
        LayeredGraph(builder.store, xs, diagram.labels, diagram.node_count, diagram.edges)


def grouped_values(
    builder: Builder, operand: Operand, kind_of: dict[int, int]
) -> tuple[tuple[int, ...], list[list[int]]]:
    """The kinds of value that an operand has, and its handle's values of each kind."""
    x, scale, offset = builder.view(operand)
    groups = defaultdict(list)
    for value in builder.values(x):
        groups[kind_of[scale * value + offset]].append(value)
    return tuple(groups), list(groups.values())


class AutomatonMoves(dict[int, list[int | None]]):
    """Each state's targets under some columns of the transitions, found when first needed."""

    def __init__(self, transitions: list[int], width: int, columns: tuple[int, ...]) -> None:
        self.transitions, self.width, self.columns = transitions, width, columns

    def __missing__(self, state: int) -> list[int | None]:
        first = (state - 1) * self.width
        self[state] = [self.transitions[first + column] or None for column in self.columns]
        return self[state]


@posts("fzn_solver_regular", "VisIis")
def regular(
    builder: Builder,
    operands: list[Operand],
    states: int,
    alphabet: IntSet,
    transitions: list[int],
    start: int,
    accepting: IntSet,
) -> None:
    width = alphabet.size
    if len(transitions) != states * width:
        raise InputError(f"{len(transitions)} transitions for {states} states and {width} symbols")
    for state in (min(transitions, default=0), max(transitions, default=0)):
        if not 0 <= state <= states:
            raise InputError(f"a transition leads to state {state}, outside 0..{states}")
    if not 1 <= start <= states:
        raise InputError(f"the start state {start} is outside 1..{states}")
    for operand in operands:
        confine(builder, operand, alphabet)
    if builder.store.failed:
        return
    # Symbols with equal columns are one kind, named by the first such column.
    columns: dict[tuple[int, ...], int] = {}
    kind_of = {
        symbol: columns.setdefault(tuple(transitions[place::width]), place)
        for place, symbol in enumerate(alphabet)
    }
    layers = [grouped_values(builder, operand, kind_of) for operand in operands]

    # Layers with the same kinds share their moves.
    moves = {kinds: AutomatonMoves(transitions, width, kinds) for kinds, _ in layers}
    symbols = [groups for _, groups in layers]
    by_layer = [moves[kinds] for kinds, _ in layers]
    diagram = unroll(symbols, start, by_layer, accepting.__contains__, builder.checkpoint)
    post_diagram(builder, [builder.view(operand)[0] for operand in operands], diagram)


def live_states(
    symbols: list[list[int]], rows: list[list[int]], start: int, accepting: IntSet
) -> list[list[int]]:
    """The states on accepting paths, before each layer's symbols and after the last."""
    reached = [{start}]
    for layer in symbols:
        reached.append({rows[q - 1][s] for q in reached[-1] for s in layer} - {0})
    live = [{q for q in reached.pop() if q in accepting}]
    for layer in reversed(symbols):
        live.append({q for q in reached.pop() if any(rows[q - 1][s] in live[-1] for s in layer)})
    return [sorted(states) for states in reversed(live)]


@posts("fzn_solver_cost_regular", "ViiIisIv")
def cost_regular(
    builder: Builder,
    operands: list[Operand],
    states: int,
    width: int,
    transitions: list[int],
    start: int,
    accepting: IntSet,
    costs: list[int],
    total: Operand,
) -> None:
    require_equal_lengths(transitions=transitions, costs=costs)
    if width < 1:
        raise InputError("it needs at least one symbol")
    greatest = len(operands) * max(map(abs, costs), default=0)
    if greatest > GREATEST_COST or max(map(abs, costs), default=0) > GREATEST_COST:
        raise InputError("the sum of its costs could overflow")
    regular(builder, operands, states, IntSet.between(1, width), transitions, start, accepting)
    confine(builder, total, IntSet.between(-greatest, greatest))
    xs = indices(builder, operands, 1, width)
    if builder.store.failed:
        return
    symbols = [[value + offset for value in builder.values(x)] for x, offset in xs]
    rows = [transitions[first : first + width] for first in range(0, len(transitions), width)]
    layers = live_states(symbols, rows, start, accepting)
    y = builder.var(total)
    builder.narrow(y, -greatest, greatest)
    if layers[0]:
        WordCost(builder.store, xs, width, transitions, costs, layers, y)
    else:
        builder.fail()


@posts("fzn_mdd", "ViIiISI")
def mdd(
    builder: Builder,
    operands: list[Operand],
    node_count: int,
    levels: list[int],
    edge_count: int,
    sources: list[int],
    labels: list[IntSet],
    targets: list[int],
) -> None:
    require_equal_lengths(sources=sources, labels=labels, targets=targets)
    if node_count < 1 or len(levels) != node_count or len(sources) != edge_count or levels[0] != 1:
        raise InputError("it needs a level for each node, the root's being 1, and each edge's ends")
    level_of = [len(operands) + 1, *levels]
    by_level: list[list[tuple[int, IntSet, int]]] = [[] for _ in operands]
    for source, label, target in zip(sources, labels, targets, strict=True):
        if not (1 <= source <= node_count and 0 <= target <= node_count):
            raise InputError(f"the edge from node {source} to node {target} is out of range")
        if not 1 <= level_of[source] == level_of[target] - 1 <= len(operands):
            raise InputError(f"the edge from node {source} to node {target} skips a level")
        by_level[level_of[source] - 1].append((source, label, target))

    xs = builder.vars(operands)
    moves: dict[tuple[int, int], int] = {}
    symbols = []
    for x, edges in zip(xs, by_level, strict=True):
        builder.checkpoint()
        bounds = IntSet.between(builder.lb(x), builder.ub(x))
        values = set()
        for source, label, target in edges:
            if (label & bounds).size > MOST_SYMBOLS:
                raise InputError(f"a label has more than {MOST_SYMBOLS} values")
            for value in label & bounds:
                if moves.setdefault((source, value), target) != target:
                    raise InputError(f"two edges leave node {source} with the label {value}")
                values.add(value)
        symbols.append([[value] for value in sorted(values) if builder.contains(x, value)])

    by_layer: list[dict[int, list[int | None]]] = [{} for _ in xs]
    for node, level in enumerate(levels, 1):
        if 1 <= level <= len(xs):
            by_layer[level - 1][node] = [
                moves.get((node, value)) for (value,) in symbols[level - 1]
            ]
    diagram = unroll(symbols, 1, by_layer, lambda node: node == 0, builder.checkpoint)
    post_diagram(builder, xs, diagram)
