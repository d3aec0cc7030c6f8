"""A solution in dzn form, rewritten as a model file that fixes it."""

import re
from collections.abc import Collection

from fzn_solver.bench.records import TOLERANCE

_ASSIGNMENT = re.compile(r"^(\w+|'[^'\n]+') =\s*(.*?);$", re.MULTILINE | re.DOTALL)
_FLOAT = re.compile(r"\d\.\d|\de[-+]\d")
_ARRAY = re.compile(r"\[|array\dd\(")
#: Optional values, tuples and records.
_COMPOUND = re.compile(r"<>|(?<!\w)\(")
OBJECTIVE = "_objective"


def parse_solution(text: str, ignored: Collection[str]) -> dict[str, str]:
    return {name: value for name, value in _ASSIGNMENT.findall(text) if name not in ignored}


def has_floats(values: dict[str, str]) -> bool:
    return any(map(_FLOAT.search, values.values()))


def as_assignments(values: dict[str, str]) -> str:
    """Quick to check, as MiniZinc evaluates most constraints on the spot."""
    return "".join(
        _constraint(name, value) if name == OBJECTIVE else f"{name} = {value};\n"
        for name, value in values.items()
    )


def as_constraints(values: dict[str, str]) -> str:
    """Slower, but floats get some slack, and `lb`, `ub` and `dom` mean what they did in the run."""
    return "".join(_constraint(name, value) for name, value in values.items())


def _constraint(name: str, value: str) -> str:
    is_array = _ARRAY.match(value)
    if is_array and re.search(r"\[[\s|]*\]\)?$", value):
        return ""
    xs, given = (f"array1d({side})" if is_array else f"[{side}]" for side in (name, value))
    if _FLOAT.search(value) and not _COMPOUND.search(value):
        return f"constraint {_near(xs, given)};\n"
    return f"constraint {xs} = {given};\n" if is_array else f"constraint {name} = ({value});\n"


def _near(xs: str, given: str) -> str:
    """The local names are quoted, so that they hide none of the model's."""
    x, value = "'bench xs'['bench i']", "'bench given'['bench i']"
    slack = f"{TOLERANCE} * max(1.0, abs({value}))"
    return (
        f"let {{ array[int] of var float: 'bench xs' = {xs};"
        f" array[int] of float: 'bench given' = {given} }}"
        " in forall('bench i' in index_set('bench given'))"
        f"({x} >= {value} - {slack} /\\ {x} <= {value} + {slack})"
    )
