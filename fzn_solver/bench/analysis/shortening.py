"""What the runs had found by an earlier moment, as if their time limit had been shorter."""

from dataclasses import replace

from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.records import Run, Status, Verdict


def shortened(row: Row, limit: float) -> Row:
    """Rows are judged first, so a run that was found wrong, or that failed, stays so."""
    row = replace(row, is_shortened=True)
    whole = row.run
    if whole.wall_seconds <= limit or row.faulty or whole.status in (Status.ERROR, Status.MEMOUT):
        return row
    run = _until(whole, limit)
    row = replace(row, run=run, proof_check=row.proof_check if run.has_proof else None)
    if run.solution == whole.solution and run.has_solution == whole.has_solution:
        return row
    # Only a run's last solution is kept, so an earlier one cannot be checked.
    check = Verdict.UNCHECKED if run.has_solution else None
    return replace(row, solution_check=check, findings=(), refutes_list=False)


def _until(run: Run, limit: float) -> Run:
    flatten = run.flatten_seconds if _by(run.flatten_seconds, limit) else None
    ended = replace(
        run,
        wall_seconds=limit,
        flatten_seconds=flatten,
        solve_seconds=_solving_seconds(run, limit),
        # These were reported at the end, and say nothing of an earlier moment.
        statistics={},
        peak_memory_mb=None,
        work=None,
        work_progress=(),
        note="",
    )
    if run.has_proof and _by(run.proof_seconds, limit):
        return ended
    ended = replace(ended, proof_seconds=None)
    if run.has_solution and _by(run.best_seconds, limit):
        return replace(ended, status=Status.SAT)
    if progress := tuple(point for point in run.progress if point[0] <= limit):
        seconds, objective = progress[-1]
        return replace(
            ended,
            status=Status.SAT,
            objective=objective,
            solution=None,
            best_seconds=seconds,
            progress=progress,
        )
    return replace(
        ended,
        status=Status.UNKNOWN,
        objective=None,
        solution=None,
        first_seconds=None,
        best_seconds=None,
        progress=(),
    )


def _solving_seconds(run: Run, limit: float) -> float | None:
    left = limit - (run.flatten_seconds or 0)
    return round(left, 4) if run.solve_seconds is not None and left >= 0 else None


def _by(seconds: float | None, limit: float) -> bool:
    return seconds is not None and seconds <= limit
