"""Sequences of cutoffs."""

from collections.abc import Iterator
from itertools import chain, count, repeat

from fzn_solver.options.restarts import Restarts
from fzn_solver.options.settings import RestartUnit
from fzn_solver.strategies.strategy import Cutoff

LARGEST_CUTOFF = 2**62


def luby(scale: int = 1) -> Iterator[int]:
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


def cutoffs(restarts: Restarts) -> Iterator[Cutoff | None]:
    kind, scale, unit, base, own = restarts
    if own is not None:
        return chain((_checked(size, unit) for size in own()), repeat(None))
    if kind == "none":
        return repeat(None)
    sizes = {
        "luby": luby(scale),
        "linear": count(scale, scale),
        "geometric": geometric(base, scale),
        "constant": repeat(scale),
    }
    return (Cutoff(size, unit) for size in sizes[kind])


def _checked(size: int, unit: RestartUnit) -> Cutoff:
    if not size >= 1:
        raise ValueError(f"a cutoff must be at least 1, not {size!r}")
    return Cutoff(int(min(size, LARGEST_CUTOFF)), unit)
