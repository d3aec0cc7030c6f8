"""Solves the relaxation at a node, and prunes by it. `relaxation.pyi` documents it.

The solver holds only the rows that its solutions have lately violated or leant on.
"""

cimport cython
from libc.math cimport INFINITY, fabs, isfinite
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from fzn_solver.engine.domains cimport FILTER_STEPS
from fzn_solver.engine.store cimport COSTLY, Store
from fzn_solver.lp.matrix cimport Row, activity
from fzn_solver.lp.rounding cimport add_rounding_cuts
from fzn_solver.lp.solver cimport BROKEN, CUT_OFF, INFEASIBLE, OPTIMAL, UNFINISHED

cdef enum:
    STEPS_BY_TICK = 3
    NODE_ROUNDS = 4
    OLD_AGE = 10
    LEAST_BATCH = 50
    LONGEST_CUT = 300  # and a share of the columns

cdef double STEPS_BY_UNIT = 1e9


@cython.final
cdef class Relaxation(Propagator):
    def __init__(self, Matrix matrix not None, circuits):
        Propagator.__init__(self, matrix.store, COSTLY)
        matrix.store.slots[self.id].has_long_reasons = True
        self.matrix = matrix
        self.total = Aggregate(matrix)
        self.pruner = Pruner(matrix, self.id)
        self.cliques = Cliques(matrix)
        self.subtours = Subtours(matrix, circuits)
        self.status = UNFINISHED

    @property
    def is_solved(self):
        return self.status == OPTIMAL

    @property
    def is_broken(self):
        return self.status == BROKEN

    @property
    def row_count(self):
        return self.solver.rows.size()

    @property
    def open_count(self):
        return self.matrix.open_columns.size()

    @property
    def cost(self):
        return self.solver.cost

    @property
    def gap(self):
        return self.cutoff() - self.solver.cost

    @property
    def root_bound(self):
        return <double>self.matrix.cost_limit - self.solver.cost + self.matrix.gain_offset

    def allow(self, double work_units):
        self.charge()
        self.last_step = self.matrix.steps + <Value>(work_units * STEPS_BY_UNIT)

    def use(self, make_solver):
        cdef int place
        self.matrix.read_bounds()
        self.matrix.drop_fixed_columns()
        self.solver = make_solver(self.matrix)
        self.ages.clear()
        self.cost_at_last_drop = -INFINITY
        for place in range(<int>self.matrix.rows.size()):
            if self.matrix.rows[place].is_active:
                activate(self, place)
        self.status, self.is_full = UNFINISHED, False
        self.charge()

    def add_cuts(self):
        cdef Value before = self.cuts
        if self.status == OPTIMAL:
            drop_old_rows(self, 2)
            self.cliques.separate(self.solver.values.data(), self.last_step)
            add_rounding_cuts(self.solver, self.total, self.last_step)
            if add_violated_rows(self):
                self.status = UNFINISHED
        self.charge()
        return self.cuts - before

    cdef double cutoff(self) noexcept nogil:
        """The cost beyond which there is no better solution."""
        if not self.matrix.gain:
            return INFINITY
        if self.matrix.gain_sign > 0:
            return self.matrix.cost_limit - self.matrix.low[self.matrix.gain]
        return self.matrix.cost_limit + self.matrix.high[self.matrix.gain]

    cdef void charge(self) noexcept nogil:
        cdef Value ticks = (self.matrix.steps - self.steps_charged) // STEPS_BY_TICK
        self.matrix.store.tick(FILTER_STEPS, ticks)
        self.steps_charged += ticks * STEPS_BY_TICK

    cdef bint propagate(self, Store store) noexcept nogil:
        """It watches nothing, and runs only when its brancher calls it."""
        cdef bint is_consistent = True
        cdef double cutoff
        if not self.is_called:
            return True
        self.is_called = False
        self.solves += 1
        self.matrix.read_bounds()
        if self.solver.rows.size() > self.rows_at_last_drop * 1.15 + 10:
            drop_old_rows(self, OLD_AGE)
        cutoff = self.cutoff()
        optimise(self, cutoff + 0.01 + 1e-6 * fabs(cutoff))
        is_consistent = prune(self)
        if is_consistent and self.status == INFEASIBLE and store.level == 0:
            self.status = BROKEN
        if is_consistent and self.status == CUT_OFF:
            # Rounding made it stop too soon.
            self.matrix.read_bounds()
            optimise(self, INFINITY)
            is_consistent = prune(self)
        self.conflicts += not is_consistent
        self.charge()
        return is_consistent

    cdef void explain(self, Store store, int payload) noexcept nogil:
        self.pruner.explain(payload)


cdef bint prune(Relaxation self) noexcept nogil:
    cdef bint is_ray = self.status == INFEASIBLE
    if self.status == BROKEN or not (is_ray or self.matrix.gain):
        return True
    if not self.total.combine(self.solver.rows, self.solver.multipliers.data(), not is_ray):
        return True
    return self.pruner.prune(self.total)


cdef void optimise(Relaxation self, double cutoff) noexcept nogil:
    cdef int rounds = 0, k
    cdef double total
    while True:
        self.status = self.solver.solve(cutoff, self.last_step)
        total = self.solver.cost
        for k in range(<int>self.matrix.open_columns.size()):
            total += self.solver.values[self.matrix.open_columns[k]]
        if not isfinite(total):
            self.status = BROKEN
        if self.status != OPTIMAL:
            return
        for k in range(<int>self.ages.size()):
            self.ages[k] = 0 if self.solver.multipliers[k] else self.ages[k] + 1
        self.matrix.steps += self.matrix.open_columns.size() + 2 * self.ages.size()
        rounds += 1
        if self.matrix.store.level and rounds > NODE_ROUNDS:
            return
        if self.matrix.store.level == 0:
            if self.solver.cost > self.cost_at_last_drop + 1e-5 * (1 + fabs(self.solver.cost)):
                self.cost_at_last_drop = self.solver.cost
                drop_old_rows(self, 2)
            # One clique may save many rows of pairs.
            if self.cliques.groups.size() > self.matrix.columns.size():
                self.cliques.separate(self.solver.values.data(), self.last_step)
        if not add_violated_rows(self):
            self.subtours.separate(self.solver.values.data())
            if self.subtours.sizes.empty() or not add_violated_rows(self):
                return
        if self.matrix.steps >= self.last_step or self.matrix.store.must_stop():
            self.status = UNFINISHED
            return


cdef void activate(Relaxation self, int place) noexcept nogil:
    self.matrix.rows[place].is_active = True
    self.solver.add_row(place)
    self.ages.push_back(0)


cdef bint add_violated_rows(Relaxation self) noexcept nogil:
    """Those furthest from the solution. A cut that is not taken now is deleted."""
    cdef vector[pair[double, int]] violated
    cdef double* values = self.solver.values.data()
    cdef double total, excess
    cdef int place, k, room, taken = 0
    cdef Row* row
    cdef bint has_main_row = False, is_wanted
    for place in range(<int>self.matrix.rows.size()):
        row = &self.matrix.rows[place]
        if row.is_active or row.terms.empty():
            continue
        total = activity(row, values)
        excess = max(total - row.high, row.low - total)
        self.matrix.steps += 7 + row.terms.size()
        if not row.is_cut:
            if excess > 1e-5 * row.norm or excess > 0.1:
                violated.push_back(pair[double, int](-excess / row.norm, place))
                has_main_row = has_main_row or is_main(row)
        elif excess > 1e-4 * row.norm and (
            row.terms.size() < LONGEST_CUT + self.matrix.open_columns.size() // 4
            or row.norm * row.norm < row.terms.size() + 0.5
        ):
            violated.push_back(pair[double, int](-excess / row.norm, place))
        else:
            self.matrix.delete(place)
    sort(violated.data(), violated.data() + violated.size())
    self.matrix.steps += 60 * violated.size()
    room = min(<int>violated.size(), LEAST_BATCH + <int>self.ages.size() // 2)
    if self.ages.size() + room > self.most_rows:
        self.is_full = True
        room = self.most_rows - self.ages.size()
    for k in range(<int>violated.size()):
        place = violated[k].second
        row = &self.matrix.rows[place]
        if row.is_cut:
            is_wanted = not (taken and is_same(row, &self.matrix.rows[self.solver.rows.back()]))
        else:
            is_wanted = is_main(row) or not has_main_row or self.matrix.store.level
        if is_wanted and taken < room:
            activate(self, place)
            taken += 1
            self.cuts += row.is_cut
        elif row.is_cut:
            self.matrix.delete(place)
    return taken > 0


cdef inline bint is_main(Row* row) noexcept nogil:
    """Short inequalities are many, and mostly stand for logic. At the root they come last."""
    return row.low == row.high or row.terms.size() > 3


cdef bint is_same(Row* first, Row* second) noexcept nogil:
    """A guess, as different sums often round to one cut."""
    cdef int k
    cdef Value total = 0
    if first.terms.size() != second.terms.size() or first.high != second.high:
        return False
    for k in range(<int>first.terms.size()):
        total += first.terms[k].column - second.terms[k].column
    return total == 0


cdef void drop_old_rows(Relaxation self, int age) noexcept nogil:
    cdef vector[char] is_dropped
    cdef vector[int] dropped
    cdef Row* row
    cdef int k, kept = 0
    for k in range(<int>self.ages.size()):
        row = &self.matrix.rows[self.solver.rows[k]]
        is_dropped.push_back(self.ages[k] >= age and row.low < row.high and self.solver.is_loose(k))
        if is_dropped[k]:
            dropped.push_back(self.solver.rows[k])
        else:
            self.ages[kept] = self.ages[k]
            kept += 1
    self.ages.resize(kept)
    self.rows_at_last_drop = kept
    if not dropped.empty():
        self.solver.drop_rows(is_dropped)
    for k in range(<int>dropped.size()):
        self.matrix.rows[dropped[k]].is_active = False
        if self.matrix.rows[dropped[k]].is_cut:
            self.matrix.delete(dropped[k])
