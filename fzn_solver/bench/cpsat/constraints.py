"""From a FlatZinc constraint to CP-SAT's. The relations, which may be reified, are here."""

import itertools
import math
import re
from typing import Any, NamedTuple

from fzn_solver.bench.cpsat.arithmetic import FUNCTIONS
from fzn_solver.bench.cpsat.global_constraints import GLOBALS
from fzn_solver.bench.cpsat.model import Model
from fzn_solver.bench.cpsat.terms import Terms, Unsupported, Var, complement, values_of

_COMPARISON = re.compile(r"(?:int|bool)_(lin_)?(eq|ne|le|lt|ge|gt)")
_UNREIFIED = FUNCTIONS | GLOBALS
#: With this many arguments, the last is the result.
_WITH_RESULT = {"array_bool_and": 2, "array_bool_or": 2, "bool_and": 3, "bool_or": 3, "bool_xor": 3}
_LARGEST_TABLE = 200_000


class _Condition(NamedTuple):
    """The literals under which a relation must hold, and must fail."""

    when: int | None = None
    unless: int | None = None


def post(model: Model, name: str, arguments: list[Any], annotations: str) -> None:
    if name in _UNREIFIED:
        _UNREIFIED[name](model, *arguments)
        return
    relation, condition = name.removesuffix("_reif").removesuffix("_imp"), _Condition()
    if relation != name or _WITH_RESULT.get(name) == len(arguments):
        literal = model.index(arguments.pop())
        condition = _Condition(literal, None if name.endswith("_imp") else ~literal)
    if relation in ("bool_not", "bool_xor", "bool_ne"):
        model.linear([1, 1], arguments, "eq", 1, condition.when)
        if condition.unless is not None:
            model.linear([1, -1], arguments, "eq", 0, condition.unless)
    elif name == "int_lin_eq" and "::domain" in annotations and _is_index(model, *arguments[:2]):
        _index_as_table(model, *arguments)
    elif match := _COMPARISON.fullmatch(relation):
        weights, xs, c = arguments if match[1] else ([1, -1], arguments, 0)
        if type(c) is Var:
            weights, xs, c = [*weights, -1], [*xs, c], 0
        model.linear(weights, xs, match[2], c, *condition)
    elif relation == "bool_clause":
        positive, negative = ([model.index(x) for x in side] for side in arguments)
        _connective(model, "or", [*positive, *(~x for x in negative)], condition)
    elif relation in _WITH_RESULT:
        xs = arguments[0] if relation.startswith("array") else arguments
        _connective(model, relation.rpartition("_")[2], [model.index(x) for x in xs], condition)
    elif name in ("array_bool_xor", "array_bool_xor_reif"):
        negated_result = [] if condition.unless is None else [condition.unless]
        model.post(f"bool_xor{{literals:{[*map(model.index, arguments[0]), *negated_result]}}}")
    elif relation == "set_in":
        model.within(arguments[0], arguments[1], condition.when)
        if condition.unless is not None:
            model.within(arguments[0], complement(arguments[1]), condition.unless)
    else:
        raise Unsupported(f"the constraint {name}")


def _connective(model: Model, kind: str, literals: Terms, condition: _Condition) -> None:
    model.post(f"bool_{kind}{{literals:{literals}}}", condition.when)
    if condition.unless is not None:
        dual = "or" if kind == "and" else "and"
        model.post(f"bool_{dual}{{literals:{[~x for x in literals]}}}", condition.unless)


def _is_index(model: Model, weights: Terms, xs: Terms) -> bool:
    """Whether a sum is how MiniZinc indexes an array of two or three dimensions."""
    if len(xs) not in (3, 4) or weights[-1] != -1:
        return False
    domains = map(model.domain, xs[:-1])
    return math.prod(domain[-1] - domain[0] + 1 for domain in domains) <= _LARGEST_TABLE


def _index_as_table(model: Model, weights: Terms, xs: Terms, c: int) -> None:
    """A sum would be propagated on its bounds only."""
    cells: list[int] = []
    for row in itertools.product(*(values_of(model.domain(x)) for x in xs[:-1])):
        cells += (*row, sum(map(int.__mul__, weights, row)) - c)
    model.table(xs, cells)
