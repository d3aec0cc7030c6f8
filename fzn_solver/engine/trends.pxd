# What a rule makes of bounds that move with a round number t.

from libc.math cimport fabs, sqrt

from fzn_solver.engine.base cimport LIMIT, Value, Wide
from fzn_solver.engine.rules cimport LEAST, SQUARE, SUM, Rule

# A handle is at least `start + slope * t + curve * t * t`, for each integer t in `0..horizon`.
cdef struct Trend:
    Value start
    Value slope
    Value curve
    Value horizon
    bint is_exact  # it holds for every integer t, the negative ones too

cdef enum:
    LEAST_HORIZON = 2


cdef inline Trend steady(Value bound) noexcept nogil:
    return Trend(bound, 0, 0, LIMIT, True)


cdef inline bint follow_rule(Rule* rule, Trend* inputs, Trend* result) noexcept nogil:
    """False if the result does not rise, or not for long."""
    cdef int i
    cdef bint is_known
    result[0] = steady(0)
    for i in range(<int>rule.inputs.size()):
        result.horizon = min(result.horizon, inputs[i].horizon)
        result.is_exact &= inputs[i].is_exact & (rule.shape == SUM)
    if rule.shape == SUM:
        is_known = follow_sum(rule, inputs, result)
    elif rule.shape == LEAST:
        is_known = follow_least(inputs, rule.inputs.size(), result)
    elif rule.shape == SQUARE:
        is_known = follow_square(rule.weight, inputs[0], result)
    else:
        is_known = follow_root(rule.weight, inputs[0], result)
    return is_known and result.slope > 0 and result.horizon >= LEAST_HORIZON


cdef inline Wide quotient_below(Wide a, Wide positive) noexcept nogil:
    return a if positive == 1 else a // positive - (a % positive < 0)


cdef inline bint settle(Trend* result, Wide start, Wide slope, Wide curve) noexcept nogil:
    result.start, result.slope, result.curve = start, slope, curve
    return max(start, -start, slope, -slope, curve, -curve) <= LIMIT


cdef inline void stay_under(Trend* trend, Value ceiling) noexcept nogil:
    if ceiling < LIMIT and trend.slope > 0:
        trend.curve = min(trend.curve, 0)
        trend.horizon = max(min((<Wide>ceiling - trend.start) // trend.slope, trend.horizon), 0)
        trend.is_exact = False


cdef inline bint follow_sum(Rule* rule, Trend* inputs, Trend* result) noexcept nogil:
    cdef Wide start = rule.constant, slope = 0, curve = 0, weight
    cdef double magnitude = fabs(<double>start)
    cdef int i
    for i in range(<int>rule.inputs.size()):
        weight = rule.inputs[i].weight
        magnitude += <double>weight * (
            fabs(<double>inputs[i].start) + inputs[i].slope + fabs(<double>inputs[i].curve)
        )
        if magnitude > 1e37:
            return False
        start += weight * inputs[i].start
        slope += weight * inputs[i].slope
        curve += weight * inputs[i].curve
    weight = rule.weight
    result.is_exact &= weight == 1 or slope % weight == 0
    if not settle(
        result,
        -quotient_below(-start, weight),
        quotient_below(slope, weight),
        quotient_below(curve, weight),
    ):
        return False
    stay_under(result, rule.ceiling)
    return True


cdef inline bint follow_least(Trend* inputs, int count, Trend* result) noexcept nogil:
    """The inputs that stand still hold it back only once it reaches them."""
    cdef Value ceiling = LIMIT
    cdef int i
    result.start = result.slope = result.curve = LIMIT
    for i in range(count):
        if inputs[i].slope == 0:
            ceiling = min(ceiling, inputs[i].start, LIMIT - 1)
        else:
            result.start = min(result.start, inputs[i].start)
            result.slope = min(result.slope, inputs[i].slope)
            result.curve = min(result.curve, inputs[i].curve)
    stay_under(result, ceiling)
    return result.slope < LIMIT


cdef inline bint follow_square(Wide sign, Trend base, Trend* result) noexcept nogil:
    cdef Wide start = base.start, slope = base.slope
    if base.curve < 0 or sign * start < 0 or max(start, -start, slope) > 1LL << 32:
        return False
    return settle(result, sign * start * start, 2 * sign * start * slope, sign * slope * slope)


cdef inline Wide root_below(Value square) noexcept nogil:
    cdef Wide root = <Value>sqrt(<double>square)
    while root * root > square:
        root -= 1
    while (root + 1) * (root + 1) <= square:
        root += 1
    return root


cdef inline bint follow_root(Wide sign, Trend square, Trend* result) noexcept nogil:
    """`below + slope * t` is too little for as long as its signed square stays under the trend."""
    if sign * square.start < 2:
        return False
    cdef Wide below = root_below(square.start - 1) if sign > 0 else -root_below(-square.start) - 1
    cdef Wide size = sign * below
    cdef Wide slope = (square.slope + size) // (2 * size)
    if not 0 < slope < 1LL << 32 or square.curve < sign * slope * slope:
        return False
    cdef Wide margin = square.start - sign * size * size
    cdef Wide loss = 2 * size * slope - square.slope
    if loss > 0:
        result.horizon = min((margin - 1) // loss, result.horizon)
    if sign < 0:
        result.horizon = min(size // slope, result.horizon)
    return settle(result, below + 1, slope, 0)
