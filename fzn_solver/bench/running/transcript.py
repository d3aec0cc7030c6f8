"""What MiniZinc said during one run, and when."""

import re
import time
from dataclasses import dataclass, field
from typing import Any

from fzn_solver.bench.records import Goal, as_number

_GOALS = {"satisfy": Goal.SATISFY, "minimize": Goal.MINIMIZE, "maximize": Goal.MAXIMIZE}
_OBJECTIVE = re.compile(r"^_objective = ([-+]?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?);", re.MULTILINE)


@dataclass
class Transcript:
    """Solutions and proofs that come after `time_limit` seconds are left out."""

    time_limit: float
    #: Further seconds for a front end's translation, whose `translateTime` is not counted.
    allowance: float = 0
    started: float = field(default_factory=time.monotonic)
    goal: Goal | None = None
    status: str = "UNKNOWN"
    solution: str | None = None
    objective: float | None = None
    first_seconds: float | None = None
    best_seconds: float | None = None
    status_seconds: float | None = None
    progress: list[tuple[float, float]] = field(default_factory=list)
    statistics: dict[str, Any] = field(default_factory=dict)
    answered_late: bool = False

    def elapsed(self) -> float:
        return time.monotonic() - self.started - (self._translation_seconds() or 0)

    def is_overdue(self, grace: float) -> bool:
        is_translating = self.goal is not None and self._translation_seconds() is None
        return self.elapsed() > self.time_limit + grace + self.allowance * is_translating

    def _translation_seconds(self) -> float | None:
        return as_number(self.statistics.get("translateTime")) if self.allowance else None

    def add(self, message: dict[str, Any]) -> None:
        """Take one message of MiniZinc's JSON stream."""
        now = self.elapsed()
        kind = message["type"]
        if kind == "statistics":
            self.statistics.update(message["statistics"])
            self.goal = self.goal or _GOALS.get(self.statistics.get("method", ""))
        elif kind not in ("solution", "status") or message.get("status") == "UNKNOWN":
            return
        elif now > self.time_limit:
            self.answered_late |= message.get("status") != "ERROR"
        elif kind == "status":
            self.status, self.status_seconds = message["status"], round(now, 4)
        else:
            self._add_solution(message["output"].get("dzn", ""), round(now, 4))

    def restate(self, text: str) -> None:
        """Take the last solution again, now in the model's terms."""
        self._add_solution(text, self.best_seconds or 0.0)

    def _add_solution(self, text: str, now: float) -> None:
        match = _OBJECTIVE.search(text)
        objective = _number(match[1]) if match else None
        if self.solution is None:
            self.first_seconds = now
        if self.solution is None or objective != self.objective:
            self.best_seconds = now
            if objective is not None:
                self.progress.append((now, objective))
        self.solution, self.objective = text, objective


def _number(text: str) -> float:
    return int(text) if text.lstrip("-").isdigit() else float(text)
