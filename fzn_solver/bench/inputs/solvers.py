"""From `--solver "[LABEL=]SOLVER [FLAGS]"` to a solver that is ready to run."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from fzn_solver.bench.cpsat.flags import ALLOWANCE
from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs import configurations, cpsat, gecode
from fzn_solver.bench.inputs.builds import build_digest, python_files
from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.flags import WORK_LIMIT, extra_flags, split_flags
from fzn_solver.bench.inputs.our_annotations import with_our_annotations
from fzn_solver.bench.inputs.toolchain import ask_minizinc
from fzn_solver.bench.records import Competitor

OWN_NAME = "fzn-solver"
DEFAULT_SPECS = (f"{OWN_NAME}={OWN_NAME} -f", "gecode")

_RESERVED_FLAGS = {
    "use bench's own --time-limit": (
        f"-t --time-limit --solver-time-limit --fzn-time-limit {ALLOWANCE}"
    ),
    "use --seeds": "-r --seed --random-seed",
    "bench asks for one solution, or for each improving one": (
        "-a --all --all-solns --all-solutions --all-satisfaction -n --num-solutions "
        "-a-o --all-opt --all-optimal -n-o --num-opt-solutions"
    ),
    "bench reads the output itself": "-o --output-to-file --output-mode -c --compile --solver",
}


class Spec(NamedTuple):
    label: str
    #: A registered name, or a file.
    name: str
    flags: tuple[str, ...]


@dataclass(frozen=True)
class Solver:
    competitor: Competitor
    configuration: Configuration


def prepare_solvers(specs: Sequence[str | Spec], own: Configuration, scratch: Path) -> list[Solver]:
    """Everything that can be found wrong with a solver before a run is found here."""
    solvers: dict[str, Solver] = {}
    for number, spec in enumerate(specs):
        label, name, flags = parse_spec(spec) if isinstance(spec, str) else spec
        if label in solvers:
            raise BenchError(f'two solvers are labelled {label!r}; write --solver "LABEL={name}"')
        library = scratch / f"library-{number}"
        configuration, notes = gecode.make_fair(_find(name, own, library), library)
        configuration = with_our_annotations(configuration, library)
        _require_accepted(label, configuration, flags, scratch)
        if missing := [file for file in python_files(flags) if not Path(file).is_file()]:
            raise BenchError(f"the solver {label!r} needs {missing[0]}, but there is no such file")
        competitor = Competitor(
            label=label,
            name=configuration.name,
            version=configuration.version,
            flags=flags,
            build=build_digest(configuration, flags),
            notes=notes + cpsat.notes(configuration, flags),
        )
        solvers[label] = Solver(competitor, configuration)
    return list(solvers.values())


def parse_spec(spec: str) -> Spec:
    labelled = re.match(r"\s*((?:(?!\s-)[^=])+)=", spec)
    try:
        words = shlex.split(spec[labelled.end() :] if labelled else spec)
    except ValueError as error:
        raise BenchError(f"cannot read --solver {spec!r}: {str(error).lower()}") from None
    if not words or not words[0] or words[0].startswith(("-", "=")):
        raise BenchError(f"--solver {spec!r} names no solver")
    name, *flags = words
    for advice, reserved in _RESERVED_FLAGS.items():
        if flag := next((flag for flag in flags if flag in reserved.split()), None):
            raise BenchError(f"--solver {spec!r} cannot have {flag}: {advice}")
    short_name = Path(name).stem if name.endswith(".msc") else name
    label = labelled[1].strip() if labelled else " ".join([short_name, *flags])
    if not label or not label.isprintable():
        raise BenchError(f"--solver {spec!r} needs a printable label")
    return Spec(label, name, tuple(flags))


def require_work_limit(solvers: Sequence[Solver]) -> None:
    for solver in solvers:
        label = solver.competitor.label
        if WORK_LIMIT not in extra_flags(solver.configuration):
            raise BenchError(
                f"{label!r} does not declare {WORK_LIMIT}, so it can be raced only by time; "
                "choose the solvers with --solver"
            )
        if any(flag.partition("=")[0] == WORK_LIMIT for flag in solver.competitor.flags):
            raise BenchError(f"{label!r} cannot have {WORK_LIMIT}: bench gives each the same")


def require_flatzinc(solvers: Sequence[Solver]) -> None:
    for solver in solvers:
        configuration = solver.configuration
        if not configuration.command or not configuration.fields.get("supportsFzn", True):
            raise BenchError(
                f"--flatten-once: {solver.competitor.label!r} is not a program that reads FlatZinc"
            )
        split_flags(solver.competitor.flags, configuration)


def _find(name: str, own: Configuration, library: Path) -> Configuration:
    if name in (OWN_NAME, own.id):
        return own
    if name.lower() in cpsat.NAMES:
        return cpsat.find(library)
    if name.endswith(".msc"):
        return configurations.from_file(Path(name).expanduser())
    configuration = configurations.from_registry(name)
    if configuration is None:
        names = ", ".join(sorted({OWN_NAME, cpsat.NAMES[0], *configurations.registered_names()}))
        raise BenchError(f"MiniZinc has no solver {name!r}; give an .msc file or one of: {names}")
    if configuration.version == "<unknown version>":
        raise BenchError(f"MiniZinc knows of {name!r} but cannot find it on this machine")
    return configuration


def _require_accepted(
    label: str, configuration: Configuration, flags: Sequence[str], scratch: Path
) -> None:
    model = scratch / "trial.mzn"
    model.write_text("var bool: x; solve satisfy;")
    answer = ask_minizinc(
        "--solver", configuration.selector(scratch), "--model-check-only", model, *flags
    )
    if answer.returncode != 0:
        lines = (answer.stderr.strip() or "it gave no reason").splitlines()
        reason = next((line for line in lines if "error" in line.lower()), lines[0])
        raise BenchError(f"MiniZinc rejects the solver {label!r}: {reason.strip()}")
