# cython: infer_types=True
"""Conflict activity (VSIDS; Moskewicz and others, 2001) over Booleans and attached literals."""

import cython
from cython.cimports.fzn_solver.engine.base import Atom, Value, vector
from cython.cimports.fzn_solver.engine.brancher import ON_LEARNT, Brancher
from cython.cimports.fzn_solver.engine.domains import CANDIDATES, IS_RELEASED
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import Incumbent

CEILING = cython.declare(cython.double, 1e100)


@cython.final
@cython.cclass
class Vsids(Brancher):
    """Decides only literals that have been in a conflict, so another brancher must follow it.

    A literal gets its value in the incumbent if there is one, and else the value it had last.
    """

    incumbent: Incumbent
    growth: cython.double
    step: cython.double
    # By variable.
    activities: vector[cython.double]
    places: vector[cython.int]  # in the heap, or -1
    heap: vector[cython.int]
    # Taken off the heap because they were fixed. Backtracking lowers the count.
    set_aside: vector[cython.int]
    set_aside_count: Value

    def __init__(self, incumbent: Incumbent, decay: cython.double = 0.95) -> None:
        self.events = ON_LEARNT
        self.incumbent = incumbent
        self.growth = 1 / decay
        self.step = 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_learnt(
        self, store: Store, involved: cython.pointer[Atom], count: cython.int
    ) -> cython.void:
        self.activities.resize(store.handle_count() >> 1)
        self.places.resize(store.handle_count() >> 1, -1)
        for i in range(count):
            variable = store.find_literal(involved[i]) >> 1
            if variable:
                self.activities[variable] += self.step
                self.insert(variable)
        self.step *= self.growth
        if self.step > CEILING:
            for i in range(self.activities.size()):
                self.activities[i] /= CEILING
            self.step /= CEILING

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        while cython.cast(Value, self.set_aside.size()) > self.set_aside_count:
            self.insert(self.set_aside.back())
            self.set_aside.pop_back()
        while not self.heap.empty() and (
            store.is_fixed(2 * self.heap[0]) or store.flags[2 * self.heap[0]] & IS_RELEASED
        ):
            store.tick(CANDIDATES, 16)
            self.set_aside.push_back(self.pop())
        store.write(cython.address(self.set_aside_count), self.set_aside.size())
        if self.heap.empty():
            return False
        literal: cython.int = 2 * self.heap[0]
        # There may be no incumbent, or the variable may be newer.
        if store.meaning[literal].var >= self.incumbent.values.size():
            literal ^= store.phase[self.heap[0]]
        elif not self.incumbent.satisfies(store.meaning[literal]):
            literal ^= 1
        decision[0] = store.meaning[literal]
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def insert(self, variable: cython.int) -> cython.void:
        """Put the variable in the heap, or move it up after a bump."""
        place = self.places[variable]
        if place < 0:
            place = self.heap.size()
            self.heap.push_back(variable)
        activity = self.activities[variable]
        while place and self.activities[self.heap[(place - 1) >> 1]] < activity:
            self.put(self.heap[(place - 1) >> 1], place)
            place = (place - 1) >> 1
        self.put(variable, place)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def pop(self) -> cython.int:
        top, last = self.heap[0], self.heap.back()
        self.heap.pop_back()
        size: cython.int = self.heap.size()
        place: cython.int = 0
        while 2 * place + 1 < size:
            child: cython.int = 2 * place + 1
            if child + 1 < size:
                child += self.activities[self.heap[child + 1]] > self.activities[self.heap[child]]
            if self.activities[self.heap[child]] <= self.activities[last]:
                break
            self.put(self.heap[child], place)
            place = child
        if size:
            self.put(last, place)
        self.places[top] = -1
        return top

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def put(self, variable: cython.int, place: cython.int) -> cython.void:
        self.heap[place] = variable
        self.places[variable] = place
