"""Posts circuit and subcircuit."""

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.all_different import post_distinct
from fzn_solver.posting.constraints.operands import indices
from fzn_solver.posting.registry import posts
from fzn_solver.propagators.circuit_scc import StronglyConnected
from fzn_solver.propagators.subtours import NoSubtours

#: The search for components keeps a bit for each pair of nodes.
MOST_NODES_TO_CONNECT = 5000


@posts("fzn_solver_subcircuit", "Vi")
def subcircuit(builder: Builder, operands: list[Operand], base: int) -> None:
    successors = indices(builder, operands, base, len(operands))
    if builder.store.failed or not successors:
        return
    post_distinct(builder, successors, has_order=False)
    NoSubtours(builder.store, successors)
    if len(successors) <= MOST_NODES_TO_CONNECT:
        StronglyConnected(builder.store, successors)


@posts("fzn_solver_circuit", "Vi")
def circuit(builder: Builder, operands: list[Operand], base: int) -> None:
    for node, (x, offset) in enumerate(indices(builder, operands, base, len(operands))):
        builder.restrict(x, IntSet.of([node - offset]).complement())
    subcircuit(builder, operands, base)
