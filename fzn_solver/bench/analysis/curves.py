"""The order of a stream, and how many of its instances each solver has closed by each place."""

from collections.abc import Sequence
from itertools import accumulate
from random import Random
from typing import Literal

from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.records import Instance, RunKey

#: A stream for each family, shuffled or as it is listed, or one through all the families in turn.
StreamMode = Literal["families", "listed", "chain"]


def stream_orders(
    instances: Sequence[Instance], mode: StreamMode, seed: int
) -> dict[str, list[Instance]]:
    """By the stream's name. Unless it is kept as listed, each family is shuffled by the seed."""
    families: dict[str, list[Instance]] = {}
    for instance in instances:
        families.setdefault(instance.family, []).append(instance)
    for members in () if mode == "listed" else families.values():
        Random(seed).shuffle(members)
    if mode != "chain":
        return families
    return {", then ".join(families): [each for members in families.values() for each in members]}


def learning_curves(grid: Grid, mode: StreamMode) -> dict[str, dict[str, list[float]]]:
    """By stream and solver: the running total of closed instances, as a mean over the seeds."""
    orders = {seed: stream_orders(grid.instances, mode, seed) for seed in grid.seeds}

    def curve(stream: str, label: str) -> list[float]:
        by_seed = [
            [grid.rows[RunKey(each.name, label, seed)].closed for each in order[stream]]
            for seed, order in orders.items()
        ]
        return list(accumulate(sum(closed) / len(orders) for closed in zip(*by_seed, strict=True)))

    streams = orders[grid.seeds[0]]
    return {stream: {label: curve(stream, label) for label in grid.labels} for stream in streams}
