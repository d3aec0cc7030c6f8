"""Arranges a benchmark's runs into streams, for `--stream`."""

from collections import Counter
from collections.abc import Callable, Container, Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from fzn_solver.bench.analysis.curves import StreamMode, stream_orders
from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.problems import Problem
from fzn_solver.bench.inputs.solvers import OWN_NAME, Solver
from fzn_solver.bench.records import Instance, Run, RunKey
from fzn_solver.bench.running.measuring import RunJob
from fzn_solver.bench.running.pool import Job
from fzn_solver.bench.running.streams import Stream

STREAM_SPECS = (
    f"continuous={OWN_NAME} --continuous",
    f"free={OWN_NAME} -f",
    f"random={OWN_NAME} --continuous --control",
)


class Streaming(NamedTuple):
    mode: StreamMode
    budget_seconds: float
    #: The labels that learn from the first family only.
    frozen: Sequence[str]
    #: So many of each family's first instances are only learnt from.
    warm_up: int = 0


def learns(solver: Solver) -> bool:
    return "--continuous" in solver.competitor.flags


def remembers(solver: Solver) -> bool:
    """The controls keep a store too, but take nothing from it."""
    flags = " ".join(solver.competitor.flags).replace("--recall=", "--recall ")
    return learns(solver) and "--control" not in flags.split() and "--recall none" not in flags


def without_warm_up(streaming: Streaming | None, problems: list[Problem]) -> list[Problem]:
    """The problems that are scored."""
    count, seen = streaming.warm_up if streaming else 0, Counter[str]()
    scored = []
    for problem in problems:
        seen[problem.instance.family] += 1
        if seen[problem.instance.family] > count:
            scored.append(problem)
    for family, size in seen.items():
        if size <= count:
            raise BenchError(f"--warm-up {count} leaves nothing of {family}, which has {size}")
    return scored


def check_solvers(streaming: Streaming, solvers: Sequence[Solver]) -> None:
    learners = [solver.competitor for solver in solvers if learns(solver)]
    if not learners:
        raise BenchError(f'--stream needs a solver that learns: --solver "{OWN_NAME} --continuous"')
    for learner in learners:
        if any(flag.partition("=")[0] == "--store" for flag in learner.flags):
            raise BenchError(f"{learner.label!r} cannot have --store: each stream has its own")
    for label in streaming.frozen:
        if label not in (learner.label for learner in learners):
            raise BenchError(f"--freeze: no solver with --continuous is labelled {label!r}")


def arrange(
    streaming: Streaming,
    planned: Sequence[RunJob],
    scored: Sequence[Instance],
    out: Path,
    recorded: Container[RunKey],
    record: Callable[[Run], None],
) -> list[Job[Run | None]]:
    """The streams, which record their own runs, and then the runs that are due from the others."""
    learning = {job.key: job for job in planned if learns(job.solver)}
    streams = []
    for label, seed in dict.fromkeys((key.label, key.seed) for key in learning):
        warm_ups = [
            job.problem.instance
            for key, job in learning.items()
            if key[1:] == (label, seed) and job.problem.instance not in scored
        ]
        for shuffled in stream_orders(scored, streaming.mode, seed).values():
            order = [
                each
                for family in dict.fromkeys(each.family for each in shuffled)
                for each in (*warm_ups, *shuffled)
                if each.family == family
            ]
            runs = [learning[RunKey(each.name, label, seed)] for each in order]
            first_family = sum(each.family == order[0].family for each in order)
            lessons = first_family if label in streaming.frozen else len(order)
            streams.append(Stream(runs, lessons, streaming.budget_seconds, out, recorded, record))
            streams[-1].prepare()
    # Now, as importing it would delay the thread that times a run.
    import_module("fzn_solver.training.fitting")
    others = [job for job in planned if job.key not in learning and job.key not in recorded]
    return [*streams, *others]
