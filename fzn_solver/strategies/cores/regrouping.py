"""The objective's sum, as cores regroup it."""

from fzn_solver.model.objective import Costs
from fzn_solver.posting.network import Network
from fzn_solver.posting.sums import post_sum
from fzn_solver.propagators.linear import LinearLessEqual

#: Posting takes time in the number of costs, so a long sum waits for more cores.
COSTS_PER_CORE = 200


class Regrouping:
    """Each new variable is a function of the model's, so no solution is gained or lost."""

    def __init__(self, network: Network, costs: Costs) -> None:
        assert network.objective is not None
        self.builder = network.builder
        self.debug_solution = network.search.debug_solution
        self.objective_term = costs.scale, network.objective
        self.limit = costs.limit
        self.weights = dict(costs.weights)
        self.posted: LinearLessEqual | None = None
        self.unposted = 0

    def weight_below(self, limit: int | None) -> int:
        """The greatest of an open cost, or 0."""
        weights = (w for x, w in self.weights.items() if not self.builder.is_fixed(x))
        return max((w for w in weights if limit is None or w < limit), default=0)

    def costs_from(self, least_weight: int) -> dict[int, None]:
        """As an ordered set: the heaviest first."""
        costs = [x for x, weight in self.weights.items() if weight >= least_weight]
        return dict.fromkeys(sorted(costs, key=self.weights.__getitem__, reverse=True))

    def regroup(self, core: dict[int, int]) -> int:
        """At the root, given that some cost reaches its value. Returns the handle of their sum."""
        builder = self.builder
        rise = min(value - builder.lb(cost) for cost, value in core.items())
        low, high = sum(map(builder.lb, core)) + rise, sum(map(builder.ub, core))
        if len(core) == 1:
            (only,) = core
            builder.narrow(only, low, high)
            return only
        total = builder.new_var(low, high)
        if self.debug_solution is not None:
            self.debug_solution.define(total, sum(map(self.debug_solution.value, core)))
        post_sum(builder, [(-1, total), *((1, cost) for cost in core)], "==", 0)
        self.weights[total] = weight = min(self.weights[cost] for cost in core)
        for cost in core:
            self.weights[cost] -= weight
            if not self.weights[cost]:
                del self.weights[cost]
        self.unposted += 1
        if self.unposted * COSTS_PER_CORE >= len(self.weights):
            self.post()
        return total

    def post(self) -> None:
        """The new form implies the last one."""
        if self.unposted:
            store, self.unposted = self.builder.store, 0
            if self.posted is not None:
                self.posted.withdraw(store)
            terms = [self.objective_term, *((weight, x) for x, weight in self.weights.items())]
            self.posted = LinearLessEqual(store, 0, terms, self.limit)


class MirroredRegrouping(Regrouping):
    """Regroups the sum on a second engine, and does the same on the first."""

    def __init__(self, network: Network, costs: Costs, first: Regrouping) -> None:
        super().__init__(network, costs)
        self.first = first
        #: The first engine's handles for the new sums. The model's are the same in both.
        self.handles: dict[int, int] = {}

    def regroup(self, core: dict[int, int]) -> int:
        for cost in core:
            self.pass_bound(cost)
        theirs = self.first.regroup({self.handles.get(x, x): value for x, value in core.items()})
        total = super().regroup(core)
        self.handles[total] = theirs
        self.pass_bound(total)
        return total

    def post(self) -> None:
        super().post()
        self.first.post()

    def pass_bound(self, cost: int) -> None:
        builder, theirs = self.first.builder, self.handles.get(cost, cost)
        builder.narrow(theirs, self.builder.lb(cost), builder.ub(theirs))
