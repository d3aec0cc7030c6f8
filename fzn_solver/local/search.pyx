"""Feasibility jump with constraint weights, and compound moves.

After Luteberget and Sartor, *Feasibility Jump*, 2023, and Davies, Didier and Perron,
*ViolationLS*, 2024. Jumps are sampled for one violated constraint at a time, and not kept for
every variable, as a change can reach far through the computed ones.
"""

cimport cython

from fzn_solver.engine.base cimport Value, Word, vector
from fzn_solver.engine.store cimport Store
from fzn_solver.local.assignment cimport Assignment, Change, Mark
from fzn_solver.local.graph cimport ENDLESS, MOST_VALUE, Cell, Graph, cut
from fzn_solver.local.moves cimport move
from fzn_solver.local.repairs cimport propose

cdef enum:
    LEAST_SAMPLES = 3
    MOST_SAMPLES = 6
    REPAIR_SAMPLES = 2
    # The most repairs that follow a move. One step in four allows many.
    FEW_REPAIRS = 2
    MANY_REPAIRS = 8
    # In steps without progress.
    PATIENCE = 10000000
    PATIENCE_BY_CELL = 100

cdef double NO_MOVE = 1e300
# Below this, a score is rounding error.
cdef double TINY = 1e-9


@cython.final
cdef class LocalSearch:
    cdef readonly Assignment assignment
    cdef readonly long fewest
    cdef readonly Value gain
    cdef Graph graph
    cdef Store store
    cdef bint has_solution
    cdef vector[Value] kept  # that solution
    cdef vector[Change] best_move
    cdef double best_score
    # A round lasts while it gets on, and has its own weights.
    cdef long rounds
    cdef long round_fewest
    cdef long progress_at
    cdef long patience

    def __init__(self, Graph graph not None, Word seed, Store store not None):
        self.graph, self.store = graph, store
        self.assignment = Assignment(graph, seed)
        self.fewest = self.assignment.violated.size()
        self.begin_round(self.assignment)

    def start_from(self, list values, gain):
        self.has_solution, self.gain = True, cut(<Value>gain, MOST_VALUE)
        if self.graph.goal >= 0:
            self.graph.cells[self.graph.goal].allowed.low = self.gain + 1
        self.assignment.load(values)
        self.keep(self.assignment)
        self.begin_round(self.assignment)

    def start_afresh(self):
        self.has_solution = False
        if self.graph.goal >= 0:
            self.graph.cells[self.graph.goal].allowed.low = -ENDLESS
        self.restart(self.assignment)

    def run(self, long steps):
        cdef bint has_found
        with nogil:
            has_found = self.search(self.assignment, self.assignment.steps + steps)
        return has_found

    def solution(self):
        return [self.kept[i] for i in range(self.kept.size())]

    cdef bint search(self, Assignment state, long end) noexcept nogil:
        cdef bint has_found = False
        while state.steps < end and not self.store.must_stop():
            if state.violated.size() < self.round_fewest:
                self.round_fewest, self.progress_at = state.violated.size(), state.steps
                self.fewest = min(self.fewest, self.round_fewest)
            if state.violated.empty():
                has_found = self.has_solution = True
                self.keep(state)
                if self.graph.goal < 0:
                    break
                self.ask_for_more(state)
            elif state.steps - self.progress_at > self.patience:
                self.restart(state)
            else:
                self.step(state)
        return has_found

    cdef void keep(self, Assignment state) noexcept nogil:
        cdef long i
        self.kept.clear()
        for i in range(self.graph.free.size()):
            self.kept.push_back(state.cells[self.graph.free[i]].value)
        for i in range(self.graph.implied.size()):
            self.kept.push_back(state.cells[self.graph.implied[i]].value)
        state.steps += 8 + self.kept.size()

    cdef void ask_for_more(self, Assignment state) noexcept nogil:
        cdef Cell* goal = &state.cells[self.graph.goal]
        self.gain = goal.value
        goal.allowed.low, goal.violation = self.gain + 1, 1
        state.review(self.graph.goal)
        self.progress_at = state.steps

    cdef void restart(self, Assignment state) noexcept nogil:
        """From the solution if there is one, and otherwise from random values."""
        cdef Cell* cell
        cdef Value low
        cdef long i
        for i in range(self.graph.free.size()):
            cell = &state.cells[self.graph.free[i]]
            if self.has_solution:
                cell.value = self.kept[i]
            elif state.below(2):
                low = self.graph.nearest(cell, -1024)
                low += state.below(min(cell.bounds.high - low, 2048) + 1)
                cell.value = self.graph.nearest(cell, low)
        state.evaluate()
        self.begin_round(state)

    cdef void begin_round(self, Assignment state) noexcept nogil:
        cdef long i
        for i in range(self.graph.cells.size()):
            state.cells[i].weight = 1 / state.cells[i].grain
        state.steps += self.graph.cells.size()
        self.rounds += 1
        # The ruler sequence: a round of twice the patience is half as common.
        self.patience = PATIENCE + PATIENCE_BY_CELL * self.graph.cells.size()
        self.patience *= self.rounds & -self.rounds
        self.round_fewest, self.progress_at = state.violated.size(), state.steps

    cdef void step(self, Assignment state) noexcept nogil:
        """Make the best of some moves for one violated cell, or else raise its weight."""
        cdef int violated = state.violated[state.below(state.violated.size())], sample
        cdef Cell* cell = &state.cells[violated]
        cdef Mark start = state.mark()
        cdef int depth = FEW_REPAIRS if state.below(4) else MANY_REPAIRS
        cdef Change change
        cdef long i
        self.best_score = NO_MOVE
        for sample in range(1, MOST_SAMPLES + 1):
            state.steps += 8
            if propose(state, violated, &change) and move(state, change):
                self.follow_up(state, depth)
                state.undo(start)
            if (self.best_score < -TINY and sample >= LEAST_SAMPLES) or self.store.must_stop():
                break
        if self.best_score >= -TINY:
            cell.weight += 1 / min(cell.grain, <float>cell.violation)
        if self.best_score <= TINY:
            for i in range(self.best_move.size()):
                state.change(self.best_move[i].cell, self.best_move[i].value)
            state.propagate()
            state.commit()

    cdef void follow_up(self, Assignment state, int depth) noexcept nogil:
        """Extend a move that does not pay, by repairing what it broke. Keep the best prefix."""
        cdef int length, broken
        for length in range(depth + 1):
            if state.score < self.best_score:
                self.best_score, self.best_move = state.score, state.changes
            if state.score < -TINY or length == depth or self.store.must_stop():
                return
            broken = worst_broken(state)
            if broken < 0 or not self.repair(state, broken):
                return

    cdef bint repair(self, Assignment state, int broken) noexcept nogil:
        """Add the best of a few moves to the trial."""
        cdef Mark mark = state.mark()
        cdef Change change, best
        cdef Word random, best_random = 0
        cdef double least = NO_MOVE
        cdef int _
        for _ in range(REPAIR_SAMPLES):
            if not propose(state, broken, &change):
                continue
            random = state.random
            if not move(state, change):
                continue
            if state.score < -TINY:
                return True
            if state.score < least:
                least, best, best_random = state.score, change, random
            state.undo(mark)
        if least == NO_MOVE:
            return False
        # The same draws give the same move.
        random, state.random = state.random, best_random
        move(state, best)
        state.random = random
        return True


cdef int worst_broken(Assignment state) noexcept nogil:
    """Of those that the trial made worse, the one with the most weighted violation; or -1."""
    cdef Cell* cell
    cdef double most = 0
    cdef int worst = -1
    cdef long i
    state.steps += state.broken.size()
    for i in range(state.broken.size()):
        cell = &state.cells[state.broken[i]]
        if cell.weight * cell.violation > most:
            most, worst = cell.weight * cell.violation, state.broken[i]
    return worst
