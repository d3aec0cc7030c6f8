"""A benchmark from start to finish: prepare, run, check, judge and report."""

import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from fzn_solver.bench.analysis.duels import duels
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import judge
from fzn_solver.bench.analysis.standings import standings
from fzn_solver.bench.errors import BenchError, Interrupted
from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.problems import Problem, find_problems
from fzn_solver.bench.inputs.solvers import DEFAULT_SPECS, Solver, prepare_solvers
from fzn_solver.bench.inputs.toolchain import minizinc_version
from fzn_solver.bench.journal import Journal, open_journal
from fzn_solver.bench.output import terminal
from fzn_solver.bench.output.progress import show_progress, warn
from fzn_solver.bench.output.results_csv import write_csv
from fzn_solver.bench.records import Run, RunKey, Settings, Verdict
from fzn_solver.bench.running.checkers import available_checkers, checkers_for
from fzn_solver.bench.running.checking import CheckJob
from fzn_solver.bench.running.measuring import RunJob
from fzn_solver.bench.running.pool import Job, Pool
from fzn_solver.bench.running.pools import open_pool
from fzn_solver.bench.signals import stop_on_signals
from fzn_solver.bench.streaming import Streaming, arrange, check_solvers


@dataclass(frozen=True)
class Request:
    """The command line, parsed. `check_limit_ms` is None when checking is off."""

    paths: Sequence[Path]
    solver_specs: Sequence[str]
    out: Path
    time_limit_ms: int
    memory_limit_mb: int | None
    seeds: int
    jobs: int
    scheduler: str | None
    check_limit_ms: int | None
    discarded: Sequence[str]
    streaming: Streaming | None = None


def run_benchmark(request: Request, own: Configuration) -> Grid:
    """`own` is the configuration that the name `fzn-solver` stands for."""
    settings = Settings(request.time_limit_ms, request.memory_limit_mb, minizinc_version())
    problems = find_problems(request.paths, warn)
    with tempfile.TemporaryDirectory(prefix="fzn-bench-") as folder:
        scratch = Path(folder)
        solvers = prepare_solvers(request.solver_specs or DEFAULT_SPECS, own, scratch)
        if request.streaming:
            check_solvers(request.streaming, solvers)
        with (
            open_pool(request.jobs, request.scheduler) as pool,
            open_journal(request.out) as journal,
        ):
            experiment = _Experiment(request, settings, problems, solvers, journal)
            experiment.admit()
            try:
                with stop_on_signals() as stop:
                    experiment.run(pool, stop)
                    if request.check_limit_ms:
                        experiment.check(pool, stop, own, scratch, request.check_limit_ms / 1000)
            except (BenchError, Interrupted):
                experiment.write_rows()
                raise
            return experiment.report()


@dataclass(frozen=True)
class _Experiment:
    request: Request
    settings: Settings
    problems: list[Problem]
    solvers: list[Solver]
    journal: Journal

    @property
    def seeds(self) -> range:
        # Some solvers take seed 0 to mean the clock.
        return range(1, self.request.seeds + 1)

    def admit(self) -> None:
        competitors = [solver.competitor for solver in self.solvers]
        labels = {*self.journal.competitors, *(competitor.label for competitor in competitors)}
        if unknown := sorted(set(self.request.discarded) - labels):
            raise BenchError(f"--discard: {self.request.out} has no solver labelled {unknown[0]!r}")
        instances = [problem.instance for problem in self.problems]
        self.journal.admit(self.settings, instances, competitors, self.request.discarded)

    def run(self, pool: Pool, stop: threading.Event) -> None:
        planned = list(self._planned())
        journal, lock = self.journal, threading.Lock()
        due = [job for job in planned if job.key not in journal.runs]

        def record(run: Run) -> None:
            answer = run.status if run.objective is None else f"{run.status} {run.objective}"
            with lock:
                journal.add_run(run)
                advance(f"{_describe(run.key)}: {answer} in {run.wall_seconds:.2f}s")

        jobs: Sequence[Job[Run | None]] = due
        if self.request.streaming:
            jobs = arrange(self.request.streaming, planned, self.request.out, journal.runs, record)
        with (
            show_progress("Running", len(planned) - len(due), len(planned)) as advance,
            closing(pool.perform(jobs, stop)) as runs,
        ):
            for run in runs:
                if run is not None:
                    record(run)

    def check(
        self, pool: Pool, stop: threading.Event, own: Configuration, scratch: Path, limit: float
    ) -> None:
        """Comes after all runs, so that it neither disturbs their times nor parts rivals."""
        journal = self.journal
        # A rejection is tried again too, as it may come from a stricter version of the check.
        settled = {key for key, c in journal.checks.items() if c.verdict is Verdict.PASSED}
        due = [
            (job, solution)
            for job in self._planned()
            if (solution := journal.runs[job.key].solution) is not None and job.key not in settled
        ]
        checkers = available_checkers(own, scratch) if due else []
        jobs = [
            CheckJob(
                job.key,
                job.problem,
                solution,
                checkers_for(job.solver.configuration, checkers),
                limit,
            )
            for job, solution in due
        ]
        with (
            show_progress("Checking", 0, len(jobs)) as advance,
            closing(pool.perform(jobs, stop)) as checks,
        ):
            for check in checks:
                if check.verdict is not Verdict.UNCHECKED or not _is_rejected(journal, check.key):
                    journal.add_check(check)
                advance(f"{_describe(check.key)}: {check.verdict}")

    def write_rows(self) -> Grid:
        """The CSV file gets every row of the folder, also those of earlier commands."""
        journal = self.journal
        rows = judge(journal.instances, journal.runs.values(), journal.checks)
        write_csv(
            self.request.out / "results.csv", rows.values(), journal.competitors, self.settings
        )
        instances = [journal.instances[problem.instance.name] for problem in self.problems]
        named = [solver.competitor.label for solver in self.solvers]
        competitors = [
            journal.competitors[label]
            for label in dict.fromkeys([*named, *journal.competitors])
            if all(RunKey(i.name, label, seed) in rows for i in instances for seed in self.seeds)
        ]
        return Grid(self.settings, instances, competitors, self.seeds, rows)

    def report(self) -> Grid:
        grid = self.write_rows()
        streaming = self.request.streaming
        overall, pairs = standings(grid), duels(grid)
        # matplotlib takes a second to import, which bad input should not have to wait for.
        from fzn_solver.bench.output.report import write_report

        write_report(self.request.out, grid, overall, pairs, streaming and streaming.mode)
        terminal.print_summary(grid, overall, pairs)
        return grid

    def _planned(self) -> Iterator[RunJob]:
        """Rivals run next to each other, and take turns to go first."""
        jobs = None if self.request.scheduler else self.request.jobs
        turn = 0
        for problem in self.problems:
            for seed in self.seeds:
                for solver in self.solvers[turn:] + self.solvers[:turn]:
                    yield RunJob(problem, solver, seed, self.settings, jobs)
                turn = (turn + 1) % len(self.solvers)


def _is_rejected(journal: Journal, key: RunKey) -> bool:
    return key in journal.checks and journal.checks[key].verdict is Verdict.WRONG


def _describe(key: RunKey) -> str:
    return f"{key.instance}, {key.label}, seed {key.seed}"
