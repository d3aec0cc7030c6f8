"""`fzn-solver bench`: compare solvers on MiniZinc models."""

import argparse
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING

from fzn_solver.bench.errors import BenchError, Interrupted
from fzn_solver.cli.arguments import count, duration, megabytes, work
from fzn_solver.cli.configuration import data_directory, solver_configuration
from fzn_solver.cli.streams import (
    EXIT_FAILURE,
    EXIT_INTERRUPTED,
    EXIT_USAGE,
    print_error,
    print_output,
)

if TYPE_CHECKING:
    from fzn_solver.bench.analysis.grid import Grid
    from fzn_solver.bench.inputs.solvers import Spec

_EXAMPLES = """\
examples:
  fzn-solver bench model.mzn a.dzn b.dzn --time-limit 10s --out results/
  fzn-solver bench benchmarks/rcpsp --solver gecode --solver "plain=fzn-solver --nogoods none"
  fzn-solver bench list.tsv --half develop --work-limit 3 --seeds 3 --solvers solvers.txt
  fzn-solver bench --redraw results/ --time-limit 2s

The same command resumes where it stopped. Exit status: 0 done, 1 a wrong answer or a solver that
failed on every run, 2 bad input, 130 interrupted.
"""
#: The options that mean something with --redraw.
_FOR_REDRAWING = {
    "redraw",
    "out",
    "time_limit",
    "solver",
    "seeds",
    "half",
    "family",
    "stream",
    "warm_up",
}


def main(argv: list[str]) -> int:
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    if not (arguments.paths or arguments.redraw):
        parser.error("name a model, a folder of benchmarks or a list, or give --redraw")
    try:
        if os.name != "posix":
            raise BenchError("this command needs Linux, macOS or WSL")
        return _redraw(arguments) if arguments.redraw else _benchmark(arguments)
    except BenchError as error:
        print_error(f"fzn-solver bench: {error}")
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print_error(f"fzn-solver bench: {place}{error.strerror or error}")
    except (Interrupted, KeyboardInterrupt):
        print_error("fzn-solver bench: stopped; the same command goes on from here")
        return EXIT_INTERRUPTED
    return EXIT_USAGE


def _benchmark(arguments: argparse.Namespace) -> int:
    if arguments.scheduler and arguments.jobs:
        raise BenchError("--jobs is for this machine; with --scheduler the workers' threads decide")
    if arguments.scheduler and arguments.stream:
        raise BenchError("--stream keeps its stores on this machine, so it cannot use --scheduler")
    if arguments.learn_budget and not arguments.stream:
        raise BenchError("--learn-budget needs --stream")
    if arguments.warm_up and not arguments.stream:
        raise BenchError("--warm-up needs --stream")
    if arguments.freeze and arguments.stream != "chain":
        raise BenchError("--freeze needs --stream chain")
    if arguments.work_limit and arguments.stream:
        raise BenchError("--stream learns by the clock, so it cannot use --work-limit")
    if arguments.scheduler and arguments.cache:
        raise BenchError("--cache is for this machine; with --scheduler each worker keeps its own")
    # Imported here, so that --help and usage errors do not wait for the libraries.
    from fzn_solver.bench.experiment import Request, run_benchmark
    from fzn_solver.bench.inputs.configurations import from_fields
    from fzn_solver.bench.streaming import STREAM_SPECS, Streaming

    specs = _specs(arguments)
    units = arguments.work_limit
    time_limit_ms = arguments.time_limit or (60_000 + round(20_000 * units) if units else 10_000)
    check_limit_ms = arguments.check_time_limit or (10_000 if units else 60_000)
    streaming = None
    if arguments.stream:
        budget_ms = arguments.learn_budget or 2 * time_limit_ms
        streaming = Streaming(
            arguments.stream, budget_ms / 1000, arguments.freeze, arguments.warm_up or 0
        )
    request = Request(
        paths=arguments.paths,
        solver_specs=specs or (STREAM_SPECS if streaming else ()),
        out=arguments.out or Path("results"),
        time_limit_ms=time_limit_ms,
        memory_limit_mb=arguments.memory_limit,
        seeds=arguments.seeds or 1,
        jobs=arguments.jobs or 1,
        scheduler=arguments.scheduler,
        check_limit_ms=None if arguments.no_check else check_limit_ms,
        discarded=arguments.discard,
        streaming=streaming,
        work_limit=units,
        flatten_once=arguments.flatten_once,
        cache=arguments.cache,
        half=arguments.half,
        families=arguments.family,
        root=arguments.root,
    )
    own = from_fields(json.loads(solver_configuration()), data_directory("msc"))
    return _conclude(run_benchmark(request, own), request.out, arguments)


def _redraw(arguments: argparse.Namespace) -> int:
    if arguments.paths:
        raise BenchError("--redraw takes its instances from the folder; use --half or --family")
    for name, value in vars(arguments).items():
        if value and name not in _FOR_REDRAWING:
            raise BenchError(f"--redraw makes no runs, so it cannot use --{name.replace('_', '-')}")
    from fzn_solver.bench.redrawing import Redrawing, redraw

    request = Redrawing(
        folder=arguments.redraw,
        out=arguments.out,
        time_limit_ms=arguments.time_limit,
        solver_specs=_specs(arguments),
        seeds=arguments.seeds,
        half=arguments.half,
        families=arguments.family,
        stream_mode=arguments.stream,
        warm_up=arguments.warm_up or 0,
    )
    return _conclude(*redraw(request), arguments)


def _specs(arguments: argparse.Namespace) -> "list[str | Spec]":
    from fzn_solver.bench.inputs.solver_lists import read_solver_list

    return [
        spec
        for given in arguments.solver
        for spec in (read_solver_list(given) if isinstance(given, Path) else [given])
    ]


def _conclude(grid: "Grid", out: Path, arguments: argparse.Namespace) -> int:
    plots = ", cactus.svg and learning.svg" if arguments.stream else " and cactus.svg"
    print_output(f"Wrote results.csv, report.html, tables.md, tables.tex{plots} in {out}\n")
    broken = grid.labels_that_never_ran()
    for label in broken:
        print_error(f"fzn-solver bench: every run of {label!r} ended in an error")
    return EXIT_FAILURE if broken or any(row.faulty for row in grid.compared_rows()) else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fzn-solver bench",
        description="Run solvers side by side, check their answers and write a report.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "paths",
        nargs="*",
        type=Path,
        metavar="PATH",
        help="a model followed by its data files, a folder of benchmarks, or a list (.tsv, .csv)",
    )
    add(
        "--solver",
        action="append",
        default=[],
        metavar='"[LABEL=]SOLVER [FLAGS]"',
        help="a solver's name, cp-sat or an .msc file; repeat it (default: fzn-solver -f, gecode)",
    )
    add(
        "--solvers",
        action="append",
        dest="solver",
        type=Path,
        metavar="FILE",
        help="a file with a solver on each line, written as for --solver",
    )
    add(
        "--root",
        type=Path,
        metavar="FOLDER",
        help="where a list's paths start (default: beside it)",
    )
    add("--half", metavar="NAME", help="only the rows of a list that have this in the column half")
    add("--family", action="append", default=[], metavar="NAME", help="only these; repeat it")
    add(
        "--time-limit",
        "-t",
        type=duration,
        metavar="DURATION",
        help="for each run, with flattening: 500ms, 10s, 2m; a bare number is ms (default: 10s)",
    )
    add(
        "--work-limit",
        type=work,
        metavar="UNITS",
        help="race by work, which repeats exactly; the time limit is then only a safety net",
    )
    add(
        "--flatten-once",
        action="store_true",
        help="run solvers on cached FlatZinc, and count time from after flattening",
    )
    add(
        "--cache", type=Path, metavar="FOLDER", help="for that FlatZinc (default: the user's cache)"
    )
    add(
        "--memory-limit",
        type=megabytes,
        metavar="SIZE",
        help="for each run: 500MB, 4GB; a bare number is MB (default: none)",
    )
    add("--seeds", type=count, metavar="N", help="run with seeds 1 to N (default: 1)")
    add("--jobs", "-j", type=count, metavar="N", help="runs at a time (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler")
    add(
        "--out",
        type=Path,
        metavar="FOLDER",
        help="where results are kept (default: results)",
    )
    add(
        "--redraw",
        type=Path,
        metavar="FOLDER",
        help="report on these results with no new runs, or as of a shorter --time-limit",
    )
    add("--no-check", action="store_true", help="do not give solutions back to MiniZinc")
    add(
        "--check-time-limit",
        type=duration,
        metavar="DURATION",
        help="for checking each solution (default: 60s, or 10s with --work-limit)",
    )
    add(
        "--discard",
        action="append",
        default=[],
        metavar="LABEL",
        help="first drop this solver's results from the folder, say after rebuilding it",
    )
    add(
        "--stream",
        choices=("families", "listed", "chain"),
        help="solvers with --continuous learn after each solve: afresh for each family, shuffled"
        " or as listed, or in one chain",
    )
    add(
        "--learn-budget",
        type=duration,
        metavar="DURATION",
        help="in a stream, for learning from each instance (default: twice the time limit)",
    )
    add(
        "--warm-up",
        type=count,
        metavar="N",
        help="in a stream, the first N instances of each family are only learnt from, not scored",
    )
    add(
        "--freeze",
        action="append",
        default=[],
        metavar="LABEL",
        help="in a chain, this solver learns from the first family only",
    )
    return parser
