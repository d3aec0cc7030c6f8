"""Finds what makes each float a function of the integers, and posts the other constraints.

A float gets its scale from the first constraint that determines it. Whatever else names it is then
only a comparison.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from itertools import starmap
from math import isclose, isfinite
from typing import Any

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint
from fzn_solver.flatzinc.model import FloatVariable
from fzn_solver.flatzinc.translation.arithmetic import Arithmetic
from fzn_solver.flatzinc.translation.cases import Clauses
from fzn_solver.flatzinc.translation.cells import Scaled
from fzn_solver.flatzinc.translation.functions import Float, Functions, Nonlinear
from fzn_solver.flatzinc.translation.numbers import MOST_NOISE, ONE, Number, number_of
from fzn_solver.flatzinc.translation.recalled import Recalled
from fzn_solver.flatzinc.translation.refusals import Refusals
from fzn_solver.flatzinc.translation.signatures import NONLINEAR, split
from fzn_solver.flatzinc.translation.sums import Sum, Unscalable, Value
from fzn_solver.flatzinc.translation.target import Target

Terms = list[tuple[Number, Float]]
MINUS_ONE = -ONE


class Rule:
    """One constraint: a function with a result, a comparison of terms with 0, or a domain."""

    def __init__(self, place: int, constraint: Constraint) -> None:
        self.place = place
        self.name, self.suffix = split(constraint.name)
        self.inputs: tuple[Any, ...] = constraint.args
        self.condition = True
        if self.suffix:
            self.inputs, self.condition = self.inputs[:-1], self.inputs[-1]
        self.relation = ""
        self.terms: Terms = []
        self.result: Float | None = None
        self.ranges: list[tuple[float, float]] | None = None
        self.take_apart(*self.inputs)
        #: The floats that are still to be determined, but for the result.
        self.missing = dict.fromkeys(_floats_in(self.inputs))
        self.is_posted = False

    def take_apart(self, *args: Any) -> None:  # noqa: ANN401 (its signature has been checked)
        name, last_word = self.name, self.name.rpartition("_")[2]
        if name.startswith("float_lin_"):
            if len(args[0]) != len(args[1]):
                raise InputError(f"{len(args[0])} coefficients for {len(args[1])} variables")
            self.relation = last_word
            self.terms = [*zip(map(number_of, args[0]), args[1], strict=True), (MINUS_ONE, args[2])]
        elif last_word in ("eq", "ne", "le", "lt", "plus"):
            self.relation = "eq" if last_word == "plus" else last_word
            self.terms = [*((ONE, x) for x in args[:-1]), (MINUS_ONE, args[-1])]
        elif name in ("float_in", "float_dom"):
            ends = args[1:] if name == "float_in" else args[1]
            if len(ends) % 2:
                raise InputError("each range needs two ends")
            self.ranges = list(zip(ends[::2], ends[1::2], strict=True))
        elif last_word in ("minimum", "maximum"):
            self.result, self.inputs = args[0], args[1:]
        else:
            self.result, self.inputs = args[-1], args[:-1]


def _floats_in(arguments: Iterable[Any]) -> Iterator[FloatVariable]:
    for argument in arguments:
        if type(argument) is FloatVariable:
            yield argument
        elif type(argument) is list and FloatVariable in map(type, argument):
            yield from (x for x in argument if type(x) is FloatVariable)


class Floats:
    def __init__(self, target: Target, refusals: Refusals) -> None:
        self.target = target
        self.refusals = refusals
        self.arithmetic = Arithmetic(target)
        self.functions = Functions(self.arithmetic, self.value)
        self.values: dict[FloatVariable, Value] = {}
        self.rules: list[Rule] = []
        self.naming: dict[FloatVariable, list[Rule]] = defaultdict(list)
        # Functions go first: solving an equation for one of their results can lose exactness.
        self.ready_functions: deque[Rule] = deque()
        self.ready_equations: deque[Rule] = deque()

    def value(self, x: Float) -> Value:
        return self.values[x] if isinstance(x, FloatVariable) else x

    def add(self, place: int, constraint: Constraint) -> None:
        rule = Rule(place, constraint)
        self.rules.append(rule)
        for x in rule.missing:
            self.naming[x].append(rule)
        self.queue_if_ready(rule)

    def translate(self) -> None:
        variables, recalled = self.target.model.float_variables, Recalled(self)
        for x in variables:
            if x.domain is not None and len(x.domain.ranges) == 1:
                self.try_listed_values(x)
        self.follow_definitions()
        while pending := [x for x in variables if x not in self.values]:
            count = len(self.values)
            for x in pending:
                if x not in self.values and (self.try_listed_values(x) or self.try_cases(x)):
                    self.follow_definitions()
            if len(self.values) > count:
                continue
            if recalled.settle_some():
                self.follow_definitions()
            else:
                self.refuse_unless_unused(pending)
        recalled.rewrite_annotations()
        for rule in self.rules:
            if not rule.is_posted:
                with self.posting(rule):
                    self.post_comparison(rule)

    def refuse_unless_unused(self, pending: list[FloatVariable]) -> None:
        for rule in self.rules:
            if not rule.is_posted and rule.name.removeprefix("float_") in NONLINEAR:
                raise self.refusals.nonlinear(rule.place)
        shown = self.refusals.in_outputs_or_objective()
        used = [x for x in pending if x in self.naming or x in shown]
        if used:
            raise self.refusals.continuous(used)
        for x in pending:
            ranges = x.domain.ranges if x.domain else [(0.0, 0.0)]
            inside = [min(max(low, 0.0), high) for low, high in ranges if low <= high]
            with self.declaring(x):
                self.settle(x, next(filter(isfinite, inside), 0.0))

    @contextmanager
    def posting(self, rule: Rule) -> Iterator[None]:
        constraint = self.target.take_up(rule.place)
        rule.is_posted = True
        try:
            yield
        except Nonlinear:
            raise self.refusals.nonlinear(rule.place) from None
        except Unscalable as error:
            raise self.refusals.unscalable(rule.place, error.variable) from None
        except OverflowError:
            raise self.refusals.unscalable(rule.place, None) from None
        except InputError as error:
            raise error.about(constraint.name, constraint.line) from None

    @contextmanager
    def declaring(self, x: FloatVariable) -> Iterator[None]:
        self.target.name, self.target.line, self.target.origin = x.name, x.line, None
        try:
            yield
        except (Unscalable, OverflowError):
            raise self.refusals.too_large(x) from None

    def queue_if_ready(self, rule: Rule) -> None:
        if rule.result is not None and not rule.missing:
            self.ready_functions.append(rule)
        elif rule.relation == "eq" and rule.condition is True and len(rule.missing) == 1:
            self.ready_equations.append(rule)

    def settle(self, x: FloatVariable, value: Value) -> None:
        self.values[x] = value
        if isinstance(value, Scaled):
            self.arithmetic.tolerate(value.error)
        if x.domain is not None:
            self.arithmetic.restrict(value, x.domain.ranges)
        for rule in self.naming.get(x, ()):
            del rule.missing[x]
            self.queue_if_ready(rule)

    def follow_definitions(self) -> None:
        while self.ready_functions or self.ready_equations:
            if self.ready_functions:
                self.apply(self.ready_functions.popleft())
                continue
            rule = self.ready_equations.popleft()
            x = next(iter(rule.missing), None)
            weight = _weight(rule.terms, x)
            if x is not None and weight.numerator:
                with self.posting(rule):
                    self.target.name = x.name
                    self.settle(x, self.solved(rule.terms, x, weight))

    def apply(self, rule: Rule) -> None:
        result = rule.result
        assert result is not None
        with self.posting(rule):
            if isinstance(result, FloatVariable):
                self.target.name = result.name
            value = self.functions.result(rule.name, rule.inputs)
            if isinstance(result, FloatVariable) and result not in self.values:
                self.settle(result, value)
            else:
                self.arithmetic.compare("eq", Sum([(ONE, value), (MINUS_ONE, self.value(result))]))

    def solved(self, terms: Terms, x: FloatVariable, weight: Number) -> Value:
        """What x must be for the terms to add up to 0, where `weight` is its coefficient."""
        factor = (-weight).reciprocal()
        others = [(a, self.value(y)) for a, y in terms if y is not x]
        if factor != ONE:
            others = [(a.times(factor), y) for a, y in others]
        value = self.arithmetic.value_of(Sum(others))
        if isinstance(value, Scaled) and value.error:
            self.arithmetic.tolerate(value.error * abs(weight.numerator / weight.denominator))
        return value

    def try_listed_values(self, x: FloatVariable) -> bool:
        """If its domain is single values, it is one of those."""
        domains = [] if x.domain is None else [x.domain.ranges]
        for ranges in (*domains, *(rule.ranges for rule in self.naming.get(x, ()))):
            if ranges is None or any(starmap(_is_interval, ranges)):
                continue
            values = [low for low, _ in ranges if isfinite(low)]
            with self.declaring(x):
                if len(values) <= 1:
                    self.settle(x, values[0] if values else 0.0)
                    return True
                listed, scale, error, _ = self.arithmetic.aligned(values)
                domain = IntSet.of(each for each in listed if isinstance(each, int))
                variable = self.target.variable(x.name, domain, False, x.is_introduced)
                self.settle(x, Scaled(variable, scale, error))
            return True
        return False

    @cached_property
    def clauses(self) -> Clauses:
        return Clauses(self.target.model.constraints)

    def try_cases(self, x: FloatVariable) -> bool:
        """If one of its conditional equations must hold, it is as the first that does says."""
        cases = [
            rule
            for rule in self.naming.get(x, ())
            if rule.relation == "eq" and len(rule.missing) == 1 and _weight(rule.terms, x).numerator
        ]
        conditions = [rule.condition for rule in cases]
        if not cases or not self.clauses.need_one_of(conditions):
            return False
        with self.declaring(x):
            values = [self.solved(rule.terms, x, _weight(rule.terms, x)) for rule in cases]
            first = self.target.integer(IntSet.between(1, len(cases)))
            self.target.post("fzn_solver_arg_max", conditions, 1, first)
            table = self.arithmetic.aligned(values)
            self.settle(x, self.functions.lookup("fzn_solver_element", (first, 1), table))
        return True

    def post_comparison(self, rule: Rule) -> None:
        if rule.ranges is not None:
            self.arithmetic.confine(self.value(rule.inputs[0]), rule.ranges)
            return
        truth = self.target.truth(rule.suffix, rule.condition)
        total = Sum([(coefficient, self.value(x)) for coefficient, x in rule.terms])
        self.arithmetic.compare(rule.relation, total, truth)


def _weight(terms: Terms, x: FloatVariable | None) -> Number:
    own = [coefficient for coefficient, y in terms if y is x]
    if len(own) == 1:
        return own[0]
    total = sum((each.fraction for each in own), Fraction(0))
    return Number(*total.as_integer_ratio(), is_exact=all(each.is_exact for each in own))


def _is_interval(low: float, high: float) -> bool:
    """The compiler's errors can put the two ends of one value apart, in either order."""
    if low < high and isclose(low, high, rel_tol=2 * MOST_NOISE):
        return number_of(low).fraction < number_of(high).fraction
    return low < high
