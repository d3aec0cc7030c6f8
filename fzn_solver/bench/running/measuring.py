"""One measured run of a solver on an instance."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

from fzn_solver.bench.cpsat.flags import ALLOWANCE
from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs import cpsat
from fzn_solver.bench.inputs.builds import build_digest
from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.flags import WORK_LIMIT, split_flags
from fzn_solver.bench.inputs.problems import Problem
from fzn_solver.bench.inputs.solvers import Solver
from fzn_solver.bench.inputs.toolchain import minizinc_version
from fzn_solver.bench.records import Goal, Run, RunKey, Settings, Status, as_number, is_better
from fzn_solver.bench.running.direct import run_directly
from fzn_solver.bench.running.flat_cache import Flat, Flattening
from fzn_solver.bench.running.machine import describe_machine
from fzn_solver.bench.running.progress_points import parse_trace, thin
from fzn_solver.bench.running.supervisor import Call, Outcome, supervise
from fzn_solver.bench.units import MEGABYTE


@dataclass(frozen=True)
class RunJob:
    problem: Problem
    solver: Solver
    seed: int
    settings: Settings
    jobs: int | None
    cache: Path | None = None
    #: What `flattening` gave, if that was performed beforehand.
    flat: Flat | Outcome | None = None

    @property
    def key(self) -> RunKey:
        return RunKey(self.problem.instance.name, self.solver.competitor.label, self.seed)

    @property
    def configurations(self) -> list[Configuration]:
        return [self.solver.configuration]

    @property
    def flattening(self) -> Flattening:
        configuration = self.solver.configuration
        flags = split_flags(self.solver.competitor.flags, configuration).compiler
        return Flattening(self.problem, configuration, flags, self.settings, self.cache)

    def moved(self, problem: Problem, move: Callable[[Configuration], Configuration]) -> Self:
        solver = replace(self.solver, configuration=move(self.solver.configuration))
        return replace(self, problem=problem, solver=solver)

    def perform(self, stop: threading.Event) -> Run:
        started = datetime.now(UTC).isoformat(timespec="seconds")
        outcome = self._solve(stop)
        self._require_planned_software()
        run = _with_work(_to_run(self.key, outcome), outcome, self.settings)
        if self.settings.flatten_once:
            run = replace(run, flatten_seconds=None, solve_seconds=run.wall_seconds)
        return replace(run, machine=describe_machine(), jobs=self.jobs, started=started)

    def _solve(self, stop: threading.Event) -> Outcome:
        work_limit = self.settings.work_limit
        allowance = cpsat.allowance(self.solver.configuration)
        call = Call(
            self.solver.configuration,
            self.problem.arguments,
            [
                *self.solver.competitor.flags,
                *([WORK_LIMIT, repr(work_limit)] if work_limit else []),
                *([ALLOWANCE, repr(allowance)] if allowance else []),
            ],
            self.seed,
            self.settings.time_limit,
            self.settings.memory_limit_mb,
            allowance,
        )
        if not self.settings.flatten_once:
            return supervise(call, stop)
        flat = self.flat or self.flattening.perform(stop)[1]
        if isinstance(flat, Outcome):
            return flat
        own_flags = split_flags(call.flags, call.configuration).solver
        return run_directly(replace(call, flags=own_flags), flat, stop)

    def _require_planned_software(self) -> None:
        competitor = self.solver.competitor
        if minizinc_version() != self.settings.minizinc_version:
            raise BenchError(
                f"a worker has MiniZinc {minizinc_version()}, not {self.settings.minizinc_version}"
            )
        if build_digest(self.solver.configuration, competitor.flags) != competitor.build:
            raise BenchError(
                f"the files of {competitor.label!r} are no longer those of build "
                f"{competitor.build}: it was changed meanwhile, or a worker has another build"
            )


def _to_run(key: RunKey, outcome: Outcome) -> Run:
    transcript = outcome.transcript
    status, note = _classify(outcome)
    flatten = transcript.statistics.get("flatTime")
    if outcome.solver_started is not None:
        flatten = outcome.solver_started
    run = Run(
        key=key,
        status=status,
        wall_seconds=round(outcome.wall_seconds, 4),
        goal=transcript.goal,
        flatten_seconds=None if flatten is None else round(flatten, 4),
        solve_seconds=None if flatten is None else round(outcome.wall_seconds - flatten, 4),
        peak_memory_mb=outcome.peak_bytes and round(outcome.peak_bytes / MEGABYTE, 1),
        statistics=transcript.statistics,
        note=note,
    )
    if run.has_proof:
        run = replace(run, proof_seconds=transcript.status_seconds)
    if not run.has_solution:
        return run
    return replace(
        run,
        objective=transcript.objective,
        solution=transcript.solution,
        first_seconds=transcript.first_seconds,
        best_seconds=transcript.best_seconds,
        progress=thin(transcript.progress),
    )


def _with_work(run: Run, outcome: Outcome, settings: Settings) -> Run:
    statistics = dict(run.statistics)
    trace = parse_trace(str(statistics.pop("objectiveTrace", "")))
    # The trace also has the solutions that were printed too late to count.
    counted = [
        point
        for point in trace
        if run.has_solution and not is_better(run.goal, point[1], run.objective)
    ]
    work = as_number(statistics.get("work"))
    run = replace(run, statistics=statistics, work=work, work_progress=thin(counted))
    if not settings.work_limit or run.status in (Status.ERROR, Status.MEMOUT):
        return run
    if run.has_proof and outcome.solver_started is None:
        return replace(run, work=0.0)
    is_closed = run.has_proof or (run.has_solution and run.goal is Goal.SATISFY)
    if not is_closed and (run.wall_seconds >= settings.time_limit or run.goal is None):
        return replace(run, hit_safety_net=True, note="the time limit came before the work limit")
    return run


def _classify(outcome: Outcome) -> tuple[Status, str]:
    transcript = outcome.transcript
    solved = transcript.solution is not None
    exhausted = transcript.status in ("OPTIMAL_SOLUTION", "ALL_SOLUTIONS")
    if outcome.out_of_memory:
        return Status.MEMOUT, "over the memory limit"
    if outcome.error or transcript.status == "ERROR":
        return Status.ERROR, outcome.error or "the solver reported an error"
    if transcript.status == "UNSATISFIABLE":
        if solved:
            return Status.ERROR, "a solution was followed by a claim that there is none"
        return Status.UNSAT, ""
    if exhausted and not solved:
        return Status.ERROR, "the search was declared complete without a solution"
    if exhausted and transcript.goal is not Goal.SATISFY:
        return Status.OPTIMAL, ""
    note = ""
    if "UNBOUNDED" in transcript.status:
        note = f"the solver reported {transcript.status}"
    elif outcome.overran:
        note = "killed after the time limit"
    elif transcript.goal is None:
        note = "the time ran out while flattening"
    elif transcript.answered_late:
        note = "answers printed after the time limit were left out"
    return Status.SAT if solved else Status.UNKNOWN, note
