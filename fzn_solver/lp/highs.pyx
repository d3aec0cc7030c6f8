"""HiGHS, for relaxations with many rows."""

cimport cython
from libc.math cimport INFINITY, fabs

from fzn_solver.engine.base cimport Value, vector
from fzn_solver.lp.matrix cimport ENDLESS, Matrix, Row, activity
from fzn_solver.lp.solver cimport BROKEN, CUT_OFF, INFEASIBLE, OPTIMAL, UNFINISHED, Solver, Status

OPTIONS = {"output_flag": False, "presolve": "off", "threads": 1, "solver": "simplex"}
STATUSES = {
    "kOptimal": OPTIMAL,
    "kObjectiveBound": CUT_OFF,
    "kInfeasible": INFEASIBLE,
    "kIterationLimit": UNFINISHED,
}

cdef enum:
    # Each call factorises the basis, so it must get on. Between calls a stop is heeded.
    FEWEST_ITERATIONS = 100
    MOST_ITERATIONS = 1000


@cython.final
cdef class Highs(Solver):
    cdef object highspy
    cdef object highs
    cdef vector[double] lowers  # as HiGHS has them
    cdef vector[double] uppers
    cdef int rows_given
    cdef Value nonzeros
    cdef bint is_broken

    def __init__(self, Matrix matrix not None, highspy):
        Solver.__init__(self, matrix)
        self.highspy = highspy

    cdef Status solve(self, double cutoff, Value last_step) noexcept nogil:
        with gil:
            try:
                if not self.is_broken:
                    return self.run(cutoff, last_step)
            except Exception:
                self.is_broken = True
        return BROKEN

    cdef bint is_loose(self, int place) noexcept nogil:
        cdef Row* row = &self.matrix.rows[self.rows[place]]
        cdef double total = activity(row, self.values.data())
        return place < self.rows_given and row.low + 1e-5 < total < row.high - 1e-5

    cdef void drop_rows(self, vector[char]& is_dropped) noexcept nogil:
        cdef int place
        with gil:
            places = [place for place in range(self.rows_given) if is_dropped[place]]
            self.rows_given -= len(places)
            for place in places:
                self.nonzeros -= self.matrix.rows[self.rows[place]].terms.size()
            try:
                self.highs.deleteRows(len(places), places)
            except Exception:
                self.is_broken = True
        Solver.drop_rows(self, is_dropped)

    cdef start(self):
        cdef int k, count = self.matrix.columns.size()
        self.highs = self.highspy.Highs()
        for name, value in OPTIONS.items():
            self.highs.setOptionValue(name, value)
        self.lowers = [self.low(k) for k in range(count)]
        self.uppers = [self.high(k) for k in range(count)]
        costs = [0.0] * count
        for k in range(<int>self.matrix.costs.size()):
            costs[self.matrix.costs[k].column] = self.matrix.costs[k].coefficient
        self.highs.addCols(count, costs, self.lowers, self.uppers, 0, [], [], [])
        self.matrix.steps += 300000 + 500 * count

    cdef give_rows(self):
        cdef list lows = [], highs = [], starts = [], columns = [], values = []
        cdef Row* row
        cdef int place, k
        for place in range(self.rows_given, <int>self.rows.size()):
            row = &self.matrix.rows[self.rows[place]]
            lows.append(<double>row.low if row.low > -ENDLESS else -INFINITY)
            highs.append(<double>row.high)
            starts.append(len(columns))
            for k in range(<int>row.terms.size()):
                columns.append(row.terms[k].column)
                values.append(<double>row.terms[k].coefficient)
        self.highs.addRows(len(lows), lows, highs, len(columns), starts, columns, values)
        self.rows_given = self.rows.size()
        self.nonzeros += len(columns)
        self.matrix.steps += 300 * len(columns) + 30 * self.nonzeros + 300 * self.rows_given

    cdef give_bounds(self):
        cdef list columns = [], lows = [], highs = []
        cdef int k
        for k in range(<int>self.lowers.size()):
            if self.lowers[k] != self.low(k) or self.uppers[k] != self.high(k):
                self.lowers[k], self.uppers[k] = self.low(k), self.high(k)
                columns.append(k)
                lows.append(self.lowers[k])
                highs.append(self.uppers[k])
        if columns:
            self.highs.changeColsBounds(len(columns), columns, lows, highs)
        self.matrix.steps += 300 * len(columns)

    cdef Status run(self, double cutoff, Value last_step) except *:
        cdef int k, size = self.rows.size()
        cdef Status status
        if self.highs is None:
            self.start()
        if self.rows_given < size:
            self.give_rows()
        self.give_bounds()
        cdef Value by_iteration = 10000 + 20 * size + 3 * self.lowers.size() + self.nonzeros
        cdef Value limit = (last_step - self.matrix.steps) // by_iteration
        limit = min(max(limit, FEWEST_ITERATIONS), MOST_ITERATIONS)
        self.highs.setOptionValue("simplex_iteration_limit", limit)
        self.highs.setOptionValue("objective_bound", cutoff if fabs(cutoff) < 1e20 else INFINITY)
        self.highs.run()
        info = self.highs.getInfo()
        cdef Value done = min(max(info.simplex_iteration_count, 0), limit)
        self.iterations += done
        self.matrix.steps += done * by_iteration + 70000
        self.matrix.steps += 400 * (size + self.lowers.size()) + 20 * self.nonzeros
        status = STATUSES.get(self.highs.getModelStatus().name, BROKEN)
        solution = self.highs.getSolution()
        if status == INFEASIBLE:
            _, has_ray, ray = self.highs.getDualRay()
            duals = ray.tolist() if has_ray else [0.0] * size
        else:
            duals = solution.row_dual
        if status != BROKEN:
            values = solution.col_value
            self.cost = info.objective_function_value
            for k in range(<int>self.values.size()):
                self.values[k] = values[k]
            for k in range(size):
                self.multipliers[k] = -duals[k]
        return status
