"""The model as cells, each a variable or a function of others. `graph.pyi` documents it."""

cimport cython

from fzn_solver.flatzinc.items cimport Variable
from fzn_solver.model.domains cimport Node

from fzn_solver.flatzinc.intset import IntSet


@cython.final
cdef class Graph:
    def __init__(self, ModelDomains domains not None, narrowed=None):
        self.domains, self.narrowed = domains, narrowed
        self.by_root.assign(domains.nodes.size(), -1)
        self.goal = -1
        self.known = {}

    cdef void take(self, Value coefficient, int cell) noexcept:
        """Add an input to the cell that `close` will make."""
        self.inputs.push_back(Link(coefficient, cell))

    cdef int close(self, Kind kind, Value constant) noexcept:
        self.cells.emplace_back()
        cdef Cell* cell = &self.cells.back()
        cell.kind, cell.constant, cell.root, cell.result = kind, constant, -1, -1
        cell.allowed, cell.bounds = between(-ENDLESS, ENDLESS), between(-MOST_VALUE, MOST_VALUE)
        cell.first, cell.size = self.first_pending, self.inputs.size() - self.first_pending
        self.first_pending = self.inputs.size()
        return self.cells.size() - 1

    cdef int variable(self, int root) except -1:
        """Call it before `take`: it may make a cell."""
        cdef Node* node = &self.domains.nodes[root]
        cdef Span bounds = between(cut(node.low, MOST_VALUE), cut(node.high, MOST_VALUE))
        cdef int cell = self.by_root[root]
        if cell >= 0:
            return cell
        values = self.domains.domain(root) if node.has_holes else None
        if bounds.low < bounds.high and self.narrowed is not None:
            values = self.narrowed(root) or values
        if values:
            bounds.low = cut(<Value>values.low, MOST_VALUE)
            bounds.high = cut(<Value>values.high, MOST_VALUE)
        if bounds.low >= bounds.high:
            cell = self.constant(bounds.low)
        else:
            cell = self.close(FREE, 0)
            self.cells[cell].root = root
            self.cells[cell].allowed = self.cells[cell].bounds = bounds
            if values:
                self.limit(cell, values)
        self.by_root[root] = cell
        return cell

    cpdef int constant(self, object value) except -1:
        if value not in self.known:
            check_size(value, MOST_VALUE)
            self.known[value] = self.close(CONSTANT, 0)
            self.cells.back().value = value
            self.cells.back().bounds = between(value, value)
        return self.known[value]

    cpdef int limit(self, int cell, object values) except -1:
        cdef Cell* limited = &self.cells[cell]
        cdef Value most = MOST_VALUE if limited.kind == FREE else ENDLESS
        ranges = values.ranges
        if ranges and (ranges[0][0] < -most or ranges[-1][1] > most):
            ranges = (values & IntSet.between(-most, most)).ranges
        ranges = ranges or ((most + 1, most + 1),)
        limited.allowed = between(ranges[0][0], ranges[-1][1])
        if len(ranges) > 1:
            limited.first_span, limited.span_count = self.spans.size(), len(ranges)
            for low, high in ranges:
                self.spans.push_back(between(low, high))
        return cell

    def operand(self, operand):
        if type(operand) is not Variable:
            return self.constant(int(operand))
        cdef Node* node = self.domains.resolve((<Variable>operand).index)
        cdef int cell = self.variable(node.parent)
        if self.cells[cell].kind == CONSTANT:
            return self.constant(<object>node.scale * self.cells[cell].value + node.offset)
        if node.scale == 1 and node.offset == 0:
            return cell
        key = cell, node.scale, node.offset
        if key not in self.known:
            self.known[key] = self.sum([(node.scale, cell)], node.offset)
        return self.known[key]

    def sum(self, list terms, constant=0):
        cdef int cell
        cdef Value coefficient
        for factor, cell in terms:
            check_size(factor, MOST_COEFFICIENT)
            if self.cells[cell].kind == CONSTANT:
                constant += factor * self.cells[cell].value
        check_size(constant, MOST_VALUE)
        cdef Wide low = <Value>constant, high = low, first, last
        for coefficient, cell in terms:
            if coefficient != 0 and self.cells[cell].kind != CONSTANT:
                self.take(coefficient, cell)
                first = <Wide>coefficient * self.cells[cell].bounds.low
                last = <Wide>coefficient * self.cells[cell].bounds.high
                low, high = low + min(first, last), high + max(first, last)
        cell = self.close(SUM, constant)
        self.cells[cell].bounds = between(cut(low, MOST_VALUE), cut(high, MOST_VALUE))
        return cell

    def function(self, Kind kind, list inputs, int data=0):
        cdef int place
        for place in range(len(inputs)):
            self.take(place, inputs[place])
        self.close(kind, 0)
        self.cells.back().data = data
        return self.cells.size() - 1

    def equals(self, int cell, value):
        if not self.cells[cell].bounds.low <= value <= self.cells[cell].bounds.high:
            return self.constant(0)
        if self.cells[cell].kind == CONSTANT:
            return self.constant(1)
        if (cell, value) not in self.known:
            self.take(1, cell)
            self.known[cell, value] = self.close(EQUALS, value)
            self.cells.back().bounds = between(0, 1)
        return self.known[cell, value]

    def tally(self, list items, list weights, low, high):
        for weight in weights:
            check_size(weight, MOST_COEFFICIENT)
        check_size(max(-low, high), MOST_VALUE)
        for item, weight in zip(items, weights):
            self.take(weight, item)
        cdef int tally = self.close(TALLY, low)
        self.cells[tally].data = high - low + 1
        for value in range(low, high + 1):
            self.take(0, tally)
            self.close(BUCKET, value)
        return {value: tally + 1 + value - low for value in range(low, high + 1)}

    def equate(self, int cell, operand):
        cdef Node* node
        cdef int result = -1
        if type(operand) is Variable:
            node = self.domains.resolve((<Variable>operand).index)
            result = self.variable(node.parent)
            self.sum([(1, cell), (-node.scale, result)], -node.offset)
        else:
            self.sum([(1, cell)], -operand)
        self.cells.back().allowed = between(0, 0)
        self.cells.back().result = result

    def store(self, numbers):
        cdef int first = self.numbers.size()
        for number in numbers:
            self.numbers.push_back(number)
        return first

    def bounds(self, int cell):
        return self.cells[cell].bounds.low, self.cells[cell].bounds.high

    def maximise(self, int gain):
        self.goal = self.sum([(-1 if gain & 1 else 1, self.variable(gain >> 1))])

    @property
    def size(self):
        return 4 * self.cells.size() + self.inputs.size()

    def free_roots(self):
        return [self.cells[self.free[i]].root for i in range(self.free.size())]

    def implied_roots(self):
        return [self.cells[self.implied[i]].root for i in range(self.implied.size())]


cdef int check_size(object number, Value most) except -1:
    if not -most <= number <= most:
        raise OverflowError(number)
    return 0
