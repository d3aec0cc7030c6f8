"""Arranges a benchmark's runs into streams, for `--stream`."""

from collections.abc import Callable, Container, Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from fzn_solver.bench.analysis.curves import StreamMode, stream_orders
from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.solvers import OWN_NAME, Solver
from fzn_solver.bench.records import Run, RunKey
from fzn_solver.bench.running.measuring import RunJob
from fzn_solver.bench.running.pool import Job
from fzn_solver.bench.running.streams import Stream
from fzn_solver.options.methods import CONTINUOUS_DEFAULT, CONTINUOUS_POOL

_RESTARTS = "--restart geometric --restart-scale 1000 --restart-base 1.5"
#: The paper's comparison.
STREAM_SPECS = (
    f"continuous={OWN_NAME} --continuous",
    f"{CONTINUOUS_DEFAULT}={OWN_NAME} --heuristic {CONTINUOUS_DEFAULT} {_RESTARTS}",
    f"random={OWN_NAME} --bandit uniform --pool {','.join(CONTINUOUS_POOL)} {_RESTARTS}",
)


class Streaming(NamedTuple):
    mode: StreamMode
    budget_seconds: float
    #: The labels that learn from the first family only.
    frozen: Sequence[str]


def learns(solver: Solver) -> bool:
    return "--continuous" in solver.competitor.flags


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
    out: Path,
    recorded: Container[RunKey],
    record: Callable[[Run], None],
) -> list[Job[Run | None]]:
    """The streams, which record their own runs, and then the runs that are due from the others."""
    instances = list({job.key.instance: job.problem.instance for job in planned}.values())
    learning = {job.key: job for job in planned if learns(job.solver)}
    streams = []
    for label, seed in dict.fromkeys((key.label, key.seed) for key in learning):
        for order in stream_orders(instances, streaming.mode, seed).values():
            runs = [learning[RunKey(each.name, label, seed)] for each in order]
            first_family = sum(each.family == order[0].family for each in order)
            lessons = first_family if label in streaming.frozen else len(order)
            streams.append(Stream(runs, lessons, streaming.budget_seconds, out, recorded, record))
            streams[-1].prepare()
    # Now, as importing it would delay the thread that times a run.
    import_module("fzn_solver.training.fitting")
    others = [job for job in planned if job.key not in learning and job.key not in recorded]
    return [*streams, *others]
