"""The rival `cp-sat`: MiniZinc's own, or else the `ortools` package behind our front end."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from fzn_solver.bench import cpsat
from fzn_solver.bench.cpsat.flags import EXTRA_FLAGS, FEWEST_WORKERS, STANDARD_FLAGS
from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs import configurations
from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.cpsat_library import write_library
from fzn_solver.bench.inputs.toolchain import find_driver

NAMES = ("cp-sat", "cpsat")
#: Names a Python that has `ortools`, which is then used even if MiniZinc has a CP-SAT.
PYTHON_VARIABLE = "FZN_SOLVER_ORTOOLS_PYTHON"
SCRIPT = str(Path(cpsat.__file__).absolute().with_name("__main__.py"))
#: The translation may take this long, free of charge.
ALLOWANCE_SECONDS = 120

FRONT_END_NOTE = (
    "This CP-SAT is the ortools package behind fzn-solver's own FlatZinc front end, which lacks "
    "the FlatZinc presolve of MiniZinc's CP-SAT. Its start-up and its translation in Python are "
    "not counted in its time."
)
WORKERS_NOTE = (
    f"With -p from 2 to {FEWEST_WORKERS - 1}, this CP-SAT runs {FEWEST_WORKERS} workers, "
    "on whatever cores there are."
)

_ID = "org.fznsolver.cp-sat"
#: OR-Tools has registered itself under each of these.
_REGISTERED_IDS = ("cp-sat", "com.google.ortools.sat", "com.google.or-tools")
#: The front end calls a layer of `ortools` that changes between releases.
_RELEASE = "9.15"
_ASK_VERSION = "import importlib.metadata as m; print(m.version('ortools'))"


def find(library: Path) -> Configuration:
    """If the front end is needed, its library is written to `library`."""
    chosen = os.environ.get(PYTHON_VARIABLE)
    if not chosen:
        for identifier in _REGISTERED_IDS:
            if registered := configurations.from_registry(identifier):
                return registered
    python = shutil.which(os.path.expanduser(chosen)) if chosen else sys.executable
    if python is None:
        raise BenchError(f"{PYTHON_VARIABLE} is {chosen!r}, which is not a program")
    fields = {
        "id": _ID,
        "name": "CP-SAT (ortools package)",
        "version": _ortools_version(python),
        "stdFlags": list(STANDARD_FLAGS),
        "extraFlags": list(map(list, EXTRA_FLAGS)),
    }
    write_library(library, find_driver().parsed_version)
    return Configuration(fields, (os.path.abspath(python), "-P", SCRIPT), library)


def notes(configuration: Configuration, flags: Sequence[str]) -> tuple[str, ...]:
    if configuration.id != _ID:
        return ()
    threads = re.search(r"(?:^| )(?:-p|--parallel) (\d+)", " ".join(flags))
    is_raised = threads and 1 < int(threads[1]) < FEWEST_WORKERS
    return (FRONT_END_NOTE, WORKERS_NOTE) if is_raised else (FRONT_END_NOTE,)


def allowance(configuration: Configuration) -> float:
    """The seconds that a solver gets for translating, on top of the time limit."""
    return ALLOWANCE_SECONDS if configuration.id == _ID else 0


def _ortools_version(python: str) -> str:
    """Asked of another process, as this one may hold `highspy`."""
    command = [python, "-P", "-c", _ASK_VERSION]
    version = subprocess.run(command, capture_output=True, text=True).stdout.strip()
    if not version.startswith(f"{_RELEASE}."):
        raise BenchError(
            f"cp-sat needs MiniZinc's own CP-SAT, or ortools {_RELEASE} on Python 3.11 or later, "
            f"and {python} has {f'ortools {version}' if version else 'no ortools'}: install "
            f"fzn-solver with its extra, pip install '.[cpsat]', or set {PYTHON_VARIABLE}"
        )
    return version
