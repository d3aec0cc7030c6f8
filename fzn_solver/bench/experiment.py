"""A benchmark from start to finish: prepare, run, check, judge and report."""

import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import judge
from fzn_solver.bench.errors import BenchError, Interrupted
from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.problems import Problem, find_problems, select
from fzn_solver.bench.inputs.solvers import (
    DEFAULT_SPECS,
    Solver,
    Spec,
    prepare_solvers,
    require_flatzinc,
    require_work_limit,
)
from fzn_solver.bench.inputs.toolchain import minizinc_version
from fzn_solver.bench.journal import Journal, open_journal
from fzn_solver.bench.output.progress import show_progress, warn
from fzn_solver.bench.output.publishing import publish
from fzn_solver.bench.output.results_csv import write_csv
from fzn_solver.bench.output.tables import number
from fzn_solver.bench.records import Run, RunKey, Settings, Verdict
from fzn_solver.bench.running.checkers import available_checkers, checkers_for
from fzn_solver.bench.running.checking import CheckJob
from fzn_solver.bench.running.flat_cache import cache_folder, trim
from fzn_solver.bench.running.measuring import RunJob
from fzn_solver.bench.running.pool import Job, Pool
from fzn_solver.bench.running.pools import open_pool
from fzn_solver.bench.signals import stop_on_signals
from fzn_solver.bench.streaming import Streaming, arrange, check_solvers, remembers, without_warm_up


@dataclass(frozen=True)
class Request:
    """The command line, parsed. `check_limit_ms` is None when checking is off."""

    paths: Sequence[Path]
    solver_specs: Sequence[str | Spec]
    out: Path
    time_limit_ms: int
    memory_limit_mb: int | None
    seeds: int
    jobs: int
    scheduler: str | None
    check_limit_ms: int | None
    discarded: Sequence[str]
    streaming: Streaming | None = None
    work_limit: float | None = None
    flatten_once: bool = False
    cache: Path | None = None
    half: str | None = None
    families: Sequence[str] = ()
    root: Path | None = None


def run_benchmark(request: Request, own: Configuration) -> Grid:
    """`own` is the configuration that the name `fzn-solver` stands for."""
    version = minizinc_version()
    found = find_problems(request.paths, warn, request.root)
    problems = select(found, request.half, request.families)
    with tempfile.TemporaryDirectory(prefix="fzn-bench-") as folder:
        scratch = Path(folder)
        scored = without_warm_up(request.streaming, problems)
        warm_ups = [problem for problem in problems if request.streaming and problem not in scored]
        solvers = prepare_solvers(request.solver_specs or DEFAULT_SPECS, own, scratch)
        settings = _settings(request, version, solvers, own)
        if request.streaming:
            check_solvers(request.streaming, solvers)
        with (
            open_pool(request.jobs, request.scheduler) as pool,
            open_journal(request.out) as journal,
        ):
            experiment = _Experiment(request, settings, scored, solvers, journal, warm_ups)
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


def _settings(
    request: Request, version: str, solvers: list[Solver], own: Configuration
) -> Settings:
    flatten_once = request.flatten_once
    if request.work_limit:
        require_work_limit(solvers)
        flatten_once |= all(solver.configuration.id == own.id for solver in solvers)
    if flatten_once:
        require_flatzinc(solvers)
    elif request.cache:
        raise BenchError("--cache needs --flatten-once")
    return Settings(
        request.time_limit_ms, request.memory_limit_mb, version, request.work_limit, flatten_once
    )


@dataclass(frozen=True)
class _Experiment:
    request: Request
    settings: Settings
    problems: list[Problem]
    solvers: list[Solver]
    journal: Journal
    #: Only the solvers that remember get these, and they are neither checked nor scored.
    warm_ups: Sequence[Problem] = ()

    @property
    def seeds(self) -> range:
        # Some solvers take seed 0 to mean the clock.
        return range(1, self.request.seeds + 1)

    def admit(self) -> None:
        competitors = [solver.competitor for solver in self.solvers]
        labels = {*self.journal.competitors, *(competitor.label for competitor in competitors)}
        if unknown := sorted(set(self.request.discarded) - labels):
            raise BenchError(f"--discard: {self.request.out} has no solver labelled {unknown[0]!r}")
        instances = [problem.instance for problem in (*self.warm_ups, *self.problems)]
        self.journal.admit(self.settings, instances, competitors, self.request.discarded)

    def run(self, pool: Pool, stop: threading.Event) -> None:
        planned = [job for job in self._planned(self.warm_ups) if remembers(job.solver)]
        planned += self._planned(self.problems)
        journal, lock = self.journal, threading.Lock()
        # A cluster's workers each keep a cache, which their runs fill.
        if self.settings.flatten_once and not self.request.scheduler:
            planned = self._flatten(planned, pool, stop)
        due = [job for job in planned if job.key not in journal.runs]

        def record(run: Run) -> None:
            answer = f"{run.status} {number(run.objective)}".strip()
            with lock:
                journal.add_run(run)
                advance(f"{_describe(run.key)}: {answer} in {run.wall_seconds:.2f}s")

        jobs: Sequence[Job[Run | None]] = due
        if self.request.streaming:
            scored, out = [problem.instance for problem in self.problems], self.request.out
            jobs = arrange(self.request.streaming, planned, scored, out, journal.runs, record)
        with (
            show_progress("Running", len(planned) - len(due), len(planned)) as advance,
            closing(pool.perform(jobs, stop)) as runs,
        ):
            for run in runs:
                if run is not None:
                    record(run)

    def _flatten(self, planned: list[RunJob], pool: Pool, stop: threading.Event) -> list[RunJob]:
        """Before any run, so that none waits for it or is disturbed by it."""
        due = {job.key[:2]: job.flattening for job in planned if job.key not in self.journal.runs}
        keys = {pair: flattening.key for pair, flattening in due.items()}
        jobs = {keys[pair]: flattening for pair, flattening in due.items()}
        flats = {}
        with (
            show_progress("Flattening", 0, len(jobs)) as advance,
            closing(pool.perform(list(jobs.values()), stop)) as results,
        ):
            for key, flat in results:
                flats[key] = flat
                advance(jobs[key].problem.instance.name)
        trim(cache_folder(self.request.cache))
        return [replace(job, flat=flats.get(keys.get(job.key[:2], ""))) for job in planned]

    def check(
        self, pool: Pool, stop: threading.Event, own: Configuration, scratch: Path, limit: float
    ) -> None:
        """Comes after all runs, so that it neither disturbs their times nor parts rivals."""
        journal = self.journal
        passed = {
            (key.instance, journal.runs[key].solution): check
            for key, check in journal.checks.items()
            if check.verdict is Verdict.PASSED and key in journal.runs
        }
        # Runs that ended on the same solution share one check.
        alike: dict[tuple[str, str], list[RunJob]] = {}
        for job in self._planned(self.problems):
            solution = journal.runs[job.key].solution
            if solution is not None and _verdict(journal, job.key) is not Verdict.PASSED:
                if check := passed.get((job.key.instance, solution)):
                    journal.add_check(replace(check, key=job.key))
                else:
                    alike.setdefault((job.key.instance, solution), []).append(job)
        checkers = available_checkers(own, scratch) if alike else []
        jobs = [
            CheckJob(
                first.key,
                first.problem,
                solution,
                checkers_for(first.solver.configuration, checkers),
                limit,
            )
            for (_, solution), (first, *_) in alike.items()
        ]
        sharers = {group[0].key: group for group in alike.values()}
        with (
            show_progress("Checking", 0, len(jobs)) as advance,
            closing(pool.perform(jobs, stop)) as checks,
        ):
            for check in checks:
                for job in sharers[check.key]:
                    # An earlier rejection gives way to a pass, but not to a doubt.
                    was_rejected = _verdict(journal, job.key) is Verdict.WRONG
                    if check.verdict is Verdict.PASSED or not was_rejected:
                        journal.add_check(replace(check, key=job.key))
                advance(f"{_describe(check.key)}: {check.verdict}")

    def write_rows(self) -> Grid:
        """The CSV file gets every row of the folder, also those of earlier commands."""
        journal = self.journal
        by_work = self.settings.work_limit is not None
        rows = judge(journal.instances, journal.runs.values(), journal.checks, by_work)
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
        publish(self.request.out, grid, streaming.mode if streaming else None)
        return grid

    def _planned(self, problems: Sequence[Problem]) -> Iterator[RunJob]:
        """Rivals run next to each other, and take turns to go first."""
        jobs = None if self.request.scheduler else self.request.jobs
        turn = 0
        for problem in problems:
            for seed in self.seeds:
                for solver in self.solvers[turn:] + self.solvers[:turn]:
                    yield RunJob(problem, solver, seed, self.settings, jobs, self.request.cache)
                turn = (turn + 1) % len(self.solvers)


def _verdict(journal: Journal, key: RunKey) -> Verdict | None:
    return journal.checks[key].verdict if key in journal.checks else None


def _describe(key: RunKey) -> str:
    return f"{key.instance}, {key.label}, seed {key.seed}"
