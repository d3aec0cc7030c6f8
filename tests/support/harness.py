"""One harness for all propagators: their solutions against the definition, and their reasons."""

import operator
import random

from fzn_solver.engine.inspector import Inspector
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint
from tests.support.networks import Network, literal
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, posted, solve

RELATIONS = {">=": operator.ge, "<=": operator.le, "==": operator.eq, "!=": operator.ne}
MOST_ASSIGNMENTS = 1000


class Picker:
    """Makes a constraint's operands, in the awkward shapes that presolve and users give them."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.network = Network()
        self.assignments = 1
        self.oddness = self.rng.choice([0, 0.15, 0.4])

    def is_odd(self):
        return self.rng.random() < self.oddness

    def integer(self, low, high):
        """Within low..high: a variable, maybe with holes, a constant, a repeat or a view."""
        rng, network = self.rng, self.network
        repeats = [
            x for x in network.variables
            if not x.is_bool and x.domain and low <= x.domain.low and x.domain.high <= high
        ]  # fmt: skip
        if repeats and self.is_odd() and rng.random() < 0.5:
            return rng.choice(repeats)
        if self.is_odd() or self.assignments > MOST_ASSIGNMENTS:
            return rng.randint(low, high)
        values = list(range(low, high + 1))
        if rng.random() < 0.5:
            values = sorted(rng.sample(values, rng.randint(min(2, len(values)), len(values))))
        self.assignments *= len(values)
        if not self.is_odd():
            return network.integer(values)
        sign, offset = rng.choice([(-1, 0), (1, 2), (-1, 1)])
        source = network.integer([sign * (value - offset) for value in values])
        view = network.integer(values)
        network.post("int_lin_eq", [1, -sign], [view, source], offset)
        return view

    def integers(self, count, low, high):
        return [self.integer(low, high) for _ in range(count)]

    def boolean(self):
        """A variable, a constant, a repeat, a negation, or a comparison of an earlier integer."""
        rng, network = self.rng, self.network
        if (self.is_odd() and rng.random() < 0.5) or self.assignments > 2 * MOST_ASSIGNMENTS:
            return rng.random() < 0.5
        if not (network.variables and self.is_odd()):
            self.assignments *= 2
            return network.boolean()
        source = rng.choice(network.variables)
        if source.is_bool and rng.random() < 0.5:
            return source
        derived = network.boolean()
        if source.is_bool:
            network.post("bool_not", source, derived)
        else:
            name = rng.choice(["int_eq_reif", "int_ne_reif", "int_le_reif"])
            network.post(name, source, rng.choice(list(source.domain)), derived)
        return derived

    def booleans(self, count):
        return [self.boolean() for _ in range(count)]

    def subset(self, low, high):
        return IntSet.of(value for value in range(low, high + 1) if self.rng.random() < 0.5)


def check_constraint(name, make_arguments, cases=60, consistency=""):
    """Check random calls of a constraint. `make_arguments(picker)` returns one call's arguments."""
    satisfiable = 0
    for seed in seeds(cases, least=cases):
        # A scaled-down run goes on until it has checked a solution.
        if satisfiable and seed not in seeds(cases):
            break
        picker = Picker(seed)
        arguments = tuple(make_arguments(picker))
        picker.network.constraints.append(Constraint(name, arguments, consistency))
        satisfiable += check_network(picker.network, picker.rng)
    assert satisfiable, f"no random call of {name} had a solution, so little was checked"


def check_network(network, rng):
    """Returns whether it has a solution."""
    network.show(network.variables)
    expected = sorted(tuple(solution.values()) for solution in network.brute_force())
    for nogoods in NOGOODS:
        order = literal(rng.sample(network.variables, len(network.variables)))
        network.annotations = [
            f"int_search({order}, {rng.choice(['input_order', 'first_fail'])},"
            f" {rng.choice(['indomain_min', 'indomain_random', 'indomain_split'])}, complete)",
            rng.choice(["restart_none", "restart_luby(1)"]),
        ]
        text, presolve = network.flatzinc(), rng.random() < 0.7
        found = solve(text, nogoods=nogoods, presolve=presolve)
        assert sorted(found.rows) == expected, f"{nogoods=} {presolve=}\n{text}"
    check_reasons(network.flatzinc(), expected, rng)
    return bool(expected)


def check_reasons(text, expected, rng):
    """Walk a whole random search tree; every reason met must hold in every solution."""
    network = posted(text)
    builder, inspector = network.builder, Inspector(network.search)
    handles = range(0, builder.handle_count(), 2)
    solutions, rows, inferences = [], set(), set()

    def explore(level):
        is_consistent = inspector.propagate()
        inferences.update((tuple(why), what) for why, what in inspector.inferences())
        if not is_consistent:
            if level:
                inferences.add((tuple(inspector.conflict()), (0, "==", 0)))
            return
        open_handles = [x for x in handles if not builder.is_fixed(x)]
        if not open_handles:
            solutions.append([builder.lb(x) for x in handles])
            rows.add(tuple(network.outputs.values()))
            return
        x = rng.choice(open_handles)
        value = rng.choice(builder.values(x)[:-1])
        branches = rng.choice([[("==", value), ("!=", value)], [("<=", value), (">=", value + 1)]])
        for relation, bound in rng.sample(branches, 2):
            inspector.decide(x, relation, bound)
            explore(level + 1)
            inspector.backtrack(level)

    explore(0)
    assert sorted(rows) == expected, text

    # For each statement, the solutions that satisfy it, as the bits of an integer.
    satisfying = {}

    def solutions_with(statement):
        if statement not in satisfying:
            x, relation, value = statement
            holds = RELATIONS[relation]
            bits = "".join("01"[holds(solution[x >> 1], value)] for solution in solutions)
            satisfying[statement] = int(bits or "0", 2)
        return satisfying[statement]

    for premises, conclusion in inferences:
        against = ((1 << len(solutions)) - 1) & ~solutions_with(conclusion)
        for premise in premises:
            against &= solutions_with(premise)
        assert not against, f"{premises} do not imply {conclusion} in\n{text}"
