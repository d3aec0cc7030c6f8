"""Random models with decimals agree with brute force in exact fractions."""

import operator
import random
from fractions import Fraction
from functools import partial
from math import isclose, isqrt

from fzn_solver.flatzinc.loading import parse
from tests.support.seeds import seeds
from tests.support.typed_models import TypedModel, assert_solved_right

WRITTEN = "0.1 0.2 0.3 0.7 1 1.5 2.25 7.5 19.99 0.005 1/3 2/7"
DECIMALS = list(map(Fraction, WRITTEN.split()))
#: To 60 places. Some are multiples of others, so that there are ties to find.
ROOTS = [Fraction(isqrt(n * 10**120), 10**60) for n in (2, 8, 18, 3, 12, 5)]
TIE = Fraction(1, 10**40)
RELATIONS = {"eq": operator.eq, "ne": operator.ne, "le": operator.le, "lt": operator.lt}


class Writer:
    """Each float is a name, or a constant fraction."""

    def __init__(self, seed, constants):
        self.rng, self.constants, self.model = random.Random(seed), constants, TypedModel()
        self.floats = []
        self.integers = [
            self.model.integer(low, low + 3) for low in (self.rng.randint(-3, 1), 0, 1)
        ]
        for x in self.integers:
            self.define("int2float", [x], lambda v, x=x: Fraction(v[x]))

    def constant(self):
        return self.rng.choice(self.constants) * self.rng.choice([1, 1, 1, -1, 3])

    def operand(self):
        return self.constant() if self.rng.random() < 0.15 else self.rng.choice(self.floats)

    def written(self, x):
        """With the error of a compiler's sums, and in its 16 digits."""
        if isinstance(x, list):
            return list(map(self.written, x))
        if not isinstance(x, Fraction):
            return x
        return float(f"{float(x) * (1 + self.rng.choice([0, 0, 0, 3e-16, -3e-16])):.15e}")

    def define(self, name, arguments, function, place=None):
        y = self.model.declare("float")
        arguments = list(arguments)
        arguments.insert(len(arguments) if place is None else place, y)
        self.model.constraints.append((name, self.written(arguments)))
        self.know(y, function)

    def know(self, y, function):
        self.floats.append(y)
        self.model.steps.append(lambda v: v.setdefault(y, function(v)) is not None)

    def sample(self, function):
        """A value that it takes, which makes a tie likely."""
        values = {name: self.rng.choice(each) for name, each in self.model.choices.items()}
        for step in self.model.steps:
            step(values)
        return function(values)

    def terms(self):
        xs = [self.operand() for _ in range(self.rng.randint(1, 3))]
        weights = [self.constant() for _ in xs]
        return weights, xs, lambda v: sum(a * v.get(x, x) for a, x in zip(weights, xs, strict=True))

    def linear(self):
        weights, xs, total = self.terms()
        y, weight, constant = self.model.declare("float"), self.constant(), self.constant()
        arguments = self.written([[*weights, weight], [*xs, y], constant])
        self.model.constraints.append(("float_lin_eq", arguments))
        self.know(y, lambda v: (constant - total(v)) / weight)

    def element(self):
        index, is_constant = self.integers[2], self.rng.random() < 0.5
        xs = [self.constant() if is_constant else self.operand() for _ in range(4)]
        name = "array_float_element" if is_constant else "array_var_float_element"
        self.define(name, [index, xs], lambda v: v.get(xs[v[index] - 1], xs[v[index] - 1]))

    def extreme(self):
        choose, xs = self.rng.choice([min, max]), [self.operand() for _ in range(3)]
        name = f"array_float_{choose.__name__}imum"
        self.define(name, [xs], lambda v: choose(v.get(x, x) for x in xs), 0)

    def binary(self):
        functions = {"min": min, "max": max, "plus": operator.add, "times": operator.mul}
        name, x, y = self.rng.choice(list(functions)), self.operand(), self.operand()
        y = self.rng.choice(self.floats[:3]) if name == "times" else y
        self.define(f"float_{name}", [x, y], lambda v: functions[name](v.get(x, x), v.get(y, y)))

    def quotient(self):
        x, y = self.operand(), self.rng.choice([self.constant(), self.floats[2]])
        self.define("float_div", [x, y], lambda v: v.get(x, x) / v.get(y, y))

    def absolute(self):
        x = self.operand()
        self.define("float_abs", [x], lambda v: abs(v.get(x, x)))

    def cases(self):
        model, xs = self.model, [self.operand(), self.operand()]
        y, b = model.declare("float"), model.declare("bool", None, [False, True])
        first, second = model.declare("bool"), model.declare("bool")
        model.constraints += [
            ("float_eq_reif", self.written([y, xs[0], first])),
            ("float_eq_reif", self.written([y, xs[1], second])),
            ("bool_clause", [[first, b], []]),
            ("bool_clause", [[second], [b]]),
        ]
        self.know(y, lambda v: v.get(xs[v[b]], xs[v[b]]))

    def comparison(self):
        weights, xs, total = self.terms()
        name, constant = self.rng.choice(["eq", "ne", "le", "le", "lt"]), self.sample(total)
        constant += self.rng.choice([0, 0, Fraction(1, 10)])

        def holds(v):
            gap = total(v) - constant
            return RELATIONS[name](0 if abs(gap) < TIE else gap, 0)

        self.model.require(
            f"float_lin_{name}", self.written([weights, xs, constant]), holds, self.rng
        )

    def bound(self):
        y = self.rng.choice(self.floats)
        low, high = sorted(self.sample(lambda v: v[y]) for _ in range(2))
        if self.model.variables[y][1] is None:
            self.model.variables[y] = "float", [self.written([low, high])]
            self.model.steps.append(lambda v: low - TIE <= v[y] <= high + TIE)

    def finished(self, most_definitions):
        rng, model = self.rng, self.model
        kinds = [self.linear, self.linear, self.element, self.extreme, self.binary]
        for _ in range(rng.randint(1, most_definitions)):
            rng.choice([*kinds, self.quotient, self.absolute, self.cases])()
        for _ in range(rng.randint(1, 2)):
            rng.choice([self.comparison, self.comparison, self.bound])()
        rng.shuffle(model.constraints)
        model.outputs = [self.floats[-1], *(x for x in model.choices if rng.random() < 0.7)]
        if rng.random() < 0.4:
            model.sense, model.objective = rng.choice(["minimize", "maximize"]), self.floats[-1]
        return model


def test_decimals_are_exact():
    solutions = 0
    for seed in seeds(170, least=10):
        model = Writer(seed, DECIMALS).finished(3)
        count, result = assert_solved_right(model, seed, is_nearest_float)
        assert not result.warnings, model.text()
        solutions += count
    assert solutions


def is_nearest_float(found, exact):
    return repr(found) == repr(float(exact) if isinstance(exact, Fraction) else exact)


def test_rounded_floats_are_within_the_stated_tolerance():
    rounded = 0
    for seed in seeds(130, least=10):
        model = Writer(seed, DECIMALS[:7] + ROOTS).finished(3)
        tolerance = parse(model.text().encode()).translation.tolerance
        assert tolerance < 1e-3, model.text()
        # A coarser one could take two values for equal that brute force tells apart.
        if tolerance < 1e-5:
            same = partial(isclose, rel_tol=1e-14, abs_tol=tolerance + 1e-14)
            _, result = assert_solved_right(model, seed, same)
            assert len(result.warnings) == (tolerance > 0)
            rounded += tolerance > 0
    assert rounded
