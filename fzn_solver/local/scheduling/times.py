"""Which of the model's variables are times."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush

from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Operand
from fzn_solver.local.scheduling.rows import domain_of
from fzn_solver.local.scheduling.signs import RESOURCES
from fzn_solver.model.presolved import PresolvedModel

#: Each is a coefficient and a root.
Terms = tuple[tuple[int, int], ...]
EXTREMES = {"int_max": 1, "array_int_maximum": 1, "int_min": -1, "array_int_minimum": -1}


def linear(model: PresolvedModel, operand: Operand, factor: int = 1) -> tuple[Terms, int]:
    """A multiple of the operand, as terms and a constant."""
    if not isinstance(operand, Variable):
        return (), factor * operand
    root, scale, offset = model.domains.view(operand)
    domain = domain_of(model.domains, root)
    if domain.low == domain.high:
        return (), factor * (scale * int(domain.low) + offset)
    return ((factor * scale, root),), factor * offset


def extreme_rows(model: PresolvedModel, side: int) -> Iterator[tuple[Terms, int]]:
    """`sum(terms) <= constant` for each argument of a maximum (side 1) or a minimum (-1)."""
    for each in model.constraints.globals.values():
        if EXTREMES.get(each.name) == side:
            is_array = each.name.startswith("array")
            result, operands = each.args if is_array else (each.args[2], each.args[:2])
            bound, shift = linear(model, result, -side)
            for operand in operands:
                terms, offset = linear(model, operand, side)
                yield terms + bound, -offset - shift


def roots_in_globals(model: PresolvedModel) -> set[int]:
    """Those that a global uses in a way that a schedule cannot follow."""
    variables, seen = set(), set()
    for each in model.constraints.globals.values():
        if each.name not in EXTREMES:
            for argument in each.args[each.name in RESOURCES :]:
                if isinstance(argument, Variable):
                    variables.add(argument)
                elif isinstance(argument, list) and id(argument) not in seen:
                    seen.add(id(argument))
                    variables.update(x for x in argument if isinstance(x, Variable))
    return {model.domains.view(x)[0] for x in variables}


def starts(model: PresolvedModel) -> dict[int, int]:
    """By root, the sign that makes it the start of a task."""
    return {
        root: scale
        for each in model.constraints.globals.values()
        if each.name in RESOURCES
        for start in each.args[0]
        for scale, root in linear(model, start)[0]
        if abs(scale) == 1
    }


def spread(model: PresolvedModel, signs: dict[int, int], rows: list[Terms], held: set[int]) -> None:
    """Add to `signs` the variables that a row sets against a single time.

    Short rows go first, so that the terms of a total are known as times before it is looked at.
    """
    widths: dict[int, float] = {}
    places: dict[int, list[int]] = {}
    for place, terms in enumerate(rows):
        is_open = False
        for _, root in terms:
            if root not in signs and root not in held:
                if root not in widths:
                    domain = domain_of(model.domains, root)
                    widths[root] = domain.high - domain.low
                is_open |= widths[root] > 1
        if is_open:
            for _, root in terms:
                places.setdefault(root, []).append(place)
    pending = [(len(rows[place]), place) for root in signs for place in places.get(root, ())]
    heapify(pending)
    done = set()
    while pending:
        _, place = heappop(pending)
        if place in done:
            continue
        done.add(place)
        known = [factor * signs[root] for factor, root in rows[place] if root in signs]
        opposite = [
            (widths[root], root)
            for factor, root in rows[place]
            if known == [-factor] and root not in signs and widths.get(root, 0) > 1
        ]
        if opposite:
            _, root = max(opposite)
            signs[root] = 1
            for other in places[root]:
                heappush(pending, (len(rows[other]), other))
