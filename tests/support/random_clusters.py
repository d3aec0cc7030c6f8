"""Seeded random networks whose graphs split, and small enough for brute force."""

import random

from fzn_solver.flatzinc.intset import IntSet
from tests.support.networks import Network
from tests.support.puzzles import VALUE_CHOICES, VARIABLE_CHOICES, search

#: The product of the sizes of the variables that are not functions of others.
MOST_ASSIGNMENTS = 3000


class ClusteredNetwork(Network):
    """A forest of small clusters. Each shares up to two variables with an earlier one."""

    def __init__(self, seed):
        super().__init__()
        self.rng = rng = random.Random(f"clusters {seed}")
        self.totals = {}
        self.clusters, assignments = [], 1
        while assignments * 6 <= MOST_ASSIGNMENTS:
            parent = rng.choice(self.clusters) if self.clusters else []
            cluster = rng.sample(parent, min(len(parent), rng.choice([0, 1, 1, 2, 2])))
            for _ in range(rng.randint(2, 3)):
                values = rng.sample(range(-1, 4), rng.choice([2, 2, 3]))
                cluster.append(self.integer(values))
                assignments *= len(values)
            self.clusters.append(cluster)
            for _ in range(rng.randint(1, 3)):
                rng.choice([self._different, self._sum, self._table, self._indicator])(cluster)
        if rng.random() < 0.3:
            xs = [x for x in self.variables if not x.is_bool]
            chosen = rng.sample(xs, len(xs) // 2)
            self.annotations = [
                search(chosen, rng.choice(VARIABLE_CHOICES), rng.choice(VALUE_CHOICES))
            ]

    def _different(self, cluster):
        rng = self.rng
        if rng.random() < 0.4:
            self.post("fzn_all_different_int", rng.sample(cluster, min(len(cluster), 3)))
        else:
            self.post("int_lin_ne", [1, 1, -1][: len(cluster)], self._three(cluster), 1)

    def _sum(self, cluster):
        scope = self._three(cluster)
        weights = self.rng.choices([-2, -1, 1, 2], k=len(scope))
        values = [self.rng.choice(list(x.domain)) for x in scope]
        total = sum(weight * value for weight, value in zip(weights, values, strict=True))
        self.post(self.rng.choice(["int_lin_le", "int_lin_ne"]), weights, scope, total)

    def _table(self, cluster):
        scope = self._three(cluster)
        cells = [self.rng.choice(list(x.domain)) for _ in range(12) for x in scope]
        self.post("fzn_solver_table", scope, cells)

    def _indicator(self, cluster):
        """It can be a cost. Against a constant, it is a literal of its integer."""
        x, y = self.rng.sample(cluster, 2)
        other = self.rng.choice([y, y, self.rng.choice(list(x.domain))])
        holds, indicator = self.boolean(), self.integer([0, 1])
        self.post(self.rng.choice(["int_eq_reif", "int_le_reif"]), x, other, holds)
        self.post("bool2int", holds, indicator)
        self.introduced |= {holds, indicator}

    def _three(self, cluster):
        return self.rng.sample(cluster, min(len(cluster), 3))

    def add_objective(self):
        """A sum, a sum of sums or a maximum. Its domain may cut the best values off."""
        rng, kind = self.rng, self.rng.choice(["sum", "sum", "sums", "sums", "maximum"])
        xs = [x for x in self.variables if not x.is_bool and rng.random() < 0.9]
        self.sense = rng.choice(["minimize", "maximize"])
        if kind == "maximum":
            self.objective = self.integer(range(-1, 4))
            self.post("array_int_maximum", self.objective, xs)
            return
        if kind == "sums":
            rng.shuffle(xs)
            xs = [self._total(xs[:3], 30), self._total(xs[3:6], 30), *xs[6:]]
        self.objective = self._total(xs, rng.choice([10, 1000, 1000, 1000]))

    def _total(self, xs, reach):
        weights = self.rng.choices([-3, -2, -1, 1, 2, 3], k=len(xs))
        total = self.integer(IntSet.between(-reach, reach))
        self.post("int_lin_eq", [*weights, -1], [*xs, total], 0)
        self.totals[total] = list(zip(weights, xs, strict=True))
        return total

    def rows(self):
        """The solutions, as values of all the variables. Totals are computed, not searched."""
        plain, first = Network(), min((x.index for x in self.totals), default=None)
        plain.variables = self.variables[:first]
        plain.constraints = self.constraints[: len(self.constraints) - len(self.totals)]
        rows = set()
        for solution in plain.brute_force():
            for total, terms in self.totals.items():
                solution[total] = sum(weight * solution[x] for weight, x in terms)
            if all(solution[total] in total.domain for total in self.totals):
                rows.add(tuple(solution.values()))
        return rows
