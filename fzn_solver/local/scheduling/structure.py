"""What the model says about its times, whatever values the other variables have."""

from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NamedTuple

from fzn_solver.flatzinc.items import Constraint
from fzn_solver.local.scheduling import times
from fzn_solver.local.scheduling.rows import domain_of, sums_and_clauses
from fzn_solver.local.scheduling.signs import CUMULATIVES, RESOURCES
from fzn_solver.local.scheduling.times import Terms
from fzn_solver.model.presolved import PresolvedModel

#: The time that is always zero.
ORIGIN = -1

Linear = tuple[Terms, int]
#: Its literals, its condition, and whether they also imply that.
Clause = tuple[tuple[int, ...], int, bool]


class Difference(NamedTuple):
    """`scale * (before - after) + sum(held) <= constant`, where a time is named by its root."""

    before: int
    after: int
    scale: int
    held: Terms
    constant: int

    def reversed(self, margin: int) -> "Difference":
        """The sum is at least the constant plus the margin."""
        held = tuple((-factor, root) for factor, root in self.held) if self.held else ()
        return Difference(self.after, self.before, self.scale, held, -self.constant - margin)


class TaskTerms(NamedTuple):
    """It starts at `time + offset`."""

    time: int
    offset: Linear
    duration: Linear
    demand: Linear
    presence: Linear


class Structure:
    """A literal is twice a root, plus 1 for its negation."""

    def __init__(
        self, model: PresolvedModel, opposed: set[int], checkpoint: Callable[[], None]
    ) -> None:
        """`opposed` are times, as are the starts of tasks."""
        assert model.objective is not None
        assert model.objective.gain is not None
        self.model, self.gain = model, model.objective.gain
        self.true = 2 * len(model.source.variables)
        sums, clauses = sums_and_clauses(model.constraints, model.domains)
        checkpoint()
        maxima = list(times.extreme_rows(model, 1))
        pinned = times.roots_in_globals(model)
        #: By root, the sign that makes it a time.
        self.signs = dict.fromkeys(sorted(opposed), 1) | times.starts(model)
        rows = [row[0] for row in sums if row[1] != "!="] + [terms for terms, _ in maxima]
        times.spread(model, self.signs, rows, pinned)
        #: By time, what a unit of it costs.
        self.weights = self.costs()
        #: By literal, what it implies.
        self.differences: dict[int, list[Difference]] = defaultdict(list)
        self.clauses: dict[int, list[tuple[int, ...]]] = defaultdict(list)
        #: The Booleans that may change with the times.
        self.computed: set[int] = set()
        #: The other variables whose values the schedule depends on.
        self.held: set[int] = set()
        self.resources: list[tuple[list[TaskTerms], Linear]] = []
        if not self.has_objective:
            return
        self.definitions = Counter[int]()
        for place, (terms, relation, constant, condition, is_equivalence) in enumerate(sums):
            if place % 2048 == 0:
                checkpoint()
            if not self.add_sum(terms, relation, constant, condition, is_equivalence):
                pinned.update(root for _, root in terms)
                pinned.add(condition >> 1)
        for terms, constant in [*maxima, *times.extreme_rows(model, -1)]:
            self.add_sum(terms, "<=", constant, self.true, False)
        for each in model.constraints.globals.values():
            if each.name in RESOURCES:
                checkpoint()
                self.add_resource(each)
        self.add_clauses(clauses, {self.true >> 1, *pinned, *self.held})
        self.domains = {root: domain_of(model.domains, root) for root in self.signs}

    @property
    def has_objective(self) -> bool:
        """Whether it pays to make some time earlier."""
        return any(weight > 0 for weight in self.weights.values())

    def costs(self) -> dict[int, int]:
        assert self.model.objective is not None
        costs = self.model.objective.costs
        weights = {self.gain ^ 1: 1} if self.gain >> 1 in self.signs or not costs else costs.weights
        return {
            x >> 1: (-weight if x & 1 else weight) * self.signs[x >> 1]
            for x, weight in weights.items()
            if x >> 1 in self.signs
        }

    def difference(self, terms: Terms, constant: int) -> Difference | None:
        """None unless the sum bounds one time, or the distance between two."""
        before = after = ORIGIN
        scale, held, signs = 0, [], self.signs
        for factor, root in terms:
            if root not in signs:
                if root == self.gain >> 1:
                    return None
                held.append((factor, root))
            elif scale and scale != abs(factor):
                return None
            elif factor * signs[root] > 0 and before == ORIGIN:
                before, scale = root, abs(factor)
            elif factor * signs[root] < 0 and after == ORIGIN:
                after, scale = root, abs(factor)
            else:
                return None
        return Difference(before, after, scale, tuple(held), constant) if scale else None

    def add_sum(
        self, terms: Terms, relation: str, constant: int, condition: int, is_equivalence: bool
    ) -> bool:
        at_most = self.difference(terms, constant)
        if at_most is None:
            return False
        if relation == "<=":
            implied, denied = [at_most], [at_most.reversed(1)]
        else:
            # Of the two ways to differ, the one that the solution has is kept.
            implied = [at_most, at_most.reversed(0)]
            denied = [each.reversed(1) for each in implied]
            if relation == "!=":
                implied, denied = denied, implied
        self.differences[condition] += implied
        if is_equivalence:
            self.differences[condition ^ 1] += denied
        self.definitions[condition >> 1] += 1
        for _, root in at_most.held:
            self.held.add(root)
        return True

    def add_clauses(self, clauses: list[Clause], pinned: set[int]) -> None:
        """Keep those that a computed Boolean reaches. Their conditions are then computed too."""
        clauses = resolved(clauses, pinned | self.definitions.keys(), self.true)
        places = places_by_root(clauses)
        self.computed = self.definitions.keys() - pinned
        pending, done = sorted(self.computed), set()
        while pending:
            for place in places[pending.pop()]:
                if place in done:
                    continue
                done.add(place)
                literals, condition, is_equivalence = clauses[place]
                self.clauses[condition].append(literals)
                if is_equivalence and condition != self.true:
                    self.clauses[condition ^ 1] += [(literal ^ 1,) for literal in literals]
                self.definitions[condition >> 1] += 1
                if condition >> 1 not in pinned and condition >> 1 not in self.computed:
                    self.computed.add(condition >> 1)
                    pending.append(condition >> 1)
        mentioned = {literal >> 1 for place in done for literal in clauses[place][0]}
        self.held |= (mentioned | self.definitions.keys()) - self.computed - {self.true >> 1}
        for root, count in self.definitions.items():
            # One definition can be met by any times. Two may leave the Boolean no value.
            if count > 1 and root in self.computed:
                self.clauses[self.true].append((2 * root, 2 * root + 1))

    def add_resource(self, constraint: Constraint) -> None:
        starts, durations, *rest = constraint.args
        ones = [1] * len(starts)
        presences = rest[-1] if constraint.name.endswith("_opt") else ones
        demands, capacity = rest[:2] if constraint.name in CUMULATIVES else (ones, 1)
        tasks = []
        for start, *others in zip(starts, durations, demands, presences, strict=True):
            terms, offset = times.linear(self.model, start)
            time = ORIGIN
            if terms and self.signs.get(terms[0][1]) == terms[0][0]:
                time, terms = terms[0][1], ()
            parts = [(terms, offset), *(times.linear(self.model, each) for each in others)]
            self.held.update(root for terms, _ in parts for _, root in terms)
            tasks.append(TaskTerms(time, *parts))
        limit = times.linear(self.model, capacity)
        self.held.update(root for _, root in limit[0])
        self.resources.append((tasks, limit))


def places_by_root(clauses: list[Clause]) -> dict[int, list[int]]:
    places = defaultdict(list)
    for place, (literals, condition, _) in enumerate(clauses):
        for literal in (*literals, condition):
            places[literal >> 1].append(place)
    return places


def resolved(clauses: list[Clause], kept: set[int], true: int) -> list[Clause]:
    """Join two clauses where a Boolean does nothing but choose which of them must hold."""
    joined, gone = [], set[int]()
    for root, places in places_by_root(clauses).items():
        if len(places) == 2 and root not in kept and gone.isdisjoint(places):
            (first, condition, _), (second, other_condition, _) = (clauses[i] for i in places)
            literals = first + second
            if condition == other_condition == true and {2 * root, 2 * root + 1} <= set(literals):
                joined.append((tuple(x for x in literals if x >> 1 != root), true, False))
                gone.update(places)
    return [clause for place, clause in enumerate(clauses) if place not in gone] + joined
