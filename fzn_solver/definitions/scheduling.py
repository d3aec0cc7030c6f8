"""Tasks on resources, boxes in the plane, and items in bins."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

Integers = Sequence[int]


def fzn_solver_cumulative_opt(
    starts: Integers, durations: Integers, demands: Integers, capacity: int, presences: Integers
) -> bool:
    if starts and min(capacity, *durations, *demands) < 0:
        return False
    tasks = list(zip(starts, durations, demands, presences, strict=True))
    return all(
        sum(
            demand
            for start, length, demand, present in tasks
            if present and 0 <= time - start < length
        )
        <= capacity
        for time in starts
    )


def fzn_cumulative(starts: Integers, durations: Integers, demands: Integers, capacity: int) -> bool:
    return fzn_solver_cumulative_opt(starts, durations, demands, capacity, [True] * len(starts))


def _are_apart(start: int, length: int, other_start: int, other_length: int) -> bool:
    return start + length <= other_start or other_start + other_length <= start


def fzn_solver_disjunctive_strict_opt(
    starts: Integers, durations: Integers, presences: Integers
) -> bool:
    tasks = [task[:2] for task in zip(starts, durations, presences, strict=True) if task[2]]
    return min(durations, default=0) >= 0 and all(
        _are_apart(*first, *second) for first, second in combinations(tasks, 2)
    )


def fzn_solver_disjunctive_opt(starts: Integers, durations: Integers, presences: Integers) -> bool:
    counted = [
        present and length != 0 for length, present in zip(durations, presences, strict=True)
    ]
    return fzn_solver_disjunctive_strict_opt(starts, durations, counted)


def fzn_disjunctive_strict(starts: Integers, durations: Integers) -> bool:
    return fzn_solver_disjunctive_strict_opt(starts, durations, [True] * len(starts))


def fzn_disjunctive(starts: Integers, durations: Integers) -> bool:
    return fzn_solver_disjunctive_opt(starts, durations, [True] * len(starts))


def _no_overlap(boxes: Sequence[tuple[int, int, int, int]]) -> bool:
    return all(
        _are_apart(*first[::2], *second[::2]) or _are_apart(*first[1::2], *second[1::2])
        for first, second in combinations(boxes, 2)
    )


def fzn_diffn(xs: Integers, ys: Integers, widths: Integers, heights: Integers) -> bool:
    return _no_overlap(list(zip(xs, ys, widths, heights, strict=True)))


def fzn_diffn_nonstrict(xs: Integers, ys: Integers, widths: Integers, heights: Integers) -> bool:
    return _no_overlap([box for box in zip(xs, ys, widths, heights, strict=True) if all(box[2:])])


def _loads(bins: Integers, weights: Integers) -> Counter[int]:
    loads = Counter[int]()
    for place, weight in zip(bins, weights, strict=True):
        loads[place] += weight
    return loads


def fzn_bin_packing(capacity: int, bins: Integers, weights: Integers) -> bool:
    return all(load <= capacity for load in _loads(bins, weights).values())


def fzn_solver_bin_packing_capa(
    capacities: Integers, base: int, bins: Integers, weights: Integers
) -> bool:
    loads = _loads(bins, weights)
    return all(0 <= place - base < len(capacities) for place in bins) and all(
        loads[place] <= capacity for place, capacity in enumerate(capacities, base)
    )


def fzn_solver_bin_packing_load(
    loads: Integers, base: int, bins: Integers, weights: Integers
) -> bool:
    return fzn_solver_bin_packing_capa(loads, base, bins, weights) and sum(loads) == sum(weights)
