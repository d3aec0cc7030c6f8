"""A solution in dzn form, rewritten as a model file that fixes it."""

import re
from collections.abc import Collection

_ASSIGNMENT = re.compile(r"^(\w+|'[^'\n]+') =\s*(.*?);$", re.MULTILINE | re.DOTALL)
_OBJECTIVE = "_objective"


def parse_solution(text: str, ignored: Collection[str]) -> dict[str, str]:
    return {name: value for name, value in _ASSIGNMENT.findall(text) if name not in ignored}


def has_floats(values: dict[str, str]) -> bool:
    return any(re.search(r"\d\.\d|\de[-+]\d", value) for value in values.values())


def as_assignments(values: dict[str, str]) -> str:
    """Quick to check, as MiniZinc evaluates most constraints on the spot."""
    return "".join(
        f"{'constraint ' if name == _OBJECTIVE else ''}{name} = {value};\n"
        for name, value in values.items()
    )


def as_constraints(values: dict[str, str]) -> str:
    """Slower, but `lb`, `ub` and `dom` in the model mean what they meant in the run."""
    lines = []
    for name, value in values.items():
        if not re.match(r"\[|array\dd\(", value):
            lines.append(f"constraint {name} = ({value});\n")
        elif not re.search(r"\[[\s|]*\]\)?$", value):
            lines.append(f"constraint array1d({name}) = array1d({value});\n")
    return "".join(lines)
