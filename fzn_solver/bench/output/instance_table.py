"""The table of instances by solver, with objectives, bounds and times."""

from functools import cmp_to_key, partial

from fzn_solver.bench.analysis import scoring
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.output.tables import Table, number
from fzn_solver.bench.records import Status, is_better

_NOTHING = "\N{EN DASH}"
_WORDS = {
    Status.SAT: "sat",
    Status.OPTIMAL: "optimal",
    Status.UNSAT: "unsat",
    Status.UNKNOWN: _NOTHING,
    Status.ERROR: "error",
    Status.MEMOUT: "memout",
}


def instance_table(grid: Grid) -> Table:
    header = ["Instance", "Goal", "Best"]
    own = ["Objective", "Bound", "Work" if grid.settings.work_limit else "Time (s)"]
    rows, bold = [], set()
    for place, instance in enumerate(grid.instances):
        runs = [_median(grid.cell(instance, label), grid.settings.limit) for label in grid.labels]
        rows.append([instance.name, runs[0].goal or "", number(runs[0].reference)])
        for run in runs:
            if _is_unbeaten(run, runs):
                bold.add((place, len(rows[-1])))
            rows[-1] += _cells(run, grid.settings.limit)
    return Table(
        header + own * len(grid.labels),
        rows,
        text_columns=(0, 1),
        groups=[("", len(header)), *((grid.title(label), len(own)) for label in grid.labels)],
        bold=bold,
    )


def instance_legend(grid: Grid) -> str:
    measure = "work" if grid.settings.work_limit else "time"
    seeds = " Each solver shows its median run over the seeds." * (len(grid.seeds) > 1)
    return (
        "Best is the best known objective. The best answers here are in bold, a star marks a "
        "proved optimum, and a dash no answer. "
        f"The {measure} is given where the instance was closed.{seeds}"
    )


def _median(rows: list[Row], limit: float) -> Row:
    """Of two in the middle, the worse. A wrong answer is shown whatever the other seeds did."""
    if faulty := [row for row in rows if row.faulty]:
        return faulty[0]
    ranked = sorted(rows, key=cmp_to_key(partial(scoring.compare, limit=limit)))
    return ranked[(len(ranked) - 1) // 2]


def _is_unbeaten(row: Row, rivals: list[Row]) -> bool:
    return row.solved and not any(
        rival.solved and is_better(row.goal, rival.run.objective, row.run.objective)
        for rival in rivals
    )


def _cells(row: Row, limit: float) -> list[str]:
    run = row.run
    if row.faulty:
        return ["disputed" if row.is_disputed else "wrong", "", ""]
    answer = _WORDS[run.status]
    if run.objective is not None:
        answer = number(run.objective) + "*" * run.has_proof
    return [answer, number(run.bound), f"{scoring.spent(row, limit):.2f}" if row.closed else ""]
