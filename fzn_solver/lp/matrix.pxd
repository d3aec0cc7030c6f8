cimport cython

from fzn_solver.engine.base cimport EQUAL, Atom, Flag, Value, Var, Wide, vector
from fzn_solver.engine.debug_solution cimport DebugSolution
from fzn_solver.engine.store cimport Store

cdef extern from * nogil:
    # The side of a row that is not there.
    const Value ENDLESS "(1LL << 62)"
    const Value MOST_COEFFICIENT "(1LL << 40)"

# A *form* is twice a column, or one more for 1 minus that column. Column 0 is the constant 1.
cdef enum:
    ONE = 0
    ZERO = 1

cdef enum ColumnKind:
    INTEGER  # an even handle, in `atom.var`
    INDICATOR  # 1 when the atom holds
    AUXILIARY  # 0 or 1 in each solution, but unknown to the engine

cdef struct Column:
    Atom atom
    Value root_low
    Value root_high
    ColumnKind kind

cdef struct Term:
    Value coefficient
    int column

# `low <= sum(terms) <= high`. One without terms has been deleted.
cdef struct Row:
    vector[Term] terms
    Value low
    Value high
    double size  # no part of its sum, nor a side, is larger
    double norm
    int defines  # a column that it alone need not keep in the matrix, or 0
    Flag is_cut
    Flag is_active


@cython.final
cdef class Matrix:
    cdef Store store
    cdef DebugSolution debug_solution
    cdef vector[Column] columns
    cdef vector[Row] rows
    cdef vector[int] deleted
    # By column, as of the last `read_bounds`.
    cdef vector[Value] low
    cdef vector[Value] high
    # Those in use that the root leaves open.
    cdef vector[int] open_columns

    # `gain_sign * gain + sum(costs) <= cost_limit`, where the gain's column is 0 if there is none.
    cdef int gain
    cdef int gain_sign
    cdef int gain_offset  # what the objective's handle has more than `gain_sign * gain`
    cdef vector[Term] costs
    cdef Wide cost_limit
    cdef double cost_size

    # The row in the making.
    cdef vector[Wide] pending
    cdef vector[int] pending_columns
    cdef Wide pending_constant
    cdef bint is_pending_too_large

    cdef readonly Value nonzeros
    cdef public Value steps  # about nanoseconds
    cdef readonly bint excludes_known_solution

    cdef int new_column(self, ColumnKind kind, Atom atom) noexcept nogil
    cdef void take(self, Wide coefficient, int form) noexcept nogil
    cdef void span(self, Wide* least, Wide* most) noexcept nogil
    cdef int close(self, Wide low, Wide high, bint is_cut) noexcept nogil
    cdef void delete(self, int row) noexcept nogil
    cdef void read_bounds(self) noexcept nogil
    cdef void drop_fixed_columns(self) noexcept nogil
    cdef Value least_known(self, int column, bint is_negated) noexcept nogil

    cdef inline bint is_binary(self, int column) noexcept nogil:
        return self.columns[column].root_low == 0 and self.columns[column].root_high == 1

    cdef inline bint is_debugging(self) noexcept nogil:
        return self.debug_solution is not None and self.debug_solution.is_sought

    cdef inline void read_column(self, int column) noexcept nogil:
        cdef Column* info = &self.columns[column]
        cdef Var x = info.atom.var
        if info.kind == INTEGER:
            self.low[column], self.high[column] = self.store.lb(x), self.store.ub(x)
        elif info.kind == INDICATOR:
            self.low[column] = self.store.is_entailed(info.atom)
            self.high[column] = (
                self.store.contains(x, info.atom.value)
                if info.atom.relation == EQUAL
                else self.store.ub(x) >= info.atom.value
            )


cdef inline Wide magnitude(Wide value) noexcept nogil:
    return -value if value < 0 else value


cdef inline Wide floor_quotient(Wide a, Wide positive) noexcept nogil:
    return a // positive - (a % positive < 0)


cdef inline double activity(Row* row, double* values) noexcept nogil:
    cdef double total = 0
    cdef Term* term = row.terms.data()
    cdef int k
    for k in range(<int>row.terms.size()):
        total += term[k].coefficient * values[term[k].column]
    return total
