"""Giving a run's last solution back to MiniZinc, with its objective."""

import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.problems import Problem
from fzn_solver.bench.inputs.sources import output_only_names
from fzn_solver.bench.records import Check, RunKey, Verdict
from fzn_solver.bench.running import solutions
from fzn_solver.bench.running.checkers import Checker
from fzn_solver.bench.running.supervisor import Call, Outcome, supervise

#: A solver may ignore these constraints. MiniZinc drops them before any library sees them.
_RELAXATION = """
mzn_ignore_symmetry_breaking_constraints = true;
mzn_ignore_redundant_constraints = true;
"""
_RELAXED_NOTE = "it breaks a symmetry-breaking or redundant constraint, as a solver may"


@dataclass(frozen=True)
class CheckJob:
    key: RunKey
    problem: Problem
    solution: str
    checkers: tuple[Checker, ...]
    time_limit: float

    @property
    def configurations(self) -> list[Configuration]:
        return [checker.configuration for checker in self.checkers]

    def moved(self, problem: Problem, move: Callable[[Configuration], Configuration]) -> Self:
        checkers = (replace(each, configuration=move(each.configuration)) for each in self.checkers)
        return replace(self, problem=problem, checkers=tuple(checkers))

    def perform(self, stop: threading.Event) -> Check:
        values = solutions.parse_solution(self.solution, output_only_names(self.problem.sources))
        deadline = time.monotonic() + self.time_limit
        doubts = []
        for position, checker in enumerate(self.checkers):
            # A checker that gets stuck must leave some time to the next.
            share = 1.0 if position == len(self.checkers) - 1 else 0.5
            until = deadline - (1 - share) * (deadline - time.monotonic())
            outcome = self._try(checker, values, "", until, stop)
            if outcome.transcript.solution is not None:
                return Check(self.key, Verdict.PASSED)
            if _rejects(outcome):
                outcome = self._try(checker, values, _RELAXATION, until, stop)
            if outcome.transcript.solution is not None:
                return Check(self.key, Verdict.PASSED, _RELAXED_NOTE, relaxed=True)
            if not _rejects(outcome):
                doubts.append(f"{checker.name}: {outcome.error or 'out of time'}")
            elif not checker.trusted and outcome.solver_started is not None:
                doubts.append(f"{checker.name}: rejects it")
            elif not (solutions.has_floats(values) or self._has_floats(checker, until, stop)):
                return Check(self.key, Verdict.WRONG, "the solution or its objective is wrong")
            elif self._passes_without_objective(checker, values, until, stop):
                return Check(self.key, Verdict.WRONG, "its objective is not that of its solution")
            else:
                doubts.append(f"{checker.name}: rejects it, perhaps for rounded floats")
        reason = "; ".join(dict.fromkeys(doubts)) or "no other solver is installed"
        return Check(self.key, Verdict.UNCHECKED, f"not checked ({reason})")

    def _has_floats(self, checker: Checker, until: float, stop: threading.Event) -> bool:
        """To MiniZinc 0.1 + 0.2 exceeds 0.3, so it can reject right values of integers too."""
        outcome = self._ask(checker, "", until, stop, only_compiles=True)
        return bool(outcome.transcript.statistics.get("flatFloatVars"))

    def _passes_without_objective(
        self, checker: Checker, values: dict[str, str], until: float, stop: threading.Event
    ) -> bool:
        rest = {name: value for name, value in values.items() if name != solutions.OBJECTIVE}
        if rest == values:
            return False
        return self._try(checker, rest, "", until, stop).transcript.solution is not None

    def _try(
        self,
        checker: Checker,
        values: dict[str, str],
        switches: str,
        until: float,
        stop: threading.Event,
    ) -> Outcome:
        outcome = self._ask(checker, switches + solutions.as_assignments(values), until, stop)
        if outcome.error or _rejects(outcome):
            # Assigned variables change what lb and ub return, which can upset a sound model.
            return self._ask(checker, switches + solutions.as_constraints(values), until, stop)
        return outcome

    def _ask(
        self,
        checker: Checker,
        items: str,
        until: float,
        stop: threading.Event,
        only_compiles: bool = False,
    ) -> Outcome:
        with tempfile.TemporaryDirectory(prefix="fzn-bench-") as folder:
            fixed = Path(folder, "solution-to-check.mzn")
            fixed.write_text(checker.declarations + items, encoding="utf-8")
            compiling = ["-c", "--fzn", f"{folder}/model.fzn", "--ozn", f"{folder}/model.ozn"]
            call = Call(
                checker.configuration,
                # Last, as a constraint narrows what `lb` and `ub` return in those that follow it.
                [*self.problem.arguments, fixed],
                # A variable that is both defined and printed is then compared with its definition.
                ["--allow-multiple-assignments", *(compiling if only_compiles else [])],
                self.key.seed,
                time_limit=max(until - time.monotonic(), 0.01),
                memory_limit_mb=None,
                # Within its slack, a float objective can be improved for ever.
                ends_at_solution=True,
            )
            return supervise(call, stop)


def _rejects(outcome: Outcome) -> bool:
    return outcome.transcript.status == "UNSATISFIABLE" and not outcome.error
