"""Chooses between this machine and a cluster."""

from contextlib import AbstractContextManager, nullcontext

from fzn_solver.bench.running.pool import LocalPool, Pool


def open_pool(jobs: int, scheduler: str | None) -> AbstractContextManager[Pool]:
    if scheduler is None:
        return nullcontext(LocalPool(jobs))
    from fzn_solver.bench.running import cluster

    return cluster.connect(scheduler)
