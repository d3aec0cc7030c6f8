"""The MiniZinc Challenge's scoring (2025 rules), and PAR2."""

import math

from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.records import Goal, Status, is_better


def seconds(row: Row, time_limit: float) -> float:
    """Wall time with flattening; the limit for a run that did not close its instance."""
    return min(row.run.wall_seconds, time_limit) if row.closed else time_limit


def par2(row: Row, time_limit: float) -> float:
    return seconds(row, time_limit) if row.closed else 2 * time_limit


def advantage(own: Row, rival: Row, *, proofs_count: bool = True) -> int:
    """1 if `own` has the better answer, -1 if `rival` has, and 0 if only time can part them."""
    if not (own.solved and rival.solved):
        return own.solved - rival.solved
    proved = (own.run.status is Status.OPTIMAL) - (rival.run.status is Status.OPTIMAL)
    if proofs_count and proved:
        return proved
    goal, ours, theirs = own.run.goal, own.run.objective, rival.run.objective
    return is_better(goal, ours, theirs) - is_better(goal, theirs, ours)


def complete_points(own: Row, rival: Row, time_limit: float) -> float:
    """The procedure that decides the Challenge's prizes."""
    if not own.solved:
        return 0.0
    if lead := advantage(own, rival):
        return float(lead > 0)
    return _time_share(own, rival, time_limit)


def incomplete_points(own: Row, rival: Row, time_limit: float) -> float:
    """The procedure that gives no credit for proving optimality."""
    if not own.solved:
        return 0.0
    if lead := advantage(own, rival, proofs_count=False):
        return float(lead > 0)
    return _time_share(own, rival, time_limit) if own.run.goal is Goal.SATISFY else 0.5


def _time_share(own: Row, rival: Row, time_limit: float) -> float:
    ours, theirs = (math.floor(seconds(row, time_limit)) for row in (own, rival))
    return theirs / (ours + theirs) if ours + theirs else 0.5
