"""Keeps every cell's value and violation up to date, through changes that can be undone."""

cimport cython

from fzn_solver.engine.sorting cimport sort_by_key
from fzn_solver.local.graph cimport (
    BUCKET,
    CHECK,
    CUMULATIVE,
    DIVIDE,
    ELEMENT,
    ENDLESS,
    EQUALS,
    FIRST_NONZERO,
    MAXIMUM,
    MINIMUM,
    MODULO,
    MOST_VALUE,
    TABLE,
    TALLY,
    TEST,
    TIMES,
    Span,
    between,
    clamp,
    cut,
    distance,
)

cdef enum:
    END = -1
    NOT_QUEUED = -2
    CELL_STEPS = 4  # to save, compute and restore one


@cython.final
cdef class Assignment:
    def __init__(self, Graph graph not None, Word seed):
        cdef Cell* cell
        cdef int x, i, levels = 1
        self.graph, self.random = graph, seed
        self.cells, self.inputs = graph.cells.data(), graph.inputs.data()
        self.places.assign(graph.cells.size(), -1)
        for x in range(<int>graph.cells.size()):
            cell = &self.cells[x]
            cell.next_queued, cell.grain = NOT_QUEUED, mean_coefficient(self, cell)
            levels = max(levels, cell.level + 1)
            if cell.kind == CUMULATIVE:
                cell.data = self.events.size()
                for i in range(cell.size // 3 * 2):
                    self.events.push_back(i)
        self.queues.assign(levels, END)
        self.load([0] * graph.free.size())

    def load(self, list values):
        cdef Cell* cell
        cdef int i
        for i in range(<int>self.graph.free.size()):
            cell = &self.cells[self.graph.free[i]]
            cell.value = self.graph.nearest(cell, cut(<Value>values[i], MOST_VALUE))
        with nogil:
            self.evaluate()

    def values(self, list roots):
        cells = [self.graph.by_root[root] for root in roots]
        return [None if x < 0 else self.cells[<int>x].value for x in cells]

    def violations(self):
        cells = [self.violated[i] for i in range(self.violated.size())]
        return {x: self.cells[<int>x].violation for x in cells}

    cdef void evaluate(self) noexcept nogil:
        """Compute everything from the free variables."""
        cdef Cell* cell
        cdef Link* inputs
        cdef int x, i, j
        cdef Value place
        for j in range(<int>self.graph.order.size()):
            x = self.graph.order[j]
            cell = &self.cells[x]
            inputs = self.inputs + cell.first
            self.steps += CELL_STEPS + cell.size
            if cell.kind == TALLY:
                for i in range(cell.data):
                    cell[1 + i].total = 0
                for i in range(cell.size):
                    place = self.cells[inputs[i].cell].value - cell.constant
                    if 0 <= place < cell.data:
                        cell[1 + place].total += inputs[i].coefficient
            elif cell.kind < BUCKET:
                cell.total = cell.constant
                for i in range(cell.size):
                    cell.total += <Wide>inputs[i].coefficient * self.cells[inputs[i].cell].value
            if cell.kind < TALLY:
                compute(self, cell)
                self.review(x)

    cdef void change(self, int x, Value value) noexcept nogil:
        """Set a free variable that the trial has not yet moved. `propagate` must follow."""
        cdef Cell* cell = &self.cells[x]
        cdef Value before = cell.value
        if value != before:
            save(self, x)
            self.changes.emplace_back()
            self.changes.back().cell, self.changes.back().value = x, value
            cell.value, cell.is_moved = value, True
            announce(self, x, before)

    cdef void propagate(self) noexcept nogil:
        cdef Cell* cell
        cdef Value value, violation
        cdef int x
        while self.queued:
            while self.queues[self.lowest] == END:
                self.lowest += 1
                self.steps += 1
            x = self.queues[self.lowest]
            cell = &self.cells[x]
            self.queues[self.lowest], cell.next_queued = cell.next_queued, NOT_QUEUED
            self.queued -= 1
            self.steps += CELL_STEPS
            value, violation = cell.value, cell.violation
            compute(self, cell)
            if cell.violation != violation:
                self.score += cell.weight * (cell.violation - violation)
                cell.grain *= 1.05 if distance(cell.violation, violation) >= cell.grain else 0.95
                if cell.violation > violation:
                    self.broken.push_back(x)
            if cell.value != value and cell.first_use != cell.last_use:
                announce(self, x, value)

    cdef void undo(self, Mark mark) noexcept nogil:
        cdef Saved* saved
        cdef Cell* cell
        while self.saved.size() > mark.saved:
            saved = &self.saved.back()
            cell = &self.cells[saved.cell]
            cell.total, cell.value, cell.violation = saved.total, saved.value, saved.violation
            cell.is_moved = False
            self.saved.pop_back()
        self.changes.resize(mark.changes)
        self.broken.resize(mark.broken)
        self.score = mark.score

    cdef void commit(self) noexcept nogil:
        cdef long i
        for i in range(self.saved.size()):
            self.cells[self.saved[i].cell].is_moved = False
            self.review(self.saved[i].cell)
        self.saved.clear()
        self.changes.clear()
        self.broken.clear()
        self.score = 0

    cdef void review(self, int x) noexcept nogil:
        """Put the cell in the list of the violated, or take it out."""
        cdef int place = self.places[x]
        if self.cells[x].violation and place < 0:
            self.places[x] = self.violated.size()
            self.violated.push_back(x)
        elif not self.cells[x].violation and place >= 0:
            self.violated[place] = self.violated.back()
            self.places[self.violated.back()] = place
            self.places[x] = -1
            self.violated.pop_back()

    cdef Value overload(self, Cell* cell) noexcept nogil:
        """The area of a cumulative's profile above its capacity."""
        cdef int count = cell.size // 3 * 2, i
        cdef int* events = self.events.data() + cell.data
        cdef Wide excess = -self.input_of(cell, 0).value, area = 0
        cdef Value demand, length
        self.keys.resize(count)
        cdef Value* times = self.keys.data()
        for i in range(count // 2):
            times[2 * i] = self.input_of(cell, 1 + 3 * i).value
            times[2 * i + 1] = times[2 * i] + max(self.input_of(cell, 2 + 3 * i).value, 0)
        sort_by_key(events, count, times)
        self.peaks.clear()
        self.steps += 3 * count
        for i in range(count - 1):
            demand = self.input_of(cell, 3 + 3 * (events[i] >> 1)).value
            excess += -demand if events[i] & 1 else demand
            length = times[events[i + 1]] - times[events[i]]
            if excess > 0 and length > 0:
                area += <Wide>cut(excess, MOST_VALUE) * length
                self.peaks.push_back(times[events[i]])
        return cut(area, MOST_VALUE)


cdef float mean_coefficient(Assignment self, Cell* cell) noexcept nogil:
    cdef double total = 0
    cdef int i
    if cell.kind >= BUCKET or cell.size == 0:
        return 1
    for i in range(cell.size):
        total += distance(self.inputs[cell.first + i].coefficient, 0)
    return max(total / cell.size, 1)


cdef inline void save(Assignment self, int x) noexcept nogil:
    cdef Cell* cell = &self.cells[x]
    self.saved.emplace_back()
    cdef Saved* saved = &self.saved.back()
    saved.cell, saved.total, saved.value = x, cell.total, cell.value
    saved.violation = cell.violation


cdef inline void enqueue(Assignment self, int x) noexcept nogil:
    cdef Cell* cell = &self.cells[x]
    if cell.next_queued == NOT_QUEUED:
        save(self, x)
        cell.next_queued, self.queues[cell.level] = self.queues[cell.level], x
        if self.queued == 0 or cell.level < self.lowest:
            self.lowest = cell.level
        self.queued += 1


cdef void announce(Assignment self, int x, Value before) noexcept nogil:
    cdef Cell* cell = &self.cells[x]
    cdef Link* uses = self.graph.uses.data()
    cdef Cell* user
    cdef Value value = cell.value
    cdef int i
    self.steps += cell.first_keyed_use - cell.first_use
    for i in range(cell.first_use, cell.first_keyed_use):
        user = &self.cells[uses[i].cell]
        if user.kind < BUCKET:
            enqueue(self, uses[i].cell)
            user.total += <Wide>uses[i].coefficient * (value - before)
        elif user.kind == TALLY:
            add_to_bucket(self, uses[i].cell, before, -uses[i].coefficient)
            add_to_bucket(self, uses[i].cell, value, uses[i].coefficient)
        elif user.kind != ELEMENT or uses[i].coefficient < 2 or user.total == x:
            enqueue(self, uses[i].cell)
    if cell.first_keyed_use < cell.last_use:
        enqueue_keyed(self, cell, before)
        enqueue_keyed(self, cell, value)


cdef inline void add_to_bucket(Assignment self, int tally, Value value, Value more) noexcept nogil:
    cdef Value place = value - self.cells[tally].constant
    if 0 <= place < self.cells[tally].data:
        enqueue(self, tally + 1 + place)
        self.cells[tally + 1 + place].total += more


cdef inline void enqueue_keyed(Assignment self, Cell* cell, Value key) noexcept nogil:
    cdef Link* uses = self.graph.uses.data()
    cdef int low = cell.first_keyed_use, high = cell.last_use, middle
    self.steps += 2
    while low < high:
        middle = low + ((high - low) >> 1)
        if uses[middle].coefficient < key:
            low = middle + 1
        else:
            high = middle
    while low < cell.last_use and uses[low].coefficient == key:
        enqueue(self, uses[low].cell)
        low += 1


cdef inline void compute(Assignment self, Cell* cell) noexcept nogil:
    if cell.kind == EQUALS:
        cell.value = (self.input_of(cell, 0).value == cell.constant) != cell.is_negated
        return
    cdef Value result = cut(cell.total, ENDLESS) if cell.kind <= BUCKET else apply(self, cell)
    cdef Span span = self.graph.span_near(cell, result)
    cdef Value allowed = clamp(result, span)
    if cell.kind == TEST:
        cell.value = (allowed == result) != cell.is_negated
    elif cell.kind != CHECK:
        cell.value, cell.violation = cut(allowed, MOST_VALUE), distance(allowed, result)
    elif self.input_of(cell, cell.size - 1).value != cell.is_negated:
        cell.violation = distance(allowed, result)
    elif cell.is_equivalence and allowed == result:
        cell.violation = 1 + min(result - span.low, span.high - result)
    else:
        cell.violation = 0


cdef Value apply(Assignment self, Cell* cell) noexcept nogil:
    """A function's result. Other cells hold its inputs to where it is defined."""
    cdef Value* data = self.graph.numbers.data()
    cdef Value first = self.input_of(cell, 0).value, second
    cdef int i
    if cell.kind == ELEMENT:
        data += cell.data
        first = clamp(first - data[0], between(0, data[2] - 1))
        second = clamp(self.input_of(cell, 1).value - data[1], between(0, data[3] - 1))
        cell.total = data[4 + first * data[3] + second]
        return self.cells[<int>cell.total].value
    if cell.kind in (TIMES, DIVIDE, MODULO):
        second = self.input_of(cell, 1).value
        if cell.kind == TIMES or second == 0:
            return cut(<Wide>first * second, ENDLESS)
        return first // second if cell.kind == DIVIDE else first % second
    if cell.kind in (MAXIMUM, MINIMUM, FIRST_NONZERO):
        self.steps += cell.size // 2
        for i in range(1, cell.size):
            second = self.input_of(cell, i).value
            if cell.kind == FIRST_NONZERO:
                first = first if first != 0 else second
            else:
                first = max(first, second) if cell.kind == MAXIMUM else min(first, second)
        return first
    if cell.kind == TABLE:
        return distance_to_table(self, cell, data + cell.data)
    if cell.kind == CUMULATIVE:
        return self.overload(cell)
    return extra_cycles(self, cell, data[cell.data])


cdef Value distance_to_table(Assignment self, Cell* cell, Value* data) noexcept nogil:
    cdef Value* row = data + 1
    cdef Value* end = row + data[0] * cell.size
    cdef int least = cell.size, count, i
    self.keys.resize(cell.size)
    cdef Value* values = self.keys.data()
    for i in range(cell.size):
        values[i] = self.input_of(cell, i).value
    while row != end and least > 0:
        count = 0
        for i in range(cell.size):
            count += row[i] != values[i]
        least = min(least, count)
        row += cell.size
    self.steps += (row - data) // 3
    return least


cdef Value extra_cycles(Assignment self, Cell* cell, Value base) noexcept nogil:
    """Loops do not count. Unless the successors are all different, paths count too."""
    cdef Value node, count = 0
    cdef int start
    self.keys.assign(cell.size, 0)
    self.steps += 2 * cell.size
    for start in range(cell.size):
        if not self.keys[start] and self.input_of(cell, start).value - base != start:
            count += 1
            node = start
            while 0 <= node < cell.size and not self.keys[node]:
                self.keys[node] = 1
                node = self.input_of(cell, node).value - base
    return max(count - 1, 0)
