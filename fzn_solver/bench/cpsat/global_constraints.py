"""The globals that `inputs/cpsat_library.py` passes on whole."""

from collections.abc import Callable

from fzn_solver.bench.cpsat.model import Model
from fzn_solver.bench.cpsat.terms import (
    Domain,
    Terms,
    domain_of,
    expression,
    expressions,
    values_of,
)


def _intervals(model: Model, present: Terms, starts: Terms, sizes: Terms) -> list[int]:
    return [model.interval(*task) for task in zip(present, starts, sizes, strict=True)]


def _cumulative(
    model: Model, present: Terms, starts: Terms, sizes: Terms, uses: Terms, capacity: int
) -> None:
    model.post(
        f"cumulative{{intervals:{_intervals(model, present, starts, sizes)}"
        f" demands:{expressions(uses)} capacity{expression(capacity)}}}"
    )


def _no_overlap(model: Model, present: Terms, starts: Terms, sizes: Terms) -> None:
    model.post(f"no_overlap{{intervals:{_intervals(model, present, starts, sizes)}}}")


def _diffn(model: Model, present: Terms, xs: Terms, ys: Terms, dxs: Terms, dys: Terms) -> None:
    across, up = _intervals(model, present, xs, dxs), _intervals(model, present, ys, dys)
    model.post(f"no_overlap_2d{{x_intervals:{across} y_intervals:{up}}}")


def _all_different(model: Model, xs: Terms) -> None:
    model.post(f"all_diff{{exprs:{expressions(xs)}}}")


def _inverse(model: Model, xs: Terms, ys: Terms) -> None:
    # CP-SAT counts from 0, so 0 is made its own inverse.
    direct, inverse = ([model.index(x) for x in (0, *side)] for side in (xs, ys))
    model.post(f"inverse{{f_direct:{direct} f_inverse:{inverse}}}")


def _regular(model: Model, xs: Terms, width: int, moves: Terms, first: int, ends: Domain) -> None:
    live = [place for place, state in enumerate(moves) if state]
    model.post(
        f"automaton{{exprs:{expressions(xs)} starting_state:{first} final_states:{values_of(ends)}"
        f" transition_tail:{[place // width + 1 for place in live]}"
        f" transition_label:{[place % width + 1 for place in live]}"
        f" transition_head:{[moves[place] for place in live]}}}"
    )


def _circuit(model: Model, xs: Terms, first: int, may_skip: int) -> None:
    nodes = range(first, first + len(xs))
    tails, heads, arcs = [], [], []
    for node, x in zip(nodes, xs, strict=True):
        near = [max(first - 1, min(nodes.stop, end)) for end in model.domain(x)]
        successors = [v for v in values_of(near) if v in nodes and (may_skip or v != node)]
        model.within(x, domain_of(successors))
        for successor in successors:
            arc = model.variable([0, 1])
            model.linear([1], [x], "eq", successor, arc, ~arc)
            tails.append(node - first)
            heads.append(successor - first)
            arcs.append(arc)
    model.post(f"circuit{{tails:{tails} heads:{heads} literals:{arcs}}}")


GLOBALS: dict[str, Callable[..., None]] = {
    "cpsat_all_different": _all_different,
    "cpsat_circuit": _circuit,
    "cpsat_cumulative": _cumulative,
    "cpsat_diffn": _diffn,
    "cpsat_inverse": _inverse,
    "cpsat_no_overlap": _no_overlap,
    "cpsat_regular": _regular,
    "cpsat_table": Model.table,
}
