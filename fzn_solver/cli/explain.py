"""`fzn-solver explain`: why a model has no solution."""

import argparse
import os
import time

from fzn_solver.bench.signals import stop_on_signals
from fzn_solver.cli.arguments import duration
from fzn_solver.cli.configuration import solver_configuration
from fzn_solver.cli.streams import EXIT_FAILURE, print_error, print_output
from fzn_solver.errors import InputError
from fzn_solver.explaining.explainer import Explainer, Problem
from fzn_solver.explaining.report import conflict_text, drop_text

#: The least seconds before a line of progress, and between two. A log gets fewer than a terminal.
TERMINAL_PAUSE, LOG_PAUSE = 1, 5


def main(argv: list[str]) -> int:
    arguments = _parser().parse_intermixed_args(argv)
    problem = Problem(arguments.files, assignments=arguments.data, folders=arguments.folders)
    seconds = None if arguments.time_limit is None else arguments.time_limit / 1000
    try:
        with stop_on_signals() as signalled:
            explainer = Explainer(problem, solver_configuration(), seconds)
            printer = _Printer(explainer, arguments.quiet)
            for _ in explainer.watch():
                if signalled.is_set():
                    explainer.stop.request()
                printer.update()
    except InputError as error:
        print_error(f"fzn-solver explain: {error.message}")
        return EXIT_FAILURE
    except MemoryError:
        print_error("fzn-solver explain: out of memory")
        printer.finish()
        return EXIT_FAILURE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print_error(f"fzn-solver explain: {place}{error.strerror or error}")
        return EXIT_FAILURE
    printer.finish()
    return 0


class _Printer:
    """Prints the conflict as soon as it is minimal: the set to drop may take far longer."""

    def __init__(self, explainer: Explainer, is_quiet: bool) -> None:
        self.explainer, self.is_quiet = explainer, is_quiet
        self.pause = TERMINAL_PAUSE if os.isatty(2) else LOG_PAUSE
        self.told, self.told_at = "", explainer.started
        self.warning_count = 0
        self.has_printed_conflict = False

    def update(self) -> None:
        explainer, now = self.explainer, time.monotonic()
        self.print_warnings()
        if explainer.explanation.is_minimal:
            self.print_conflict()
        if (
            not self.is_quiet
            and explainer.progress != self.told
            and now > self.told_at + self.pause
        ):
            self.told, self.told_at = explainer.progress, now
            print_error(f"{now - explainer.started:6.1f} s  {self.told}")

    def finish(self) -> None:
        self.print_warnings()
        self.print_conflict()
        print_output(drop_text(self.explainer.explanation))

    def print_warnings(self) -> None:
        for warning in self.explainer.explanation.warnings[self.warning_count :]:
            self.warning_count += 1
            print_error(f"Warning: {warning}")

    def print_conflict(self) -> None:
        if not self.has_printed_conflict:
            self.has_printed_conflict = True
            print_output(conflict_text(self.explainer.explanation))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-solver explain",
        description="Say why a MiniZinc model has no solution: a minimal set of its constraints "
        "that conflict, and a smallest set to drop. Ctrl-C prints the best so far.",
    )
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="the model (.mzn) and its data (.dzn, .json)")
    add(
        "-D",
        "--cmdline-data",
        dest="data",
        action="append",
        default=[],
        metavar="DATA",
        help='assignments, such as "n = 8;"',
    )
    add(
        "-I",
        "--search-dir",
        dest="folders",
        action="append",
        default=[],
        metavar="DIR",
        help="look for included files here too",
    )
    add(
        "-t",
        "--time-limit",
        type=duration,
        metavar="TIME",
        help="stop after this, such as 10s or 2m, with the best so far",
    )
    add("-q", "--quiet", action="store_true", help="show no progress")
    return parser
