"""`report.html`, one file that needs no network and no scripts, and the plots that stand alone."""

import base64
import platform
from collections.abc import Sequence
from pathlib import Path

import jinja2

import fzn_solver
from fzn_solver.bench.analysis.arms import arm_accounts, arm_shares
from fzn_solver.bench.analysis.curves import StreamMode, learning_curves
from fzn_solver.bench.analysis.duels import Duel, duels
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.analysis.phases import steering_share, time_split
from fzn_solver.bench.analysis.quality import quality
from fzn_solver.bench.analysis.standings import Standing, standings
from fzn_solver.bench.output import plots, tables
from fzn_solver.bench.output.files import write_whole
from fzn_solver.bench.output.instance_table import instance_legend, instance_table
from fzn_solver.bench.output.tables import Table, number, optional
from fzn_solver.bench.records import Instance
from fzn_solver.bench.units import format_milliseconds


def write_report(
    folder: Path,
    grid: Grid,
    overall: Sequence[Standing],
    pairs: Sequence[Duel],
    stream_mode: StreamMode | None = None,
) -> None:
    cactus = plots.cactus(grid)
    write_whole(folder / "cactus.svg", cactus)
    curves = (
        plots.closed_by_place(grid, learning_curves(grid, stream_mode)) if stream_mode else None
    )
    if curves:
        write_whole(folder / "learning.svg", curves)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["data_url"] = _data_url
    page = environment.get_template("report.html.j2").render(
        titles=list(map(grid.title, grid.labels)),
        headline=tables.headline(grid),
        wrong_answers=tables.wrong_answers(grid),
        refuted_answers=tables.refuted_answers(grid),
        failed_runs=tables.failed_runs(grid),
        caveats=tables.caveats(grid),
        measure="work" if grid.settings.work_limit else "time",
        standings=_with_incomplete_points(grid, overall),
        quality=tables.quality_table(grid, overall),
        halves=[_half(name, half) for name, half in grid.halves().items()],
        steering=_steering(grid),
        cactus=cactus,
        curves=curves,
        heat_map=plots.heat_map(grid, pairs) if pairs else None,
        duels=[
            (tables.duel_title(grid, duel), tables.duel_facts(duel), plots.scatter(grid, duel))
            for duel in pairs
        ],
        families=_families(grid),
        instances=instance_table(grid),
        instance_legend=instance_legend(grid),
        legend=plots.legend(grid),
        objectives=[
            (instance.name, goal, plots.objective_over_time(grid, instance))
            for instance in grid.instances
            if (goal := _plotted_goal(grid, instance))
        ],
        arms=[
            (grid.title(label), plots.arms_by_cutoff(shares))
            for label in grid.labels
            if (shares := arm_shares(row.run for row in grid.column(label)))
        ],
        accounts=[
            (grid.title(label), accounts)
            for label in grid.labels
            if (accounts := arm_accounts(row.run for row in grid.column(label)))
        ],
        phases=_phases(grid),
        findings=_findings(grid),
        runs=_runs(grid),
        solvers=tables.solvers_table(grid),
        setup=_setup(grid),
    )
    write_whole(folder / "report.html", page)


def _data_url(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _plotted_goal(grid: Grid, instance: Instance) -> str | None:
    rows = (row for label in grid.labels for row in grid.cell(instance, label))
    return next((row.run.goal for row in rows if row.solved and row.run.progress), None)


def _half(name: str, half: Grid) -> dict[str, object]:
    ranking, pairs = standings(half), duels(half)
    return {
        "title": tables.half_title(name, half),
        "standings": _with_incomplete_points(half, ranking),
        "quality": tables.quality_table(half, ranking),
        "pairs": tables.pairs_table(half, pairs),
        "duels": [(tables.duel_title(half, duel), tables.duel_facts(duel)) for duel in pairs],
    }


def _with_incomplete_points(grid: Grid, overall: Sequence[Standing]) -> Table:
    table = tables.standings_table(grid, overall)
    after = table.header.index("Points") + 1
    return Table(
        [*table.header[:after], "Incomplete points", *table.header[after:]],
        [
            [*row[:after], optional(standing.incomplete_points, ".2f"), *row[after:]]
            for row, standing in zip(table.rows, overall, strict=True)
        ],
    )


def _families(grid: Grid) -> Table:
    shown = ("gap", "work_integral" if grid.settings.work_limit else "time_integral")
    rows = []
    for name, family in grid.families().items():
        for rank, standing in enumerate(standings(family)):
            lead = ["", ""] if rank else [name, str(len(family.instances))]
            figures = (getattr(standing.quality, name, None) for name in shown)
            cells = [*tables.standing_cells(grid, standing), *(optional(x, ".2%") for x in figures)]
            rows.append([*lead, *cells])
    header = ["Family", "Instances", "Solver", "Closed", "Solved", f"PAR2 ({tables.unit(grid)})"]
    header += ["Points", *(tables.QUALITY_TITLES[name] for name in shown)]
    return Table(header, rows, text_columns=(0, 2))


def _steering(grid: Grid) -> Table:
    shares = {label: steering_share(row.run for row in grid.column(label)) for label in grid.labels}
    known = {label: share for label, share in shares.items() if share is not None}
    rows = [[grid.title(label), f"{share:.0%}"] for label, share in known.items()]
    return Table(["Solver", "Steering"], rows)


def _phases(grid: Grid) -> Table:
    rows = [
        [label, str(split.runs), *(f"{part:.2f}" for part in split.parts), f"{split.overhead:.0%}"]
        for label in grid.labels
        if (split := time_split(row.run for row in grid.column(label)))
    ]
    header = ["Solver", "Runs", "Probing (s)", "Fitting (s)", "Search (s)", "Probing and fitting"]
    return Table(header, rows)


def _findings(grid: Grid) -> Table:
    names = ("deepVariables", "deepFeatures", "deepPairFeatures", "deepGain")
    rows = [
        [run.key.instance, label, str(run.key.seed), *(str(found.get(name, "")) for name in names)]
        for label in grid.labels
        for run in (row.run for row in grid.column(label))
        if not (found := run.statistics).keys().isdisjoint(names[:3])
    ]
    header = ["Instance", "Solver", "Seed", "Likeliest to change", "Told by", "Pairs told by"]
    return Table([*header, "Gain"], rows, text_columns=(0, 1, 3, 4, 5))


def _runs(grid: Grid) -> Table:
    rows = []
    for instance in grid.instances:
        runs = [row for label in grid.labels for row in grid.cell(instance, label)]
        for place, row in enumerate(runs):
            rows.append(["" if place else instance.name, *_run_cells(row, grid.settings.limit)])
    header = ["Instance", "Solver", "Seed", "Status", "Objective", "Bound", "Gap", "Time (s)"]
    header += ["Work", "Failures", "Memory (MB)", "Solution", "Proof", "Note"]
    return Table(header, rows, text_columns=(0, 1, 3, 11, 12, 13))


def _run_cells(row: Row, limit: float) -> list[str]:
    run = row.run
    return [
        run.key.label,
        str(run.key.seed),
        run.status,
        number(run.objective),
        number(run.bound),
        optional(quality(row, limit).gap, ".2%"),
        f"{run.wall_seconds:.2f}",
        optional(run.work, ".2f"),
        optional(run.statistics.get("failures")),
        optional(run.peak_memory_mb, ".0f"),
        optional(row.solution_check),
        optional(row.proof_check),
        row.note,
    ]


def _setup(grid: Grid) -> list[tuple[str, str]]:
    settings = grid.settings
    runs = [row.run for row in grid.compared_rows()]
    dates = [run.started for run in runs]
    jobs = {str(run.jobs or "as many as the Dask workers have threads") for run in runs}
    flattening = "on cached FlatZinc" if settings.flatten_once else "flattening included"
    return [
        ("Time limit", f"{format_milliseconds(settings.time_limit_ms)}, {flattening}"),
        ("Work limit", optional(settings.work_limit, "g") or "none"),
        ("Memory limit", f"{settings.memory_limit_mb} MB" if settings.memory_limit_mb else "none"),
        ("Seeds", ", ".join(map(str, grid.seeds))),
        ("Runs at a time", "; ".join(sorted(jobs))),
        ("Hardware", "; ".join(sorted({run.machine for run in runs}))),
        ("MiniZinc", settings.minizinc_version),
        ("Report by", f"fzn-solver {fzn_solver.__version__}, Python {platform.python_version()}"),
        ("Runs started", f"{min(dates)} to {max(dates)}"),
    ]
