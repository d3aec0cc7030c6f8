"""Posts diffn and bin packing."""

from collections import defaultdict
from itertools import combinations

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.operands import (
    TRUE,
    Term,
    all_of,
    indices,
    post_total,
    post_weight,
    require_equal_lengths,
    sum_of_literals,
)
from fzn_solver.posting.constraints.scheduling import post_resource
from fzn_solver.posting.constraints.tasks import Task, are_apart, ends_before, make_task, span
from fzn_solver.posting.registry import posts
from fzn_solver.posting.sums import post_sum
from fzn_solver.propagators.no_overlap import NoOverlap

#: Up to this many boxes, and with learning, each pair gets a literal for each way to be apart.
MOST_BOXES_WITH_LITERALS = 120
#: Each bin that an item may go into costs a literal.
MOST_BINS = 100_000


def post_boxes(builder: Builder, rows: list[list[Operand]], is_strict: bool) -> None:
    xs, ys, widths, heights = rows
    require_equal_lengths(xs=xs, ys=ys, widths=widths, heights=heights)
    boxes: list[tuple[Task, Task]] = []
    for x, y, width, height in zip(xs, ys, widths, heights, strict=True):
        sizes = builder.vars([width, height])
        presence = TRUE if is_strict else all_of(builder, (builder.equals(s, 0) ^ 1 for s in sizes))
        across = make_task(builder, x, width, sizes[1])._replace(presence=presence)
        boxes.append((across, make_task(builder, y, height, sizes[0])._replace(presence=presence)))
    if len(boxes) < 2 or builder.store.failed:
        return
    if builder.learning and len(boxes) <= MOST_BOXES_WITH_LITERALS:
        for first, second in combinations(boxes, 2):
            separate(builder, first, second)
    else:
        NoOverlap(builder.store, [side for box in boxes for side in box])
    if len(boxes) > 2 and all(builder.lb(side.duration) >= 0 for box in boxes for side in box):
        for axis in (0, 1):
            room = span(builder, [box[1 - axis] for box in boxes])
            if room <= 2**60:
                post_resource(builder, [box[axis] for box in boxes], builder.constant(room))


def separate(builder: Builder, first: tuple[Task, Task], second: tuple[Task, Task]) -> None:
    pairs = list(zip(first, second, strict=True))
    if not any(are_apart(builder, a, b) for a, b in pairs):
        ways = [ends_before(builder, *order) for a, b in pairs for order in ((a, b), (b, a))]
        builder.clause([first[0].presence ^ 1, second[0].presence ^ 1, *ways])


@posts("fzn_diffn", "VVVV")
def diffn(builder: Builder, *rows: list[Operand]) -> None:
    post_boxes(builder, list(rows), is_strict=True)


@posts("fzn_diffn_nonstrict", "VVVV")
def nonstrict_diffn(builder: Builder, *rows: list[Operand]) -> None:
    post_boxes(builder, list(rows), is_strict=False)


def contents(
    builder: Builder, bins: list[tuple[int, int]], weights: list[int]
) -> dict[int, list[Term]]:
    """For each bin, the weight of each item that it may get, and the literal that it does."""
    require_equal_lengths(items=bins, weights=weights)
    if any(weight < 0 for weight in weights):
        raise InputError("a weight is negative")
    by_bin = defaultdict(list)
    for (x, offset), weight in zip(bins, weights, strict=True):
        builder.checkpoint()
        for value in builder.values(x) if weight and not builder.store.failed else []:
            by_bin[value + offset].append((weight, builder.equals(x, value)))
    return by_bin


@posts("fzn_solver_bin_packing_load", "ViVI")
def bin_packing_load(
    builder: Builder, loads: list[Operand], base: int, bins: list[Operand], weights: list[int]
) -> None:
    by_bin = contents(builder, indices(builder, bins, base, len(loads)), weights)
    for place, load in enumerate(loads):
        post_weight(builder, by_bin[place], load)
    post_total(builder, loads, sum(weights), sum(weights))


def post_capacities(
    builder: Builder, by_bin: dict[int, list[Term]], capacities: dict[int, int], total: int
) -> None:
    slack = sum(capacities.values()) - total
    for place, capacity in capacities.items():
        terms, constant = sum_of_literals(by_bin[place], (TRUE, 0, 0))
        post_sum(builder, terms, "<=", constant + capacity)
        # What the other bins cannot hold must go here.
        post_sum(builder, [(-weight, x) for weight, x in terms], "<=", slack - capacity - constant)


@posts("fzn_solver_bin_packing_capa", "IiVI")
def bin_packing_capa(
    builder: Builder, capacities: list[int], base: int, bins: list[Operand], weights: list[int]
) -> None:
    by_bin = contents(builder, indices(builder, bins, base, len(capacities)), weights)
    post_capacities(builder, by_bin, dict(enumerate(capacities)), sum(weights))


@posts("fzn_bin_packing", "iVI")
def bin_packing(builder: Builder, capacity: int, bins: list[Operand], weights: list[int]) -> None:
    if bins and capacity < 0:
        builder.fail()
    if any(builder.size(builder.view(operand)[0]) > MOST_BINS for operand in bins):
        raise InputError(f"an item may go into more than {MOST_BINS} bins")
    by_bin = contents(builder, [builder.shifted(operand) for operand in bins], weights)
    post_capacities(builder, by_bin, dict.fromkeys(by_bin, capacity), sum(weights))
