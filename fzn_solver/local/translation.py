"""From the presolved model to the graph that local search works on."""

from collections.abc import Callable

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.local.global_cells import TRANSLATIONS
from fzn_solver.local.graph import Graph
from fzn_solver.local.ordering import finish
from fzn_solver.local.parts import Parts, TooLarge
from fzn_solver.local.rows import add_rows
from fzn_solver.model.presolved import PresolvedModel

#: Globals are left out once the graph has this size, which takes about 200 MB.
MOST_SIZE = 6_000_000


def translate(
    model: PresolvedModel,
    checkpoint: Callable[[], None],
    narrowed: Callable[[int], IntSet | None] | None = None,
) -> tuple[Graph, int]:
    """The finished graph, and how many constraints it leaves out in whole or in part."""
    graph = Graph(model.domains, narrowed)
    left_out = add_rows(graph, model.constraints, checkpoint)
    parts = Parts(graph)
    for constraint in model.constraints.globals.values():
        checkpoint()
        if constraint.name not in TRANSLATIONS or graph.size > MOST_SIZE:
            left_out += 1
            continue
        try:
            TRANSLATIONS[constraint.name](parts, *constraint.args)
        except (OverflowError, TooLarge):
            left_out += 1
    if model.objective is not None and model.objective.gain is not None:
        graph.maximise(model.objective.gain)
    finish(graph, model.source.variables, checkpoint)
    return graph, left_out
