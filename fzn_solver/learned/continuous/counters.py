# cython: infer_types=True
"""The measurements of the network and of the search from which the features are made."""

import cython
from cython.cimports.fzn_solver.engine.base import Var, vector
from cython.cimports.fzn_solver.engine.brancher import ON_FAILURE, Observer
from cython.cimports.fzn_solver.engine.domains import IS_ATTACHED
from cython.cimports.fzn_solver.engine.fixpoint import Fixpoint
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.merit import MeritBrancher
from cython.cimports.libc.math import log

#: Gecode's eight categories of cost, cheapest first: unary, binary, ternary, two linear ones,
#: quadratic, cubic and exponential. Our four queues stand for the fourth to the seventh.
CATEGORIES = cython.declare(cython.int, 8)
FIRST_BY_QUEUE = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class Summary:
    """Of no values, every figure is 0. The product is a sum of logarithms, without the zeros."""

    count = cython.declare(cython.double, visibility="readonly")
    total = cython.declare(cython.double, visibility="readonly")
    least = cython.declare(cython.double, visibility="readonly")
    most = cython.declare(cython.double, visibility="readonly")
    mean = cython.declare(cython.double, visibility="readonly")
    product = cython.declare(cython.double, visibility="readonly")
    squares: cython.double

    @cython.ccall
    def add(self, value: cython.double) -> cython.void:
        self.least = min(self.least, value) if self.count else value
        self.most = max(self.most, value) if self.count else value
        self.count += 1
        self.total += value
        step = value - self.mean
        self.mean += step / self.count
        self.squares += step * (value - self.mean)
        if value > 0 and value != 1:
            self.product += log(value)

    @property
    def variance(self) -> float:
        return float(self.squares / max(self.count, 1))

    def range_and_mean(self) -> list[float]:
        return [self.least, self.most, self.mean]

    def spread(self) -> list[float]:
        return [self.least, self.most, self.mean, self.variance]


@cython.final
@cython.cclass
class Counters(Observer):
    """The variables are those of the search. A constraint's weight is 1 plus its failures."""

    store: Store
    fixpoint: Fixpoint
    impact: MeritBrancher
    # The constraints that have a variable, and by constraint, more about each.
    constraints: vector[cython.int]
    categories: vector[cython.int]
    weights: vector[cython.double]
    degrees: vector[cython.double]  # by variable
    weighted_degrees: vector[cython.double]
    peak_depth: cython.int

    def __init__(self, store: Store, fixpoint: Fixpoint, impact: MeritBrancher) -> None:
        """`impact` is that heuristic, over the variables."""
        self.events = ON_FAILURE
        self.store, self.fixpoint, self.impact = store, fixpoint, impact
        fixpoint.count_calls()
        self.weights.assign(store.constraint_count(), 1)
        self.categories.assign(store.constraint_count(), FIRST_BY_QUEUE)
        for i in range(store.slots.size()):
            constraint = store.slots[i].constraint
            if constraint >= 0:
                category: cython.int = FIRST_BY_QUEUE + store.slots[i].cost
                self.categories[constraint] = max(self.categories[constraint], category)
        for constraint in range(store.constraint_count()):
            arity = self.arity(constraint)
            if arity:
                self.constraints.push_back(constraint)
            if 0 < arity <= FIRST_BY_QUEUE:
                self.categories[constraint] = arity - 1
        self.weigh_variables()
        self.degrees = self.weighted_degrees

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_failure(
        self, store: Store, blamed: cython.pointer[cython.int], count: cython.int
    ) -> cython.void:
        self.peak_depth = max(self.peak_depth, store.level)
        for i in range(count):
            self.weights[blamed[i]] += 1

    def of_problem(self) -> list[float]:
        """The paper's 32 static features, in its order."""
        store = self.store
        sizes, degrees, ratios = Summary(), Summary(), Summary()
        fixed: cython.int = 0
        for place in range(self.impact.count):
            x = self.impact.candidates[place].var
            fixed += store.is_fixed(x)
            sizes.add(store.size(x))
            degrees.add(self.degrees[x >> 1])
            ratios.add(store.size(x) / max(self.degrees[x >> 1], 1))
        spaces, arities, by_category = Summary(), Summary(), [0] * CATEGORIES
        for i in range(self.constraints.size()):
            constraint = self.constraints[i]
            spaces.add(self.log_space(constraint))
            arities.add(self.arity(constraint))
            by_category[self.categories[constraint]] += 1
        return [
            *(sizes.count, arities.count, fixed, sizes.count - fixed),
            *(sizes.product, sizes.total, *sizes.spread()),
            *(*degrees.spread(), *ratios.spread()),
            *(*spaces.range_and_mean(), *arities.range_and_mean()),
            *by_category,
        ]

    def of_heuristics(self) -> list[float]:
        """At the root: its 30 features of the heuristics' scores, the weights and the calls."""
        store = self.store
        self.weigh_variables()
        wdegs, ratios, impacts = Summary(), Summary(), Summary()
        for place in range(self.impact.count):
            x = self.impact.candidates[place].var
            wdegs.add(self.weighted_degrees[x >> 1])
            ratios.add(store.size(x) / max(self.weighted_degrees[x >> 1], 1))
            impacts.add(self.impact.merits[place])
        calls = cython.declare(vector[cython.double])
        calls.resize(store.constraint_count())
        for i in range(self.fixpoint.calls.size()):
            if store.slots[i].constraint >= 0:
                calls[store.slots[i].constraint] += self.fixpoint.calls[i]
        weights, runs, by_category = Summary(), Summary(), [Summary() for _ in range(CATEGORIES)]
        for i in range(self.constraints.size()):
            constraint = self.constraints[i]
            weights.add(self.weights[constraint])
            runs.add(calls[constraint])
            category: Summary = by_category[self.categories[constraint]]
            category.add(self.weights[constraint])
        return [
            *(wdegs.product, *wdegs.spread()),
            *(ratios.product, *ratios.spread()),
            *(impacts.product, *impacts.spread()),
            *weights.spread(),
            *[each.mean for each in by_category],
            *runs.range_and_mean(),
        ]

    def of_last_node(self) -> list[float]:
        """Where a run has stopped: its depth at most, and nine figures of the present node."""
        store = self.store
        self.weigh_variables()
        wdegs, sizes, degrees, impacts = Summary(), Summary(), Summary(), Summary()
        for place in range(self.impact.count):
            x = self.impact.candidates[place].var
            if not store.is_fixed(x):
                wdegs.add(self.weighted_degrees[x >> 1])
                sizes.add(store.size(x))
                degrees.add(self.degrees[x >> 1])
                impacts.add(self.impact.merits[place])
        satisfied: cython.int = 0
        for i in range(self.constraints.size()):
            satisfied += self.is_decided(self.constraints[i])
        depth = max(self.peak_depth, store.level)
        self.peak_depth = 0
        return [
            *(depth, self.impact.count - sizes.count, satisfied),
            *(wdegs.total, sizes.total, degrees.total),
            *(degrees.product, sizes.product, wdegs.product, impacts.product),
        ]

    @cython.cfunc
    def weigh_variables(self) -> cython.void:
        store = self.store
        self.weighted_degrees.assign(store.handle_count() >> 1, 0)
        for constraint in range(store.constraint_count()):
            for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
                self.weighted_degrees[store.scopes[i] >> 1] += self.weights[constraint]

    @cython.cfunc
    @cython.exceptval(check=False)
    def counts(self, x: Var) -> cython.bint:
        """An attached literal's integer is in the scope too, and stands for it."""
        return not self.store.flags[x] & IS_ATTACHED

    @cython.cfunc
    @cython.exceptval(check=False)
    def arity(self, constraint: cython.int) -> cython.int:
        store = self.store
        arity: cython.int = 0
        for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
            arity += self.counts(store.scopes[i])
        return arity

    @cython.cfunc
    @cython.exceptval(check=False)
    def log_space(self, constraint: cython.int) -> cython.double:
        store = self.store
        total: cython.double = 0
        for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
            if self.counts(store.scopes[i]):
                total += log(store.size(store.scopes[i]))
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_decided(self, constraint: cython.int) -> cython.bint:
        store = self.store
        for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
            if not store.is_fixed(store.scopes[i]):
                return False
        return True
