"""The table from a constraint's name to its argument types and the function that posts it."""

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple, TypeVar

Function = TypeVar("Function", bound=Callable[..., object])

# In the order they are searched, so that a model imports few families that it does not use.
FAMILIES = (
    "fzn_solver.network.lowering",
    "fzn_solver.network.post.arithmetic",
    "fzn_solver.network.post.element",
    "fzn_solver.network.post.distinctness",
    "fzn_solver.network.post.scheduling",
    "fzn_solver.network.post.table",
    "fzn_solver.network.post.languages",
    "fzn_solver.network.post.counting",
    "fzn_solver.network.post.order",
    "fzn_solver.network.post.routing",
    "fzn_solver.network.post.packing",
)


class Entry(NamedTuple):
    #: One letter an argument: i int, s set, v var int, b var bool; a capital for an array of them.
    signature: str
    function: Callable[..., object]
    #: Whether the function returns a normal form, instead of posting.
    lowers: bool


_entries: dict[str, list[Entry]] = {}


def register(name: str, entry: Entry) -> None:
    _entries.setdefault(name, []).append(entry)


def posts(name: str, signature: str) -> Callable[[Function], Function]:
    """Register `function(builder, *arguments)`. It raises `InputError` for malformed arguments."""

    def decorate(function: Function) -> Function:
        register(name, Entry(signature, function, lowers=False))
        return function

    return decorate


def find(name: str) -> list[Entry]:
    """The entries of a name, one for each number of arguments."""
    for family in FAMILIES:
        if name in _entries:
            break
        import_module(family)
    return _entries.get(name, [])


def all_entries() -> dict[str, list[Entry]]:
    for family in FAMILIES:
        import_module(family)
    return dict(_entries)
