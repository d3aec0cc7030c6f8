# cython: infer_types=True
"""Decisions that keep a search from going through a wide domain value by value."""

from collections.abc import Iterable

import cython
from cython.cimports.fzn_solver.engine.base import (
    AT_LEAST,
    Atom,
    Value,
    Var,
    Word,
    at_most,
    vector,
)
from cython.cimports.fzn_solver.engine.brancher import ON_FAILURE, ON_NODE, Brancher
from cython.cimports.fzn_solver.engine.store import Store

#: A domain that is no wider is soon gone through.
LEAST_WIDTH = cython.declare(Word, 4096)
#: A bound creeps when so many refutations in a row each move it by less than this part of the rest.
CREEPING_STEPS = cython.declare(Value, 4)
CREEPING_PART = cython.declare(Word, 64)
#: A bound beyond this is taken for the lack of one.
FAR = cython.declare(Value, 1 << 30)

Streak = cython.struct(first=Value, last=Value, steps=Value)


@cython.final
@cython.cclass
class Gallop(Brancher):
    """When refutations move a bound by small steps, tries to refute as much again at one go."""

    streaks: vector[Streak]  # by handle
    pending: Var

    def __init__(self) -> None:
        self.events = ON_NODE
        self.pending = -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        x = branch.var
        if not is_refutation or branch.relation != AT_LEAST or store.is_literal(x):
            return
        low = store.lb(x)
        width: Word = cython.cast(Word, store.ub(x)) - low
        if width < LEAST_WIDTH:
            return
        if self.streaks.size() <= x:
            self.streaks.resize(store.handle_count())
        streak = cython.address(self.streaks[x])
        step: Word = cython.cast(Word, low) - streak.last
        is_galloping: cython.bint = streak.steps >= CREEPING_STEPS
        if low > streak.last and (is_galloping or step < width // CREEPING_PART):
            streak.steps += 1
        else:
            streak.first, streak.steps = low, 0
        streak.last = low
        if streak.steps >= CREEPING_STEPS:
            self.pending = x

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        x, self.pending = self.pending, -1
        if x < 0 or store.is_fixed(x) or store.lb(x) < self.streaks[x].last:
            return False
        low = store.lb(x)
        gone: Word = cython.cast(Word, low) - self.streaks[x].first
        stride: Value = min(gone, (cython.cast(Word, store.ub(x)) - low) // 2)
        decision[0] = at_most(x, low + stride)
        return True


@cython.final
@cython.cclass
class Outward(Brancher):
    """Keeps unbounded variables within a radius of zero, which grows when it is too tight."""

    handles: vector[Var]
    radius: Value
    failures: Value
    patience: Value
    settled: Value  # how many of the handles need no decision

    def __init__(self, variables: Iterable[int]) -> None:
        self.events = ON_FAILURE
        self.handles = [side for x in variables for side in (x, x ^ 1)]
        self.radius, self.patience = 16, 200

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_failure(
        self, store: Store, blamed: cython.pointer[cython.int], count: cython.int
    ) -> cython.void:
        self.failures += 1
        if self.failures == self.patience and self.radius < FAR:
            self.patience *= 2
            self.radius *= 4

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        for i in range(self.settled, cython.cast(Value, self.handles.size())):
            x = self.handles[i]
            if store.ub(x) <= FAR:
                continue
            while self.radius < FAR and self.radius <= store.lb(x):
                self.radius *= 4
            if self.radius < FAR:
                store.write(cython.address(self.settled), i)
                decision[0] = at_most(x, self.radius)
                return True
        store.write(cython.address(self.settled), self.handles.size())
        return False


def has_wide_domain(store: Store, objective: int | None) -> bool:
    """Other than the objective's, which has steps of its own."""
    skipped: Var = -1 if objective is None else objective & ~1
    for x in range(0, store.handle_count(), 2):
        if x != skipped and cython.cast(Word, store.ub(x)) - store.lb(x) >= LEAST_WIDTH:
            return True
    return False
