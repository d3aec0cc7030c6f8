"""Links alldifferent_except to the sums that limit how many of its variables are exempt."""

from collections import defaultdict
from typing import NamedTuple

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.capacities import contested_values, post_capacities
from fzn_solver.posting.constraints.operands import Shifted, Term, is_member, sum_of_literals
from fzn_solver.posting.sums import post_sum

#: A sum is linked to a constraint when it counts at least this many of its variables.
FEWEST_COUNTED = 3
#: Each different selection of one constraint's variables costs a matching.
MOST_SELECTIONS = 8


class Group(NamedTuple):
    xs: list[Shifted]
    exempt: IntSet
    #: By place, the exempt values of the handle within its bounds.
    ways_out: list[IntSet]
    #: By selection of places, the handle that counts its variables that are not exempt.
    totals: dict[frozenset[int], int]

    def settled(self) -> frozenset[int]:
        """The places that cannot be exempt. Every selection has them, as they use up values."""
        return frozenset(place for place, ways in enumerate(self.ways_out) if not ways)


class Exemptions:
    """Listens while the model is posted, as `builder.exemptions`.

    Literals that exemption makes true add up to at least the number of exempt variables. So a sum
    of them is posted again over that number, which a matching bounds.
    """

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.groups: list[Group] = []
        #: By variable, the groups that hold it and its place in each.
        self.places: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self.consequences: dict[int, list[tuple[int, IntSet]]] = defaultdict(list)
        self.sums: list[tuple[int, list[Term], int]] = []

    def hear_group(self, xs: list[Shifted], exempt: IntSet) -> None:
        ways_out = []
        for place, (x, offset) in enumerate(xs):
            self.places[x >> 1].append((len(self.groups), place))
            bounds = IntSet.between(self.builder.lb(x), self.builder.ub(x))
            ways_out.append(moved(exempt, -offset) & bounds)
        self.groups.append(Group(xs, exempt, ways_out, {}))

    def hear_implication(self, literal: int, x: int, values: IntSet) -> None:
        """The literal implies that the handle is one of the values."""
        self.consequences[literal].append((x, values))

    def hear_sum(self, condition: int, terms: list[Term], constant: int) -> None:
        """The condition implies `sum(terms) <= constant`. The weights are positive."""
        if len(terms) >= FEWEST_COUNTED:
            self.sums.append((condition, terms, constant))

    def post(self) -> None:
        self.builder.exemptions = None
        for condition, terms, constant in self.sums:
            self.builder.checkpoint()
            self.restate(condition, terms, constant)
        for group in self.groups:
            self.join_selections(group)

    def places_counted_by(self, literal: int) -> list[tuple[int, int]]:
        """The groups and places whose exemption makes the literal true."""
        found = []
        for x, values in [self.builder.meaning(literal ^ 1), *self.consequences[literal ^ 1]]:
            for number, place in self.places.get(x >> 1, ()):
                group = self.groups[number]
                allowed = values if group.xs[place][0] == x else negated(values)
                if group.ways_out[place] and not allowed & group.ways_out[place]:
                    found.append((number, place))
        return found

    def restate(self, condition: int, terms: list[Term], constant: int) -> None:
        weights = {x: weight for weight, x in terms}
        counters: dict[int, dict[int, int]] = defaultdict(dict)
        for literal in filter(self.builder.is_literal, weights):
            # A literal stands for one place of a group, even if its variable is repeated.
            for number, place in dict(self.places_counted_by(literal)).items():
                counters[number][place] = literal
        totals = []
        for number, counted in sorted(counters.items(), key=lambda each: -len(each[1])):
            group = self.groups[number]
            literals = {place: x for place, x in counted.items() if weights[x]}
            if len(literals) < FEWEST_COUNTED:
                continue
            selection = group.settled().union(literals)
            if selection not in group.totals and len(group.totals) >= MOST_SELECTIONS:
                continue
            weight = min(weights[x] for x in literals.values())
            for x in literals.values():
                weights[x] -= weight
                constant += weight * (x & 1)  # an odd literal is one below its truth
            constant -= weight * len(selection)
            totals.append((-weight, self.total(group, selection)))
        if totals:
            self.builder.begin_constraint()
            rest = [(weight, x) for x, weight in weights.items()]
            post_sum(self.builder, rest + totals, "<=", constant, condition)

    def join_selections(self, group: Group) -> None:
        """Variables that are counted by different sums still compete for the same values."""
        settled = group.settled()
        union, parts = settled, []
        for selection, total in group.totals.items():
            if selection & union == settled:
                union |= selection
                parts.append((1, total))
        if len(parts) > 1:
            whole = self.total(group, union)
            post_sum(self.builder, [*parts, (-1, whole)], "==", len(settled) * (len(parts) - 1))

    def total(self, group: Group, selection: frozenset[int]) -> int:
        if selection in group.totals:
            return group.totals[selection]
        builder, places = self.builder, sorted(selection)
        builder.begin_constraint()
        total = group.totals[selection] = builder.new_var(0, len(places))
        xs = [group.xs[place] for place in places]
        busy = [(1, is_member(builder, group.xs[i][0], group.ways_out[i]) ^ 1) for i in places]
        terms, constant = sum_of_literals(busy, (total, 1, 0))
        post_sum(builder, terms, "==", constant)
        values = contested_values(builder, xs)
        counts = {value: builder.constant(int(value not in group.exempt)) for value in values}
        post_capacities(builder, xs, counts, total)
        return total


def moved(values: IntSet, offset: int) -> IntSet:
    return IntSet(tuple((low + offset, high + offset) for low, high in values.ranges))


def negated(values: IntSet) -> IntSet:
    return IntSet(tuple((-high, -low) for low, high in reversed(values.ranges)))
