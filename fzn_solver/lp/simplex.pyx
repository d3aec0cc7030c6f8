"""The dual simplex method on an explicit inverse, for relaxations with few rows.

A call to HiGHS costs more than the few pivots that a node needs. Here each row has a *slack*
that equals its sum, and every variable has two bounds, so any basis is made dual feasible by
putting each other variable at the right bound. Pricing is by exact steepest edge, and the ratio
test flips bounds.
"""

cimport cython
from libc.math cimport exp, fabs, isfinite, log
from libc.string cimport memset
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from fzn_solver.engine.base cimport Value, Word, next_random, vector
from fzn_solver.lp.matrix cimport ENDLESS, Column, Matrix, Row
from fzn_solver.lp.solver cimport BROKEN, CUT_OFF, INFEASIBLE, OPTIMAL, UNFINISHED, Solver, Status

cdef double PRIMAL_TOLERANCE = 1e-7, DUAL_TOLERANCE = 1e-9, LEAST_PIVOT = 1e-7, NOISE = 1e-11
cdef double PERTURBATION = 5e-7, MOST_UNIT = 1024, WIDEST = 1e10

cdef enum:
    NONBASIC = -1

cdef struct Entry:
    double value
    int index

# A column, or after them a slack, in scaled units.
cdef struct Variable:
    double value
    double low
    double high
    double reduced_cost
    double alpha  # its entry in the pivot row
    int position  # in the basis

cdef struct Candidate:
    double ratio
    double alpha
    int variable


@cython.final
cdef class Simplex(Solver):
    cdef int count  # of columns
    cdef vector[Variable] variables
    cdef vector[double] costs
    cdef vector[double] units  # by column: what 1 is here
    cdef double cost_unit
    cdef double fixed_cost
    cdef double scaled_cost
    cdef vector[int] columns  # those that were open when it was made
    cdef vector[vector[Entry]] by_row
    cdef vector[vector[Entry]] by_column
    cdef vector[double] row_factors

    cdef vector[int] basis
    cdef vector[double] inverse  # by position, then by row
    cdef int stride
    cdef vector[double] weights  # by position: the squared norm of that row of the inverse
    cdef int updates

    cdef vector[Entry] pivot_row  # of the inverse
    cdef vector[Entry] pivot_column
    cdef vector[Entry] gathered
    cdef vector[int] touched
    cdef vector[Candidate] candidates
    cdef vector[double] shift  # by row: what moves of nonbasic variables have added

    def __init__(self, Matrix matrix not None, Word seed):
        Solver.__init__(self, matrix)
        cdef int k, column
        cdef Column* info
        cdef double logs = 0, priced = 0, noise
        self.count = matrix.columns.size()
        self.columns = matrix.open_columns
        self.variables.resize(self.count, Variable(0, 0, 0, 0, 0, NONBASIC))
        self.costs.resize(self.count)
        self.units.resize(self.count)
        self.by_column.resize(self.count)
        for k in range(<int>self.columns.size()):
            info = &matrix.columns[self.columns[k]]
            self.units[self.columns[k]] = min(<double>info.root_high - info.root_low, MOST_UNIT)
        for k in range(<int>matrix.costs.size()):
            column = matrix.costs[k].column
            self.costs[column] = matrix.costs[k].coefficient * self.units[column]
            if self.units[column]:
                logs += log(fabs(self.costs[column]))
                priced += 1
            else:
                self.fixed_cost += <double>matrix.costs[k].coefficient * matrix.low[column]
        self.cost_unit = exp(logs / priced) if priced else 0
        # Ties between reduced costs would stall it.
        for k in range(<int>self.columns.size()):
            column = self.columns[k]
            noise = 0.5 + (next_random(&seed) >> 11) / 2.0 ** 54
            if priced:
                info = &matrix.columns[column]
                self.costs[column] /= self.cost_unit
                noise *= PERTURBATION * (fabs(self.costs[column]) + 1)
                noise *= self.units[column] / (<double>info.root_high - info.root_low)
            self.costs[column] += -noise if self.costs[column] < 0 else noise
            self.variables[column].reduced_cost = self.costs[column]
        matrix.steps += 40 * self.count

    cdef void add_row(self, int place) noexcept nogil:
        cdef Row* row = &self.matrix.rows[place]
        cdef int last = self.rows.size(), k, i, column
        cdef double most = 0, fixed = 0, least = 0, greatest = 0, a, factor, total = 0
        cdef double* new
        cdef double* old
        cdef Variable* variable
        cdef Column* info
        Solver.add_row(self, place)
        make_room(self, last + 1)
        for k in range(<int>row.terms.size()):
            column, a = row.terms[k].column, row.terms[k].coefficient
            most = max(most, fabs(a) * self.units[column])
        factor = 1 / most if most else 1
        new = &self.inverse[<long>last * self.stride]
        memset(new, 0, (last + 1) * sizeof(double))
        self.by_row.resize(last + 1)
        for k in range(<int>row.terms.size()):
            column, a = row.terms[k].column, row.terms[k].coefficient
            if not self.units[column]:
                fixed += a * self.matrix.low[column]
                continue
            info = &self.matrix.columns[column]
            least += a * (info.root_low if a > 0 else info.root_high)
            greatest += a * (info.root_high if a > 0 else info.root_low)
            if column == self.matrix.gain:
                least -= fabs(a) * (self.gain_high - self.gain_low)
                greatest += fabs(a) * (self.gain_high - self.gain_low)
            a *= factor * self.units[column]
            self.by_row[last].push_back(Entry(a, column))
            self.by_column[column].push_back(Entry(a, last))
            variable = &self.variables[column]
            total += a * variable.value
            if variable.position != NONBASIC:
                old = &self.inverse[<long>variable.position * self.stride]
                for i in range(last):
                    new[i] += a * old[i]
                self.matrix.steps += last // 2
        for i in range(last):
            self.inverse[<long>i * self.stride + last] = 0
        new[last] = -1
        self.weights.push_back(squared_norm(new, last + 1))
        self.basis.push_back(self.count + last)
        self.row_factors.push_back(factor)
        self.shift.push_back(0)
        greatest = row.high - fixed
        least = row.low - fixed if row.low > -ENDLESS else min(least, greatest) - most
        self.variables.push_back(
            Variable(total, max(least * factor, -WIDEST * 1e3), greatest * factor, 0, 0, last)
        )
        self.matrix.steps += 200 + 4 * last + 20 * row.terms.size()

    cdef bint is_loose(self, int place) noexcept nogil:
        return self.variables[self.count + place].position != NONBASIC

    cdef void drop_rows(self, vector[char]& is_dropped) noexcept nogil:
        cdef int size = self.rows.size(), kept = 0, i, k, position, variable
        cdef vector[int] places, kept_rows
        cdef double* source
        cdef double* target
        for i in range(size):
            places.push_back(kept_rows.size())
            if not is_dropped[i]:
                kept_rows.push_back(i)
        for position in range(size):
            variable = self.basis[position]
            if variable >= self.count and is_dropped[variable - self.count]:
                continue
            source = &self.inverse[<long>position * self.stride]
            target = &self.inverse[<long>kept * self.stride]
            for k in range(<int>kept_rows.size()):
                target[k] = source[kept_rows[k]]
            self.variables[variable].position = kept
            self.weights[kept] = self.weights[position]
            if variable >= self.count:
                variable = self.count + places[variable - self.count]
            self.basis[kept] = variable
            kept += 1
        for k in range(<int>self.columns.size()):
            self.by_column[self.columns[k]].clear()
        for k in range(kept):
            i = kept_rows[k]
            self.variables[self.count + k] = self.variables[self.count + i]
            self.row_factors[k] = self.row_factors[i]
            self.by_row[k].swap(self.by_row[i])
            for i in range(<int>self.by_row[k].size()):
                self.by_column[self.by_row[k][i].index].push_back(Entry(self.by_row[k][i].value, k))
            self.matrix.steps += size + 4 * self.by_row[k].size()
        self.variables.resize(self.count + kept)
        self.by_row.resize(kept)
        self.row_factors.resize(kept)
        self.basis.resize(kept)
        self.weights.resize(kept)
        self.shift.resize(kept)
        Solver.drop_rows(self, is_dropped)

    cdef bint read_tableau_row(self, int column, vector[double]& multipliers) noexcept nogil:
        cdef int position = self.variables[column].position, i
        if position == NONBASIC:
            return False
        multipliers.resize(self.rows.size())
        for i in range(<int>self.rows.size()):
            multipliers[i] = self.inverse[<long>position * self.stride + i]
            multipliers[i] *= self.row_factors[i] * self.units[column]
        return True

    cdef Status solve(self, double cutoff, Value last_step) noexcept nogil:
        cdef Status status
        cdef int k, column
        read_bounds(self)
        cutoff = (cutoff - self.fixed_cost) / self.cost_unit if self.cost_unit else 1e300
        status = iterate(self, cutoff, last_step)
        self.cost = self.fixed_cost + self.scaled_cost * self.cost_unit
        for k in range(<int>self.columns.size()):
            column = self.columns[k]
            self.values[column] = self.variables[column].value * self.units[column]
        if status != INFEASIBLE:
            for k in range(<int>self.rows.size()):
                self.multipliers[k] = -self.variables[self.count + k].reduced_cost
                self.multipliers[k] *= self.row_factors[k] * self.cost_unit
        self.matrix.steps += 100 + 2 * self.columns.size() + 3 * self.rows.size()
        return status


cdef void make_room(Simplex self, int size) noexcept nogil:
    cdef vector[double] larger
    cdef int stride = (size + size // 2 + 16) | 1, i, k
    if size > self.stride:
        larger.resize(<long>stride * stride)
        for i in range(size - 1):
            for k in range(size - 1):
                larger[<long>i * stride + k] = self.inverse[<long>i * self.stride + k]
        self.inverse.swap(larger)
        self.stride = stride
        self.matrix.steps += 4L * stride * stride


cdef inline double squared_norm(double* numbers, int count) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(count):
        total += numbers[i] * numbers[i]
    return total


cdef void read_bounds(Simplex self) noexcept nogil:
    cdef int k, column
    cdef double unit, total = 0
    cdef Variable* variable
    for k in range(<int>self.columns.size()):
        column = self.columns[k]
        variable, unit = &self.variables[column], self.units[column]
        variable.low, variable.high = self.low(column), self.high(column)
        if unit != 1:
            variable.low = min(max(variable.low / unit, -WIDEST), WIDEST)
            variable.high = min(max(variable.high / unit, -WIDEST), WIDEST)
        if variable.position == NONBASIC:
            settle(self, column)
    apply_shift(self)
    for k in range(<int>self.columns.size()):
        total += self.costs[self.columns[k]] * self.variables[self.columns[k]].value
    self.scaled_cost = total
    self.matrix.steps += 6 * self.columns.size()


cdef inline void settle(Simplex self, int index) noexcept nogil:
    """Put a nonbasic variable at the bound that its reduced cost asks for."""
    cdef Variable* variable = &self.variables[index]
    cdef double target = variable.low
    if variable.reduced_cost < -DUAL_TOLERANCE or (
        variable.reduced_cost <= DUAL_TOLERANCE and variable.value >= variable.high
    ):
        target = variable.high
    if target != variable.value:
        move(self, index, target)


cdef inline void move(Simplex self, int index, double target) noexcept nogil:
    """A nonbasic variable. The basic ones follow at `apply_shift`."""
    cdef Variable* variable = &self.variables[index]
    cdef double step = target - variable.value
    cdef int k
    variable.value = target
    self.scaled_cost += step * variable.reduced_cost
    if index >= self.count:
        self.shift[index - self.count] -= step
        return
    for k in range(<int>self.by_column[index].size()):
        self.shift[self.by_column[index][k].index] += step * self.by_column[index][k].value
    self.matrix.steps += 10 + 2 * self.by_column[index].size()


cdef void apply_shift(Simplex self) noexcept nogil:
    cdef int i
    self.gathered.clear()
    for i in range(<int>self.shift.size()):
        if self.shift[i]:
            self.gathered.push_back(Entry(self.shift[i], i))
            self.shift[i] = 0
    if not self.gathered.empty():
        multiply(self, self.gathered)
        for i in range(<int>self.pivot_column.size()):
            self.variables[self.basis[self.pivot_column[i].index]].value -= (
                self.pivot_column[i].value
            )


cdef void multiply(Simplex self, vector[Entry]& column) noexcept nogil:
    """The inverse times the column, into `pivot_column`."""
    cdef int size = self.basis.size(), length = column.size(), position, k
    cdef Entry* entries = column.data()
    cdef double* row = self.inverse.data()
    cdef double total
    self.pivot_column.clear()
    for position in range(size):
        total = 0
        for k in range(length):
            total += row[entries[k].index] * entries[k].value
        if fabs(total) > NOISE:
            self.pivot_column.push_back(Entry(total, position))
        row += self.stride
    # A large inverse does not stay in the cache.
    self.matrix.steps += size * (3 + length + min(length, size // 8) * (size // 300))


cdef void load_column(Simplex self, int index) noexcept nogil:
    if index < self.count:
        multiply(self, self.by_column[index])
    else:
        self.gathered.assign(1, Entry(-1, index - self.count))
        multiply(self, self.gathered)


cdef void load_row(Simplex self, int position) noexcept nogil:
    cdef double* row = &self.inverse[<long>position * self.stride]
    cdef int i
    self.pivot_row.clear()
    for i in range(<int>self.basis.size()):
        if fabs(row[i]) > NOISE:
            self.pivot_row.push_back(Entry(row[i], i))
        else:
            row[i] = 0
    self.matrix.steps += 2 * self.basis.size()


cdef void exchange(Simplex self, int position, int entering, double pivot) noexcept nogil:
    """Given the pivot's row and column."""
    cdef int length = self.pivot_row.size(), i, k, other
    cdef Entry* entries = self.pivot_row.data()
    cdef double* row
    cdef double factor, norm = 0, product, old
    for k in range(length):
        norm += entries[k].value * entries[k].value
    for i in range(<int>self.pivot_column.size()):
        other = self.pivot_column[i].index
        row = &self.inverse[<long>other * self.stride]
        if other == position:
            for k in range(length):
                row[entries[k].index] = entries[k].value / pivot
            self.weights[other] = norm / (pivot * pivot)
            continue
        factor, product = self.pivot_column[i].value / pivot, 0
        for k in range(length):
            old = row[entries[k].index]
            product += old * entries[k].value
            row[entries[k].index] = old - factor * entries[k].value
        self.weights[other] = max(
            self.weights[other] + factor * (factor * norm - 2 * product), 1e-4
        )
    self.variables[self.basis[position]].position = NONBASIC
    self.variables[entering].position = position
    self.basis[position] = entering
    self.updates += 1
    self.matrix.steps += self.pivot_column.size() * (10 + length + length // 3)


cdef void rebuild(Simplex self) noexcept nogil:
    """Make the inverse and all that follows from it afresh, to be rid of rounding errors."""
    cdef int size = self.basis.size(), i, k, best, column
    cdef vector[pair[int, int]] wanted  # the short columns first, for less fill
    cdef vector[char] stays
    cdef vector[double] duals
    cdef Entry entry
    cdef double pivot
    cdef Variable* variable
    for i in range(size):
        stays.push_back(self.is_loose(i))
        if self.basis[i] < self.count:
            wanted.push_back(pair[int, int](self.by_column[self.basis[i]].size(), self.basis[i]))
            self.variables[self.basis[i]].position = NONBASIC
    for i in range(size):
        memset(&self.inverse[<long>i * self.stride], 0, size * sizeof(double))
        self.inverse[<long>i * self.stride + i] = -1
        self.basis[i], self.weights[i] = self.count + i, 1
        self.variables[self.count + i].position = i
    sort(wanted.data(), wanted.data() + wanted.size())
    for k in range(<int>wanted.size()):
        if self.matrix.store.must_stop():
            break
        load_column(self, wanted[k].second)
        best, pivot = -1, 100 * LEAST_PIVOT
        for i in range(<int>self.pivot_column.size()):
            entry = self.pivot_column[i]
            if not stays[entry.index] and fabs(entry.value) > fabs(pivot):
                best, pivot = entry.index, entry.value
        if best >= 0:
            load_row(self, best)
            exchange(self, best, wanted[k].second, pivot)
            stays[best] = True
    self.updates = 0

    duals.resize(size)
    for k in range(size):
        if self.basis[k] < self.count:
            for i in range(size):
                duals[i] += self.costs[self.basis[k]] * self.inverse[<long>k * self.stride + i]
    for i in range(size):
        self.shift[i] = 0
        self.variables[self.count + i].reduced_cost = duals[i]
    for k in range(<int>self.columns.size()):
        column = self.columns[k]
        variable = &self.variables[column]
        variable.reduced_cost = self.costs[column]
        for i in range(<int>self.by_column[column].size()):
            entry = self.by_column[column][i]
            variable.reduced_cost -= duals[entry.index] * entry.value
    for k in range(<int>self.columns.size() + size):
        column = self.columns[k - size] if k >= size else self.count + k
        variable = &self.variables[column]
        if variable.position == NONBASIC:
            settle(self, column)
        else:
            variable.reduced_cost = variable.value = 0
    for i in range(size):
        self.shift[i] = 0 if self.is_loose(i) else -self.variables[self.count + i].value
        for k in range(<int>self.by_row[i].size()):
            entry = self.by_row[i][k]
            self.shift[i] += entry.value * self.variables[entry.index].value
        self.matrix.steps += size + 5 * self.by_row[i].size()
    read_bounds(self)


cdef int choose_leaving(Simplex self) noexcept nogil:
    cdef int position, best = -1
    cdef double score = 0, excess
    cdef Variable* variable
    for position in range(<int>self.basis.size()):
        variable = &self.variables[self.basis[position]]
        excess = max(variable.low - variable.value, variable.value - variable.high)
        if excess > PRIMAL_TOLERANCE and excess * excess > score * self.weights[position]:
            if excess > 1e-11 * fabs(variable.value):
                best, score = position, excess * excess / self.weights[position]
    self.matrix.steps += 3 * self.basis.size()
    return best


cdef void price(Simplex self, double sign) noexcept nogil:
    """The pivot row's entries, with the variables whose move would help as candidates."""
    cdef Variable* variables = self.variables.data()
    cdef Variable* variable
    cdef Entry* entries
    cdef int i, k, row, length, count = 0
    cdef double weight, alpha
    cdef int* touched
    self.touched.resize(self.variables.size() + 1)
    touched = self.touched.data()
    for i in range(<int>self.pivot_row.size()):
        row, weight = self.pivot_row[i].index, sign * self.pivot_row[i].value
        entries, length = self.by_row[row].data(), self.by_row[row].size()
        variables[self.count + row].alpha = -weight
        touched[count] = self.count + row
        count += 1
        for k in range(length):
            variable = variables + entries[k].index
            touched[count] = entries[k].index
            count += variable.alpha == 0
            # The tiny term keeps a sum from passing through zero, and being listed twice.
            variable.alpha = (variable.alpha + weight * entries[k].value) + 1e-200
        self.matrix.steps += 5 + 2 * length
    self.touched.resize(count)
    self.candidates.clear()
    for i in range(count):
        variable = variables + touched[i]
        alpha = variable.alpha
        if variable.position == NONBASIC and (
            variable.value < variable.high
            if alpha > LEAST_PIVOT
            else alpha < -LEAST_PIVOT and variable.value > variable.low
        ):
            self.candidates.push_back(
                Candidate(max(variable.reduced_cost / alpha, 0), fabs(alpha), touched[i])
            )
    self.matrix.steps += 8 * count + 6 * self.candidates.size()


cdef int choose_entering(Simplex self, double* excess) noexcept nogil:
    """Pass the candidates whose flips leave some excess, and flip them. -1 if all do."""
    cdef Candidate* candidates = self.candidates.data()
    cdef int count = self.candidates.size(), passed = 0, end, i, best
    cdef int sturdy = -1, before_sturdy = 0
    cdef double reach, gain
    cdef Variable* variable
    while passed < count:
        # As Harris does: of those that nearly tie, the largest pivot.
        reach = 1e300
        for i in range(passed, count):
            if candidates[i].ratio < reach:
                reach = min(reach, candidates[i].ratio + DUAL_TOLERANCE / candidates[i].alpha)
        end, gain, best = passed, 0, passed
        for i in range(passed, count):
            if candidates[i].ratio <= reach:
                candidates[i], candidates[end] = candidates[end], candidates[i]
                variable = &self.variables[candidates[end].variable]
                gain += candidates[end].alpha * (variable.high - variable.low)
                if candidates[end].alpha > candidates[best].alpha:
                    best = end
                end += 1
        self.matrix.steps += 2 * (count - passed)
        if end == passed:
            return -1
        excess[0] -= gain
        if sturdy < 0 or candidates[best].alpha > min(candidates[sturdy].alpha, 1) * 0.01:
            sturdy, before_sturdy = best, passed
        if excess[0] <= PRIMAL_TOLERANCE:
            # A shorter step is better than a tiny pivot.
            best, passed = sturdy, before_sturdy
            for i in range(passed):
                variable = &self.variables[candidates[i].variable]
                move(
                    self,
                    candidates[i].variable,
                    variable.high if variable.alpha > 0 else variable.low,
                )
            return candidates[best].variable
        passed = end
    return -1


cdef void clear_alphas(Simplex self, double step) noexcept nogil:
    cdef Variable* variable
    cdef int i
    for i in range(<int>self.touched.size()):
        variable = &self.variables[self.touched[i]]
        variable.reduced_cost -= step * variable.alpha
        variable.alpha = 0


cdef Status iterate(Simplex self, double cutoff, Value last_step) noexcept nogil:
    cdef int position, entering, i, repairs = 0
    cdef double sign, target, pivot, alpha, step, excess
    cdef Variable* leaving
    cdef bint has_pivoted = False
    while True:
        if self.updates > 200 + 4 * self.basis.size():
            rebuild(self)
        if not isfinite(self.scaled_cost) or repairs > 4:
            return BROKEN
        if self.scaled_cost > cutoff:
            return CUT_OFF
        position = choose_leaving(self)
        if position < 0:
            return OPTIMAL
        if has_pivoted and self.matrix.steps >= last_step or self.matrix.store.must_stop():
            return UNFINISHED
        has_pivoted = True
        self.iterations += 1
        leaving = &self.variables[self.basis[position]]
        sign = 1 if leaving.value > leaving.high else -1
        target = leaving.high if sign > 0 else leaving.low
        load_row(self, position)
        price(self, sign)
        excess = fabs(leaving.value - target)
        entering = choose_entering(self, &excess)
        if entering < 0 and excess < 1e-5:
            # More likely an error of rounding than a proof.
            clear_alphas(self, 0)
            if self.updates > 20:
                rebuild(self)
            else:
                leaving.value = target
            continue
        if entering < 0:
            clear_alphas(self, 0)
            for i in range(<int>self.rows.size()):
                self.multipliers[i] = self.inverse[<long>position * self.stride + i]
                self.multipliers[i] *= -sign * self.row_factors[i]
            return INFEASIBLE
        apply_shift(self)
        load_column(self, entering)
        alpha, pivot = self.variables[entering].alpha, 0
        for i in range(<int>self.pivot_column.size()):
            if self.pivot_column[i].index == position:
                pivot = self.pivot_column[i].value
        if not fabs(pivot - sign * alpha) <= 1e-5 * fabs(alpha):
            clear_alphas(self, 0)
            repairs += 1
            rebuild(self)
            continue
        step = (leaving.value - target) / pivot
        self.scaled_cost += step * self.variables[entering].reduced_cost
        clear_alphas(self, max(self.variables[entering].reduced_cost / alpha, 0))
        for i in range(<int>self.pivot_column.size()):
            self.variables[self.basis[self.pivot_column[i].index]].value -= (
                step * self.pivot_column[i].value
            )
        leaving.value = target
        self.variables[entering].value += step
        self.variables[entering].reduced_cost = 0
        exchange(self, position, entering, pivot)
        self.matrix.steps += 100
