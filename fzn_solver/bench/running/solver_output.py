"""What a FlatZinc solver prints, as the messages that MiniZinc would make of it."""

import json
import math
import re
from typing import Any

from fzn_solver.bench.running.objective import Objective
from fzn_solver.bench.running.transcript import Transcript

SOLUTION_END = "----------"

_STATUSES = {
    "==========": "OPTIMAL_SOLUTION",
    "=====UNSATISFIABLE=====": "UNSATISFIABLE",
    "=====UNBOUNDED=====": "UNBOUNDED",
    "=====UNSATorUNBOUNDED=====": "UNSAT_OR_UNBOUNDED",
    "=====UNKNOWN=====": "UNKNOWN",
    "=====ERROR=====": "ERROR",
}
_STATISTIC = re.compile(r"%%%mzn-stat:? *(\w+) *= *(.*)")


class SolverOutput:
    """Solutions stay in FlatZinc's terms, so only their objective means anything yet."""

    def __init__(self, transcript: Transcript, objective: Objective) -> None:
        self._transcript = transcript
        self._variable = objective
        self._unfinished = bytearray()
        self._lines: list[str] = []
        self._objective: str | None = None
        #: The last solution that the transcript took.
        self.solution = ""

    def feed(self, data: bytes) -> None:
        self._unfinished += data
        if b"\n" in data:
            *lines, self._unfinished = self._unfinished.split(b"\n")
            for line in lines:
                self._take(line.decode(errors="replace").strip())

    def _take(self, line: str) -> None:
        if line == SOLUTION_END:
            self._end_solution()
        elif line in _STATUSES:
            self._transcript.add({"type": "status", "status": _STATUSES[line]})
        elif match := _STATISTIC.match(line):
            self._transcript.add({"type": "statistics", "statistics": {match[1]: _value(match[2])}})
        elif not line.startswith("%"):
            name, _, value = line.partition("=")
            is_objective = value and name.strip() == self._variable.name
            if is_objective:
                self._objective = value.strip(" ;")
            if not (is_objective and self._variable.is_added):
                self._lines.append(line)

    def _end_solution(self) -> None:
        text = "" if self._objective is None else f"_objective = {self._objective};"
        self._transcript.add({"type": "solution", "output": {"dzn": text}})
        if not self._transcript.answered_late:
            self.solution = "\n".join([*self._lines, SOLUTION_END, ""])
        self._lines, self._objective = [], None


def _value(text: str) -> Any:  # noqa: ANN401
    try:
        value = json.loads(text)
    except ValueError:
        return text
    return text if isinstance(value, float) and not math.isfinite(value) else value
