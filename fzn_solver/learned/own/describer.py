"""Turns the features that deep heuristics use into numpy arrays."""

from collections.abc import Callable

import numpy as np

from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.candidates import Candidates, View
from fzn_solver.learned.deep.names import Names
from fzn_solver.learned.deep.ties import Ties
from fzn_solver.learned.deep.traits import OWN_FEATURES, Traits
from fzn_solver.learned.own.answers import BadAnswer, rows_in
from fzn_solver.learned.own.cells import cells_of
from fzn_solver.learned.own.variables import Integers, Reals, Variables
from fzn_solver.options.own_functions import OwnFunction
from fzn_solver.options.plan import Plan
from fzn_solver.posting.costs import find_costs

#: Work units for a call, and for each of its variables. The clock would not repeat.
CALL_WORK, ROW_WORK = 1e-4, 4e-7
_OF_ANY_TIME = ("degree", "long_constraints", "cost", "activity", "tight_clauses", "failures")
_OF_SOLUTIONS = ("excess_cost", "changes", "unchanged_for", "from_usual_value")


class Describer:
    """Its rows are the candidates that are open when it is made. Use it only at the root."""

    def __init__(self, annotated: AnnotatedSearch, candidates: list[View], plan: Plan) -> None:
        self.network = network = annotated.network
        self.incumbent = annotated.incumbent
        builder, search = network.builder, network.search
        places = [place for place, view in enumerate(candidates) if not builder.is_fixed(view[0])]
        views = [candidates[place] for place in places]
        #: By row, its place among the candidates.
        self.places = np.array(places, np.int64)
        self.handles = [x for x, _, _ in views]
        self.scales, self.offsets = (np.array([v[i] for v in views], np.int64) for i in (1, 2))

        names = Names(network, self.handles, plan.annotations, set(views))
        coordinates = [names.coordinates(row) for row in range(len(views))]
        self.indices = np.array(coordinates, np.int64).reshape(-1, 4).T
        self.names = np.array([names.name(row) or "?" for row in range(len(views))], np.str_)
        self.arrays = np.array([name.partition("[")[0] for name in self.names], np.str_)
        self.names.flags.writeable = self.arrays.flags.writeable = False

        costs, gain = find_costs(network), network.objective
        self.costs = costs.weights if costs else {} if gain is None else {gain ^ 1: 1}
        self.least_costs = [builder.lb(x) for x in self.costs]
        self.ties = Ties(search.store, self.handles)
        spread = self.ties.spread(list(self.costs), list(self.costs.values()))
        rows = Candidates(search.store, views, [], 0, self.incumbent)
        self.traits = Traits(search, rows, self.ties, coordinates, spread, [])
        search.observe(self.traits)
        search.spend(10 * ROW_WORK * len(views))
        self.random = np.random.default_rng(plan.seed)
        self.version = 0
        self.is_asking = False

    def ask(self, function: OwnFunction, *more: object) -> object:
        variables = self.describe()
        self.is_asking = True
        try:
            return function(variables, *more)
        finally:
            self.is_asking = False

    def describe(self) -> Variables:
        """The arrays are new each time, so that a function may change them or keep them."""
        builder, count = self.network.builder, len(self.handles)
        self.network.search.spend(CALL_WORK + ROW_WORK * count)
        value = self.follow_solution()
        self.traits.refresh()
        cells = np.frombuffer(cells_of(self.traits.rows), np.float32).reshape(count, -1)
        columns = dict(zip(OWN_FEATURES, cells.T.astype(np.float64, "C"), strict=True))
        features = {name: columns[name] for name in _OF_ANY_TIME + _OF_SOLUTIONS}
        if value is None:
            features |= {name: np.zeros(count) for name in _OF_SOLUTIONS}
        else:
            features["from_usual_value"] *= self.scales
        _, first, middle, last = self.indices.copy()
        return Variables(
            name=self.names,
            array=self.arrays,
            first_index=first,
            middle_index=middle,
            last_index=last,
            size=self.sizes(),
            lower=self.bounds(builder.lb),
            upper=self.bounds(builder.ub),
            has_solution=value is not None,
            value=np.zeros(count, np.int64) if value is None else value,
            random=self.random,
            _hops=self.hops,
            **features,
        )

    def sizes(self) -> Integers:
        sizes = np.fromiter(map(self.network.builder.size, self.handles), np.uint64)
        return np.minimum(sizes, np.uint64(2**63 - 1)).astype(np.int64)

    def bounds(self, bound_of: Callable[[int], int]) -> Integers:
        return self.scales * np.fromiter(map(bound_of, self.handles), np.int64) + self.offsets

    def follow_solution(self) -> "Integers | None":
        """The values of the best one, if there is any."""
        incumbent = self.incumbent
        if incumbent is None or not incumbent.exists:
            return None
        if self.version != incumbent.version:
            self.version, costs = incumbent.version, list(self.costs)
            values = incumbent.values_of(costs)
            triples = zip(self.costs.values(), values, self.least_costs, strict=True)
            excesses = [weight * (x - least) for weight, x, least in triples]
            self.traits.adopt(self.traits.changed(), self.ties.spread(costs, excesses))
        return self.scales * np.array(incumbent.values_of(self.handles), np.int64) + self.offsets

    def hops(self, given: object) -> Reals:
        if not self.is_asking:
            # The engine may be searching, on another thread.
            raise RuntimeError("hops works only while the solver is calling your function")
        try:
            rows = rows_in(given, len(self.handles))
        except BadAnswer as error:
            raise ValueError(f"hops was given {error}") from None
        spread = self.ties.spread([self.handles[row] for row in rows], [1] * len(rows))
        return np.frombuffer(cells_of(spread), np.float32).astype(np.float64)
