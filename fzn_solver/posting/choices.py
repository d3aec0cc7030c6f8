# cython: infer_types=True
"""Tightens sums over *choices*: groups of literals of which at most one is true.

A sum on its own thinks that it can have every profit of a group at once, or none of its costs.
So the group's terms give way to one variable, which is the weight of the chosen literal.
"""

from collections import defaultdict

import cython
from cython.cimports.fzn_solver.engine.base import EQUAL, Literal
from cython.cimports.fzn_solver.posting.builder import Builder

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.propagators.linear import LinearLessEqual

Terms = list[tuple[int, int]]


def regroup_sums(builder: Builder) -> None:
    """Call it when all the constraints are posted."""
    choices = Choices(builder)
    for linear in builder.shared.pop("sums of literals"):
        builder.checkpoint()
        if builder.store.failed:
            return
        condition, terms, constant = linear.parts()
        groups = choices.groups_in(terms)
        # Where most terms stay as they are, their slack swamps the gain.
        if 2 * sum([len(gains) for gains, _ in groups]) <= len(terms):
            continue
        if len({x >> 1 for _, x in terms}) < len(terms):  # two Booleans can be one literal
            continue
        builder.begin_constraint()
        weights = {x: weight for weight, x in terms}
        for gains, must_choose in groups:
            for member in gains:
                if member in weights:
                    constant += weights.pop(member) * (member & 1)
                else:
                    constant -= weights.pop(member ^ 1) * (member & 1)
            weights[choices.variable_for(gains, must_choose)] = 1
        linear.withdraw(builder.store)
        LinearLessEqual(builder.store, condition, [(w, x) for x, w in weights.items()], constant)


@cython.cclass
class Choices:
    """A group is named by its place among those posted, or by `~x` for the values of x."""

    builder: Builder
    posted: list[tuple[list[int], bool]]  # the members, and whether one must be true
    group_of: dict[int, int]
    variables: dict[tuple[tuple[int, int], ...], int]

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.posted = builder.shared.pop("choices", [])
        self.group_of, self.variables = {}, {}
        for group, (literals, _) in enumerate(self.posted):
            for literal in literals:
                self.group_of.setdefault(literal, group)

    def groups_in(self, terms: Terms) -> list[tuple[dict[int, int], bool]]:
        """Where it raises the sum's bound: what each member adds, and whether one must be true."""
        store = self.builder.store
        x: Literal
        member: Literal
        by_group: defaultdict[int, dict[int, int]] = defaultdict(dict)
        for weight, x in terms:
            if not store.is_literal(x) or store.is_fixed(x):
                continue
            for side in range(2):
                member = x ^ side
                group = self.group_of.get(member)
                if group is None and store.meaning[member].relation == EQUAL:
                    group = ~store.meaning[member].var
                if group is not None:
                    by_group[group][member] = -weight if side else weight
                    break
        found = []
        for group, gains in by_group.items():
            if len(gains) > 1:
                must_choose = self.is_covered(group, gains)
                if must_choose or sum([gain < 0 for gain in gains.values()]) > 1:
                    found.append((gains, must_choose))
        return found

    def is_covered(self, group: int, members: dict[int, int]) -> bool:
        """Whether one of these open members must be true."""
        if group < 0:
            size: int = self.builder.size(~group)
            return len(members) == size
        literals, is_exact = self.posted[group]
        store = self.builder.store
        return is_exact and not [x for x in literals if x not in members and not store.is_false(x)]

    def variable_for(self, gains: dict[int, int], must_choose: bool) -> int:
        """The two halves of an equation share it."""
        sign = 1 if gains[min(gains)] > 0 else -1
        key = tuple(sorted([(member, sign * gain) for member, gain in gains.items()]))
        if key not in self.variables:
            builder = self.builder
            takers = defaultdict(list)
            for member, gain in key:
                takers[gain].append(member)
            values = IntSet.of(list(takers) if must_choose else [0, *takers])
            x = self.variables[key] = builder.new_var(values.low, values.high)
            builder.restrict(x, values)
            for gain, members in takers.items():
                is_taken = builder.equals(x, gain)
                builder.clause([is_taken ^ 1, *members])
                for member in members:
                    builder.clause([member ^ 1, is_taken])
        return self.variables[key] ^ (sign < 0)
