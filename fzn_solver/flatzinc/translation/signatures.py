"""The constraints on floats and sets, and the types of their arguments."""

from math import isfinite, isnan
from typing import Any

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import FloatVariable, SetVariable

#: A signature has one of these letters for each argument, and a capital for an array of them.
KINDS = {
    "b": "a Boolean",
    "c": "a finite float constant",
    "e": "a float constant",
    "f": "a float",
    "i": "an integer constant",
    "s": "a constant set of integers",
    "v": "an integer",
    "z": "a set of integers",
}
NONLINEAR = [
    *("sqrt", "exp", "ln", "log2", "log10", "sin", "cos", "tan", "asin", "acos", "atan"),
    *("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
]


def _with_conditions(signatures: dict[str, str]) -> dict[str, str]:
    return {
        name + suffix: signature + "b" * bool(suffix)
        for name, signature in signatures.items()
        for suffix in ("", "_reif", "_imp")
    }


ON_FLOATS = {
    **_with_conditions({f"float_{op}": "ff" for op in ("eq", "ne", "le", "lt")}),
    **_with_conditions({f"float_lin_{op}": "CFf" for op in ("eq", "ne", "le", "lt")}),
    **{f"float_{op}": "fff" for op in ("plus", "times", "div", "pow", "min", "max")},
    **{f"float_{op}": "ff" for op in ("abs", *NONLINEAR)},
    "int2float": "vf",
    "float_in": "fee",
    "float_dom": "fE",
    "array_float_minimum": "fF",
    "array_float_maximum": "fF",
    "array_float_element": "vCf",
    "array_var_float_element": "vFf",
    "fzn_solver_float_element": "viFf",
    "fzn_solver_float_element2d": "viviiFf",
}
ON_SETS = {
    **_with_conditions({f"set_{op}": "zz" for op in ("eq", "ne", "le", "lt")}),
    **_with_conditions({"set_subset": "zz", "set_superset": "zz", "set_in": "vz"}),
    **{f"set_{op}": "zzz" for op in ("union", "intersect", "diff", "symdiff")},
    "set_card": "zv",
    "array_set_element": "vSz",
    "array_var_set_element": "vZz",
    "fzn_solver_set_of_values": "Vz",
    "fzn_solver_set_union": "Zz",
    "fzn_solver_set_disjoint": "Z",
    "fzn_solver_set_partition": "Zs",
    "fzn_solver_set_channel": "ViZi",
}


def split(name: str) -> tuple[str, str]:
    """The predicate, and `_reif`, `_imp` or nothing."""
    stem, _, last = name.rpartition("_")
    return (stem, f"_{last}") if last in ("reif", "imp") else (name, "")


class Checker:
    def __init__(self) -> None:
        self.checked_arrays: set[tuple[int, str]] = set()

    def check(self, constraint: Constraint, signature: str) -> None:
        if len(constraint.args) != len(signature):
            raise InputError(f"expected {len(signature)} arguments, found {len(constraint.args)}")
        for place, kind in enumerate(signature):
            argument = constraint.args[place]
            if kind.islower():
                if not _fits(argument, kind):
                    raise InputError(f"argument {place + 1} must be {KINDS[kind]}")
            elif (id(argument), kind) not in self.checked_arrays:
                each = kind.lower()
                if type(argument) is not list or not all(_fits(x, each) for x in argument):
                    wanted = f"an array, with {KINDS[each]} at each index"
                    raise InputError(f"argument {place + 1} must be {wanted}")
                self.checked_arrays.add((id(argument), kind))


def _fits(argument: Any, kind: str) -> bool:  # noqa: ANN401 (any FlatZinc expression)
    given = type(argument)
    if given is SetVariable:
        return kind == "z"
    if given is Variable:
        return kind == ("b" if argument.is_bool else "v")
    if given is FloatVariable:
        return kind == "f"
    if given is float:
        return not isnan(argument) if kind == "e" else kind in "cf" and isfinite(argument)
    if given is int:
        return kind in "cefiv"
    return kind == "b" if given is bool else given is IntSet and kind in "sz"
