"""What a model with `on_restart` asks of the search."""

from collections.abc import Callable
from typing import NamedTuple

from fzn_solver.flatzinc.model import Annotation, Operand
from fzn_solver.flatzinc.on_restart import PREFIX, check_arguments
from fzn_solver.options.settings import Settings

#: These search outside the model's restarts, so they could not keep to the values given there.
DISPLACED_FLAGS = {
    "free_search": "-f",
    "free_with": "--free-with",
    "free_without": "--free-without",
    "free_share": "--free-share",
    "lns": "--lns",
    "threads": "-p",
    "deep": "--deep",
    "continuous": "--continuous",
    "decompose": "--decompose",
}


class OnRestart(NamedTuple):
    """The last operand of each is an *input*: a variable that gets its value at each restart."""

    statuses: list[Operand]
    #: Pairs of a variable and the input that recalls its value.
    last_values: list[tuple[Operand, Operand]]
    solution_values: list[tuple[Operand, Operand]]
    draws: list[tuple[int, int, Operand]]
    #: No inputs: the search is over when one of these is 1.
    markers: list[Operand]

    @property
    def operands(self) -> list[Operand]:
        paired = (x for pair in (*self.last_values, *self.solution_values) for x in pair)
        return [*self.statuses, *paired, *(x for _, _, x in self.draws), *self.markers]


def read_on_restart(annotations: list[Annotation]) -> OnRestart:
    for annotation in annotations:
        check_arguments(annotation)
    statuses, last_values, solution_values, draws, markers = (
        [each.args for each in annotations if each.name == PREFIX + name]
        for name in ("status", "last_val", "sol", "uniform", "complete")
    )
    return OnRestart(
        [x for (x,) in statuses], last_values, solution_values, draws, [x for (x,) in markers]
    )


def without_displaced_flags(settings: Settings, warn: Callable[[str], None]) -> Settings:
    plain = Settings()
    for field, flag in DISPLACED_FLAGS.items():
        is_one_thread = field == "threads" and settings.threads <= 1
        if getattr(settings, field) != getattr(plain, field) and not is_one_thread:
            warn(f"{flag} has no effect because on_restart steers the search")
    for role in ("score", "neighbourhood"):
        if getattr(settings.plugins, role) is not None:
            warn(f"--{role} has no effect because on_restart steers the search")
    settings = settings._replace(plugins=settings.plugins._replace(score=None, neighbourhood=None))
    if settings.plugins.neighbourhood is not None:
        warn("--neighbourhood has no effect because on_restart steers the search")
        settings = settings._replace(plugins=settings.plugins._replace(neighbourhood=None))
    return settings._replace(**{field: getattr(plain, field) for field in DISPLACED_FLAGS})
