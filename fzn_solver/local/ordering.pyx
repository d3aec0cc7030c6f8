"""Chooses which constraint computes which variable, so that nothing depends on itself."""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from fzn_solver.engine.base cimport Value, leading_zeros, vector
from fzn_solver.flatzinc.items cimport Variable
from fzn_solver.local.graph cimport (
    BUCKET,
    CHECK,
    CIRCUIT,
    CONSTANT,
    EQUALS,
    FREE,
    SUM,
    TALLY,
    TEST,
    Cell,
    Graph,
    Link,
)

# What speaks for a definition. The bits below these hold the logarithm of the domain's width.
cdef enum:
    ALONE_IN_SIGN = 1 << 6
    ALONE_INTRODUCED = 1 << 7
    INTRODUCED = 1 << 8
    OBJECTIVE = 1 << 9
    FUNCTIONAL = 1 << 10

cdef enum:
    UNSEEN
    OPEN
    DONE


def finish(Graph graph not None, list variables, checkpoint):
    cdef Ordering ordering = Ordering(graph, variables)
    checkpoint()
    ordering.match()
    ordering.sort_cells(checkpoint)
    ordering.rewrite()
    checkpoint()
    link_uses(graph)


@cython.final
cdef class Ordering:
    cdef Graph graph
    cdef Cell* cells
    cdef int count
    # These are by cell.
    cdef vector[char] is_declared  # some name of the variable is not introduced
    cdef vector[char] is_item  # of a tally
    cdef vector[char] is_successor
    cdef vector[int] harms  # by literal, the constraints that its truth plainly tightens
    cdef vector[int] definition  # the constraint that computes it, or -1
    cdef vector[int] merit  # of that definition
    cdef vector[pair[int, pair[int, int]]] offers  # minus a merit, a constraint and a variable

    def __init__(self, Graph graph, list variables):
        cdef Variable variable
        cdef int cell
        self.graph, self.cells, self.count = graph, graph.cells.data(), graph.cells.size()
        self.is_declared.resize(self.count)
        self.is_item.resize(self.count)
        self.is_successor.resize(self.count)
        self.harms.resize(2 * self.count)
        self.definition.assign(self.count, -1)
        self.merit.resize(self.count)
        for variable in variables:
            cell = graph.by_root[graph.domains.resolve(variable.index).parent]
            if cell >= 0 and not variable.is_introduced:
                self.is_declared[cell] = True
        for cell in range(self.count):
            self.note_roles(&self.cells[cell])

    cdef void note_roles(self, Cell* cell) noexcept:
        cdef Link* inputs = self.graph.inputs.data() + cell.first
        cdef int i, x
        for i in range(cell.size):
            x = inputs[i].cell
            if cell.kind == TALLY:
                self.is_item[x] = True
            elif cell.kind == CIRCUIT:
                self.is_successor[x] = True
            elif cell.kind == CHECK and i == cell.size - 1:
                self.harms[2 * x + cell.is_negated] += 1

    cdef void offer(self, int merit, int row, int x) noexcept:
        if self.cells[x].kind == FREE and not self.is_successor[x]:
            self.offers.emplace_back()
            self.offers.back().first = -merit
            self.offers.back().second.first = row
            self.offers.back().second.second = x

    cdef void offer_condition(self, int row) noexcept:
        cdef Cell* cell = &self.cells[row]
        cdef int x = self.graph.inputs[cell.first + cell.size - 1].cell
        if cell.is_equivalence:
            self.offer(FUNCTIONAL + INTRODUCED * (not self.is_declared[x]), row, x)
        elif not self.is_declared[x] and self.harms[2 * x + cell.is_negated] == 1:
            # A half-reified Boolean may as well be true whenever it can.
            self.offer(INTRODUCED, row, x)

    cdef void offer_terms(self, int row) noexcept:
        cdef Cell* cell = &self.cells[row]
        cdef Link* inputs = self.graph.inputs.data() + cell.first
        cdef int i, x, merit, positives = 0, introduced = 0, objective = -1
        cdef Value width
        cdef bint is_alone
        if self.graph.goal >= 0 and self.cells[self.graph.goal].size:
            objective = self.graph.inputs[self.cells[self.graph.goal].first].cell
        for i in range(cell.size):
            positives += inputs[i].coefficient > 0
            introduced += not self.is_declared[inputs[i].cell]
        for i in range(cell.size):
            x = inputs[i].cell
            if inputs[i].coefficient != 1 and inputs[i].coefficient != -1:
                continue
            if cell.result >= 0:
                if x == cell.result:
                    self.offer(FUNCTIONAL + INTRODUCED * (not self.is_declared[x]), row, x)
                continue
            width = self.cells[x].bounds.high - self.cells[x].bounds.low
            is_alone = (positives if inputs[i].coefficient > 0 else cell.size - positives) == 1
            merit = 63 - leading_zeros(width | 1) + ALONE_IN_SIGN * is_alone
            if x == objective:
                merit += OBJECTIVE
            elif not self.is_declared[x]:
                merit += INTRODUCED + ALONE_INTRODUCED * (introduced == 1)
            elif self.is_item[x] or (width == 1 and not is_alone):
                continue  # one of a row of equals, which swaps move better
            self.offer(merit, row, x)

    cdef void match(self) noexcept:
        """Take the best offers first."""
        cdef vector[char] is_taken
        cdef Cell* cell
        cdef int row, x
        cdef long i
        for row in range(self.count):
            cell = &self.cells[row]
            if cell.kind == CHECK:
                self.offer_condition(row)
            elif cell.kind == SUM and cell.allowed.low == 0 == cell.allowed.high:
                self.offer_terms(row)
        sort(self.offers.data(), self.offers.data() + self.offers.size())
        is_taken.resize(self.count)
        for i in range(self.offers.size()):
            row, x = self.offers[i].second.first, self.offers[i].second.second
            if not is_taken[row] and self.definition[x] < 0 and self.occurs_once(x, row):
                is_taken[row] = True
                self.definition[x], self.merit[x] = row, -self.offers[i].first

    cdef bint occurs_once(self, int x, int row) noexcept:
        cdef int i, count = 0
        for i in range(self.cells[row].size):
            count += self.graph.inputs[self.cells[row].first + i].cell == x
        return count == 1

    cdef int sort_cells(self, checkpoint) except -1:
        """Depth first. A cycle loses its weakest definition."""
        cdef vector[char] state
        cdef vector[int] path, cursor
        cdef Cell* source
        cdef int start, top, x
        cdef long steps = 0
        state.resize(self.count)
        cursor.resize(self.count)
        for start in range(self.count):
            if state[start] == UNSEEN:
                path.push_back(start)
            while not path.empty():
                steps += 1
                if steps % 16384 == 0:
                    checkpoint()
                top = path.back()
                state[top] = OPEN
                source = &self.cells[top if self.definition[top] < 0 else self.definition[top]]
                if cursor[top] >= source.size:
                    state[top] = DONE
                    self.graph.order.push_back(top)
                    path.pop_back()
                    continue
                x = self.graph.inputs[source.first + cursor[top]].cell
                if x == top or state[x] == DONE:
                    cursor[top] += 1
                elif state[x] == UNSEEN:
                    path.push_back(x)
                else:
                    x = self.weakest(path, x)
                    self.definition[x] = -1
                    while path.back() != x:
                        state[path.back()] = UNSEEN
                        path.pop_back()
        return 0

    cdef int weakest(self, vector[int]& path, int first) noexcept:
        """Of the cycle from `first` to the path's end. Only definitions lead to later cells."""
        cdef int x = -1, found = -1
        cdef long i = path.size()
        while x != first:
            i -= 1
            x = path[i]
            if self.definition[x] >= 0 and (found < 0 or self.merit[x] < self.merit[found]):
                found = x
        return found

    cdef void rewrite(self) noexcept:
        """A defined variable takes over the inputs of its constraint."""
        cdef Cell* cell
        cdef Cell* row
        cdef Link* inputs
        cdef Value sign
        cdef int x, i
        for x in range(self.count):
            cell = &self.cells[x]
            if self.definition[x] < 0:
                if cell.kind == FREE:
                    self.graph.free.push_back(x)
                continue
            row = &self.cells[self.definition[x]]
            inputs = &self.graph.inputs[row.first]
            cell.first, cell.size = row.first, row.size - 1
            if row.kind == CHECK:
                become_test(cell, row, inputs)
                if not row.is_equivalence:
                    self.graph.implied.push_back(x)
            else:
                i = 0
                while inputs[i].cell != x:
                    i += 1
                sign = -inputs[i].coefficient
                inputs[i] = inputs[cell.size]
                for i in range(cell.size):
                    inputs[i].coefficient *= sign
                cell.kind, cell.constant = SUM, sign * row.constant
            row.kind, row.size = CONSTANT, 0


cdef void become_test(Cell* cell, Cell* row, Link* inputs) noexcept:
    cell.is_negated = row.is_negated
    if cell.size == 1 and inputs.coefficient in (1, -1) and row.allowed.low == row.allowed.high:
        cell.kind, cell.constant = EQUALS, inputs.coefficient * (row.allowed.low - row.constant)
    else:
        cell.kind, cell.constant, cell.allowed = TEST, row.constant, row.allowed
        cell.first_span, cell.span_count = row.first_span, row.span_count


cdef void link_uses(Graph graph) noexcept:
    """Also gives the levels."""
    cdef vector[pair[Value, int]] keyed
    cdef Cell* cells = graph.cells.data()
    cdef Cell* cell
    cdef Link* link
    cdef int x, i, j, count = 0
    for j in range(<int>graph.order.size()):
        cell = &cells[graph.order[j]]
        for i in range(cell.size):
            x = graph.inputs[cell.first + i].cell
            cell.level = max(cell.level, cells[x].level + 1)
            cells[x].last_use += 1
    for x in range(<int>graph.cells.size()):
        cells[x].first_use = count
        count += cells[x].last_use
        cells[x].last_use = cells[x].first_use
    graph.uses.resize(count)
    for x in range(<int>graph.cells.size()):
        if cells[x].kind == EQUALS:
            keyed.push_back(pair[Value, int](cells[x].constant, x))
        elif cells[x].kind != BUCKET:
            for i in range(cells[x].size):
                link = &graph.inputs[cells[x].first + i]
                graph.uses[cells[link.cell].last_use] = Link(link.coefficient, x)
                cells[link.cell].last_use += 1
    for x in range(<int>graph.cells.size()):
        cells[x].first_keyed_use = cells[x].last_use
    sort(keyed.data(), keyed.data() + keyed.size())
    for j in range(<int>keyed.size()):
        cell = &cells[graph.inputs[cells[keyed[j].second].first].cell]
        graph.uses[cell.last_use] = Link(keyed[j].first, keyed[j].second)
        cell.last_use += 1
