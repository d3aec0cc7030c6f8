"""The tables and the report of a results folder again, from its journal alone."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from fzn_solver.bench.analysis.curves import StreamMode
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import judge
from fzn_solver.bench.analysis.shortening import shortened
from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.problems import select_instances
from fzn_solver.bench.inputs.solvers import Spec, parse_spec
from fzn_solver.bench.journal import FILE_NAME, Journal, read_journal
from fzn_solver.bench.output.progress import warn
from fzn_solver.bench.output.publishing import publish
from fzn_solver.bench.output.results_csv import is_ours, write_csv
from fzn_solver.bench.output.tables import counted
from fzn_solver.bench.records import Instance, RunKey, Settings
from fzn_solver.bench.units import format_milliseconds


@dataclass(frozen=True)
class Redrawing:
    """The command line, parsed. What is None or empty is as the folder has it."""

    folder: Path
    out: Path | None
    time_limit_ms: int | None
    solver_specs: Sequence[str | Spec]
    seeds: int | None
    half: str | None
    families: Sequence[str]
    stream_mode: StreamMode | None
    #: So many of each family's first instances were only learnt from.
    warm_up: int


def redraw(request: Redrawing) -> tuple[Grid, Path]:
    """Gives what was compared, and the folder that it was written to."""
    journal = read_journal(request.folder)
    if journal.settings is None or not journal.runs:
        raise BenchError(f"{request.folder} holds no runs yet")
    scored = _after_warm_up(journal, request.warm_up)
    grid = _as_of(_grid(request, journal, journal.settings, scored), request)
    if request.stream_mode and len(grid.instances) < len(scored):
        raise BenchError(
            "--stream needs every instance, each run by every solver; give any --warm-up too"
        )
    if not request.stream_mode and (request.folder / "stores").is_dir():
        warn("add the --stream that these runs had, to draw their learning curves too")
    out = _destination(request, grid)
    write_csv(out / "results.csv", grid.rows.values(), journal.competitors, grid.settings)
    publish(out, grid, request.stream_mode)
    return grid, out


def _after_warm_up(journal: Journal, warm_up: int) -> list[Instance]:
    places: dict[str, Iterator[int]] = defaultdict(count)
    return [each for each in journal.instances.values() if next(places[each.family]) >= warm_up]


def _grid(request: Redrawing, journal: Journal, settings: Settings, scored: list[Instance]) -> Grid:
    """The instances that each of the solvers has run with each seed."""
    labels = _labels(request, journal)
    wanted = select_instances(scored, request.half, request.families)

    def whole(seeds: int) -> list[Instance]:
        runs = [(label, seed) for label in labels for seed in range(1, seeds + 1)]
        return [i for i in wanted if all(RunKey(i.name, *run) in journal.runs for run in runs)]

    most_seeds = max(key.seed for key in journal.runs if key.label in labels)
    seeds = request.seeds or max(range(1, most_seeds + 1), key=lambda n: n * len(whole(n)))
    instances = whole(seeds)
    if not instances:
        raise BenchError(
            f"no instance in {request.folder} was run by all of {', '.join(labels)} with "
            f"{counted(seeds, 'seed')}; choose fewer with --solver or --seeds"
        )
    if missing := len(wanted) - len(instances):
        warn(f"left out for lack of some runs: {counted(missing, 'instance')}")
    if not request.seeds and seeds < most_seeds:
        warn(f"left out for lack of some runs: the seeds above {seeds}")
    by_work = settings.work_limit is not None
    rows = judge(journal.instances, journal.runs.values(), journal.checks, by_work)
    competitors = [journal.competitors[label] for label in labels]
    return Grid(settings, instances, competitors, range(1, seeds + 1), rows)


def _labels(request: Redrawing, journal: Journal) -> list[str]:
    with_runs = {key.label for key in journal.runs}
    known = [label for label in journal.competitors if label in with_runs]

    def label_of(spec: str | Spec) -> str:
        if isinstance(spec, str):
            return spec if spec in known else parse_spec(spec).label
        return spec.label

    named = list(dict.fromkeys(map(label_of, request.solver_specs)))
    if unknown := [label for label in named if label not in known]:
        raise BenchError(
            f"{request.folder} has no runs of {unknown[0]!r}; its labels are {', '.join(known)}"
        )
    return named or known


def _as_of(grid: Grid, request: Redrawing) -> Grid:
    limit_ms, run_limit_ms = request.time_limit_ms, grid.settings.time_limit_ms
    if limit_ms is None or limit_ms == run_limit_ms:
        return grid
    if grid.settings.work_limit:
        raise BenchError(f"{request.folder} holds a race by work, so --time-limit means nothing")
    if limit_ms > run_limit_ms:
        raise BenchError(
            f"the runs in {request.folder} had {format_milliseconds(run_limit_ms)}, "
            "so --time-limit cannot be longer"
        )
    return replace(
        grid,
        settings=replace(grid.settings, time_limit_ms=limit_ms),
        rows={key: shortened(row, limit_ms / 1000) for key, row in grid.rows.items()},
        run_limit_ms=run_limit_ms,
    )


def _destination(request: Redrawing, grid: Grid) -> Path:
    out = request.out or request.folder
    if grid.run_limit_ms and not request.out:
        out /= f"at-{format_milliseconds(grid.settings.time_limit_ms)}"
    if out.exists() and not out.is_dir():
        raise BenchError(f"--out must name a folder, and {out} is a file")
    if (out / FILE_NAME).exists():
        if grid.run_limit_ms or not out.samefile(request.folder):
            raise BenchError(f"{out} holds results that this would hide; choose another --out")
    elif (out / "results.csv").exists() and not is_ours(out / "results.csv"):
        raise BenchError(f"{out} has a results.csv that bench did not write; choose another --out")
    out.mkdir(parents=True, exist_ok=True)
    return out
