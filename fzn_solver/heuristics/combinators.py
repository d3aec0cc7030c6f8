# cython: infer_types=True
"""Small branchers that order, hint or push others."""

from collections.abc import Iterable

import cython
from cython.cimports.cpython.ref import PyObject
from cython.cimports.fzn_solver.engine.base import Atom, Value, Var, Word, at_least, equal, vector
from cython.cimports.fzn_solver.engine.brancher import ON_SOLUTION, Brancher
from cython.cimports.fzn_solver.engine.store import Store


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
class ObjectiveStep(Brancher):
    """At the root, asks for `step` more than the objective's bound, but at most half the rest."""

    objective: Var
    step = cython.declare(Word, visibility="public")

    def __init__(self, objective: Var) -> None:
        self.objective = objective

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        low = store.lb(self.objective)
        step: Value = min(self.step, (cython.cast(Word, store.ub(self.objective)) - low) // 2)
        if store.level > 0 or step == 0:
            return False
        decision[0] = at_least(self.objective, low + step)
        return True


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
