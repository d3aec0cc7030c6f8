"""The tables and notices that the terminal, the report and the exports share, as plain text."""

import shlex
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fzn_solver.bench.analysis.duels import Duel
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.analysis.quality import has_false_bound
from fzn_solver.bench.analysis.standings import Standing
from fzn_solver.bench.analysis.uncertainty import Estimate
from fzn_solver.bench.records import Status, Verdict
from fzn_solver.bench.units import format_milliseconds

QUALITY_TITLES = {
    "gap": "Gap",
    "time_integral": "Time integral",
    "work_integral": "Work integral",
    "bound_gap": "Bound gap",
}


@dataclass(frozen=True)
class Table:
    """Columns whose positions are in `text_columns` hold words; the others hold figures."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: Sequence[int] = (0,)
    #: A header above the header: titles, and how many columns each spans.
    groups: Sequence[tuple[str, int]] = ()
    #: Pairs of a row and a column.
    bold: Collection[tuple[int, int]] = ()


class Section(NamedTuple):
    title: str
    table: Table
    legend: str = ""


def headline(grid: Grid) -> str:
    settings = grid.settings
    time = format_milliseconds(settings.time_limit_ms)
    limit = f"{time} for each run {'after' if settings.flatten_once else 'with'} flattening"
    if grid.run_limit_ms:
        limit += f", read from runs of {format_milliseconds(grid.run_limit_ms)}"
    if work := settings.work_limit:
        limit = f"{work:g} unit{'' if work == 1 else 's'} of work for each run"
    return (
        f"{counted(len(grid.instances), 'instance')}, {counted(len(grid.seeds), 'seed')}, {limit}"
    )


def half_title(name: str, half: Grid) -> str:
    return f"The half {name}: {counted(len(half.instances), 'instance')}"


def duel_title(grid: Grid, duel: Duel) -> str:
    return f"{grid.title(duel.first)} against {grid.title(duel.second)}"


def unit(grid: Grid) -> str:
    """Of what runs are scored by."""
    return "work" if grid.settings.work_limit else "s"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def standings_table(grid: Grid, standings: Sequence[Standing]) -> Table:
    return Table(
        [
            "Solver",
            "Closed",
            "Solved",
            f"PAR2 ({unit(grid)})",
            "Points",
            "Wrong",
            "Failed",
            "Unchecked",
        ],
        [
            [*standing_cells(grid, each), *map(str, (each.faulty, each.failed, each.unchecked))]
            for each in standings
        ],
    )


def quality_table(grid: Grid, standings: Sequence[Standing]) -> Table:
    """Without the figures that no solver has."""
    shown = [name for name in QUALITY_TITLES if any(_figure(each, name) for each in standings)]
    return Table(
        ["Solver", *(QUALITY_TITLES[name] for name in shown)],
        [
            [grid.title(each.label), *(_figure(each, name) for name in shown)]
            for each in standings
            if each.quality
        ],
    )


def pairs_table(grid: Grid, pairs: Sequence[Duel]) -> Table:
    return Table(
        ["Solver", "Against", "Share of points", "Won", "Lost", "p"],
        [
            [
                *map(grid.title, (duel.first, duel.second)),
                _estimate(duel.share, ".1%"),
                *map(str, (duel.won, duel.lost)),
                f"{duel.p_value:.2g}",
            ]
            for duel in pairs
        ],
        text_columns=(0, 1),
    )


def solvers_table(grid: Grid) -> Table:
    return Table(
        ["Label", "Solver", "Version", "Flags", "Build"],
        [
            [each.label, each.name, each.version, shlex.join(each.flags), each.build]
            for each in grid.competitors
        ],
        text_columns=range(5),
    )


def standing_cells(grid: Grid, standing: Standing) -> list[str]:
    return [
        grid.title(standing.label),
        f"{round(standing.closed, 1):g}",
        f"{round(standing.solved, 1):g}",
        f"{standing.par2:.2f}",
        optional(standing.points, ".2f"),
    ]


def duel_facts(duel: Duel) -> list[tuple[str, str]]:
    """What there is to say of a pair, from the first solver's side."""
    verdict = f"{duel.winner} is better" if duel.winner else "no clear difference"
    measure, scale = ("Work", "work") if duel.by_work else ("Time", "s")
    return [
        ("Verdict on points", f"{verdict} (p = {duel.p_value:.2g})"),
        ("Share of points", _estimate(duel.share, ".1%")),
        ("Instances won, lost", f"{duel.won}, {duel.lost}"),
        ("Closed, difference", _estimate(duel.closed_difference, "+z.1f")),
        (f"PAR2, difference ({scale})", _estimate(duel.par2_difference, "+z.2f")),
        *(
            (f"{QUALITY_TITLES[name]}, difference", _estimate(difference, "+z.2%"))
            for name, difference in duel.quality_differences.items()
            if difference
        ),
        ("Closed by both", str(duel.both_closed)),
        (f"{measure} ratio, geometric mean", _estimate(duel.time_ratio, ".2f")),
        (f"{measure} ratio, worst", _extreme(duel.worst_ratio)),
        (f"{measure} ratio, best", _extreme(duel.best_ratio)),
        (
            "Resampled",
            f"{duel.units} families" if duel.by_family else counted(duel.units, "instance"),
        ),
    ]


def wrong_answers(grid: Grid) -> list[str]:
    return [_describe(row) for row in grid.compared_rows() if row.faulty]


def refuted_answers(grid: Grid) -> list[str]:
    return [_describe(row) for row in grid.compared_rows() if row.refutes_list]


def failed_runs(grid: Grid) -> list[str]:
    failures = (Status.ERROR, Status.MEMOUT)
    return [_describe(row) for row in grid.compared_rows() if row.run.status in failures]


def caveats(grid: Grid) -> list[str]:
    rows = grid.compared_rows()
    notes = list(dict.fromkeys(note for each in grid.competitors for note in each.notes))
    if grid.run_limit_ms:
        notes.append(
            "Runs that went on beyond this limit show what they had printed by then. Their bounds "
            "and statistics are not known, and only their last solutions could be checked."
        )
    if solutions := sum(row.solution_check is Verdict.UNCHECKED for row in rows):
        notes.append(
            f"Not checked: {counted(solutions, 'solution')}. An unchecked solution was neither "
            "confirmed nor refuted, and is scored as if right; results.csv has any reason."
        )
    if proofs := sum(row.proof_check is Verdict.UNCHECKED for row in rows):
        notes.append(f"Confirmed by no list and no other solver: {counted(proofs, 'proof')}.")
    if late := sum(row.run.hit_safety_net for row in rows):
        notes.append(
            f"The time limit came before the work limit in {counted(late, 'run')}, so the figures "
            "may not repeat. See hit_safety_net in results.csv."
        )
    notes += [
        f"{row.run.key.label} on {row.instance.name}, seed {row.run.key.seed}: its bound "
        f"{number(row.run.bound)} rules out the best known objective, {number(row.reference)}."
        for row in rows
        if has_false_bound(row)
    ]
    if len({(row.run.machine, row.run.jobs) for row in rows}) > 1:
        notes.append("The runs differ in hardware or in --jobs, so compare times with care.")
    return notes


def optional(value: object, form: str = "") -> str:
    return "" if value is None else format(value, form)


def number(objective: float | None) -> str:
    """An integer in full, and a float without the noise of its last digits."""
    if isinstance(objective, float) and not (objective.is_integer() and abs(objective) < 2**53):
        return f"{objective:.9g}"
    return "" if objective is None else str(int(objective))


def _figure(standing: Standing, name: str) -> str:
    return optional(getattr(standing.quality, name, None), ".2%")


def _describe(row: Row) -> str:
    key = row.run.key
    return f"{key.label} on {key.instance}, seed {key.seed}: {row.note}"


def _estimate(estimate: Estimate | None, form: str) -> str:
    if estimate is None:
        return "none"
    if estimate.interval is None:
        return format(estimate.value, form)
    low, high = estimate.interval
    return f"{estimate.value:{form}} [{low:{form}}, {high:{form}}]"


def _extreme(ratio: tuple[float, str] | None) -> str:
    return f"{ratio[0]:.2f} on {ratio[1]}" if ratio else "none"
