"""The strategy: one job after another, each of which probes, fits and searches."""

import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from math import ceil
from random import Random
from time import monotonic

from fzn_solver.heuristics.annotations import AnnotatedSearch, DeepPhase
from fzn_solver.learned.deep.learner import Learner, Lesson
from fzn_solver.learned.deep.schedule import Job, jobs
from fzn_solver.learned.deep.tally import Tally
from fzn_solver.options.budgets import Budget
from fzn_solver.options.plan import DeepPlan
from fzn_solver.strategies.strategy import Context, Cutoff, Report, Run, Runs, Statistics, Strategy

#: Short probes spend their nodes on whole paths from the top, which is where order matters.
PROBE_CUTOFF = Cutoff(8, "failures")
#: Bounds the memory, unless the user asks for more nodes.
MOST_PROBED_NODES = 1_000_000
MOST_SAMPLES = 10_000
FEWEST_SAMPLES = 200
#: Samples times trees: about half of what one core manages.
FITTED_PER_SECOND = 250_000
POLL_SECONDS = 0.02


class Series:
    """What goes on from job to job, even when nothing of the search does."""

    def __init__(self, plan: DeepPlan, seed: int, deadline: float | None) -> None:
        self.jobs: Iterator[Job] = jobs(plan, deadline)
        self.seeds = Random(seed)
        self.tally = Tally()
        self.importer = threading.Thread(target=_import_fitting)


class Deep(Strategy):
    def __init__(
        self,
        annotated: AnnotatedSearch,
        inner: Strategy,
        plan: DeepPlan,
        seed: int,
        context: Context,
        predecessor: Strategy | None,
    ) -> None:
        """`inner` gives the whole search and its restarts, with a switch for each deep phase."""
        self.inner = inner
        self.plan = plan
        self.context = context
        self.search = annotated.network.search
        self.series: Series = (
            predecessor.series
            if isinstance(predecessor, Deep)
            else Series(plan, seed, context.deadline)
        )
        self.tally = self.series.tally
        self.is_fixed = annotated.network.builder.is_fixed
        self.learners = [
            Learner(phase, self.search, plan, self.series.seeds)
            for phase in annotated.deep_phases
            if self.has_choice(phase)
        ]
        self.runs = self.all_jobs()

    def next_run(self, last: Report | None) -> Run | None:
        if not any(self.has_choice(learner.phase) for learner in self.learners):
            self.runs.close()
            return self.inner.next_run(last)
        try:
            return next(self.runs) if last is None else self.runs.send(last)
        except StopIteration:
            return None

    def has_choice(self, phase: DeepPhase) -> bool:
        return not all(self.is_fixed(view[0]) for view in phase.views)

    def conclude(self) -> None:
        if self.learners and not self.tally.has_fitted:
            self.context.warn("deep search used no forest: the solve ended before the first fit")

    def statistics(self) -> Statistics:
        return self.tally.statistics()

    def all_jobs(self) -> Runs:
        self.advance_inner(None)
        for job in self.series.jobs:
            yield from self.job(job)
            if self.plan.is_independent:
                return

    def advance_inner(self, last: Report | None) -> None:
        run = self.inner.next_run(last)
        assert run is not None
        self.inner_run = run

    def job(self, job: Job) -> Runs:
        tally, importer = self.tally, self.series.importer
        tally.start_job()
        if tally.jobs == 1:
            importer.start()
        nodes, busy = self.search.nodes, tally.probing.seconds + tally.fitting.seconds
        with tally.probing.running():
            yield from self.probe(job.probe)
        self.log(f"probed {self.search.nodes - nodes} nodes")
        left = job.whole.size - (self.search.nodes - nodes)
        if job.fit_seconds is not None and importer.is_alive():
            self.log("using the shallow heuristic until scikit-learn is loaded")
            yield from self.explore("shallow", None, lambda: POLL_SECONDS * importer.is_alive(), [])
        with tally.fitting.running():
            lessons = self.learn(job.fit_seconds)
        if job.whole.unit == "seconds":
            left = job.whole.size - (tally.probing.seconds + tally.fitting.seconds - busy)
        # Whatever probing and fitting took, a job that is long enough must be able to finish.
        budget = Budget(max(left, job.whole.size / 2), job.whole.unit)
        self.log(f"searching for {budget.size:.{3 * (budget.unit == 'seconds')}f} {budget.unit}")
        arm = "shallow" if not lessons else "random" if self.plan.order == "random" else "deep"
        yield from self.explore(arm, *self.limits(budget), lessons)

    def limits(self, budget: Budget) -> tuple[int | None, Callable[[], float] | None]:
        """The total of nodes at which the budget is spent, or the seconds that are left of it."""
        if budget.unit == "nodes":
            return self.search.nodes + ceil(budget.size), None
        end = monotonic() + budget.size
        return None, lambda: end - monotonic()

    def probe(self, budget: Budget) -> Runs:
        last_node, seconds_left = self.limits(budget)
        if last_node is None or self.plan.probe is None:
            most = self.search.nodes + MOST_PROBED_NODES
            last_node = min(last_node or most, most)
        for learner in self.learners:
            learner.start_probing()
        notes = {"job": self.tally.jobs}
        run = Run(self.inner_run.brancher, ("probe",), PROBE_CUTOFF, notes=notes)
        while self.has_room(last_node, seconds_left):
            yield run._replace(most_nodes=last_node - self.search.nodes, seconds_left=seconds_left)
        for learner in self.learners:
            learner.end_probing()

    def learn(self, seconds: float | None) -> list[Lesson]:
        stop, importer = self.context.stop, self.series.importer
        while importer.is_alive():
            if stop.requested:
                return []
            importer.join(POLL_SECONDS)
        labels: str = self.plan.labels
        if labels == "both":
            labels = "score" if self.tally.jobs % 2 else "size"
        lessons = []
        for learner in self.learners:
            most, end = MOST_SAMPLES, float("inf")
            if seconds is not None:
                share = seconds / len(self.learners)
                affordable = int(share * FITTED_PER_SECOND / self.plan.trees)
                most, end = min(most, max(affordable, FEWEST_SAMPLES)), monotonic() + share
            lesson = learner.learn(labels, most, _when(lambda: stop.requested, end))
            self.announce(learner, lesson)
            if lesson is not None:
                self.tally.add(lesson)
                lessons.append(lesson)
        return lessons

    def announce(self, learner: Learner, lesson: Lesson | None) -> None:
        self.tally.has_fitted = True
        if lesson is None:
            self.context.warn(f"probing gave no samples: using plain {learner.phase.base} instead")
            return
        labels = "tree sizes" if lesson.depth is None else f"scores to depth {lesson.depth}"
        if lesson.depth is not None and lesson.depth < learner.depth:
            labels += f" (lowered from {learner.depth}, which too few nodes reach)"
        self.log(f"fitted {lesson.trees} trees to {lesson.samples} samples of {labels}")

    def explore(
        self,
        arm: str,
        last_node: int | None,
        seconds_left: Callable[[], float] | None,
        lessons: list[Lesson],
    ) -> Runs:
        notes: dict[str, object] = {"job": self.tally.jobs}
        if lessons:
            notes["fits"] = [lesson.summary() for lesson in lessons]
        while True:
            run = self.inner_run
            report = yield run._replace(
                arms=run.arms if run.rate else (arm,),
                most_nodes=None if last_node is None else last_node - self.search.nodes,
                seconds_left=seconds_left,
                notes=notes,
            )
            self.advance_inner(report)
            if not self.has_room(last_node, seconds_left):
                return
            notes = {"job": self.tally.jobs}

    def has_room(self, last_node: int | None, seconds_left: Callable[[], float] | None) -> bool:
        return (last_node is None or self.search.nodes < last_node) and (
            seconds_left is None or seconds_left() > 0
        )

    def log(self, message: str) -> None:
        if self.context.log is not None:
            self.context.log(f"deep job {self.tally.jobs}: {message}")


def _when(is_stopped: Callable[[], bool], end: float) -> Callable[[], bool]:
    return lambda: is_stopped() or monotonic() > end


def _import_fitting() -> None:
    # The solving thread meets the same error again, and reports it.
    with suppress(Exception):
        import_module("fzn_solver.learned.deep.fitting")
