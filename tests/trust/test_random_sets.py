"""Random models with set variables agree with brute force."""

import operator
import random
from itertools import combinations

from fzn_solver.flatzinc.intset import IntSet
from tests.support.seeds import seeds
from tests.support.typed_models import TypedModel, assert_solved_right

RELATIONS = {
    "eq": operator.eq,
    "ne": operator.ne,
    "subset": operator.le,
    "superset": operator.ge,
    "le": lambda s, t: sorted(s) <= sorted(t),
    "lt": lambda s, t: sorted(s) < sorted(t),
}
OPERATIONS = {
    "union": operator.or_,
    "intersect": operator.and_,
    "diff": operator.sub,
    "symdiff": operator.xor,
}
ELEMENTS = [-1, 0, 1, 2, 3, 500]


def subsets(elements):
    sizes = range(len(elements) + 1)
    return [frozenset(chosen) for size in sizes for chosen in combinations(elements, size)]


class Writer:
    def __init__(self, seed):
        self.rng, self.model = random.Random(seed), TypedModel()
        self.elements = self.rng.sample(ELEMENTS, 4)
        self.sets = []
        for size in self.rng.choice([(3, 3), (2, 2, 2), (4, 2), (0, 3, 2)]):
            elements = self.rng.sample(self.elements, size)
            domain = IntSet.of(elements).ranges
            self.sets.append(self.model.declare("set of int", domain, subsets(elements)))
        values = self.rng.choice([[0, 1, 2], [1, 2, 3], [-1, 2, 500]])
        self.integers = [self.model.declare("int", IntSet.of(values).ranges, values)]
        self.integers.append(self.model.integer(1, 2))

    def constant(self):
        return frozenset(self.rng.sample([*self.elements, 4, 5], self.rng.randint(0, 3)))

    def set(self):
        return self.constant() if self.rng.random() < 0.25 else self.rng.choice(self.sets)

    def integer(self):
        return self.rng.choice([*self.integers, *self.integers, self.rng.choice(self.elements)])

    def some(self, make):
        return [make() for _ in range(self.rng.choice([0, 1, 2, 2, 3]))]

    def post(self, name, arguments, holds, may_reify=False):
        def value(v, x):
            return [v.get(y, y) for y in x] if isinstance(x, list) else v.get(x, x)

        def step(v):
            return holds(*(value(v, x) for x in arguments))

        if may_reify:
            self.model.require(name, arguments, step, self.rng)
        else:
            self.model.constraints.append((name, arguments))
            self.model.steps.append(step)

    def function(self, name, arguments, function):
        """The result is a set that there is, or a new one that has no declared domain."""
        if self.rng.random() < 0.5:
            self.post(name, [*arguments, self.set()], lambda *xs: function(*xs[:-1]) == xs[-1])
            return
        result, found = self.model.declare("set of int"), []
        self.post(name, arguments, lambda *xs: found.append(function(*xs)) or found[-1] is not None)
        self.model.constraints[-1] = name, [*arguments, result]
        self.model.steps.append(lambda v: v.setdefault(result, found.pop()) is not None)
        self.sets.append(result)

    def relation(self):
        name = self.rng.choice(list(RELATIONS))
        self.post(f"set_{name}", [self.set(), self.set()], RELATIONS[name], True)

    def order_of_sized_sets(self):
        name, sets = self.rng.choice(["le", "lt"]), [self.set(), self.set()]
        for s in sets:
            self.post("set_card", [s, self.rng.choice([1, 2, 2])], lambda s, n: len(s) == n)
        self.post(f"set_{name}", sets, RELATIONS[name], True)

    def member(self):
        self.post("set_in", [self.integer(), self.set()], lambda x, s: x in s, True)

    def cardinality(self):
        self.post("set_card", [self.set(), self.integer()], lambda s, n: len(s) == n)

    def operation(self):
        name = self.rng.choice(list(OPERATIONS))
        self.function(f"set_{name}", [self.set(), self.set()], OPERATIONS[name])

    def element(self):
        name, make = self.rng.choice([("set", self.constant), ("var_set", self.set)])
        arguments = [self.integer(), self.some(make)]
        self.function(f"array_{name}_element", arguments, lambda i, s: dict(enumerate(s, 1)).get(i))

    def of_values(self):
        self.function("fzn_solver_set_of_values", [self.some(self.integer)], frozenset)

    def union(self):
        self.function(
            "fzn_solver_set_union", [self.some(self.set)], lambda s: frozenset().union(*s)
        )

    def disjoint(self):
        def holds(sets):
            return sum(map(len, sets)) == len(frozenset().union(*sets))

        self.post("fzn_solver_set_disjoint", [self.some(self.set)], holds)

    def partition(self):
        def holds(sets, universe):
            return sorted(e for s in sets for e in s) == sorted(universe)

        self.post("fzn_solver_set_partition", [self.some(self.set), self.constant()], holds)

    def channel(self):
        def holds(xs, first, sets, first_set):
            pairs = {(i, j) for j, s in enumerate(sets, first_set) for i in s}
            return pairs == set(enumerate(xs, first))

        first = min(self.elements)
        arguments = [self.some(self.integer), first, self.sets[:2], self.rng.randint(0, 1)]
        self.post("fzn_solver_set_channel", arguments, holds)

    def finished(self):
        rng, model = self.rng, self.model
        kinds = [self.relation] * 5 + [self.member, self.operation] * 2 + [self.cardinality]
        kinds += [self.element, self.of_values, self.union, self.disjoint, self.partition]
        for _ in range(rng.randint(1, 3)):
            rng.choice([*kinds, self.channel, self.order_of_sized_sets, self.order_of_sized_sets])()
        rng.shuffle(model.constraints)
        model.outputs = [name for name in model.variables if rng.random() < 0.6]
        if rng.random() < 0.2:
            model.sense, model.objective = rng.choice(["minimize", "maximize"]), self.integers[0]
        return model


def test_sets_agree_with_brute_force():
    counts = [assert_solved_right(Writer(s).finished(), s, operator.eq)[0] for s in seeds(300, 10)]
    assert any(counts)
