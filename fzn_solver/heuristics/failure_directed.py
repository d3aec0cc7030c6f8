# cython: infer_types=True
"""Failure-directed search (Vilím, Laborie and Shaw, 2015), over the literals of conflicts.

As in Heinz, Vilím and Hanzálek (2025), choices that have not been best get another try.
"""

import cython
from cython.cimports.fzn_solver.engine.base import Atom, vector
from cython.cimports.fzn_solver.engine.brancher import ON_NODE
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.activity_heap import ActivityHeap
from cython.cimports.fzn_solver.heuristics.choice import Incumbent

#: The weights of the newest branch in its own rating, and in the average at its depth.
WEIGHT = cython.declare(cython.double, 0.1)
DEPTH_WEIGHT = cython.declare(cython.double, 0.01)
LEAST_AVERAGE = cython.declare(cython.double, 0.05)
#: Taking part in a conflict scales a literal's ratings by this.
OPTIMISM = cython.declare(cython.double, 0.99)
#: A branch that changes this many domains is halfway between one that changes none, and all.
USUAL_CHANGES = cython.declare(cython.double, 20)


@cython.final
@cython.cclass
class FailureDirected(ActivityHeap):
    """Takes the choice whose two branches fail soonest, and first the branch that fails sooner."""

    #: By literal: 0 if it always fails, and 1 if it is as usual for its depth.
    ratings: vector[cython.double]
    by_depth: vector[cython.double]

    def __init__(self, incumbent: Incumbent) -> None:
        ActivityHeap.__init__(self, incumbent)
        self.events |= ON_NODE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_learnt(
        self, store: Store, involved: cython.pointer[Atom], count: cython.int
    ) -> cython.void:
        self.make_room(store)
        self.ratings.resize(store.handle_count(), 1)
        for i in range(count):
            variable = store.find_literal(involved[i]) >> 1
            if variable:
                self.ratings[2 * variable] *= OPTIMISM
                self.ratings[2 * variable + 1] *= OPTIMISM
                self.rank(variable)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        if store.level == 0:
            return
        literal = store.find_literal(branch)
        if literal < 2 or literal >= self.ratings.size():
            return
        local: cython.double = 0
        if not store.failed:
            changes = store.trail.size() - store.levels.back().entries
            local = 1 + USUAL_CHANGES / (USUAL_CHANGES + changes)
        if self.by_depth.size() <= store.level:
            self.by_depth.resize(store.level + 1, 1)
        self.by_depth[store.level] += DEPTH_WEIGHT * (local - self.by_depth[store.level])
        local /= max(self.by_depth[store.level], LEAST_AVERAGE)
        self.ratings[literal] += WEIGHT * (local - self.ratings[literal])
        self.rank(literal >> 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def rank(self, variable: cython.int) -> cython.void:
        total = self.ratings[2 * variable] + self.ratings[2 * variable + 1]
        self.set_activity(variable, 1 / (1 + total))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        literal: cython.int = 2 * self.most_active(store)
        if not literal:
            return False
        decision[0] = store.meaning[literal + (self.ratings[literal + 1] < self.ratings[literal])]
        return True
