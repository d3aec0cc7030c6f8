"""Late variables for the cost of each subtree.

Each stands for a function of the model's variables, so no solution is gained or lost. A subtree
has two, which no propagator links: a step in a deep cluster then stirs no sum but its own.
"""

from fzn_solver.model.objective import Costs
from fzn_solver.posting.network import Network
from fzn_solver.propagators.linear import LinearLessEqual
from fzn_solver.strategies.decomposition.tree import ClusterTree

Terms = list[tuple[int, int]]


def post_subtree_costs(
    network: Network, tree: ClusterTree, roots: list[int], costs: Costs
) -> Terms:
    """Each term goes to the highest cluster that has it. Returns the terms that none has."""
    assert network.objective is not None
    store, by_variable = network.search.store, dict[int, Terms]()
    for x, weight in costs.weights.items():
        by_variable.setdefault(network.builder.meaning(x)[0] >> 1, []).append((weight, x))
    outer_costs: dict[int, int] = {}
    for root in roots:
        for c in reversed(tree.hang_from(root)):
            terms = [term for x in tree.own(c) for term in by_variable.pop(x >> 1, ())]
            parts = [*terms, *((1, outer_costs[child]) for child in tree.children(c))]
            inner = _new_total(network, parts)
            outer_costs[c] = inner if c == root else _new_total(network, parts)
            LinearLessEqual(store, 0, [*parts, (1, inner ^ 1)], 0)
            tree.set_costs(c, terms, inner, outer_costs[c])
    loose = [term for terms in by_variable.values() for term in terms]
    whole = [(costs.scale, network.objective), *loose, *((1, outer_costs[c]) for c in roots)]
    LinearLessEqual(store, 0, whole, costs.limit)
    return loose


def _new_total(network: Network, terms: Terms) -> int:
    builder, known = network.builder, network.search.debug_solution
    low = sum(weight * builder.lb(x) for weight, x in terms)
    high = sum(weight * builder.ub(x) for weight, x in terms)
    # A range of 0..1 would make it a literal.
    total = builder.new_var(low, max(high, 2))
    if known is not None:
        known.define(total, sum(weight * known.value(x) for weight, x in terms))
    return total
