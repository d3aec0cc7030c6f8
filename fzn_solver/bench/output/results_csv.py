"""`results.csv`: one row for each instance, solver and seed."""

import csv
import io
import shlex
from collections.abc import Iterable, Mapping
from pathlib import Path

from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.analysis.quality import quality
from fzn_solver.bench.output.files import write_whole
from fzn_solver.bench.records import Competitor, Settings


def write_csv(
    path: Path, rows: Iterable[Row], competitors: Mapping[str, Competitor], settings: Settings
) -> None:
    records = [
        _record(row, competitors[row.run.key.label], settings)
        for row in sorted(rows, key=lambda row: row.run.key)
    ]
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerows(list(record) for record in records[:1])
    writer.writerows(map(_as_text_if_text, record.values()) for record in records)
    text = buffer.getvalue()
    # Excel needs the mark to read UTF-8; other readers are better off without.
    write_whole(path, text, "utf-8" if text.isascii() else "utf-8-sig")


def is_ours(path: Path) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.readline().startswith("instance,family,solver,seed,goal,status,")


def _record(row: Row, competitor: Competitor, settings: Settings) -> dict[str, object]:
    run, figures = row.run, quality(row, settings.limit)
    return {
        "instance": row.instance.name,
        "family": row.instance.family,
        "solver": competitor.label,
        "seed": run.key.seed,
        "goal": run.goal,
        "status": run.status,
        "objective": run.objective,
        "closed": int(row.closed),
        "solution_check": row.solution_check,
        "proof_check": row.proof_check,
        "wall_seconds": run.wall_seconds,
        "flatten_seconds": run.flatten_seconds,
        "solve_seconds": run.solve_seconds,
        "first_solution_seconds": run.first_seconds,
        "best_solution_seconds": run.best_seconds,
        "nodes": run.statistics.get("nodes"),
        "failures": run.statistics.get("failures"),
        "peak_memory_mb": run.peak_memory_mb,
        "note": row.note,
        "model": row.instance.model,
        "data": row.instance.data,
        "command": shlex.join([competitor.name, *competitor.flags]),
        "build": competitor.build,
        "time_limit_seconds": settings.time_limit,
        "started": run.started,
        "half": row.instance.half,
        "best_known": row.reference,
        "gap": _rounded(figures.gap),
        "time_integral": _rounded(figures.time_integral),
        "work_integral": _rounded(figures.work_integral),
        "objective_bound": run.bound,
        "bound_gap": _rounded(figures.bound_gap),
        "work": run.work,
        "work_limit": settings.work_limit,
        "hit_safety_net": int(run.hit_safety_net),
        "flatten_once": int(settings.flatten_once),
    }


def _rounded(share: float | None) -> float | None:
    return None if share is None else round(share, 9)


def _as_text_if_text(value: object) -> object:
    """A leading apostrophe keeps a spreadsheet from reading a name as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value
