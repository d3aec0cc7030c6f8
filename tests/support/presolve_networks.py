"""Seeded random networks that give each presolve rule something to do, or very nearly."""

import random
from itertools import combinations, pairwise

from fzn_solver.flatzinc.intset import IntSet
from tests.support.networks import Network
from tests.support.random_constraints import SIGNATURES, random_arguments

_NAMES = sorted(SIGNATURES)


class RuleNetwork(Network):
    """Each variable comes after those that define it, so that brute force is quick."""

    def __init__(self, family, seed):
        super().__init__()
        self.rng = rng = random.Random(f"{family} {seed}")
        self.hidden = set()
        FAMILIES[family](self, rng)
        if rng.random() < 0.3:
            name = rng.choice(_NAMES)
            if any(x.is_bool for x in self.variables) and not all(
                x.is_bool for x in self.variables
            ):
                self.post(name, *random_arguments(rng, name, self.variables))
        if rng.random() < 0.15:
            self.constraints.remove(rng.choice(self.constraints))
        if rng.random() < 0.3:
            rng.shuffle(self.constraints)
        shows_some = rng.random() < 0.2
        self.show(
            x for x in self.variables if x not in self.hidden or (shows_some and rng.random() < 0.3)
        )

    def integers(self, count, low, high):
        """Now and then one lacks a value."""
        domains = [list(range(low, high + 1)) for _ in range(count)]
        if self.rng.random() < 0.25:
            self.rng.choice(domains).remove(self.rng.randint(low, high))
        return [self.integer(domain) for domain in domains]

    def hide(self, variable):
        self.hidden.add(variable)
        self.introduced.add(variable)
        return variable

    def reify(self, name, *arguments, suffix="_reif"):
        result = self.hide(self.boolean())
        self.post(name + suffix, *arguments, result)
        return result

    def number(self, boolean):
        result = self.hide(self.integer([0, 1]))
        self.post("bool2int", boolean, result)
        return result

    def clause(self, *literals):
        """Each is a Boolean and whether it is to be true."""
        self.post("bool_clause", *([b for b, sign in literals if sign == s] for s in (True, False)))

    def total(self, weights, xs):
        """Its bounds may cut some values off."""
        ends = [
            sorted((w * x.domain.low, w * x.domain.high)) for w, x in zip(weights, xs, strict=True)
        ]
        low, high = (sum(end[side] for end in ends) for side in (0, 1))
        low, high = low + self.rng.choice([0, 0, 0, 2]), high - self.rng.choice([0, 0, 0, 2])
        result = self.hide(self.integer(range(low, max(low, high) + 1)))
        self.post("int_lin_eq", [*weights, -1], [*xs, result], 0)
        return result

    def optimise(self, objective):
        if self.rng.random() < 0.8:
            self.sense, self.objective = self.rng.choice(["minimize", "maximize"]), objective


def heavy_terms(network, rng):
    xs = network.integers(3, -1, 3)
    switches = [network.number(network.boolean()) for _ in range(2)]
    for _ in range(rng.randint(1, 3)):
        terms = [*rng.sample(xs, 2), *rng.sample(switches, rng.randint(1, 2))]
        weights = [rng.choice([1, -1, -1, 7]), rng.choice([1, -1]), *rng.sample([-9, -3, 4, 12], 2)]
        arguments = weights[: len(terms)], terms, rng.randint(-6, 9)
        if rng.random() < 0.3:
            network.hidden.remove(network.reify("int_lin_le", *arguments))
        else:
            network.post("int_lin_le", *arguments)


def binary_clauses(network, rng):
    literals = [(network.boolean(), rng.random() < 0.5) for _ in range(8)]
    cycle = rng.sample(literals, rng.randint(2, 3))
    for (a, a_sign), second in pairwise([*cycle, cycle[0]]):
        network.clause((a, not a_sign), second)
    for (a, a_sign), (b, b_sign) in combinations(rng.sample(literals, rng.randint(3, 5)), 2):
        if rng.random() < 0.7:
            network.clause((a, a_sign), (b, b_sign))
        else:
            weights = [-1 if sign else 1 for sign in (a_sign, b_sign)]
            network.post("bool_lin_le", weights, [a, b], 1 - a_sign - b_sign)
    network.clause(*((b, not sign) for b, sign in rng.sample(literals, 4)))


def gates(network, rng):
    inputs = [network.boolean() for _ in range(5)]
    unused = []
    for _ in range(rng.randint(2, 5)):
        operands = rng.sample(inputs, 2) + [unused.pop() for _ in unused[: rng.randint(0, 1)]]
        name = rng.choice(["array_bool_or", "array_bool_and"])
        unused.append(network.reify(name, operands, suffix=rng.choice(["", "", "_imp"])))
    for gate in unused:
        others = rng.sample(inputs, rng.randint(1, 2))
        network.clause(*((b, rng.random() < 0.5) for b in [gate, *others]))


def totals(network, rng):
    xs = network.integers(4, -1, 2)
    for _ in range(rng.randint(1, 3)):
        total = network.total(rng.choices([-2, -1, 1, 3], k=2), rng.sample(xs, 2))
        if rng.random() < 0.7:
            name = rng.choice(["int_lin_le", "int_lin_le", "int_lin_eq", "int_lin_ne"])
            weights = rng.choices([-2, -1, 1, 3], k=3)
            network.post(name, weights, [total, *rng.sample(xs, 2)], rng.randint(-2, 3))


def disequalities(network, rng):
    xs = network.integers(rng.randint(5, 6), 1, 5)
    for x, y in combinations(xs, 2):
        if rng.random() < 0.97:
            network.post("int_lin_ne", [1, -1], [x, y], int(rng.random() < 0.03))
    network.post("int_lt", *rng.sample(xs, 2))


def machine(network, rng):
    count, is_big_m = rng.choice([2, 5, 5]), rng.random() < 0.3
    durations = [rng.choice([1, 1, 1, 0, 2]) for _ in range(count)]
    if rng.random() < 0.4:
        durations[0] = network.integer(range(rng.randint(-1, 1), 3))
    starts = []

    def precedence(i, j):
        if isinstance(durations[i], int):
            return [1, -1], [starts[i], starts[j]], -durations[i] - (rng.random() < 0.02)
        return [1, 1, -1], [starts[i], durations[i], starts[j]], 0

    for j in range(count):
        starts.append(network.integer(range(rng.choice([0, 0, 1]), 5)))
        for i in range(j):
            orders = precedence(i, j), precedence(j, i)
            if is_big_m:
                switch = network.hide(network.integer([0, 1]))
                for (weights, terms, bound), m in zip(orders, (20, -20), strict=True):
                    network.post("int_lin_le", [*weights, m], [*terms, switch], bound + max(m, 0))
            else:
                suffixes = rng.choices(["_reif", "_imp"], [9, 1], k=2)
                either = [
                    network.reify("int_lin_le", *order, suffix=suffix)
                    for order, suffix in zip(orders, suffixes, strict=True)
                ]
                network.post("array_bool_or", either, True)


def lookup(network, rng):
    (index,), (result, *others) = network.integers(1, -1, 2), network.integers(3, 0, 4)
    if rng.random() < 0.4:
        values = rng.choices(range(-1, 3), k=5)
        cases = [network.number(network.reify("int_eq", index, value)) for value in values]
        weights = [*rng.choices([-2, -1, 1, 2], k=5), rng.choice([1, -1])]
        network.post("int_lin_eq", weights, [*cases, result], rng.randint(-2, 3))
        return
    for value in range(-1, 3):
        is_equal = rng.random() < 0.5
        case = network.reify("int_eq" if is_equal else "int_ne", index, value)
        outcome = network.reify("int_eq", result, rng.choice([*others, rng.randint(0, 4)]))
        network.clause((case, not is_equal), (outcome, True))


def monotone(network, rng):
    xs = network.integers(4, rng.choice([-1, 0]), 2)
    for _ in range(rng.randint(1, 3)):
        kind, pair = rng.choice(["int_max", "int_min", "int_times", "sum", "le"]), rng.sample(xs, 2)
        if kind == "sum":
            xs.append(network.total(rng.choices([-1, 1, 2], k=2), pair))
        elif kind == "le":
            holds = network.reify("int_lin_le", rng.choices([-1, 1], k=2), pair, rng.randint(0, 1))
            xs.append(network.number(holds))
        else:
            xs.append(network.integer(range(rng.randint(-2, 1), rng.randint(2, 5))))
            if kind != "int_times" and rng.random() < 0.5:
                network.post(f"array_{kind}imum", xs[-1], pair)
            else:
                network.post(kind, *pair, xs[-1])
    if rng.random() < 0.3:
        network.post("fzn_cumulative", [xs[0], 1], [xs[1], 2], [rng.choice(xs), 1], rng.choice(xs))
    network.post("int_lin_le", rng.choices([-1, 1, 2], k=2), rng.sample(xs, 2), rng.randint(0, 2))
    network.optimise(network.total(rng.choices([-2, -1, 1], k=2), [xs[-1], rng.choice(xs[:-1])]))


def columns(network, rng):
    xs = network.integers(5, 0, rng.choice([1, 1, 2]))
    for _ in range(rng.randint(2, 3)):
        chosen, sign = rng.sample(xs, rng.randint(3, 5)), rng.choice([-1, -1, 1])
        weights = [sign * rng.choice([1, 1, 2]) for _ in chosen]
        name = rng.choice(["int_lin_le"] * 4 + ["int_lin_eq", "int_lin_ne"])
        network.post(name, weights, chosen, sign * rng.randint(1, 2))
    network.optimise(network.total(rng.choices([1, 2, 3], k=5), xs))


def colours(network, rng):
    xs = network.integers(5, 1, 4)
    for pair in rng.sample(list(combinations(xs, 2)), rng.randint(3, 7)):
        network.post("int_ne", *pair)
    some, result = (
        rng.sample(xs, rng.choice([3, 5, 5])),
        network.integer(range(rng.randint(0, 3), 5)),
    )
    counts = [rng.choice([2, 2, 2, 1]) for _ in range(4)]
    choices = [
        [("array_int_maximum", result, some)],
        [("int_le", x, result) for x in some],
        [("fzn_nvalue", result, some)],
        [("fzn_count_eq", some, rng.choice([2, xs[0]]), result)],
        [("fzn_among", result, some, IntSet.of([1, 3]))],
        [("fzn_alldifferent_except", some, IntSet.of([2]))],
        [("fzn_all_different_int", [*some[:2], 3])],
        [("fzn_global_cardinality_low_up", some, [1, 2, 3, 4], [0] * 4, counts)],
        [("fzn_solver_bin_packing_capa", counts, 1, some, rng.choices([1, 1, 2], k=len(some)))],
        [("fzn_solver_element", xs[0], 1, counts, result)],
    ]
    for constraints in (
        rng.sample(choices, rng.choice([1, 1, 2])) if rng.random() < 0.7 else choices[:1]
    ):
        for constraint in constraints:
            network.post(*constraint)
    if rng.random() < 0.3:
        is_in = network.reify("set_in", xs[0], IntSet.of([1, 4]))
        network.clause(
            (is_in, True), (network.reify("int_eq", xs[1], rng.choice([2, xs[2]])), True)
        )
    network.optimise(result)


def rows(network, rng):
    """A roster, whose rows and values are alike unless a weight differs."""
    matrix = [network.integers(2, 0, 2) for _ in range(3)]
    name = rng.choice(["int_eq", "int_eq", "int_le"])
    excess = []
    for column in zip(*matrix, strict=True):
        for value in range(rng.choice([1, 2, 2])):
            marks = [network.number(network.reify(name, x, value)) for x in column]
            weights = [1, 1, rng.choice([1] * 7 + [2])]
            network.post("int_lin_le", [-w for w in weights], marks, -1)
            excess += marks
    link = rng.choice(["int_ne", "int_le", "fzn_disjunctive", "fzn_lex_less_int"])
    for x, y in matrix:
        arguments = {"fzn_disjunctive": ([x, y], [1, 1]), "fzn_lex_less_int": ([x, 1], [y, 2])}
        network.post(link, *arguments.get(link, (x, y)))
    network.optimise(network.total([1] * len(excess), excess))


def bins(network, rng):
    items, loads = network.integers(4, 0, 2), network.integers(3, 0, 3)
    network.post("fzn_solver_bin_packing_load", loads, 0, items, rng.choices([1, 1, 2, 3], k=4))
    top = network.integer(range(4))
    network.post(rng.choice(["array_int_maximum", "array_int_minimum"]), top, loads)
    network.optimise(top)


FAMILIES = {
    family.__name__: family
    for family in (
        *(heavy_terms, binary_clauses, gates, totals, disequalities, machine, lookup),
        *(monotone, columns, colours, rows, bins),
    )
}
