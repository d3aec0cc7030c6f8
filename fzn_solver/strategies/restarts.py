"""Sequences of cutoffs."""

from collections.abc import Iterator
from itertools import chain, count, repeat
from typing import NamedTuple, cast

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Annotation
from fzn_solver.settings import Restart, RestartUnit, Settings
from fzn_solver.strategies.strategy import Cutoff

LARGEST_CUTOFF = 2**62


class Scheme(NamedTuple):
    kind: Restart
    scale: int = 100
    unit: RestartUnit = "failures"
    base: float = 1.1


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


def are_restarts_given(settings: Settings) -> bool:
    is_named = (settings.restart, settings.restart_unit) != ("auto", "auto")
    return bool(
        is_named or settings.restart_scale or settings.restart_base or settings.plugins.cutoffs
    )


def cutoffs(default: Scheme, settings: Settings) -> Iterator[Cutoff | None]:
    """Those of the scheme, with what the settings change in it."""
    unit = default.unit if settings.restart_unit == "auto" else settings.restart_unit
    if settings.plugins.cutoffs is not None:
        return chain((_checked(size, unit) for size in settings.plugins.cutoffs()), repeat(None))
    kind = default.kind if settings.restart == "auto" else settings.restart
    if settings.restart == "auto" and settings.restart_base:
        kind = "geometric"
    elif settings.restart == "auto" and kind == "none" and settings.restart_scale:
        kind = "luby"
    if kind == "none":
        return repeat(None)
    scale, base = settings.restart_scale or default.scale, settings.restart_base or default.base
    if kind == "luby":
        sizes = luby(scale)
    elif kind == "linear":
        sizes = count(scale, scale)
    elif kind == "geometric" and base > 1:
        sizes = geometric(base, scale)
    elif settings.nogoods != "none" and unit == "failures":
        sizes = repeat(scale)
    else:
        # A run that is sure of no nogood could be repeated for ever at a constant cutoff.
        sizes = geometric(1.01, scale)
    return (Cutoff(size, unit) for size in sizes)


def _checked(size: int, unit: RestartUnit) -> Cutoff:
    if not size >= 1:
        raise ValueError(f"a cutoff must be at least 1, not {size!r}")
    return Cutoff(int(min(size, LARGEST_CUTOFF)), unit)


def annotated_scheme(annotation: Annotation) -> Scheme:
    name, arguments = annotation
    kind = cast("Restart", name.removeprefix("restart_"))
    if kind == "none":
        return Scheme(kind)
    if len(arguments) != (2 if kind == "geometric" else 1):
        raise InputError(f"{name} has the wrong number of arguments")
    scale = arguments[-1]
    if not isinstance(scale, int) or scale < 1:
        raise InputError(f"the scale of {name} must be a positive integer")
    if kind != "geometric":
        return Scheme(kind, scale)
    if not isinstance(arguments[0], int | float) or arguments[0] < 1:
        raise InputError(f"the base of {name} must be at least 1")
    return Scheme(kind, scale, base=arguments[0])
