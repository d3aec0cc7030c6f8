"""The float builtins that have a result."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import FloatVariable, Operand
from fzn_solver.flatzinc.translation.arithmetic import Aligned, Arithmetic
from fzn_solver.flatzinc.translation.cells import Scaled
from fzn_solver.flatzinc.translation.numbers import Number, number_of
from fzn_solver.flatzinc.translation.sums import Sum, Value, ends, reach

Float = FloatVariable | float
#: A quotient is looked up in a table of reciprocals, which has at most so many.
MOST_DIVISORS = 100_000
HIGHEST_POWER = 8


class Nonlinear(Exception):
    """The function cannot be had in integers."""


class Functions:
    """Each method takes a builtin's other arguments, and gives its result."""

    def __init__(self, arithmetic: Arithmetic, value: Callable[[Float], Value]) -> None:
        self.arithmetic = arithmetic
        self.target = arithmetic.target
        self.value = value
        self.tables: dict[int, Aligned] = {}
        self.reciprocals: dict[Scaled, Scaled] = {}
        self.by_name: dict[str, Callable[..., Value]] = {
            "int2float": lambda x: Scaled(x, 1) if isinstance(x, Variable) else x,
            "float_abs": self.absolute,
            "float_times": lambda x, y: arithmetic.product(value(x), value(y)),
            "float_div": self.quotient,
            "float_pow": self.power,
            "float_min": lambda x, y: self.extreme("minimum", [x, y]),
            "float_max": lambda x, y: self.extreme("maximum", [x, y]),
            "array_float_minimum": lambda xs: self.extreme("minimum", xs),
            "array_float_maximum": lambda xs: self.extreme("maximum", xs),
            "array_float_element": lambda i, xs: self.element(i, 1, xs),
            "array_var_float_element": lambda i, xs: self.element(i, 1, xs),
            "fzn_solver_float_element": self.element,
            "fzn_solver_float_element2d": self.element2d,
        }

    def result(self, name: str, arguments: Sequence[Any]) -> Value:
        if name in self.by_name:
            return self.by_name[name](*arguments)
        function = getattr(math, "log" if name == "float_ln" else name.removeprefix("float_"))
        return self.of_constants(function, arguments)

    def of_constants(self, function: Callable[..., float], arguments: Sequence[Float]) -> float:
        values = [self.value(x) for x in arguments]
        if any(isinstance(x, Scaled) for x in values):
            raise Nonlinear
        try:
            return function(*values)
        except ValueError:
            return self.undefined()

    def undefined(self) -> float:
        self.target.post("bool_clause", [], [])
        return 0.0

    def absolute(self, argument: Float) -> Value:
        x = self.value(argument)
        if not isinstance(x, Scaled):
            return abs(x)
        y = self.target.integer(IntSet.between(0, reach(x.variable)))
        self.target.post("int_abs", x.variable, y)
        return x._replace(variable=y)

    def extreme(self, kind: str, xs: list[Float]) -> Value:
        if not xs:
            raise InputError("an empty array has no maximum or minimum")
        aligned = self.arithmetic.aligned([self.value(x) for x in xs])
        y = self.target.integer(aligned.hull)
        self.target.post(f"array_int_{kind}", y, aligned.operands)
        return Scaled(y, aligned.scale, aligned.error)

    def element(self, index: Operand, base: int, xs: list[Float]) -> Value:
        return self.lookup("fzn_solver_element", (index, base), self.table(xs))

    def element2d(self, *arguments: Any) -> Value:  # noqa: ANN401 (indices, bases and the array)
        return self.lookup("fzn_solver_element2d", arguments[:-1], self.table(arguments[-1]))

    def table(self, xs: list[Float]) -> Aligned:
        """A named array is one list, which many constraints share."""
        if id(xs) not in self.tables:
            self.tables[id(xs)] = self.arithmetic.aligned([self.value(x) for x in xs])
        return self.tables[id(xs)]

    def lookup(self, name: str, indices: Sequence[Operand], table: Aligned) -> Scaled:
        y = self.target.integer(table.hull)
        self.target.post(name, *indices, table.operands, y)
        return Scaled(y, table.scale, table.error)

    def quotient(self, dividend: Float, divisor: Float) -> Value:
        x, y = self.value(dividend), self.value(divisor)
        if not isinstance(y, Scaled):
            if not y:
                return self.undefined()
            return self.arithmetic.value_of(Sum([(number_of(y).reciprocal(), x)]))
        low, high = ends(y.variable)
        if y.error or high - low >= MOST_DIVISORS:
            raise Nonlinear
        self.target.post("int_ne", y.variable, 0)
        if y not in self.reciprocals:
            domain = y.variable.domain
            entries = [
                Number(k, y.scale).reciprocal() if k and k in domain else Number(0, 1)
                for k in range(low, high + 1)
            ]
            origin, self.target.origin = self.target.origin, None
            table = self.arithmetic.aligned(entries)
            self.reciprocals[y] = self.lookup("fzn_solver_element", (y.variable, low), table)
            self.target.origin = origin
        return self.arithmetic.product(x, self.reciprocals[y])

    def power(self, base: Float, exponent: Float) -> Value:
        x, times = self.value(base), self.value(exponent)
        if not isinstance(x, Scaled) or times not in range(HIGHEST_POWER + 1):
            return self.of_constants(math.pow, [base, exponent])
        assert not isinstance(times, Scaled)
        result: Value = 1.0
        for done in range(int(times)):
            result = self.arithmetic.product(result, x) if done else x
        return result
