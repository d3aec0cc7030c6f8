"""A table of how a solve is going, and its bounds as they move.

A thread looks at the solver now and then, so the search pays nothing and does not change.
"""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from fzn_solver.flatzinc.model import Model
from fzn_solver.solving.gap import Standing

if TYPE_CHECKING:
    from fzn_solver.solving.portfolio import Portfolio
    from fzn_solver.solving.solver import Solver

POLL_SECONDS = 0.1
#: Rows are at least this far apart: so many seconds, or this share of the time so far.
AFTER_SOLUTION, AFTER_BOUND, WITHOUT_NEWS = (0.2, 0.15), (1.0, 0.3), (5.0, 0.5)
LONGEST_PAUSE_SECONDS = 300
BOUNDS_PAUSE_SECONDS = 0.5


class Table:
    """Its rows come further apart as time passes, so a long solve still fits on a screen or two."""

    def __init__(self, write: Callable[[str], None], quiet_seconds: float = 0) -> None:
        """A solve that ends within `quiet_seconds` shows nothing."""
        self.write = write
        self.quiet_seconds = quiet_seconds
        self.shown: Standing | None = None
        self.shown_at = 0.0
        self.has_said_loading = False

    def wait(self, seconds: float) -> None:
        """There is no solver yet."""
        if self.quiet_seconds and seconds >= self.quiet_seconds and not self.has_said_loading:
            self.has_said_loading = True
            self.write(f"{seconds:7.1f} s  reading and presolving the model")

    def update(self, seconds: float, model: Model, now: Standing) -> None:
        if seconds < self.quiet_seconds:
            return
        if self.shown is not None:
            if now.solutions != self.shown.solutions:
                least, share = AFTER_SOLUTION if self.shown.solutions else (0, 0)
            else:
                least, share = AFTER_BOUND if now.bound != self.shown.bound else WITHOUT_NEWS
            pause = min(max(least, share * self.shown_at), LONGEST_PAUSE_SECONDS)
            if seconds < self.shown_at + pause:
                return
        self.add_row(seconds, model, now)

    def end(self, seconds: float, model: Model, now: Standing, ending: str) -> None:
        if seconds >= self.quiet_seconds:
            self.add_row(seconds, model, now)
            self.write(f"{seconds:7.1f} s  {ending}")

    def add_row(self, seconds: float, model: Model, now: Standing) -> None:
        if model.objective is None:
            cells = {"solutions": f"{now.solutions:,}"}
        else:
            cells = {
                "objective": _number(model, now.objective),
                "bound": _number(model, now.bound),
                "gap": _percent(now.relative_gap),
            }
        cells["failures"] = f"{now.failures:,}"
        if self.shown is None:
            self.write(_line("time", list(cells), "found by"))
        is_new = self.shown is None or now.solutions != self.shown.solutions
        self.write(_line(f"{seconds:.1f} s", list(cells.values()), now.finder if is_new else ""))
        self.shown, self.shown_at = now, seconds


class Bounds:
    """Gives the objective and its bound as statistics, whenever either has moved."""

    def __init__(self, publish: Callable[[dict[str, int | float]], None]) -> None:
        self.publish = publish
        self.given: dict[str, int | float] = {}
        self.given_at = 0.0

    def update(self, seconds: float, model: Model, now: Standing) -> None:
        pairs = (("objective", now.objective), ("objectiveBound", now.bound))
        known = {name: model.user_objective(value) for name, value in pairs if value is not None}
        if known != self.given and seconds >= self.given_at + BOUNDS_PAUSE_SECONDS:
            self.given, self.given_at = known, seconds
            self.publish(known)


class Progress:
    def __init__(self, started: float, table: Table | None, bounds: Bounds | None = None) -> None:
        """`started` is when the solve began, by `time.monotonic`."""
        self.started = started
        self.table = table
        self.bounds = bounds
        self.solver: Solver | Portfolio | None = None
        self.has_ended = False
        self.table_lock = threading.Lock()
        # A solve that cannot spare a thread goes on without.
        with suppress(RuntimeError):
            threading.Thread(target=self.watch, daemon=True).start()

    def follow(self, solver: "Solver | Portfolio") -> None:
        self.solver = solver

    def end(self, is_exhausted: bool = False) -> None:
        """Safe from any thread. Only the first call counts."""
        with self.table_lock:
            had_ended, self.has_ended, solver = self.has_ended, True, self.solver
            if had_ended or self.table is None or solver is None:
                return
            now, model = solver.standing(), solver.model.source
            ending = _ending(solver, now, is_exhausted)
            self.table.end(time.monotonic() - self.started, model, now, ending)

    def watch(self) -> None:
        # The search's own thread reports a lack of memory.
        with suppress(MemoryError):
            while not self.has_ended:
                time.sleep(POLL_SECONDS)
                self.look(time.monotonic() - self.started)

    def look(self, seconds: float) -> None:
        solver = self.solver
        with self.table_lock:
            if self.has_ended:
                return
            if self.table is not None and solver is None:
                self.table.wait(seconds)
            elif self.table is not None and solver is not None:
                self.table.update(seconds, solver.model.source, solver.standing())
        if self.bounds is not None and solver is not None:
            self.bounds.update(seconds, solver.model.source, solver.standing())


def _ending(solver: "Solver | Portfolio", now: Standing, is_exhausted: bool) -> str:
    model = solver.model.source
    if now.is_declared_complete:
        return "ended by the model's complete()"
    if not now.solutions:
        return "proved that there is no solution" if is_exhausted else "stopped with no solution"
    if model.objective is None:
        return "found every solution" if is_exhausted else "solved"
    if is_exhausted:
        return "proved optimal"
    if now.is_within_gap(solver.plan.stopping, model):
        return "stopped within the gap; a better solution may exist"
    return "stopped; a better solution may exist"


def _line(when: str, cells: list[str], finder: str) -> str:
    return f"{when:>9}{''.join(f' {cell:>12}' for cell in cells)}  {finder}".rstrip()


def _number(model: Model, value: int | None) -> str:
    if value is None:
        return "-"
    number = model.user_objective(value)
    return str(number) if isinstance(number, int) else f"{number:.10g}"


def _percent(gap: float | None) -> str:
    if gap is None:
        return "-"
    if 0 < gap < 0.0001:
        return "<0.01%"
    return ">999%" if gap > 9.99 else f"{gap:.2%}"
