# cython: infer_types=True
"""Learning-rate branching (Liang, Ganesh, Poupart and Czarnecki, 2016)."""

import cython
from cython.cimports.fzn_solver.engine.analysis import Analysis
from cython.cimports.fzn_solver.engine.base import Atom, Value, vector
from cython.cimports.fzn_solver.engine.brancher import ON_RESTART
from cython.cimports.fzn_solver.engine.domains import CANDIDATES
from cython.cimports.fzn_solver.engine.search import Search
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.activity_heap import ActivityHeap
from cython.cimports.fzn_solver.heuristics.choice import Incumbent

DECAY = cython.declare(cython.double, 0.99)
#: The weight of the newest rate in a literal's average.
FIRST_WEIGHT = cython.declare(cython.double, 0.4)
LEAST_WEIGHT = cython.declare(cython.double, 0.06)
WEIGHT_FALL = cython.declare(cython.double, 1e-5)


@cython.final
@cython.cclass
class LearningRate(ActivityHeap):
    """A literal's rate is the share of the conflicts that it took part in while it was assigned.

    It is scored when a backjump undoes the literal.
    """

    analysis: Analysis
    conflicts: Value
    weight: cython.double
    assigned_in: vector[Value]  # by place among the true literals above the root
    parts: vector[cython.int]  # by variable

    def __init__(self, incumbent: Incumbent, search: Search) -> None:
        ActivityHeap.__init__(self, incumbent, DECAY)
        self.events |= ON_RESTART
        self.analysis = search.analysis
        self.weight = FIRST_WEIGHT

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_restart(self, store: Store) -> cython.void:
        self.assigned_in.clear()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_learnt(
        self, store: Store, involved: cython.pointer[Atom], count: cython.int
    ) -> cython.void:
        self.make_room(store)
        self.parts.resize(self.places.size())
        first: cython.int = store.levels[1].literals
        literals = store.true_literals.data() + first
        size: cython.int = store.true_literals.size() - first
        for i in range(self.assigned_in.size(), size):
            self.parts[literals[i] >> 1] = 0
        self.assigned_in.resize(size, self.conflicts)
        self.conflicts += 1
        for i in range(count):
            self.parts[store.find_literal(involved[i]) >> 1] += 1

        kept: cython.int = store.levels[self.analysis.backjump_level + 1].literals - first
        store.tick(CANDIDATES, 2 * (size - kept))
        for i in range(kept, size):
            variable = literals[i] >> 1
            score = self.activities[variable]
            if self.parts[variable] or score > 0:
                rate = self.step * self.parts[variable] / (self.conflicts - self.assigned_in[i])
                self.set_activity(variable, score + self.weight * (rate - score))
        self.assigned_in.resize(kept)
        self.weight = max(self.weight - WEIGHT_FALL, LEAST_WEIGHT)
        self.decay()
