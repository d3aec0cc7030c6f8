"""Which solvers check whose solutions."""

from dataclasses import dataclass, replace
from pathlib import Path

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs import configurations, gecode
from fzn_solver.bench.inputs.configurations import Configuration


@dataclass(frozen=True)
class Checker:
    """Only a `trusted` checker's search can condemn a solution."""

    configuration: Configuration
    trusted: bool

    @property
    def name(self) -> str:
        return self.configuration.name


def available_checkers(own: Configuration, scratch: Path) -> list[Checker]:
    """Gecode, over the standard library and then over its own, and our solver."""
    ours = Checker(_with_standard_library(own), trusted=False)
    try:
        installed = configurations.from_registry("gecode")
    except BenchError:
        installed = None
    if installed is None or not installed.command:
        return [ours]
    fair, _ = gecode.make_fair(installed, scratch / "checker-library")
    return [Checker(_with_standard_library(fair), trusted=True), Checker(fair, trusted=True), ours]


def checkers_for(author: Configuration, checkers: list[Checker]) -> tuple[Checker, ...]:
    """Other solvers first. A trusted author has the last word, but not over its own library."""
    others = [checker for checker in checkers if not _same_solver(checker.configuration, author)]
    itself = [checker for checker in checkers if checker.trusted and checker not in others]
    return (*others, *itself[:1])


def _same_solver(one: Configuration, other: Configuration) -> bool:
    return one.id == other.id or one.command == other.command


def _with_standard_library(configuration: Configuration) -> Configuration:
    fields = {name: value for name, value in configuration.fields.items() if name != "mznlib"}
    return replace(configuration, fields=fields, library=None)
