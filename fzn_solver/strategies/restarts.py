"""Sequences of cutoffs."""

from collections.abc import Iterator
from itertools import count, repeat

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Annotation

LARGEST_CUTOFF = 2**62


def luby(scale: int) -> Iterator[int]:
    """1, 1, 2, 1, 1, 2, 4, ... times the scale, by Knuth's reluctant doubling."""
    block, term = 1, 1
    while True:
        yield scale * term
        block, term = (block + 1, 1) if block & -block == term else (block, 2 * term)


def geometric(base: float, scale: int) -> Iterator[int]:
    cutoff = float(scale)
    while True:
        yield int(cutoff)
        cutoff = min(cutoff * base, LARGEST_CUTOFF)


def annotated_cutoffs(annotation: Annotation, keeps_nogoods: bool) -> Iterator[int] | None:
    """The cutoffs of a `restart_*` annotation; None for no restarts."""
    name, arguments = annotation
    if name == "restart_none":
        return None
    if len(arguments) != (2 if name == "restart_geometric" else 1):
        raise InputError(f"{name} has the wrong number of arguments")
    base, scale = arguments[0] if len(arguments) == 2 else 1, arguments[-1]
    if not isinstance(scale, int) or scale < 1:
        raise InputError(f"the scale of {name} must be a positive integer")
    if not isinstance(base, int | float) or base < 1:
        raise InputError(f"the base of {name} must be at least 1")
    if name == "restart_luby":
        return luby(scale)
    if name == "restart_linear":
        return count(scale, scale)
    if base > 1:
        return geometric(base, scale)
    # With nothing kept between runs, a constant cutoff could repeat one run for ever.
    return repeat(scale) if keeps_nogoods else geometric(1.01, scale)
