"""Tells whether one of some Booleans must hold, as far as unit propagation shows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fzn_solver.flatzinc.items import Constraint, Variable

#: A Boolean, and the value that makes the literal true.
Literal = tuple[Any, bool]


class Clauses:
    def __init__(self, constraints: Iterable[Constraint]) -> None:
        self.having: dict[Literal, list[list[Literal]]] = defaultdict(list)
        for constraint in constraints:
            for clause in _clauses(constraint.name, constraint.args):
                if all(isinstance(x, Variable | bool) for x, _ in clause):
                    for literal in clause:
                        self.having[literal].append(clause)

    def need_one_of(self, booleans: Sequence[Variable | bool]) -> bool:
        values: dict[Variable, bool] = {}

        def truth(x: Variable | bool, wanted: bool) -> bool | None:
            if isinstance(x, bool):
                return x == wanted
            if x.domain.size == 1:
                return bool(x.domain.low) == wanted
            return values[x] == wanted if x in values else None

        pending: list[Literal] = [(x, False) for x in booleans]
        while pending:
            x, wanted = pending.pop()
            known = truth(x, wanted)
            if known is False:
                return True
            if known is None:
                values[x] = wanted
                for clause in self.having.get((x, not wanted), ()):
                    left = [literal for literal in clause if truth(*literal) is not False]
                    if not left:
                        return True
                    if len(left) == 1:
                        pending += left
        return False


def _clauses(name: str, args: tuple[Any, ...]) -> Iterator[list[Literal]]:
    """Of the connectives that MiniZinc writes. Malformed ones are refused later."""
    match name, args:
        case "bool_clause", (list(yes), list(no)):
            yield _literals(yes, no)
        case "bool_clause_reif", (list(yes), list(no), result):
            yield from _equivalence((result, True), _literals(yes, no))
        case "array_bool_or", (list(yes), result):
            yield from _equivalence((result, True), _literals(yes, []))
        case "array_bool_and", (list(no), result):
            yield from _equivalence((result, False), _literals([], no))
        case "bool_eq" | "bool_not", (a, b):
            yield from _equivalence((a, True), [(b, name == "bool_eq")])


def _literals(yes: list[Any], no: list[Any]) -> list[Literal]:
    return [(x, True) for x in yes] + [(x, False) for x in no]


def _equivalence(result: Literal, disjuncts: list[Literal]) -> Iterator[list[Literal]]:
    yield [(result[0], not result[1]), *disjuncts]
    for x, wanted in disjuncts:
        yield [result, (x, not wanted)]
