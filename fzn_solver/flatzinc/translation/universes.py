"""Finds which elements a set may have, where its declaration does not say."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from fzn_solver.flatzinc.intset import INFINITY, IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import SetVariable


def is_finite(values: IntSet) -> bool:
    return not values or (values.low > -INFINITY and values.high < INFINITY)


def bound_sets(constraints: Sequence[Constraint], checkpoint: Callable[[], None]) -> None:
    """Give each infinite domain the first finite one that follows from the constraints."""
    has_changed = True
    while has_changed:
        checkpoint()
        has_changed = False
        for constraint in constraints:
            for inner, outers in _coverings(constraint.name, constraint.args):
                if isinstance(inner, SetVariable) and not is_finite(inner.domain):
                    cover = IntSet.covering(pair for x in outers for pair in _most(x).ranges)
                    if is_finite(inner.domain & cover):
                        inner.domain &= cover
                        has_changed = True


def _most(x: SetVariable | Variable | IntSet | int) -> IntSet:
    if isinstance(x, int):
        return IntSet.between(x, x)
    return x if isinstance(x, IntSet) else x.domain


def _coverings(name: str, args: tuple[Any, ...]) -> Iterator[tuple[object, Sequence[Any]]]:
    """Sets, each with others that cover it between them."""
    if name in ("set_eq", "set_subset"):
        yield args[0], [args[1]]
    if name in ("set_eq", "set_superset"):
        yield args[1], [args[0]]
    if name in ("set_intersect", "set_diff"):
        yield args[2], [args[0]]
    if name == "set_intersect":
        yield args[2], [args[1]]
    if name in ("set_union", "set_symdiff"):
        yield args[2], args[:2]
    if name == "set_union":
        yield from ((x, [args[2]]) for x in args[:2])
    if name.endswith(("set_element", "_set_union", "set_of_values")):
        yield args[-1], args[-2]
    if name in ("fzn_solver_set_union", "fzn_solver_set_partition"):
        yield from ((x, [args[1]]) for x in args[0])
    if name == "fzn_solver_set_channel":
        indices = IntSet.between(args[1], args[1] + len(args[0]) - 1)
        yield from ((x, [indices]) for x in args[2])
