"""`fzn-solver doctor`: whether MiniZinc finds and can run this installation."""

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from fzn_solver import __version__
from fzn_solver.cli.configuration import FILE_NAME, configuration_text
from fzn_solver.cli.minizinc_version import PATIENCE_SECONDS, version_in, writes_json
from fzn_solver.cli.register import user_solver_directory
from fzn_solver.cli.streams import EXIT_FAILURE, print_output

OLDEST_MINIZINC = (2, 6)
_MODEL = "var 1..9: x; var 1..9: y; constraint x * y = 35 /\\ x < y; solve maximize y;"


class Ailment(Exception):
    """What is wrong, and how to put it right."""


def main(argv: list[str]) -> int:
    description = "Check that MiniZinc finds this installation, and say how to fix it if not."
    argparse.ArgumentParser("fzn-solver doctor", description=description).parse_args(argv)
    try:
        for finding in _examine():
            print_output(f"ok       {finding}\n")
    except Ailment as ailment:
        problem, cure = ailment.args
        print_output(f"PROBLEM  {problem}\nTo fix   {cure}\n")
        return EXIT_FAILURE
    return 0


def _examine() -> Iterator[str]:
    try:
        import_module("fzn_solver.engine.search")
    except ImportError as error:
        cure = "run `make build` in a checkout, or install it again"
        raise Ailment(f"the compiled engine does not load: {error}", cure) from None
    yield f"fzn-solver {__version__} in {Path(__file__).parents[1]}"

    cure = "install MiniZinc 2.6 or later, and put `minizinc` on the PATH"
    if not shutil.which("minizinc"):
        raise Ailment("minizinc is not on the PATH", cure)
    version = version_in(_minizinc(cure, "--version"))
    if version is None:
        raise Ailment("MiniZinc has an unknown version", cure)
    number = ".".join(map(str, version))
    if version < OLDEST_MINIZINC:
        raise Ailment(f"MiniZinc has version {number}", cure)
    yield f"MiniZinc version {number} at {shutil.which('minizinc')}"

    yield f"registered in {_registration(number, writes_json(version))}"

    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "trial.mzn")
        model.write_text(_MODEL)
        cure = "install fzn-solver again, and register it"
        answer = _minizinc(cure, "--solver", "fzn-solver", str(model))
    if "y = 7;" not in answer:
        raise Ailment(f"a small model gave {answer!r}", cure)
    yield "a small model is solved through MiniZinc"


def _registration(number: str, wants_json: bool) -> Path:
    own = json.loads(configuration_text(wants_json=wants_json))
    if not wants_json:
        # MiniZinc does not list a file that it rejects, so look where `register` puts them.
        for file in _usual_files():
            if "inputType" in _fields_of(file):
                problem = f"{file} is for MiniZinc 2.8 or later, and {number} rejects it"
                raise Ailment(problem, _register_command(file))
    listing = _minizinc("mend the file that it names", "--solvers-json")
    files = [
        Path(solver["extraInfo"]["configFile"])
        for solver in json.loads(listing, strict=False)
        if solver["id"] == own["id"]
    ]
    if not files:
        raise Ailment("MiniZinc does not know fzn-solver", _register_command())
    for file in files:
        found = _fields_of(file)
        if found == own:
            continue
        if found.get("executable") != own["executable"]:
            state = "is for another installation"
        elif found == json.loads(configuration_text(wants_json=False)):
            state = f"is for an older MiniZinc: {number} can send JSON, which wide domains need"
        else:
            state = "is out of date"
        raise Ailment(f"{file} {state}", _register_command(file))
    return files[0]


def _usual_files() -> list[Path]:
    folders = filter(None, os.environ.get("MZN_SOLVER_PATH", "").split(os.pathsep))
    return [Path(folder, FILE_NAME) for folder in (*folders, str(user_solver_directory()))]


def _fields_of(file: Path) -> dict[str, Any]:
    try:
        fields = json.loads(file.read_bytes())
    except (OSError, ValueError):
        return {}
    return fields if isinstance(fields, dict) else {}


def _register_command(file: Path | None = None) -> str:
    place = [] if file is None else ["--dir", str(file.parent)]
    return shlex.join([sys.executable, "-m", "fzn_solver", "register", *place])


def _minizinc(cure: str, *arguments: str) -> str:
    try:
        done = subprocess.run(
            ["minizinc", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=PATIENCE_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Ailment(f"minizinc does not run: {error}", cure) from None
    if done.returncode:
        raise Ailment(f"minizinc {arguments[0]} failed: {done.stderr.strip()}", cure)
    return done.stdout
