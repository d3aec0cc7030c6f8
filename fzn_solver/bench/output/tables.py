"""The tables and notices that the terminal and the report share, as plain text."""

from collections.abc import Sequence
from dataclasses import dataclass

from fzn_solver.bench.analysis.duels import Duel
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.analysis.standings import Standing
from fzn_solver.bench.analysis.uncertainty import Estimate
from fzn_solver.bench.records import Status, Verdict
from fzn_solver.bench.units import format_milliseconds


@dataclass(frozen=True)
class Table:
    """Columns whose positions are in `text_columns` hold words; the others hold figures."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: Sequence[int] = (0,)


def headline(grid: Grid) -> str:
    return (
        f"{counted(len(grid.instances), 'instance')}, {counted(len(grid.seeds), 'seed')}, "
        f"{format_milliseconds(grid.settings.time_limit_ms)} for each run with flattening"
    )


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def standings_table(standings: Sequence[Standing]) -> Table:
    return Table(
        ["Solver", "Closed", "Solved", "PAR2 (s)", "Points", "Wrong", "Failed", "Unchecked"],
        [
            [*standing_cells(each), *map(str, (each.faulty, each.failed, each.unchecked))]
            for each in standings
        ],
    )


def standing_cells(standing: Standing) -> list[str]:
    return [
        standing.label,
        f"{round(standing.closed, 1):g}",
        f"{round(standing.solved, 1):g}",
        f"{standing.par2:.2f}",
        optional(standing.points, ".2f"),
    ]


def duel_facts(duel: Duel) -> list[tuple[str, str]]:
    """What there is to say of a pair, from the first solver's side."""
    verdict = f"{duel.winner} is better" if duel.winner else "no clear difference"
    return [
        ("Verdict on points", f"{verdict} (p = {duel.p_value:.2g})"),
        ("Share of points", _estimate(duel.share, ".1%")),
        ("Instances won, lost", f"{duel.won}, {duel.lost}"),
        ("Closed, difference", _estimate(duel.closed_difference, "+z.1f")),
        ("PAR2, difference (s)", _estimate(duel.par2_difference, "+z.2f")),
        ("Closed by both", str(duel.both_closed)),
        ("Time ratio, geometric mean", _estimate(duel.time_ratio, ".2f")),
        ("Time ratio, worst", _extreme(duel.worst_ratio)),
        ("Time ratio, best", _extreme(duel.best_ratio)),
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
    if solutions := sum(row.solution_check is Verdict.UNCHECKED for row in rows):
        notes.append(f"Not checked: {counted(solutions, 'solution')}.")
    if proofs := sum(row.proof_check is Verdict.UNCHECKED for row in rows):
        notes.append(f"Confirmed by no list and no other solver: {counted(proofs, 'proof')}.")
    if len({(row.run.machine, row.run.jobs) for row in rows}) > 1:
        notes.append("The runs differ in hardware or in --jobs, so compare times with care.")
    return notes


def optional(value: object, form: str = "") -> str:
    return "" if value is None else format(value, form)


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
