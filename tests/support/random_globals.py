"""For each global, a function from a `Picker` to random, valid arguments."""

from fzn_solver.flatzinc.intset import IntSet


def constants(pick, count, low, high):
    return [pick.rng.randint(low, high) for _ in range(count)]


def some(pick, low=-1, high=2, most=4):
    return pick.integers(pick.rng.randint(0, most), low, high)


def sizes(pick, count, low, high):
    """Mostly constants, so that several tasks fit the budget of assignments."""
    share = pick.rng.choice([0, 0, 0.3, 0.6])
    return [
        pick.integer(low, high)
        if pick.rng.random() < share
        else pick.rng.randint(max(low, 0), high)
        for _ in range(count)
    ]


def starts(pick, count):
    lows = constants(pick, count, -1, 3)
    return [pick.integer(low, low + pick.rng.randint(1, 5)) for low in lows]


def presences(pick, count):
    return [pick.boolean() if pick.rng.random() < 0.4 else True for _ in range(count)]


def all_different(pick):
    lows = constants(pick, pick.rng.randint(0, 6), -2, 1)
    return [[pick.integer(low, low + pick.rng.randint(1, 3)) for low in lows]]


def inverse(pick):
    count, (f_base, g_base) = pick.rng.randint(0, 3), constants(pick, 2, -2, 1)
    f = pick.integers(count, g_base - pick.is_odd(), g_base + max(count, 1) - 1)
    return f, f_base, pick.integers(count + pick.is_odd(), f_base, f_base + count), g_base


def circuit(pick):
    count, base = pick.rng.choice([1, 2, 3, 4, 4, 5, 5, 5]), pick.rng.randint(-2, 1)
    return pick.integers(count, base - pick.is_odd(), base + count - 1), base


def table(pick):
    arity = pick.rng.randint(1, 4)
    rows = pick.rng.choice([0, 1, 5, 12, 12, 150])
    return pick.integers(arity, -1, 3), constants(pick, rows * arity, -1, 2 + (rows > 100) * 2)


def bool_table(pick):
    arity = pick.rng.randint(1, 4)
    return pick.booleans(arity), [bool(x) for x in constants(pick, 5 * arity, 0, 1)]


def regular(pick):
    states, low, width = pick.rng.randint(1, 4), pick.rng.randint(-1, 1), pick.rng.randint(1, 3)
    xs = some(pick, low - pick.is_odd(), low + width - 1, most=6)
    transitions = constants(pick, states * width, 0, states)
    alphabet = IntSet.between(low, low + width - 1)
    return xs, states, alphabet, transitions, pick.rng.randint(1, states), pick.subset(1, states)


def cost_regular(pick):
    states, width = pick.rng.randint(1, 3), pick.rng.randint(1, 3)
    total = pick.integer(pick.rng.randint(-3, 2), pick.rng.randint(2, 6))
    xs = some(pick, 1 - pick.is_odd(), width, most=5)
    transitions = constants(pick, states * width, 1 - pick.is_odd(), states)
    accepting = pick.subset(1, states) if pick.is_odd() else IntSet.between(1, states)
    costs = constants(pick, states * width, -2, 3)
    return xs, states, width, transitions, pick.rng.randint(1, states), accepting, costs, total


def graph(pick, most_edges):
    """The number of nodes, and the edges' tails and heads. Loops and repeats occur."""
    count, edges = pick.rng.choice([1, 2, 3, 4, 4, 5, 5]), pick.rng.randint(0, most_edges)
    return count, constants(pick, edges, 1, count), constants(pick, edges, 1, count)


def connected(pick):
    count, tails, heads = graph(pick, 7)
    return tails, heads, pick.booleans(count), pick.booleans(len(tails))


def reachable(pick):
    count, tails, heads = graph(pick, 8)
    root = pick.integer(1 - pick.is_odd(), count) if pick.rng.random() < 0.5 else 1
    return tails, heads, root, pick.booleans(count), pick.booleans(len(tails))


def acyclic(pick):
    count, tails, heads = graph(pick, 9)
    return count, tails, heads, pick.booleans(len(tails))


def mdd(pick):
    xs = pick.integers(pick.rng.randint(1, 4), -1, 2)
    levels = [1] + [level for level in range(2, len(xs) + 1) for _ in range(pick.rng.randint(1, 3))]
    edges = {}
    for node, level in enumerate(levels, 1):
        below = [other for other, its in enumerate(levels, 1) if its == level + 1] or [0]
        for value in pick.rng.sample(range(-1, 3), pick.rng.randint(1, 4)):
            edges.setdefault((node, pick.rng.choice(below)), []).append(value)
    sources, targets = map(list, zip(*edges, strict=True))
    labels = [IntSet.of(values) for values in edges.values()]
    return xs, len(levels), levels, len(edges), sources, labels, targets


def cumulative(pick):
    count = pick.rng.choice([0, 1, 2, 3, 3, 4, 4, 5])
    durations, demands = sizes(pick, count, 0, 4), sizes(pick, count, 0, 3)
    capacity = pick.integer(-1, 5) if pick.is_odd() else pick.rng.randint(2, 5)
    return starts(pick, count), durations, demands, capacity


def disjunctive(pick):
    count = pick.rng.choice([0, 1, 2, 3, 3, 4, 4, 5])
    durations = sizes(pick, count, -pick.is_odd(), 3)
    return starts(pick, count), durations


def optional(make):
    def make_optional(pick):
        arguments = make(pick)
        return *arguments, presences(pick, len(arguments[0]))

    return make_optional


def diffn(pick):
    count = pick.rng.choice([0, 1, 2, 3, 3, 3, 4])
    widths, heights = (sizes(pick, count, -pick.is_odd(), 2) for _ in range(2))
    return pick.integers(count, 0, 2), pick.integers(count, -1, 1), widths, heights


def items(pick, low, high):
    bins = some(pick, low, high)
    return bins, constants(pick, len(bins), 0, 3)


def bin_packing_load(pick):
    base = pick.rng.randint(-2, 1)
    packed = items(pick, base - pick.is_odd(), base + 1)
    return pick.integers(pick.rng.randint(1, 3), 0, 4), base, *packed


def bin_packing_capa(pick):
    base = pick.rng.randint(-2, 1)
    return constants(pick, pick.rng.randint(1, 3), 0, 5), base, *items(pick, base - 1, base + 2)


def cover(pick):
    values = pick.rng.sample(range(-1, 4), pick.rng.randint(0, 4))
    return values + values[:1] * pick.is_odd()


def cardinality(pick):
    xs, values = some(pick), cover(pick)
    return xs, values, pick.integers(len(values), 0, 2)


def bounded_cardinality(pick):
    xs, values = some(pick, most=5), cover(pick)
    return xs, values, constants(pick, len(values), -1, 1), constants(pick, len(values), 1, 3)


def count(pick):
    return some(pick), pick.integer(-1, 2), pick.integer(-1, 3)


def lex(pick):
    length = pick.rng.randint(0, 4)
    return pick.integers(length + pick.is_odd(), -1, 1), pick.integers(
        length + pick.is_odd(), -1, 1
    )


def bool_lex(pick):
    length = pick.rng.randint(0, 4)
    return pick.booleans(length + pick.is_odd()), pick.booleans(length + pick.is_odd())


def arg_extreme(pick):
    xs, base = pick.integers(pick.rng.randint(1, 4), -1, 2), pick.rng.randint(-2, 1)
    return xs, base, pick.integer(base - 1, base + len(xs))


GLOBALS = {
    "fzn_all_different_int": all_different,
    "fzn_alldifferent_except": lambda pick: (some(pick, most=5), pick.subset(-1, 0)),
    "fzn_solver_inverse": inverse,
    "fzn_solver_circuit": circuit,
    "fzn_solver_subcircuit": circuit,
    "fzn_solver_table": table,
    "fzn_solver_bool_table": bool_table,
    "fzn_solver_regular": regular,
    "fzn_solver_cost_regular": cost_regular,
    "fzn_mdd": mdd,
    "fzn_solver_connected": connected,
    "fzn_solver_reachable": reachable,
    "fzn_solver_acyclic": acyclic,
    "fzn_solver_forest": acyclic,
    "fzn_cumulative": cumulative,
    "fzn_solver_cumulative_opt": optional(cumulative),
    "fzn_disjunctive": disjunctive,
    "fzn_disjunctive_strict": disjunctive,
    "fzn_solver_disjunctive_opt": optional(disjunctive),
    "fzn_solver_disjunctive_strict_opt": optional(disjunctive),
    "fzn_diffn": diffn,
    "fzn_diffn_nonstrict": diffn,
    "fzn_bin_packing": lambda pick: (pick.rng.randint(0, 5), *items(pick, -1, 1)),
    "fzn_solver_bin_packing_load": bin_packing_load,
    "fzn_solver_bin_packing_capa": bin_packing_capa,
    **{f"fzn_count_{kind}": count for kind in ("eq", "neq", "lt", "leq", "gt", "geq")},
    "fzn_among": lambda pick: (pick.integer(-1, 3), some(pick), pick.subset(-2, 2)),
    "fzn_nvalue": lambda pick: (pick.integer(0, 4), some(pick)),
    "fzn_global_cardinality": cardinality,
    "fzn_global_cardinality_closed": cardinality,
    "fzn_global_cardinality_low_up": bounded_cardinality,
    "fzn_global_cardinality_low_up_closed": bounded_cardinality,
    "fzn_lex_less_int": lex,
    "fzn_lex_lesseq_int": lex,
    "fzn_lex_less_bool": bool_lex,
    "fzn_lex_lesseq_bool": bool_lex,
    "fzn_value_precede_int": lambda pick: (*constants(pick, 2, -1, 2), some(pick)),
    "fzn_value_precede_chain_int": lambda pick: (cover(pick), some(pick)),
    "fzn_seq_precede_chain_int": lambda pick: [some(pick, -1, 3)],
    "fzn_increasing_int": lambda pick: [some(pick)],
    "fzn_increasing_bool": lambda pick: [pick.booleans(pick.rng.randint(0, 4))],
    "fzn_solver_arg_max": arg_extreme,
    "fzn_solver_arg_min": arg_extreme,
}
