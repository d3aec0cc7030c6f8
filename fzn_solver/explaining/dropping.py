"""Finds a smallest set of constraints to drop: a small one by questions, then free search."""

from collections.abc import Collection, Iterator

from fzn_solver.explaining.flat_models import solutions_of, varied
from fzn_solver.explaining.oracle import Answer, Oracle
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import Annotation
from fzn_solver.options.settings import Settings
from fzn_solver.solving.session import make_solver

#: So many members of the conflict are tried alone. One that stays open counts for several.
MOST_SINGLES, OPEN_SINGLE = 20, 7


class Dropping:
    def __init__(self, oracle: Oracle, conflict: list[int], work_units: float) -> None:
        """The members of `conflict` are tried in its order. Each question gets `work_units`."""
        self.oracle, self.work_units = oracle, work_units
        self.conflicts = [conflict]
        self.best: list[int] | None = None
        self.is_smallest = False

    def ever_smaller(self) -> Iterator[list[int]]:
        for search in (self.singles, self.greedily, self.optimally):
            for drop in search():
                if self.best is None or len(drop) < len(self.best):
                    self.best = drop
                    yield drop
                if len(drop) == 1:
                    self.is_smallest = True
                    return

    def ask_without(self, drop: Collection[int]) -> Answer:
        rest = sorted(set(range(len(self.oracle.switches))).difference(drop))
        answer = self.oracle.ask(rest, self.work_units)
        if isinstance(answer, list):
            self.conflicts.append(answer)
        return answer

    def singles(self) -> Iterator[list[int]]:
        """One that is enough by itself is in every conflict."""
        candidates, tries = set(self.conflicts[0]), 0
        for member in self.conflicts[0]:
            if member in candidates and tries < MOST_SINGLES:
                answer = self.ask_without([member])
                tries += OPEN_SINGLE if answer is None else 1
                if isinstance(answer, list):
                    candidates.intersection_update(answer)
                elif answer:
                    yield [member]

    def greedily(self) -> Iterator[list[int]]:
        """Drops whole conflicts until the rest can hold, and then takes back what it can."""
        drop = list(self.conflicts[0])
        while isinstance(answer := self.ask_without(drop), list) and answer:
            drop = drop + answer
        if not answer:
            return
        yield drop
        pending = [drop]
        while pending:
            back = pending.pop()
            kept = set(back)
            rest = [member for member in drop if member not in kept]
            if rest and (answer := self.ask_without(rest)) is None:
                return
            if rest and answer is True:
                yield (drop := rest)
            elif len(back) > 1:
                pending += [back[: len(back) // 2], back[len(back) // 2 :]]

    def optimally(self) -> Iterator[list[int]]:
        model, switches, context = self.oracle.model, self.oracle.switches, self.oracle.context
        counts = IntSet.between(0, len(switches) - 1)
        kept = Variable("kept", len(model.variables), counts, False, True)
        total = Constraint("bool_lin_eq", ([1] * len(switches), switches, kept))
        known = [Constraint("bool_clause", ([], [switches[k] for k in c])) for c in self.conflicts]
        problem = varied(model, switches, [total, *known])
        problem.variables.append(kept)
        problem.sense, problem.objective = "maximize", kept
        if self.best is not None:
            off = set(self.best)
            values = [k not in off for k in range(len(switches))]
            problem.search = [Annotation("warm_start", (switches, values))]
        solver = make_solver(problem, Settings(free_search=True), context)
        for solution in solutions_of(solver):
            yield [k for k, is_on in enumerate(solution.values) if not is_on]
        self.is_smallest = solver.is_exhausted
        context.stop.check()
