# cython: infer_types=True
"""Conflict activity (VSIDS; Moskewicz and others, 2001), by literal or by integer variable."""

import cython
from cython.cimports.fzn_solver.engine.base import Atom, Value, at_most, vector
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.activity_heap import ActivityHeap
from cython.cimports.fzn_solver.heuristics.choice import assignment


@cython.final
@cython.cclass
class Vsids(ActivityHeap):
    """Over Booleans and attached literals."""

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_learnt(
        self, store: Store, involved: cython.pointer[Atom], count: cython.int
    ) -> cython.void:
        self.make_room(store)
        for i in range(count):
            variable = store.find_literal(involved[i]) >> 1
            if variable:
                self.bump(variable)
        self.decay()


@cython.final
@cython.cclass
class PooledVsids(ActivityHeap):
    """An integer has the activity of all its literals, and is given a value at one go.

    That is the nearest to its value in the incumbent, or else to the one in its last conflict.
    """

    conflicts: Value
    # By variable.
    bumped_in: vector[Value]
    last_values: vector[Value]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_learnt(
        self, store: Store, involved: cython.pointer[Atom], count: cython.int
    ) -> cython.void:
        self.make_room(store)
        self.bumped_in.resize(self.places.size())
        self.last_values.resize(self.places.size())
        self.conflicts += 1
        for i in range(count):
            atom = involved[i]
            if self.bumped_in[atom.var >> 1] != self.conflicts:
                self.bumped_in[atom.var >> 1] = self.conflicts
                self.last_values[atom.var >> 1] = -atom.value if atom.var & 1 else atom.value
                self.bump(atom.var >> 1)
        self.decay()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        x: cython.int = 2 * self.most_active(store)
        if not x:
            return False
        if store.is_literal(x):
            decision[0] = self.phase_of(store, x)
            return True
        is_known: cython.bint = x < self.incumbent.values.size()
        value: Value = self.incumbent.values[x] if is_known else self.last_values[x >> 1]
        value = min(max(value, store.lb(x)), store.ub(x))
        decision[0] = assignment(store, x, value) if store.contains(x, value) else at_most(x, value)
        return True
