"""Solutions by output name and index, so that one fits an instance of another size."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import prod

from fzn_solver.flatzinc.model import Model, Output

#: By name: the first and last index of each dimension, and the values.
Named = dict[str, tuple[list[list[int]], list[int]]]


def by_name(model: Model, values: Sequence[int]) -> Named:
    remaining = iter(values)
    return {
        output.name: (_ranges(output), list(islice(remaining, len(output.operands))))
        for output in model.outputs
    }


def fitted(solution: Named, model: Model) -> list[int | None]:
    """For each output operand, the value that the solution has at its name and index."""
    found: list[int | None] = []
    for output in model.outputs:
        ranges, (past_ranges, past) = _ranges(output), solution.get(output.name, ([], []))
        if ranges == past_ranges and len(past) == len(output.operands):
            found += past
        else:
            by_index = dict(zip(_indices(past_ranges), past, strict=False))
            found += map(by_index.get, _indices(ranges))
    return found


def _ranges(output: Output) -> list[list[int]]:
    ranges = [[each.low, each.high] if each else [1, 0] for each in output.index_sets or ()]
    count, cells = len(output.operands), prod(high - low + 1 for low, high in ranges)
    return ranges if count == cells else [[1, count]]


def _indices(ranges: list[list[int]]) -> Iterator[tuple[int, ...]]:
    return product(*(range(low, high + 1) for low, high in ranges))
