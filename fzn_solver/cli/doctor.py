"""`fzn-solver doctor`: whether MiniZinc finds and can run this installation."""

import argparse
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from fzn_solver import __version__
from fzn_solver.cli.configuration import solver_configuration
from fzn_solver.cli.streams import EXIT_FAILURE, print_output

OLDEST_MINIZINC = (2, 6)
PATIENCE_SECONDS = 60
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
    version = re.search(r"version (\d+)\.(\d+)\S*", _minizinc(cure, "--version"))
    if version is None or (int(version[1]), int(version[2])) < OLDEST_MINIZINC:
        raise Ailment(f"MiniZinc has {version[0] if version else 'an unknown version'}", cure)
    yield f"MiniZinc {version[0].rstrip(',')} at {shutil.which('minizinc')}"

    yield f"registered in {_registration()}"

    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "trial.mzn")
        model.write_text(_MODEL)
        cure = "install fzn-solver again, and register it"
        answer = _minizinc(cure, "--solver", "fzn-solver", str(model))
    if "y = 7;" not in answer:
        raise Ailment(f"a small model gave {answer!r}", cure)
    yield "a small model is solved through MiniZinc"


def _registration() -> Path:
    own = json.loads(solver_configuration())
    register = f"{shlex.quote(sys.executable)} -m fzn_solver register"
    listing = _minizinc("mend the file that it names", "--solvers-json")
    files = [
        Path(solver["extraInfo"]["configFile"])
        for solver in json.loads(listing, strict=False)
        if solver["id"] == own["id"]
    ]
    if not files:
        raise Ailment("MiniZinc does not know fzn-solver", register)
    for file in files:
        try:
            found = json.loads(file.read_bytes())
        except (OSError, ValueError):
            found = {}
        if found != own:
            is_ours = found.get("executable") == own["executable"]
            state = "is out of date" if is_ours else "is for another installation"
            raise Ailment(f"{file} {state}", f"{register} --dir {shlex.quote(str(file.parent))}")
    return files[0]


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
