"""Which solvers check whose solutions."""

from dataclasses import dataclass, replace
from pathlib import Path

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs import configurations, gecode
from fzn_solver.bench.inputs.configurations import Configuration


@dataclass(frozen=True)
class Checker:
    """Only a `trusted` checker's search can condemn a solution.

    `declarations` are those of our annotations, which a model may use and no checker's library has.
    """

    configuration: Configuration
    trusted: bool
    declarations: str = ""

    @property
    def name(self) -> str:
        return self.configuration.name


def available_checkers(own: Configuration, scratch: Path) -> list[Checker]:
    """Gecode, over the standard library and then over its own, and our solver."""
    annotations = own.library and own.library / "fzn_solver_annotations.mzn"
    declarations = annotations.read_text(encoding="utf-8") if annotations else ""
    ours = Checker(_with_standard_library(own), trusted=False, declarations=declarations)
    try:
        installed = configurations.from_registry("gecode")
    except BenchError:
        installed = None
    if installed is None or not installed.command:
        return [ours]
    fair, _ = gecode.make_fair(installed, scratch / "checker-library")
    gecodes = (_with_standard_library(fair), fair)
    return [*(Checker(each, trusted=True, declarations=declarations) for each in gecodes), ours]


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
