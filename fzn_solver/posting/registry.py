"""The table from a constraint's name to its argument types and the function that posts it."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple, TypeVar

Function = TypeVar("Function", bound=Callable[..., object])

# In the order they are searched, so that a model imports few families that it does not use.
FAMILIES = (
    "fzn_solver.posting.constraints.arithmetic",
    "fzn_solver.posting.constraints.element",
    "fzn_solver.posting.constraints.all_different",
    "fzn_solver.posting.constraints.scheduling",
    "fzn_solver.posting.constraints.table",
    "fzn_solver.posting.constraints.regular",
    "fzn_solver.posting.constraints.counting",
    "fzn_solver.posting.constraints.order",
    "fzn_solver.posting.constraints.routing",
    "fzn_solver.posting.constraints.packing",
    "fzn_solver.posting.constraints.graphs",
)


class Entry(NamedTuple):
    #: One letter an argument: i int, s set, v var int, b var bool; a capital for an array of them.
    signature: str
    function: Callable[..., object]


_entries: dict[str, list[Entry]] = {}


def posts(name: str, signature: str) -> Callable[[Function], Function]:
    """Register `function(builder, *arguments)`. It raises `InputError` for malformed arguments."""

    def decorate(function: Function) -> Function:
        _entries.setdefault(name, []).append(Entry(signature, function))
        return function

    return decorate


def find(name: str) -> list[Entry]:
    """The entries of a name, one for each number of arguments."""
    for family in FAMILIES:
        if name in _entries:
            break
        import_module(family)
    return _entries.get(name, [])


def signatures_of(name: str) -> list[str]:
    return [entry.signature for entry in find(name)]


def all_entries() -> dict[str, list[Entry]]:
    for family in FAMILIES:
        import_module(family)
    return dict(_entries)
