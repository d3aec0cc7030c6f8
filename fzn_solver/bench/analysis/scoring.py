"""The MiniZinc Challenge's scoring (2025 rules), and PAR2."""

import math

from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.records import Goal, Status, is_better

#: Presolve may close an instance with no work, which has no ratio and no logarithm.
LEAST_WORK = 0.01


def spent(row: Row, limit: float) -> float:
    """Wall time, or work in a race by work; the limit for a run that did not close its instance."""
    amount = row.run.work if row.by_work else row.run.wall_seconds
    if amount is None or not row.closed:
        return limit
    return min(max(amount, LEAST_WORK if row.by_work else 0), limit)


def par2(row: Row, limit: float) -> float:
    return spent(row, limit) if row.closed else 2 * limit


def advantage(own: Row, rival: Row, *, proofs_count: bool = True) -> int:
    """1 if `own` has the better answer, -1 if `rival` has, and 0 if only time can part them."""
    if not (own.solved and rival.solved):
        return own.solved - rival.solved
    proved = (own.run.status is Status.OPTIMAL) - (rival.run.status is Status.OPTIMAL)
    if proofs_count and proved:
        return proved
    goal, ours, theirs = own.run.goal, own.run.objective, rival.run.objective
    return is_better(goal, ours, theirs) - is_better(goal, theirs, ours)


def compare(own: Row, rival: Row, limit: float) -> int:
    """1 if `own` is the better run: by its answer, and of equal answers the quicker."""
    ours, theirs = spent(own, limit), spent(rival, limit)
    return advantage(own, rival) or (ours < theirs) - (ours > theirs)


def complete_points(own: Row, rival: Row, limit: float) -> float:
    """The procedure that decides the Challenge's prizes."""
    if not own.solved:
        return 0.0
    if lead := advantage(own, rival):
        return float(lead > 0)
    return _time_share(own, rival, limit)


def incomplete_points(own: Row, rival: Row, limit: float) -> float:
    """The procedure that gives no credit for proving optimality."""
    if not own.solved:
        return 0.0
    if lead := advantage(own, rival, proofs_count=False):
        return float(lead > 0)
    return _time_share(own, rival, limit) if own.run.goal is Goal.SATISFY else 0.5


def _time_share(own: Row, rival: Row, limit: float) -> float:
    ours, theirs = (math.floor(spent(row, limit)) for row in (own, rival))
    return theirs / (ours + theirs) if ours + theirs else 0.5
