"""`fzn-solver learn`: use idle time on past instances."""

import argparse
import os
import sqlite3
import sys
from math import inf
from typing import TYPE_CHECKING, NoReturn

from fzn_solver.bench.errors import BenchError, Interrupted
from fzn_solver.bench.signals import stop_on_signals
from fzn_solver.cli.arguments import count, duration
from fzn_solver.cli.streams import (
    EXIT_FAILURE,
    EXIT_INTERRUPTED,
    EXIT_USAGE,
    print_error,
    print_output,
)
from fzn_solver.learned.continuous.store import copies, instances, solves
from fzn_solver.learned.continuous.store.database import (
    Location,
    StoreError,
    check_whole,
    forget,
    locate,
    opened,
)
from fzn_solver.learned.continuous.store.migration import migrate

if TYPE_CHECKING:
    from fzn_solver.training.exploration import Findings
    from fzn_solver.training.plans.trainer import Lesson

WATCH_SECONDS = 1.0
#: The searches run at 19. This process holds the store's lock at times, and must not starve then.
NICENESS = 10


def main(argv: list[str]) -> NoReturn:
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.scheduler and arguments.jobs:
        parser.error("--jobs is for this machine; with --scheduler the workers' threads decide")
    # A fit may have been left behind in its thread, and must not meet the interpreter's shutdown.
    os._exit(_perform(arguments))


def _perform(arguments: argparse.Namespace) -> int:
    location = locate(arguments.store)
    if not (arguments.watch or os.path.lexists(location.path) or os.path.isfile(location.folder)):
        print_output(f"There is no store at {location.path} yet. Solve with --continuous first.\n")
        return 0
    try:
        with opened(location) as database:
            check_whole(database)
            if arguments.forget:
                return _forget(location, database, arguments.yes)
            migrate(database)
            solves.expire(database)
            status = 0 if arguments.status else _learn(location, database, arguments)
            _print_status(location, database)
            return status
    except StoreError as error:
        print_error(f"fzn-solver learn: {location.explain(error)}")
        return EXIT_FAILURE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print_error(f"fzn-solver learn: {place}{error.strerror or error}")
        return EXIT_FAILURE
    except BenchError as error:
        print_error(f"fzn-solver learn: {error}")
        return EXIT_USAGE
    except (Interrupted, KeyboardInterrupt):
        print_error("fzn-solver learn: stopped; what was found so far is kept")
        return EXIT_INTERRUPTED


def _forget(location: Location, database: sqlite3.Connection, is_confirmed: bool) -> int:
    if not is_confirmed:
        print_output(f"Delete all instances, solutions and lessons in {location.path}? [y/N] ")
        answer = sys.stdin.buffer.readline() if sys.stdin else b""
        if answer.strip().lower() not in (b"y", b"yes"):
            print_output("Nothing was deleted.\n")
            return EXIT_FAILURE
    forget(database)
    print_output("The store is empty.\n")
    return 0


def _learn(location: Location, database: sqlite3.Connection, arguments: argparse.Namespace) -> int:
    from joblib import cpu_count

    from fzn_solver.bench.output.progress import show_progress
    from fzn_solver.bench.running.pools import open_pool
    from fzn_solver.training.learner import Learner
    from fzn_solver.training.plans.trainer import Trainer

    os.nice(NICENESS)
    limit = inf if arguments.time_limit is None else arguments.time_limit / 1000
    jobs = arguments.jobs or cpu_count()
    crashes = []

    def tell(found: "Findings") -> None:
        if found.has_crashed:
            crashes.append(f"the trials of instance {found.instance} failed: {found.remark}")
        advance(_describe(found))

    def tell_lesson(lesson: "Lesson") -> None:
        if lesson.crash:
            crashes.append(f"a trial of a plan failed: {lesson.crash}")
        advance(lesson.text)

    with open_pool(jobs, arguments.scheduler) as pool, stop_on_signals() as stop:
        learner = Learner(location, database, stop, arguments.budget / 1000, limit)
        while True:
            heats = {
                (copy.model, 0 if copy.is_withheld else copy.solve)
                for copy in copies.every(database)
                if copy.is_new
            }
            due = len(heats) + len(instances.waiting(database))
            with show_progress("Learning", 0, due) as advance:
                Trainer(learner).train(pool, tell_lesson)
                learner.explore_queue(pool, tell)
            learner.refit(validates=True)
            if not (arguments.watch and learner.may_explore) or stop.wait(WATCH_SECONDS):
                break
    if stop.is_set():
        raise Interrupted
    for crash in crashes:
        print_error(f"fzn-solver learn: {crash}")
    return EXIT_FAILURE if crashes else 0


def _describe(found: "Findings") -> str:
    positive = sum(trial.improved for trial in found.trials)
    parts = [f"{len(found.trials)} examples, {positive} positive", found.remark]
    if not found.is_finished:
        parts.append("it stays queued")
    return f"instance {found.instance}: {'; '.join(filter(None, parts))}"


def _print_status(location: Location, database: sqlite3.Connection) -> None:
    from fzn_solver.training.status import status

    print_output("".join(f"{name + ':':<18}{text}\n" for name, text in status(location, database)))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-solver learn",
        description="Try other plans on the instances that were solved with --continuous.",
        allow_abbrev=False,
    )
    add, add_mode = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("--store", default="", metavar="DIR", help="(default: in the user's data directory)")
    add("--time-limit", "-t", type=duration, metavar="DURATION", help="for it all: 30s, 10m, 2h")
    add(
        "--budget",
        type=duration,
        default="1m",
        metavar="DURATION",
        help="of processor time for each instance; 20 times a usual solve is good (default: 1m)",
    )
    add(
        "--jobs",
        "-j",
        type=count,
        metavar="N",
        help="instances at a time (default: each usable core)",
    )
    add("--scheduler", metavar="ADDRESS", help="send the instances to this Dask scheduler")
    add_mode("--watch", action="store_true", help="wait for new instances, until stopped")
    add_mode("--status", action="store_true", help="show what was learnt, and what it saved")
    add_mode("--forget", action="store_true", help="empty the store, after asking")
    add("--yes", action="store_true", help="do not ask")
    return parser
