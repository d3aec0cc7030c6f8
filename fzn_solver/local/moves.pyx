"""Makes a change of one variable into a move that keeps its permutation or its circuit."""

from fzn_solver.engine.base cimport Value, Wide
from fzn_solver.local.graph cimport CIRCUIT, FREE, MOST_VALUE, SUM, TALLY, Cell, Link, cut

cdef enum:
    RELINK_TRIES = 4
    PERMUTATION_ODDS = 8  # against another tally, for a swap

# The other half of a swap: an item of the tally that has the value `taken` gets the value `left`.
cdef struct Swap:
    Cell* tally
    Value taken
    Value left
    int odds  # of all those that it was drawn from


cdef bint move(Assignment state, Change change) noexcept nogil:
    """Makes the move and propagates it. Returns False, with nothing changed, if it finds none."""
    cdef Cell* cell = &state.cells[change.cell]
    cdef Cell* user
    cdef Link* uses = state.graph.uses.data()
    cdef Swap swap
    cdef Value taken
    cdef int i, j
    swap.odds = 0
    state.steps += 8 + (cell.first_keyed_use - cell.first_use) // 2
    for i in range(cell.first_use, cell.first_keyed_use):
        user = &state.cells[uses[i].cell]
        if user.kind == CIRCUIT and user.violation == 0 and find_predecessors(state, user):
            return relink(state, user, uses[i].coefficient, change.value)
        if user.kind == TALLY:
            draw(state, &swap, user, change.value, cell.value)
        elif is_view(user):
            taken = cut(<Wide>uses[i].coefficient * change.value + user.constant, MOST_VALUE)
            for j in range(user.first_use, user.first_keyed_use):
                if state.cells[uses[j].cell].kind == TALLY:
                    draw(state, &swap, &state.cells[uses[j].cell], taken, user.value)
    state.change(change.cell, change.value)
    if swap.odds and state.below(32 if swap.tally.size == swap.tally.data else 3):
        hand_over(state, swap)
    state.propagate()
    return True


cdef inline bint is_view(Cell* cell) noexcept nogil:
    return cell.kind == SUM and cell.size == 1


cdef inline bint can_take(Assignment state, Cell* cell, Value value) noexcept nogil:
    return cell.kind == FREE and not cell.is_moved and state.graph.nearest(cell, value) == value


cdef void draw(Assignment state, Swap* swap, Cell* tally, Value taken, Value left) noexcept nogil:
    cdef int odds = PERMUTATION_ODDS if tally.size == tally.data else 1
    cdef Value bucket = taken - tally.constant
    if 0 <= bucket < tally.data and tally[1 + bucket].total == 0:
        return
    swap.odds += odds
    if state.below(swap.odds) < odds:
        swap.tally, swap.taken, swap.left = tally, taken, left


cdef void hand_over(Assignment state, Swap swap) noexcept nogil:
    cdef int scanned = 0, place = state.below(swap.tally.size)
    cdef Cell* item
    cdef Value value
    while scanned < swap.tally.size:
        scanned += 1
        place = place + 1 if place + 1 < swap.tally.size else 0
        item, value = state.input_of(swap.tally, place), swap.left
        if item.value != swap.taken:
            continue
        if is_view(item) and state.inputs[item.first].coefficient != 0:
            value = (value - item.constant) // state.inputs[item.first].coefficient
            item = state.input_of(item, 0)
        if can_take(state, item, value):
            state.change(item - state.cells, value)
            break
    state.steps += scanned // 3


cdef inline Value base_of(Assignment state, Cell* circuit) noexcept nogil:
    return state.graph.numbers[circuit.data]


cdef inline Value after(Assignment state, Cell* circuit, Value node) noexcept nogil:
    return state.input_of(circuit, node).value - base_of(state, circuit)


cdef bint find_predecessors(Assignment state, Cell* circuit) noexcept nogil:
    """Puts them in `keys`. Returns False unless the successors are a permutation."""
    cdef Value node, successor
    state.keys.assign(circuit.size, -1)
    state.steps += circuit.size
    for node in range(circuit.size):
        successor = after(state, circuit, node)
        if not 0 <= successor < circuit.size or state.keys[successor] >= 0:
            return False
        state.keys[successor] = node
    return True


cdef inline bint can_link(Assignment state, Cell* circuit, Value node, Value to) noexcept nogil:
    return can_take(state, state.input_of(circuit, node), to + base_of(state, circuit))


cdef inline void link(Assignment state, Cell* circuit, Value node, Value to) noexcept nogil:
    state.change(state.inputs[circuit.first + node].cell, to + base_of(state, circuit))


cdef bint relink(Assignment state, Cell* circuit, Value node, Value value) noexcept nogil:
    """Give the node a new successor, and keep one cycle."""
    cdef Value target = value - base_of(state, circuit), old = after(state, circuit, node)
    cdef bint is_done = False
    cdef int _
    if not 0 <= target < circuit.size:
        return False
    cdef Value before = state.keys[target]
    if target == node or old == node or before == target:
        # In a subcircuit, a node leaves or joins.
        is_done = can_link(state, circuit, before, old)
        if is_done:
            link(state, circuit, before, old)
    elif state.below(3) == 0:
        is_done = reverse(state, circuit, old, target)
    else:
        for _ in range(RELINK_TRIES):
            is_done = is_done or shift_segment(state, circuit, node, target)
    if is_done:
        link(state, circuit, node, target)
        state.propagate()
    return is_done


cdef bint shift_segment(Assignment state, Cell* circuit, Value node, Value first) noexcept nogil:
    """Or-opt: a path from `first` is cut out, to follow the node."""
    cdef Value old = after(state, circuit, node), before = state.keys[first], last = first
    cdef Value length = state.below(3 if state.below(2) else circuit.size)
    if state.below(4) == 0:
        # The path ends just before the node, so that it is the node which travels.
        length = circuit.size
    while length > 0 and after(state, circuit, last) != node:
        last, length = after(state, circuit, last), length - 1
        state.steps += 1
    cdef Value rest = after(state, circuit, last)
    if not can_link(state, circuit, before, rest) or not can_link(state, circuit, last, old):
        return False
    link(state, circuit, before, rest)
    link(state, circuit, last, old)
    return True


cdef bint reverse(Assignment state, Cell* circuit, Value first, Value last) noexcept nogil:
    """2-opt: the path from `first` to `last` is turned round."""
    cdef Value rest = after(state, circuit, last), node = last
    while node != first:
        state.steps += 2
        if not can_link(state, circuit, node, state.keys[node]):
            return False
        node = state.keys[node]
    if not can_link(state, circuit, first, rest):
        return False
    node = last
    while node != first:
        link(state, circuit, node, state.keys[node])
        node = state.keys[node]
    link(state, circuit, first, rest)
    return True
