"""The objective's sum in an engine's handles, for core-guided search."""

from fzn_solver.model.objective import Costs, Sums, open_sums
from fzn_solver.posting.network import Network

#: Far enough under 64 bits for any regrouping of the sum.
LARGEST = 2**56


def find_costs(network: Network) -> Costs | None:
    """The model's sum, with the costs that a global counts replaced by that global's literals."""
    builder, gain, objective = network.builder, network.objective, network.model.objective
    if gain is None or objective is None:
        return None
    sums = Sums(builder.is_literal)
    if objective.costs is not None:
        scale, weights, limit = objective.costs
        terms = [(scale, gain)]
        for cost, weight in weights.items():
            x, offset = builder.root(cost >> 1)
            limit -= weight * (-offset if cost & 1 else offset)
            terms.append((weight, x ^ (cost & 1)))
        sums.add([(terms, limit)])
    sums.add(builder.cost_sums)
    costs = open_sums(gain, sums.having, sums.is_total)
    if costs is None:
        return None

    def reach(cost: int) -> tuple[int, int, int]:
        weight = costs.weights[cost]
        return weight * (builder.ub(cost) - builder.lb(cost)), weight, cost

    weights = {x: costs.weights[x] for x in sorted(costs.weights, key=reach, reverse=True)}
    sized = [*weights.items(), (gain, costs.scale)]
    size = sum(weight * max(1, builder.ub(x), -builder.lb(x)) for x, weight in sized)
    return costs._replace(weights=weights) if size + abs(costs.limit) < LARGEST else None
