"""`fzn-solver register`: put the solver configuration where MiniZinc looks for it."""

import argparse
import os
import shlex
import shutil
from pathlib import Path

from fzn_solver.cli.configuration import FILE_NAME, solver_configuration
from fzn_solver.cli.streams import EXIT_FAILURE, print_error, print_output


def main(argv: list[str]) -> int:
    arguments = _parser().parse_args(argv)
    directory = arguments.dir or user_solver_directory()
    target = Path(os.path.expanduser(directory)).absolute() / FILE_NAME
    try:
        if arguments.remove:
            _remove(target)
        else:
            _write(target)
    except OSError as error:
        action = "remove" if arguments.remove else "write"
        print_error(f"fzn-solver: cannot {action} {target}: {error.strerror}: {error.filename}")
        return EXIT_FAILURE
    return 0


def user_solver_directory() -> Path:
    return Path.home() / ".minizinc" / "solvers"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-solver register",
        description=f"Write {FILE_NAME}, so that `minizinc --solver fzn-solver` runs this copy.",
    )
    parser.add_argument("--dir", help="where to put it (default: ~/.minizinc/solvers)")
    parser.add_argument("--remove", action="store_true", help="delete it instead")
    return parser


def _write(target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    # By way of a draft, so that a MiniZinc that is starting never reads half a file.
    draft = target.with_suffix(f".{os.getpid()}.tmp")
    try:
        draft.write_text(solver_configuration(), "utf-8", "surrogateescape")
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    print_output(f"Wrote {target}\n")
    if target.parent != user_solver_directory():
        search_path = shlex.quote(str(target.parent))
        print_output(f"MiniZinc finds it with: export MZN_SOLVER_PATH={search_path}\n")
    if not shutil.which("minizinc"):
        print_error("fzn-solver: warning: minizinc is not on the PATH; install MiniZinc to use it")


def _remove(target: Path) -> None:
    try:
        target.unlink()
    except FileNotFoundError:
        print_output(f"Nothing to remove: {target} does not exist\n")
    else:
        print_output(f"Removed {target}\n")
