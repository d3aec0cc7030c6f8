"""What each constraint means, in plain Python: the oracle for tests and for checking solutions.

Each module of this package covers one family. A public function defined in one of them is the
definition of the FlatZinc constraint of the same name, so a new family needs no registration.
Arguments are values: ints, bools, fractions, `IntSet`s and flat lists. A Boolean may be 0 or 1.
"""

import importlib
import inspect
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fractions import Fraction

Definition = Callable[..., bool]


@cache
def base_definitions() -> Mapping[str, Definition]:
    """Every definition by constraint name, without the derived `_reif` and `_imp` forms."""
    found: dict[str, Definition] = {}
    for entry in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{entry.name}")
        for name, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ != module.__name__ or name.startswith("_"):
                continue
            if name in found:
                raise ValueError(f"{name} is defined twice, the second time in {module.__name__}")
            found[name] = function
    return found


@cache
def definition(name: str) -> Definition:
    """The function that decides the named constraint. Raises `KeyError` if there is none."""
    definitions = base_definitions()
    if name in definitions:
        return definitions[name]
    base_name, _, form = name.rpartition("_")
    if base_name not in definitions or form not in ("reif", "imp"):
        raise KeyError(name)
    base = definitions[base_name]
    if form == "reif":
        return lambda *args: base(*args[:-1]) == bool(args[-1])
    return lambda *args: not args[-1] or base(*args[:-1])


def holds(name: str, args: Sequence[Any]) -> bool:
    """Whether the named constraint is true of these values."""
    return definition(name)(*args)


def holds_within(name: str, args: Sequence[Any], slack: "Fraction") -> bool:
    """The same for a constraint on floats, where a comparison may be wrong by the slack."""
    definitions = base_definitions()
    if name in definitions:
        return definitions[name](*args, slack=slack)
    base_name, _, form = name.rpartition("_")
    if args[-1]:
        return definitions[base_name](*args[:-1], slack=slack)
    return form == "imp" or not definitions[base_name](*args[:-1], slack=-slack)
