# cython: infer_types=True
"""Small branchers that order, hint or push others."""

from collections.abc import Iterable

import cython
from cython.cimports.cpython.ref import PyObject
from cython.cimports.fzn_solver.engine.base import (
    LIMIT,
    Atom,
    Value,
    Var,
    Word,
    at_least,
    equal,
    no_atom,
    vector,
)
from cython.cimports.fzn_solver.engine.brancher import ON_SOLUTION, Brancher
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import Incumbent, assignment


@cython.cclass
class FirstOf(Brancher):
    """Asks its parts in order at every node: for those that fall silent and then speak again."""

    parts: list[Brancher]
    pointers: vector[cython.pointer[PyObject]]

    def __init__(self, parts: Iterable[Brancher]) -> None:
        self.parts = list(parts)
        part: Brancher
        for part in self.parts:
            self.pointers.push_back(cython.cast(cython.pointer[PyObject], part))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        for i in range(self.pointers.size()):
            if cython.cast(Brancher, self.pointers[i]).decide(store, decision):
                return True
        return False


@cython.final
@cython.cclass
class InOrder(FirstOf):
    """A part that has nothing left to decide at a node is not asked again below that node."""

    finished: Value

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        for i in range(self.finished, cython.cast(Value, self.pointers.size())):
            if cython.cast(Brancher, self.pointers[i]).decide(store, decision):
                store.write(cython.address(self.finished), i)
                return True
        return False


@cython.final
@cython.cclass
class WarmStart(Brancher):
    """Tries each hinted value that is still possible, until there is a solution."""

    hints: vector[Atom]
    tried: Value
    is_spent: cython.bint

    def __init__(self, hints: Iterable[tuple[int, int]]) -> None:
        self.events = ON_SOLUTION
        for x, value in hints:
            self.hints.push_back(equal(x, value))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_solution(self, store: Store) -> cython.void:
        self.is_spent = True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        if self.is_spent:
            return False
        for i in range(self.tried, cython.cast(Value, self.hints.size())):
            hint = self.hints[i]
            if not store.is_fixed(hint.var) and store.contains(hint.var, hint.value):
                store.write(cython.address(self.tried), i)
                decision[0] = hint
                return True
        return False


@cython.final
@cython.cclass
class Replay(Brancher):
    """Gives the first so many handles their values in a solution that an equal network found."""

    solution: Incumbent
    end: Value
    tried: Value

    def __init__(self, solution: Incumbent, handles: Value) -> None:
        self.solution = solution
        self.end = min(handles, cython.cast(Value, solution.values.size()))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        for x in range(self.tried, min(self.end, store.handle_count()), 2):
            value = self.solution.values[x]
            if not store.is_fixed(x) and store.contains(x, value):
                store.write(cython.address(self.tried), x)
                decision[0] = assignment(store, x, value)
                return True
        return False


@cython.final
@cython.cclass
class ObjectiveStep(Brancher):
    """At the root, asks for `step` more than the least objective, but at most half the rest.

    It ends the run if `least` cannot be reached.
    """

    objective: Var
    step = cython.declare(Word, visibility="public")
    least = cython.declare(Value, visibility="public")

    def __init__(self, objective: Var) -> None:
        self.objective, self.least = objective, -LIMIT

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        if store.level > 0:
            return False
        low, high = max(store.lb(self.objective), self.least), store.ub(self.objective)
        if low > high:
            decision[0] = no_atom()
            return True
        step: Value = min(self.step, (cython.cast(Word, high) - low) // 2)
        decision[0] = at_least(self.objective, low + step)
        return low + step > store.lb(self.objective)


@cython.final
@cython.cclass
class Switch(Brancher):
    """Stands for whichever brancher a strategy puts in it between two runs."""

    current = cython.declare(Brancher, visibility="public")

    def __init__(self, first: Brancher) -> None:
        self.current = first

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        return self.current.decide(store, decision)
