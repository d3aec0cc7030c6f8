"""Seeded random networks: small ones rich in what presolve rewrites, and harder ones."""

import random
from itertools import combinations

from fzn_solver.flatzinc.intset import ALL_INTEGERS, IntSet
from fzn_solver.flatzinc.items import Constraint
from tests.support.networks import Network, is_satisfied
from tests.support.puzzles import RESTARTS, VALUE_CHOICES, VARIABLE_CHOICES, search
from tests.support.random_constraints import SIGNATURES, random_arguments

_NAMES = sorted(SIGNATURES)
_COMPARISONS = ["int_eq", "int_ne", "int_le", "int_lt"]
_WIDE = IntSet.between(-(10**12), 10**12)


class SmallNetwork(Network):
    """Few enough assignments to try them all, even where the declared domains are wide."""

    def __init__(self, seed):
        super().__init__()
        self.rng = rng = random.Random(seed)
        #: For each variable, a short list of values that has all those of the solutions.
        self.candidates = {}
        for _ in range(rng.randint(2, 4)):
            self._add_integer()
        for _ in range(rng.randint(1, 2)):
            self._add_boolean()
        definitions = [self._alias, self._affine, self._bool2int, self._negation]
        definitions += [self._comparisons, self._comparisons, self._function]
        for _ in range(rng.randint(0, 5)):
            rng.choice(definitions)()
        self._add_constraints()
        rng.shuffle(self.constraints)
        self.annotations = self._random_annotations()

    def solutions(self):
        return self.brute_force(self.candidates)

    def _declare(self, domain, values):
        variable = self.integer(domain)
        self.candidates[variable] = sorted({x for x in values if x in variable.domain})
        return variable

    def _add_boolean(self):
        variable = self.boolean()
        if self.rng.random() < 0.3:
            self.introduced.add(variable)
        self.candidates[variable] = [0, 1]
        return variable

    def _add_integer(self):
        rng = self.rng
        low = rng.randint(-4, 2)
        interval = range(low, low + rng.randint(1, 5))
        holed = rng.sample(range(-4, 6), rng.randint(2, 4))
        sparse = rng.sample([-(10**9), -70, -1, 0, 1, 2, 64, 6640, 10**9], 4)
        values = rng.choice([interval, interval, holed, holed, sparse])
        if rng.random() < 0.8:
            self._declare(values, values)
            return
        x = self._declare(rng.choice([_WIDE, ALL_INTEGERS]), values)
        if values is interval:
            self.post("int_le", interval.start, x)
            self.post("int_lt", x, interval.stop)
        else:
            self.post("set_in", x, IntSet.of(values))

    def _any(self, is_bool):
        return self.rng.choice([x for x in self.variables if x.is_bool == is_bool])

    def _result(self, values):
        """A variable for a definition. Its domain may cut some of the values off."""
        values = sorted(set(values)) or [0]
        some = [value for value in values if self.rng.random() < 0.8] or values
        is_modest = max(-values[0], values[-1]) <= 10**12
        domains = [IntSet.of(some), IntSet.between(some[0], some[-1]), _WIDE]
        variable = self._declare(self.rng.choice(domains + [ALL_INTEGERS] * is_modest), values)
        if self.rng.random() < 0.7:
            self.introduced.add(variable)
        return variable

    def _alias(self):
        original = self.rng.choice(self.variables)
        alias = self._add_boolean() if original.is_bool else self._result(self.candidates[original])
        if self.rng.random() < 0.5:
            self.aliases[alias] = original
        else:
            self.post("bool_eq" if original.is_bool else "int_eq", alias, original)

    def _affine(self):
        x = self._any(is_bool=False)
        a, b = self.rng.choice([-3, -2, -1, -1, 1, 1, 2, 5]), self.rng.randint(-3, 3)
        divisor = self.rng.choice([1, 1, 1, -1, 2])
        y = self._result((a * value + b) // divisor for value in self.candidates[x])
        self.post("int_lin_eq", [a, -divisor], [x, y], -b)

    def _bool2int(self):
        self.post("bool2int", self._any(is_bool=True), self._result([0, 1]))

    def _negation(self):
        self.post("bool_not", self._any(is_bool=True), self._add_boolean())

    def _comparisons(self):
        """The same two operands compared again: alike, negated, mirrored or as a linear sum."""
        rng = self.rng
        x = self._any(is_bool=False)
        y = rng.choice([self._any(is_bool=False), rng.choice(self.candidates[x] or [0])])
        for _ in range(2):
            name, form = rng.choice(_COMPARISONS), rng.choice(["reif", "reif", "reif", "imp"])
            pair = rng.sample([x, y], 2)
            if name != "int_lt" and rng.random() < 0.3:
                scale = rng.choice([1, 2, -1])
                name = name.replace("int", "int_lin")
                pair = [[scale, -scale], pair, rng.choice([0, 0, -1, 1])]
            self.post(f"{name}_{form}", *pair, self._add_boolean())

    def _function(self):
        x, y = self._any(is_bool=False), self._any(is_bool=False)
        functions = {"int_max": max, "int_min": min, "int_plus": int.__add__}
        if all(abs(value) < 100 for value in self.candidates[x] + self.candidates[y]):
            functions["int_times"] = int.__mul__
        name = self.rng.choice(list(functions))
        values = [functions[name](a, b) for a in self.candidates[x] for b in self.candidates[y]]
        self.post(name, x, y, self._result(values))

    def _add_constraints(self):
        rng = self.rng
        # Most constraints are drawn until one assignment survives, or few networks would have any.
        solutions = self.solutions()
        survivor = rng.choice(solutions) if solutions else None
        for _ in range(rng.randint(1, 5)):
            name = rng.choice(_NAMES)
            for _ in range(20 if survivor and rng.random() < 0.95 else 1):
                args = tuple(random_arguments(rng, name, self.variables))
                constraint = Constraint(name, args, rng.choice(["", "", "", "domain", "bounds"]))
                if survivor and is_satisfied(constraint, survivor):
                    break
            self.constraints.append(constraint)
        self.constraints += rng.sample(self.constraints, rng.randint(0, 1))

    def _random_annotations(self):
        rng = self.rng
        parts = []
        for is_bool in rng.sample([False, True], 2):
            # Trying the inner values of a wide domain one by one would never end.
            pool = [x for x in self.variables if x.is_bool == is_bool and x.domain.size < 100]
            chosen = rng.sample(pool, rng.randint(0, len(pool)))
            parts.append(search(chosen, rng.choice(VARIABLE_CHOICES), rng.choice(VALUE_CHOICES)))
        annotations = [f"seq_search([{', '.join(parts)}])", rng.choice(RESTARTS)]
        return annotations[: rng.choice([0, 1, 1, 1, 2])]


def medium_network(seed):
    """Too large for brute force, and tight enough to need many conflicts. Shows every variable."""
    rng = random.Random(seed)
    network = Network()
    xs = [network.integer(rng.sample(range(-3, 6), 7)) for _ in range(9)]
    for pair in rng.sample(list(combinations(xs, 2)), 18):
        network.post("int_lin_ne", [1, rng.choice([-1, -1, 1])], list(pair), rng.randint(-1, 1))
    terms = list(xs)
    for name in rng.choices(["int_times", "int_max", "int_min", "int_mod", "int_div"], k=3):
        terms.append(network.integer(range(-15, 16)))
        network.post(name, *rng.sample(xs, 2), terms[-1])
    terms.append(network.integer(range(-15, 16)))
    network.post("fzn_solver_element", rng.choice(xs), -3, rng.choices(terms[:-1], k=9), terms[-1])

    conditions = [network.boolean() for _ in range(24)]
    for condition in conditions:
        if rng.random() < 0.5:
            other = rng.choice([rng.choice(terms), rng.randint(-2, 4)])
            network.post(f"{rng.choice(_COMPARISONS)}_reif", rng.choice(terms), other, condition)
        else:
            name = rng.choice(["int_lin_le_reif", "int_lin_le_reif", "int_lin_ne_reif"])
            coefficients = rng.choices([-2, -1, 1, 3], k=3)
            network.post(name, coefficients, rng.sample(terms, 3), rng.randint(-3, 3), condition)
    for _ in range(30):
        literals, split = rng.sample(conditions, 3), rng.randint(0, 3)
        network.post("bool_clause", literals[:split], literals[split:])
    network.post("array_bool_xor", rng.sample(conditions, 4))
    network.post("int_lin_eq", rng.choices([-3, -2, 2, 3, 5], k=7), rng.sample(terms, 7), 1)

    total = network.integer(range(-500, 501))
    network.post("int_lin_eq", [*rng.choices([-4, -1, 2, 3], k=len(terms)), -1], [*terms, total], 0)
    network.show(network.variables)
    network.annotations = [search(xs, rng.choice(VARIABLE_CHOICES), rng.choice(VALUE_CHOICES))]
    return network
