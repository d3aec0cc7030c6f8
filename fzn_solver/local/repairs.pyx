"""Walks back from a violated cell to a free variable, and a value for it that would help.

Each step chooses one input at random, and works out where that input should be. So a jump lands
on a breakpoint of the violation, however wide the domain.
"""

from fzn_solver.engine.base cimport Value, Wide, leading_zeros
from fzn_solver.local.graph cimport (
    BUCKET,
    CHECK,
    CONSTANT,
    CUMULATIVE,
    ELEMENT,
    ENDLESS,
    EQUALS,
    FIRST_NONZERO,
    FREE,
    MAXIMUM,
    MINIMUM,
    SUM,
    TABLE,
    TEST,
    TIMES,
    Cell,
    Link,
    Span,
    between,
    clamp,
    cut,
    distance,
)
from fzn_solver.model.domains cimport wide_ceil_div, wide_floor_div

cdef enum:
    RANDOM_TRIES = 8  # before a scan, which favours whatever follows a long gap
    NARROW = 1024  # a wider domain is sampled around its present value

# A cell, and the values that it should take. A null cell is a dead end.
cdef struct Aim:
    Cell* cell
    Span span


cdef bint propose(Assignment state, int violated, Change* change) noexcept nogil:
    cdef Cell* cell = &state.cells[violated]
    cdef Aim aim
    if cell.kind == CHECK:
        aim = through_check(state, cell)
    elif cell.kind <= BUCKET:
        # A random nudge breaks the tie in the middle of a hole.
        aim = aim_at(cell, state.graph.span_near(cell, cut(cell.total, ENDLESS) + state.below(2)))
    else:
        aim = aim_at(cell, state.graph.span_near(cell, cell.value))
    while aim.cell != NULL and aim.cell.kind != FREE:
        state.steps += 8
        aim = step_back(state, aim.cell, aim.span)
    if aim.cell == NULL or aim.cell.is_moved:
        return False
    change.cell, change.value = aim.cell - state.cells, value_within(state, aim.cell, aim.span)
    return change.value != aim.cell.value


cdef Aim step_back(Assignment state, Cell* cell, Span span) noexcept nogil:
    if cell.kind == SUM:
        return through_sum(state, cell, span)
    if cell.kind == TEST:
        return through_test(state, cell, cell.value == cell.is_negated)
    if cell.kind == EQUALS:
        if cell.value != cell.is_negated:
            return elsewhere(state, state.input_of(cell, 0))
        return aim_at(state.input_of(cell, 0), between(cell.constant, cell.constant))
    if cell.kind == BUCKET:
        return through_bucket(state, cell, span)
    if cell.kind == ELEMENT:
        return through_element(state, cell, span)
    if cell.kind in (MAXIMUM, MINIMUM):
        return through_extreme(state, cell, span)
    if cell.kind == TIMES:
        return through_product(state, cell, span)
    if cell.kind == FIRST_NONZERO:
        return through_first(state, cell, span)
    if cell.kind == TABLE:
        return through_table(state, cell)
    if cell.kind == CUMULATIVE:
        return through_cumulative(state, cell)
    if cell.kind == CONSTANT:
        return dead_end()
    return elsewhere(state, state.input_of(cell, state.below(cell.size)))


cdef inline Aim aim_at(Cell* cell, Span span) noexcept nogil:
    cdef Aim aim
    aim.cell, aim.span = cell, span
    return aim


cdef inline Aim dead_end() noexcept nogil:
    return aim_at(NULL, between(0, 0))


cdef inline bint is_open(Cell* cell) noexcept nogil:
    return cell.kind != CONSTANT and not cell.is_moved


cdef inline bint is_within(Value value, Span span) noexcept nogil:
    return span.low <= value <= span.high


cdef Value leap(Assignment state, Value most) noexcept nogil:
    """From 0 to `most`: uniform if that is narrow, and otherwise uniform in its logarithm."""
    if most > NARROW:
        most >>= state.below(64 - leading_zeros(most))
    return state.below(most + 1)


cdef Value value_within(Assignment state, Cell* cell, Span span) noexcept nogil:
    """The nearest value of the span, or one further in."""
    span = between(clamp(span.low, cell.bounds), clamp(span.high, cell.bounds))
    cdef Value value = clamp(cell.value, span), found
    cdef int sign = 1 if value > cell.value else -1
    if span.low < span.high and state.below(3) == 0:
        value = clamp(value + sign * leap(state, span.high - span.low), span)
    found = state.graph.nearest(cell, value)
    # Cross a hole, where the nearest value would be the present one.
    while found == cell.value and value != found and is_within(value, cell.bounds):
        value += value - found
        found = state.graph.nearest(cell, value)
    return found


cdef Aim elsewhere(Assignment state, Cell* cell) noexcept nogil:
    """Any other value."""
    cdef Value down = cell.value - cell.bounds.low, up = cell.bounds.high - cell.value, value
    if down + up <= 0:
        return dead_end()
    cdef bint goes_up = state.below(down + up) < up
    if cell.kind != FREE and cell.root < 0 and cell.size != 1:
        # Its bounds are too loose to draw from.
        if goes_up:
            return aim_at(cell, between(cell.value + 1, ENDLESS))
        return aim_at(cell, between(-ENDLESS, cell.value - 1))
    value = cell.value + (1 + leap(state, up - 1) if goes_up else -1 - leap(state, down - 1))
    return aim_at(cell, between(value, value))


cdef Aim scaled(
    Assignment state, Cell* cell, Value coefficient, Wide low, Wide high
) noexcept nogil:
    """The cell's change, times the coefficient, should be from `low` to `high`."""
    if coefficient < 0:
        coefficient, low, high = -coefficient, -high, -low
    low, high = wide_ceil_div(low, coefficient), wide_floor_div(high, coefficient)
    if low > high:
        low = high = low if high == 0 or (low != 0 and state.below(2)) else high
    return aim_at(cell, between(cut(cell.value + low, ENDLESS), cut(cell.value + high, ENDLESS)))


cdef Aim through_sum(Assignment state, Cell* cell, Span span) noexcept nogil:
    cdef bint must_rise = cell.total < span.low
    cdef Link* link
    cdef Cell* term
    cdef int i, place = 0
    if cell.size == 0 or (not must_rise and cell.total <= span.high):
        return dead_end()
    for i in range(RANDOM_TRIES + cell.size):
        place = state.below(cell.size) if i < RANDOM_TRIES else (place + 1) % cell.size
        link = &state.inputs[cell.first + place]
        term = &state.cells[link.cell]
        state.steps += 2
        if link.coefficient == 0 or term.is_moved:
            continue
        if term.value != (
            term.bounds.high if must_rise == (link.coefficient > 0) else term.bounds.low
        ):
            return scaled(
                state, term, link.coefficient, span.low - cell.total, span.high - cell.total
            )
    return dead_end()


cdef Aim through_test(Assignment state, Cell* cell, bint should_hold) noexcept nogil:
    cdef Span span = state.graph.span_near(cell, cut(cell.total, ENDLESS) + state.below(2))
    cdef Aim aim = dead_end()
    if should_hold:
        return through_sum(state, cell, span)
    cdef bint goes_up = span.low <= -ENDLESS or (span.high < ENDLESS and state.below(2))
    if goes_up:
        aim = through_sum(state, cell, between(span.high + 1, ENDLESS))
    if aim.cell == NULL and span.low > -ENDLESS:
        aim = through_sum(state, cell, between(-ENDLESS, span.low - 1))
    return aim


cdef Aim through_check(Assignment state, Cell* cell) noexcept nogil:
    cdef Cell* condition = state.input_of(cell, cell.size - 1)
    if is_open(condition) and state.below(3) == 0:
        return elsewhere(state, condition)
    return through_test(state, cell, condition.value != cell.is_negated)


cdef Aim through_bucket(Assignment state, Cell* cell, Span span) noexcept nogil:
    cdef Cell* tally = state.input_of(cell, 0)
    cdef Span here = between(cell.constant, cell.constant)
    cdef bint must_rise = cell.total < span.low
    cdef Cell* item
    cdef int i, place = state.below(tally.size)
    if tally.size == 0:
        return dead_end()
    for i in range(tally.size):
        place = place + 1 if place + 1 < tally.size else 0
        item = state.input_of(tally, place)
        if (item.value == cell.constant) == must_rise or not is_open(item):
            continue
        if not must_rise or is_within(cell.constant, item.bounds):
            state.steps += i // 2
            return aim_at(item, here) if must_rise else to_vacancy(state, tally, item)
    state.steps += tally.size // 2
    return dead_end()


cdef Aim to_vacancy(Assignment state, Cell* tally, Cell* item) noexcept nogil:
    """Often to a value that no item has, which a random draw would seldom hit."""
    cdef Value low = max(item.bounds.low, tally.constant), value, i
    cdef Value count = min(item.bounds.high, tally.constant + tally.data - 1) - low + 1
    if count > 0 and state.below(4):
        value = low + state.below(count)
        for i in range(count):
            value = value + 1 if value + 1 < low + count else low
            if tally[1 + value - tally.constant].total == 0 and value != item.value:
                if state.graph.nearest(item, value) == value:
                    state.steps += i // 2
                    return aim_at(item, between(value, value))
        state.steps += count // 2
    return elsewhere(state, item)


cdef Aim through_element(Assignment state, Cell* cell, Span span) noexcept nogil:
    """Change the selected entry, or else an index, to the best of a sample."""
    cdef Value* data = &state.graph.numbers[cell.data]
    cdef Cell* entry = &state.cells[<int>cell.total]
    cdef int axis = state.below(2), _
    if not is_open(state.input_of(cell, axis)):
        axis = 1 - axis
    cdef Cell* index = state.input_of(cell, axis)
    if is_open(entry) and (not is_open(index) or state.below(2)):
        return aim_at(entry, span)
    cdef Value[2] at
    cdef Span places = between(0, data[2 + axis] - 1)
    cdef Value low = clamp(index.bounds.low - data[axis], places)
    cdef Value high = clamp(index.bounds.high - data[axis], places)
    cdef Value best = 0, least = -1, value
    value = state.input_of(cell, 1 - axis).value - data[1 - axis]
    at[1 - axis] = clamp(value, between(0, data[3 - axis] - 1))
    for _ in range(min(2 * (high - low + 1), 16)):
        at[axis] = low + state.below(high - low + 1)
        value = state.cells[data[4 + at[0] * data[3] + at[1]]].value
        value = distance(value, clamp(value, span))
        state.steps += 2
        if at[axis] + data[axis] != index.value and (least < 0 or value < least):
            best, least = at[axis] + data[axis], value
            if least == 0:
                break
    return dead_end() if least < 0 else aim_at(index, between(best, best))


cdef Aim through_extreme(Assignment state, Cell* cell, Span span) noexcept nogil:
    """Any input can push the extreme out, but only those beyond the span can bring it in."""
    cdef int i, _, count = 0
    cdef Cell* chosen = NULL
    cdef Cell* each
    state.steps += cell.size
    for i in range(cell.size):
        each = state.input_of(cell, i)
        if each.value > span.high if cell.kind == MAXIMUM else each.value < span.low:
            count += 1
            if state.below(count) == 0:
                chosen = each
    if chosen != NULL:
        if cell.kind == MAXIMUM:
            return aim_at(chosen, between(-ENDLESS, span.high))
        return aim_at(chosen, between(span.low, ENDLESS))
    for _ in range(RANDOM_TRIES):
        each = state.input_of(cell, state.below(cell.size))
        if is_open(each) and each.bounds.low <= span.high and span.low <= each.bounds.high:
            return aim_at(each, span)
    return dead_end()


cdef Aim through_product(Assignment state, Cell* cell, Span span) noexcept nogil:
    cdef int side = state.below(2)
    if not is_open(state.input_of(cell, side)):
        side = 1 - side
    cdef Cell* factor = state.input_of(cell, side)
    cdef Cell* other = state.input_of(cell, 1 - side)
    cdef Wide product = <Wide>factor.value * other.value
    if other.value == 0:
        return elsewhere(state, other)
    return scaled(state, factor, other.value, span.low - product, span.high - product)


cdef Aim through_first(Assignment state, Cell* cell, Span span) noexcept nogil:
    cdef int last = 0
    while last + 1 < cell.size and state.input_of(cell, last).value == 0:
        last += 1
    state.steps += last
    if last == 0 or state.below(2):
        return aim_at(state.input_of(cell, last), span)
    return elsewhere(state, state.input_of(cell, state.below(last)))


cdef Aim through_table(Assignment state, Cell* cell) noexcept nogil:
    """Towards one of the nearest rows that the inputs can still reach."""
    cdef Value* data = &state.graph.numbers[cell.data]
    cdef Value* row
    cdef Cell* each
    cdef Aim aim = dead_end()
    cdef int least = cell.size, ties = 0, count, i
    cdef Value place
    state.steps += data[0] * cell.size
    for place in range(data[0]):
        row, count = data + 1 + place * cell.size, 0
        for i in range(cell.size):
            each = state.input_of(cell, i)
            if each.value != row[i]:
                count += 1 if is_open(each) and is_within(row[i], each.bounds) else cell.size + 1
                if count > least:
                    break
        if count < least:
            least, ties = count, 0
        for i in range(cell.size if count == least else 0):
            if state.input_of(cell, i).value != row[i]:
                ties += 1
                if state.below(ties) == 0:
                    aim = aim_at(state.input_of(cell, i), between(row[i], row[i]))
    return aim


cdef Aim through_cumulative(Assignment state, Cell* cell) noexcept nogil:
    """Part two tasks of an overload, or shrink one, or raise the capacity."""
    cdef Cell* each = state.input_of(cell, 0)
    if is_open(each) and state.below(8) == 0:
        return aim_at(each, between(each.value + 1, ENDLESS))
    state.overload(cell)
    if state.peaks.empty():
        return dead_end()
    cdef Value time = state.peaks[state.below(state.peaks.size())]
    cdef int task = task_at(state, cell, time, -1), other = task_at(state, cell, time, task)
    if task < 0:
        return dead_end()
    each = state.input_of(cell, task + 1 + state.below(2))
    if is_open(each) and state.below(2):
        return aim_at(each, between(-ENDLESS, each.value - 1))
    each = state.input_of(cell, task)
    if other < 0 or state.below(4) == 0:
        return elsewhere(state, each)
    time = state.input_of(cell, other).value
    if state.below(2):
        return aim_at(each, between(time + state.input_of(cell, other + 1).value, ENDLESS))
    return aim_at(each, between(-ENDLESS, time - state.input_of(cell, task + 1).value))


cdef int task_at(Assignment state, Cell* cell, Value time, int other) noexcept nogil:
    """The place of the start of a random task that uses the resource then, or -1."""
    cdef int task, chosen = -1, count = 0
    state.steps += cell.size // 2
    for task in range(1, cell.size, 3):
        if 0 <= time - state.input_of(cell, task).value < state.input_of(cell, task + 1).value:
            if task != other and state.input_of(cell, task + 2).value > 0:
                count += 1
                if state.below(count) == 0:
                    chosen = task
    return chosen
