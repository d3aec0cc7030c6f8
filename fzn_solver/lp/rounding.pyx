"""Cuts from one row, or from a sum of rows: mixed-integer rounding, and lifted covers.

The solution chooses the sum and the divisor. The cut itself is derived in integers.
"""

from libc.math cimport fabs, floor, llround, sqrt
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from fzn_solver.engine.base cimport Value, Wide, vector
from fzn_solver.lp.matrix cimport (
    ENDLESS,
    MOST_COEFFICIENT,
    Column,
    Matrix,
    Row,
    activity,
    floor_quotient,
    magnitude,
)

cdef enum:
    MOST_TABLEAU_ROWS = 50
    MOST_DIVISORS = 6
    # A cut's coefficients are about this many times those of plain integer rounding.
    RESOLUTION = 2000
    # Times this, the entries of an inverse with a small determinant are whole numbers.
    COMMON_MULTIPLE = 720720

# A term whose variable is a distance from a bound, so never negative.
cdef struct Distance:
    Wide coefficient
    double value
    Value origin
    int sign  # the distance is `sign * (x - origin)`
    int column  # or -1, where x is the sum of the row
    int row


cdef void add_rounding_cuts(Solver solver, Aggregate total, long last_step) noexcept nogil:
    cdef vector[pair[double, int]] fractional
    cdef vector[double] multipliers
    cdef vector[Distance] terms
    cdef Row* row
    cdef Wide limit
    cdef Value side
    cdef double value
    cdef int k, column, sign
    for k in range(<int>solver.matrix.open_columns.size()):
        column = solver.matrix.open_columns[k]
        value = fabs(solver.values[column] - floor(solver.values[column]) - 0.5)
        if value < 0.48:
            value += not solver.matrix.is_binary(column)
            fractional.push_back(pair[double, int](value, column))
    sort(fractional.data(), fractional.data() + fractional.size())
    for k in range(<int>solver.rows.size()):
        for sign in range(-1, 2, 2):
            row = &solver.matrix.rows[solver.rows[k]]
            if row.is_cut or row.norm * row.norm < row.terms.size() + 0.5:
                continue
            side = row.high if sign > 0 else row.low
            if side > -ENDLESS and fabs(activity(row, solver.values.data()) - side) < row.norm / 10:
                total.clear()
                total.add_row(solver.rows[k], sign, side)
                terms.clear()
                limit = shift_to_bounds(solver, total, terms, 0)
                add_rounded(solver.matrix, terms, limit, 0)
                add_cover(solver, total)
    for k in range(min(<int>fractional.size(), MOST_TABLEAU_ROWS)):
        if solver.matrix.steps > last_step or solver.matrix.store.must_stop():
            break
        if solver.read_tableau_row(fractional[k].second, multipliers):
            add_gomory_cut(solver, total, multipliers.data(), fractional[k].second)


cdef void add_gomory_cut(
    Solver solver, Aggregate total, double* multipliers, int column
) noexcept nogil:
    cdef double scale = COMMON_MULTIPLE * 2.0 ** 16, value
    cdef vector[Distance] terms
    cdef Value multiplier, side
    cdef Row* row
    cdef int k, sign, place
    # Rounding multiplies by up to `RESOLUTION`, and by a remainder.
    if total.scale_for(solver.rows, multipliers, 0, 0) < scale * 2.0 ** 12:
        return
    total.clear()
    for k in range(<int>solver.rows.size()):
        place = solver.rows[k]
        multiplier, row = llround(multipliers[k] * scale), &solver.matrix.rows[place]
        if multiplier:
            value = activity(row, solver.values.data())
            sign = 1 if row.low > -ENDLESS and value - row.low < row.high - value else -1
            side = row.low if sign > 0 else row.high
            total.add_row(place, multiplier, side)
            if row.low != row.high:
                value = sign * (value - side)
                terms.push_back(Distance(-sign * multiplier, value, side, sign, -1, place))
    cdef Wide divisor = magnitude(total.coefficients[column]), limit
    if divisor:
        limit = shift_to_bounds(solver, total, terms, divisor >> 24)
        add_rounded(solver.matrix, terms, limit, divisor)


cdef Wide shift_to_bounds(
    Solver solver, Aggregate total, vector[Distance]& terms, Wide noise
) noexcept nogil:
    """Each column from its nearer bound. A coefficient that is mere noise is made positive."""
    cdef Wide limit = total.limit, a
    cdef Column* info
    cdef Value origin
    cdef double value
    cdef int k, column, sign
    for k in range(<int>total.columns.size()):
        column = total.columns[k]
        a, info = total.coefficients[column], &solver.matrix.columns[column]
        value = solver.values[column]
        sign = 1 if value - info.root_low <= info.root_high - value else -1
        if magnitude(a) <= noise:
            sign = 1 if a > 0 else -1
        origin = info.root_low if sign > 0 else info.root_high
        limit -= a * origin
        if magnitude(a) > noise and info.root_low < info.root_high:
            terms.push_back(Distance(sign * a, sign * (value - origin), origin, sign, column, 0))
    solver.matrix.steps += 20 * total.columns.size()
    return limit


cdef double efficacy(vector[Distance]& terms, Wide limit, Wide divisor) noexcept nogil:
    """An estimate of how far the cut is from the solution."""
    cdef double d = divisor, part = <double>(limit - floor_quotient(limit, divisor) * divisor) / d
    cdef double excess = -<double>floor_quotient(limit, divisor), norm = 1e-9, a
    cdef int k
    if not 0.02 < part < 0.98:
        return 0
    for k in range(<int>terms.size()):
        a = <double>terms[k].coefficient / d
        a = floor(a) + max(a - floor(a) - part, 0) / (1 - part)
        excess += a * terms[k].value
        norm += a * a
    return excess / sqrt(norm) if excess > 1e-3 else 0


cdef void add_rounded(
    Matrix matrix, vector[Distance]& terms, Wide limit, Wide given
) noexcept nogil:
    """Without a divisor given, those of the terms that are off their bounds are tried."""
    cdef Wide divisor = 0, base, whole, a, remainder, room, high
    cdef double best = 0, score
    cdef int k, i, part, tried = 0
    cdef Row* row
    for k in range(1 if given else <int>terms.size()):
        if tried < MOST_DIVISORS and (given or terms[k].value > 1e-6):
            base = given if given else magnitude(terms[k].coefficient)
            tried += 1
            for part in range(1, 5):
                score = efficacy(terms, limit, base // part) if base >= 2 * part else 0
                if score > best:
                    best, divisor = score, base // part
    matrix.steps += 40 * tried * terms.size()
    if not divisor:
        return
    # The usual function times `room`, and rounded down, which distances allow.
    whole = floor_quotient(limit, divisor)
    remainder = limit - whole * divisor
    room = min(divisor - remainder, RESOLUTION)
    if magnitude(whole) > ENDLESS:
        return
    high = whole * room
    for k in range(<int>terms.size()):
        whole = floor_quotient(terms[k].coefficient, divisor)
        if magnitude(whole) > MOST_COEFFICIENT >> 12:
            matrix.is_pending_too_large = True
            break
        a = max(terms[k].coefficient - whole * divisor - remainder, 0)
        a = terms[k].sign * (whole * room + a * room // (divisor - remainder))
        high += a * terms[k].origin
        if terms[k].column >= 0:
            matrix.take(a, 2 * terms[k].column)
        elif a:
            row = &matrix.rows[terms[k].row]
            for i in range(<int>row.terms.size()):
                matrix.take(a * row.terms[i].coefficient, 2 * row.terms[i].column)
            matrix.steps += 10 * row.terms.size()
    matrix.steps += 60 * terms.size()
    matrix.pending_constant -= high
    matrix.close(-ENDLESS, 0, True)


cdef void add_cover(Solver solver, Aggregate total) noexcept nogil:
    """Not all of a cover fit. An item as heavy as its h heaviest counts h times (Balas, 1975)."""
    cdef vector[pair[double, int]] items  # forms
    cdef vector[Value] heaviest
    cdef vector[char] is_covering
    cdef Wide capacity = total.limit, a, load = 0
    cdef double value, missing = 0
    cdef Column* info
    cdef int k, column, size = 0, times
    for k in range(<int>total.columns.size()):
        column = total.columns[k]
        a = total.coefficients[column]
        info = &solver.matrix.columns[column]
        capacity -= a * (info.root_low if a > 0 else info.root_high)
        if solver.matrix.is_binary(column):
            value = 1 - solver.values[column] if a > 0 else solver.values[column]
            value = (value + 1e-9) / <double>magnitude(a)
            items.push_back(pair[double, int](value, 2 * column + (a < 0)))
    solver.matrix.steps += 80 * items.size()
    sort(items.data(), items.data() + items.size())
    while size < items.size() and load <= capacity:
        load += magnitude(total.coefficients[items[size].second >> 1])
        size += 1
    if capacity < 0 or load <= capacity:
        return
    is_covering.resize(items.size())
    for k in range(size - 1, -1, -1):
        a = magnitude(total.coefficients[items[k].second >> 1])
        if load - a > capacity:
            load -= a
        else:
            is_covering[k] = True
            heaviest.push_back(<Value>-a)
            missing += items[k].first * <double>a
    if missing > 1.5:
        return
    sort(heaviest.data(), heaviest.data() + heaviest.size())
    for k in range(<int>items.size()):
        a, times = magnitude(total.coefficients[items[k].second >> 1]), 0
        while times < heaviest.size() and a + heaviest[times] >= 0:
            a += heaviest[times]
            times += 1
        solver.matrix.take(1 if is_covering[k] else times, items[k].second)
    solver.matrix.close(-ENDLESS, heaviest.size() - 1, True)
