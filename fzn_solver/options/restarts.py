"""Which sequence of cutoffs a search has."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from fzn_solver.options.settings import Restart, RestartUnit, Settings


class Restarts(NamedTuple):
    kind: Restart
    scale: int = 100
    unit: RestartUnit = "failures"
    base: float = 1.1
    #: A user's own cutoffs, which take the place of the kind.
    own: Callable[[], Iterable[int]] | None = None


NO_RESTARTS = Restarts("none")


def are_restarts_given(settings: Settings) -> bool:
    is_named = (settings.restart, settings.restart_unit) != ("auto", "auto")
    return bool(
        is_named or settings.restart_scale or settings.restart_base or settings.plugins.cutoffs
    )


def adjusted(default: Restarts, settings: Settings) -> Restarts:
    """A method's own restarts, with what the settings change in them."""
    unit = default.unit if settings.restart_unit == "auto" else settings.restart_unit
    kind = default.kind if settings.restart == "auto" else settings.restart
    if settings.restart == "auto" and settings.restart_base:
        kind = "geometric"
    elif settings.restart == "auto" and kind == "none" and settings.restart_scale:
        kind = "luby"
    scale, base = settings.restart_scale or default.scale, settings.restart_base or default.base
    if kind == "geometric" and base <= 1:
        kind = "constant"
    if kind == "constant" and (settings.nogoods == "none" or unit == "nodes"):
        # A run that is sure of no nogood could be repeated for ever at a constant cutoff.
        kind, base = "geometric", 1.01
    return Restarts(kind, scale, unit, base, settings.plugins.cutoffs)
