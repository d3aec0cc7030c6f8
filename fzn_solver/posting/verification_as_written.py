"""`--check` for floats and sets: holds a solution to the constraints before their translation."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import isfinite
from typing import Any

from fzn_solver.definitions import holds, holds_within
from fzn_solver.errors import SolverFault
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import FloatVariable, SetVariable
from fzn_solver.flatzinc.translation.cells import Scaled
from fzn_solver.flatzinc.translation.numbers import MOST_NOISE, SHORT_DIGITS
from fzn_solver.flatzinc.translation.record import Translation


def verify_as_written(translation: Translation, values: Sequence[int]) -> None:
    """A constraint on short decimals must hold exactly, unless the model has been rounded."""
    known: dict[object, Any] = {
        x: Fraction(values[cell.variable.index], cell.scale)
        if isinstance(cell, Scaled)
        else cell.value([values[y.index] for y in cell.operands])
        for x, cell in translation.cells.items()
    }

    # These have been through binary arithmetic, whatever they look like.
    computed = {x for x, value in known.items() if type(value) is float}

    def value_of(argument: Any) -> Any:  # noqa: ANN401 (any FlatZinc expression)
        if isinstance(argument, list):
            return [value_of(element) for element in argument]
        if isinstance(argument, FloatVariable | SetVariable):
            return known[argument]
        return values[argument.index] if isinstance(argument, Variable) else argument

    domains = [
        Constraint("float_dom", (x, x.domain.ends()), "", x.line)
        for x in known
        if isinstance(x, FloatVariable) and x.domain is not None
    ]
    for constraint in (*translation.constraints, *domains):
        name, arguments = constraint.name, value_of(list(constraint.args))
        if "float" in name:
            slack = Fraction(translation.tolerance)
            if any(x in computed or _is_long(x) for x in _flat(list(constraint.args))):
                slack += _noise(name, _decimals(arguments))
            is_kept = holds_within(name, _decimals(arguments), slack)
        else:
            is_kept = holds(name, arguments)
        if not is_kept:
            raise SolverFault(f"--check found a solution that breaks {name}", constraint.line)


def _decimals(argument: Any) -> Any:  # noqa: ANN401
    if isinstance(argument, list):
        return [_decimals(element) for element in argument]
    return Fraction(repr(argument)) if type(argument) is float and isfinite(argument) else argument


def _flat(arguments: list[Any]) -> Iterator[Any]:
    for argument in arguments:
        yield from argument if isinstance(argument, list) else [argument]


def _is_long(x: object) -> bool:
    return type(x) is float and float(f"{x:.{SHORT_DIGITS - 1}e}") != x


def _noise(name: str, arguments: list[Any]) -> Fraction:
    """What the reading of constants that are not short decimals may account for."""
    if name.startswith("float_lin"):
        arguments = [arguments[2], *(a * x for a, x in zip(*arguments[:2], strict=True))]
    size = sum(abs(x) for x in _flat(arguments) if type(x) is not float)
    return Fraction(2 * MOST_NOISE) * Fraction(1 + size)
