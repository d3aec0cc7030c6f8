"""What is asked of the times when everything else keeps its value in a solution."""

from collections.abc import Mapping

from fzn_solver.local.scheduling.problem import Resource, Task
from fzn_solver.local.scheduling.structure import ORIGIN, Difference, Linear, Structure

#: `(before, after, lag)`: the second time is at least the lag later than the first.
Arc = tuple[int, int, int]


class Holding:
    """The solution meets all of it. Tasks and lags name the times by their roots."""

    def __init__(self, structure: Structure, values: Mapping[int, int]) -> None:
        """`values` has the solution by root."""
        self.structure, self.values = structure, values
        self.times = {root: sign * values[root] for root, sign in structure.signs.items()}
        self.times[ORIGIN] = 0
        self.lags: dict[tuple[int, int], int] = {}
        #: `(a, b, lag from a to b, lag from b to a)`, of which one must hold.
        self.disjunctions: list[tuple[int, int, int, int]] = []
        #: The literals that stay true.
        self.kept: set[int] = set()
        self.pending = [structure.true, *map(self.true_literal, sorted(structure.held))]
        self.choices: list[tuple[int, int, Arc, Arc]] = []
        self.follow()
        self.settle_choices()
        self.resources = [
            Resource(
                [
                    Task(task.time, *map(self.value, (task.offset, task.duration, task.demand)))
                    for task in tasks
                    if self.value(task.presence)
                ],
                self.value(capacity),
            )
            for tasks, capacity in structure.resources
        ]

    def value(self, linear: Linear) -> int:
        terms, total = linear
        for factor, root in terms:
            total += factor * self.values[root]
        return total

    def true_literal(self, root: int) -> int:
        return 2 * root + (not self.values[root])

    def is_true(self, literal: int) -> bool:
        if literal >> 1 == self.structure.true >> 1:
            return literal == self.structure.true
        return self.values[literal >> 1] != literal & 1

    def arc(self, difference: Difference) -> Arc:
        before, after, scale, held, constant = difference
        if held:
            constant -= self.value((held, 0))
        return before, after, -(constant // scale)

    def follow(self) -> None:
        """Take in what the pending literals imply."""
        structure, times, lags = self.structure, self.times, self.lags
        while self.pending:
            literal = self.pending.pop()
            if literal in self.kept:
                continue
            self.kept.add(literal)
            for difference in structure.differences.get(literal, ()):
                before, after, lag = self.arc(difference)
                if times[before] + lag <= times[after]:
                    lags[before, after] = max(lag, lags.get((before, after), lag))
            for clause in structure.clauses.get(literal, ()):
                self.satisfy(clause)

    def satisfy(self, clause: tuple[int, ...]) -> None:
        """Leave the search a choice between two orders, or else keep a literal that is true."""
        computed, chosen = self.structure.computed, None
        for literal in clause:
            if self.is_true(literal):
                if literal >> 1 not in computed:
                    return
                if chosen is None or literal not in self.structure.differences:
                    chosen = literal
        if chosen is None:
            return
        if first := self.order(chosen):
            for other in clause:
                second = self.order(other) if other != chosen and other >> 1 in computed else None
                if second and second[0] == first[1] and second[1] == first[0]:
                    self.choices.append((chosen, other, first, second))
                    return
        self.pending.append(chosen)

    def order(self, literal: int) -> Arc | None:
        """The arc that is all that the literal asks for, if there is one."""
        differences = self.structure.differences.get(literal)
        if not differences or literal in self.structure.clauses:
            return None
        if len(differences) == 1:
            return self.arc(differences[0])
        arcs = [self.arc(each) for each in differences]
        return max(arcs) if len({arc[:2] for arc in arcs}) == 1 else None

    def settle_choices(self) -> None:
        """There is no choice if something else needs the other literal to stay false."""
        while self.choices:
            chosen, other, first, second = self.choices.pop()
            if other ^ 1 in self.kept:
                self.pending.append(chosen)
                self.follow()
            else:
                self.disjunctions.append((*first, second[2]))
