"""Random scheduling models, in the ways that users write them."""

import random
from itertools import combinations, pairwise

from fzn_solver.flatzinc.intset import IntSet
from tests.support.networks import Network

STYLES = ("global", "clause", "half", "boolean", "implications", "setups", "cumulative", "flexible")
EXTRAS = ("none", "ends", "windows", "holes", "lags", "fixed")
GOALS = ("bound", "maximum", "completion", "tardiness")


class Shop(Network):
    """Each job visits every machine. Only starts and choices of machine are shown."""

    def __init__(self, seed, jobs, machines, style, extra="none", goal="bound", longest=9, unit=1):
        super().__init__()
        self.rng = rng = random.Random(f"shop {seed}")
        self.unit = unit
        lengths = [[unit * rng.randint(1, longest) for _ in range(machines)] for _ in range(jobs)]
        self.horizon = sum(map(sum, lengths)) + unit * (1 + jobs * (style == "setups"))
        self.jobs = [[(self.time(extra), length) for length in job] for job in lengths]
        self.choices = []
        routes = [rng.sample(job, machines) for job in self.jobs]
        for job in self.jobs:
            self.chain(job, extra)
        for tasks in zip(*routes, strict=True):
            fixed = [(unit * rng.randint(0, 3), unit)] if extra == "fixed" else []
            self.machine([*tasks, *fixed], style)
        self.minimise(goal)
        self.show([start for job in self.jobs for start, _ in job] + self.choices)

    def span(self, low=0):
        return self.integer(IntSet.between(low, 2 * self.horizon))

    def time(self, extra):
        domain = IntSet.between(0, self.horizon)
        if extra == "holes":
            hole = self.rng.randint(0, self.horizon // 3)
            domain &= IntSet.between(hole, hole + self.unit).complement()
        return self.integer(domain)

    def chain(self, job, extra):
        if extra == "windows":
            self.post("int_le", self.rng.randint(0, self.horizon // 8), job[0][0])
            self.post("int_le", job[-1][0], self.rng.randint(self.horizon // 2, self.horizon))
        for (start, length), (following, _) in pairwise(job):
            if extra == "ends":
                self.post("int_plus", start, length, end := self.span())
                self.post("int_le", end, following)
            else:
                self.post("int_lin_le", [1, -1], [start, following], -length)
            if extra == "lags":
                self.post("int_lin_le", [1, -1], [following, start], length + self.horizon // 8)

    def machine(self, tasks, style):
        starts, lengths = map(list, zip(*tasks, strict=True))
        if style == "global":
            self.post("fzn_disjunctive", starts, lengths)
        elif style == "cumulative":
            self.post("fzn_cumulative", starts, lengths, [self.rng.randint(1, 3) for _ in tasks], 4)
        elif style == "flexible":
            here, there = ([self.boolean() for _ in tasks] for _ in range(2))
            self.choices += here
            for pair in zip(here, there, strict=True):
                self.post("bool_not", *pair)
            for presences in (here, there):
                self.post("fzn_solver_disjunctive_opt", starts, lengths, presences)
        else:
            for first, second in combinations(tasks, 2):
                self.keep_apart(first, second, style)

    def keep_apart(self, first, second, style):
        name = "int_lin_le_imp" if style in ("half", "boolean") else "int_lin_le_reif"
        orders = [self.boolean(), self.boolean()]
        for order, ((a, length), (b, _)) in zip(
            orders, [(first, second), (second, first)], strict=True
        ):
            setup = self.unit * self.rng.randint(0, 1) * (style == "setups")
            self.post(name, [1, -1], [a, b], -length - setup, order)
        if style == "boolean":
            self.post("bool_not", *orders)
        elif style == "implications":
            self.post("bool_clause", [orders[0]], [choice := self.boolean()])
            self.post("bool_clause", [orders[1], choice], [])
        else:
            self.post("bool_clause", orders, [])

    def minimise(self, goal):
        terms = []
        for job in self.jobs:
            start, length = job[-1]
            due = self.rng.randint(0, self.horizon // 4) if goal == "tardiness" else 0
            self.post("int_plus", start, length - due, term := self.span(-due))
            if goal == "tardiness":
                self.post("int_max", term, 0, term := self.span())
            terms.append(term)
        self.sense, self.objective = "minimize", self.integer(IntSet.between(0, 10**15))
        if goal == "maximum":
            self.post("array_int_maximum", self.objective, terms)
        elif goal == "bound":
            for term in terms:
                self.post("int_le", term, self.objective)
        else:
            weights = [self.rng.randint(1, 4) for _ in terms]
            self.post("int_lin_eq", [*weights, -1], [*terms, self.objective], 0)


def random_shop(seed, jobs=4, machines=3):
    rng = random.Random(f"style {seed}")
    return Shop(seed, jobs, machines, *map(rng.choice, (STYLES, EXTRAS, GOALS)))
