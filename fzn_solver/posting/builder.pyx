"""What posting functions build with. `builder.pyi` documents it."""

cimport cython

from fzn_solver.engine.base cimport (
    AT_LEAST,
    AXIOM,
    EQUAL,
    FALSE_LITERAL,
    LIMIT,
    TRUE_LITERAL,
    Atom,
    at_least,
    equal,
    plain_reason,
)
from fzn_solver.engine.search cimport Search
from fzn_solver.flatzinc.items cimport Variable
from fzn_solver.model.domains cimport Node

from bisect import bisect_left, bisect_right
from operator import itemgetter

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import INFINITY, IntSet
from fzn_solver.propagators.equal import Equal

cdef Value MODERATE = 1LL << 60
cdef object LOW_END = itemgetter(0), HIGH_END = itemgetter(1)


@cython.final
cdef class Builder:
    def __init__(self, Search search not None, model):
        self.store = search.store
        self.clauses = search.clauses
        self.learning = search.store.learning
        self.domains = model.domains
        self.consistency = ""
        self.handles.assign(self.domains.nodes.size(), -1)
        self.is_cost_root.resize(self.domains.nodes.size())
        if model.objective is not None and model.objective.gain is not None:
            costs = model.objective.costs
            for x in [model.objective.gain] if costs is None else costs.weights:
                self.is_cost_root[x >> 1] = True
        self.cost_sums = []
        self.shared = {}
        self.constants = {}
        self.materialised = {}

    # From the model to the engine.

    cdef Var handle(self, int root) except -1 nogil:
        cdef Node* node = &self.domains.nodes[root]
        cdef Var x = self.handles[root]
        if x >= 0:
            return x
        if node.low >= node.high:
            return fixed_handle(self, node.low)
        if node.low == 0 and node.high == 1:
            x = self.store.new_boolean()
        else:
            x = self.store.new_integer(node.low, node.high)
        self.handles[root] = x
        if node.has_holes:
            punch_holes(self, root)
        if self.is_cost_root[root] and not self.store.is_literal(x):
            self.is_cost.resize(self.store.handle_count() >> 1)
            self.is_cost[x >> 1] = True
        return x

    def root(self, int root):
        cdef Var x = self.handle(root)
        return x, x & 1  # an odd literal is one below its Boolean

    cdef Literal literal_of(self, int proposition) except -1 nogil:
        proposition = self.domains.canonical(proposition)
        if proposition >> 1 == self.domains.true_proposition >> 1:
            return proposition & 1
        return self.handle(proposition >> 1) ^ (proposition & 1)

    cdef bint bind(self, int proposition, Literal literal) noexcept nogil:
        """Let a Boolean that has no handle yet be this literal."""
        proposition = self.domains.canonical(proposition)
        if self.handles[proposition >> 1] >= 0 or self.domains.is_fixed(proposition >> 1):
            return False
        self.handles[proposition >> 1] = literal ^ (proposition & 1)
        return True

    cpdef tuple view(self, object operand):
        if type(operand) is not Variable:
            return self.constant(operand), 1, 0
        cdef Node* node = self.domains.resolve((<Variable>operand).index)
        cdef Var x = self.handle(node.parent)
        # An odd literal spans -1..0, where its root spans 0..1.
        cdef Value offset = node.offset + node.scale * (x & 1)
        if self.store.is_fixed(x):
            return self.constant(node.scale * self.store.lb(x) + offset), 1, 0
        return x ^ (node.scale < 0), abs(node.scale), offset

    def is_posted(self, Variable variable):
        return self.handles[self.domains.resolve(variable.index).parent] >= 0

    def shifted(self, operand):
        x, scale, offset = self.view(operand)
        if scale == 1 and max(abs(offset), self.ub(x), -self.lb(x)) <= MODERATE // 2:
            return x, offset
        return self.var(operand), 0

    cpdef Var var(self, object operand) except -1:
        return materialise(self, self.view(operand))

    def vars(self, operands):
        return [self.var(operand) for operand in operands]

    cpdef Literal literal(self, object operand) except -1:
        return self.literal_of(self.domains.proposition(operand))

    def literals(self, operands):
        return [self.literal(operand) for operand in operands]

    # New variables and literals.

    cpdef Var new_var(self, Value low, Value high) except -1:
        if low > high:
            self.fail()
            high = low
        if low == 0 and high == 1:
            return self.store.new_boolean()
        return self.store.new_integer(low, high)

    def new_literal(self):
        return self.store.new_boolean()

    cpdef Var constant(self, object value) except -1:
        if value not in self.constants:
            if not -LIMIT <= value <= LIMIT:
                raise InputError(f"{value} is beyond the supported range of +-{LIMIT}")
            self.constants[value] = self.store.new_integer(value, value)
        return self.constants[value]

    cdef Literal bound_literal(self, Var x, Wide bound) noexcept nogil:
        if bound <= self.store.lb(x):
            return TRUE_LITERAL
        if bound > self.store.ub(x):
            return FALSE_LITERAL
        return self.store.literal_for(at_least(x, self.store.next_value(x, bound - 1)))

    cdef Literal value_literal(self, Var x, Wide value) noexcept nogil:
        if not self.store.lb(x) <= value <= self.store.ub(x):
            return FALSE_LITERAL
        return self.store.literal_for(equal(x, value))

    def at_least(self, Var x, Wide bound):
        return self.bound_literal(x, bound)

    def at_most(self, Var x, Wide bound):
        return self.bound_literal(x ^ 1, -bound)

    def equals(self, Var x, Wide value):
        return self.value_literal(x, value)

    def meaning(self, Literal literal):
        cdef Atom atom = self.store.meaning[literal]
        if atom.relation == AT_LEAST:
            return atom.var, IntSet.between(atom.value, INFINITY)
        only = IntSet.between(atom.value, atom.value)
        return atom.var, only if atom.relation == EQUAL else only.complement()

    # Domains.

    def handle_count(self):
        return self.store.handle_count()

    def boolean_count(self):
        cdef Var x
        cdef long count = 0
        for x in range(2, self.store.handle_count(), 2):
            count += self.store.is_literal(x)
        return count

    def lb(self, Var x):
        return self.store.lb(x)

    def ub(self, Var x):
        return self.store.ub(x)

    def size(self, Var x):
        return self.store.size(x)

    def is_fixed(self, Var x):
        return self.store.is_fixed(x)

    def is_literal(self, Var x):
        return self.store.is_literal(x)

    def contains(self, Var x, value):
        return -LIMIT <= value <= LIMIT and self.store.contains(x, value)

    def values(self, Var x):
        cdef Value value = self.store.lb(x)
        values = []
        while value <= self.store.ub(x):
            values.append(value)
            value = self.store.next_value(x, value)
        return values

    def narrow(self, Var x, low, high):
        self.restrict(x, IntSet.between(low, high))

    cpdef restrict(self, Var x, object values):
        cdef tuple ranges = values.ranges
        cdef long i, k
        cdef long first = bisect_left(ranges, self.store.lb(x), key=HIGH_END)
        cdef long last = bisect_right(ranges, self.store.ub(x), key=LOW_END) - 1
        if first > last:
            self.fail()
            return
        # The bounds go first, so that a domain which becomes narrow gets a bitset.
        if ranges[first][0] > self.store.lb(x) and not self.store.failed:
            self.store.remove_at_root(x, self.store.lb(x), ranges[first][0] - 1)
        if ranges[last][1] < self.store.ub(x) and not self.store.failed:
            self.store.remove_at_root(x, ranges[last][1] + 1, self.store.ub(x))
        for k in range(last - first):
            # Ascending for the even handle, where each gap goes on the end of a vector.
            i = last - 1 - k if x & 1 else first + k
            if not self.store.failed:
                self.store.remove_at_root(x, ranges[i][1] + 1, ranges[i + 1][0] - 1)

    def moderate(self, Var x):
        for side in (x, x ^ 1):
            if self.store.lb(side) < -MODERATE and not self.store.failed:
                if self.store.ub(side) < -MODERATE or not has_no_lower_bound(self, side):
                    raise InputError(f"a value beyond +-{MODERATE} could overflow")
                self.narrow(side, -MODERATE, self.store.ub(side))
        # A store that has failed narrows nothing, and any value will do in it.
        return self.constant(0) if self.store.failed else x

    # Clauses.

    def clause(self, literals):
        cdef Literal literal
        for literal in literals:
            self.pending_clause.push_back(literal)
        self.post_pending_clause()

    cdef void post_pending_clause(self) noexcept nogil:
        cdef int i
        self.clauses.add_at_root(self.pending_clause, self.store.open_constraint())
        for i in range(<int>self.pending_clause.size()):
            self.store.add_to_scope(self.pending_clause[i])
        self.pending_clause.clear()

    def begin_constraint(self):
        self.store.begin_constraint()
        self.consistency = ""

    def fail(self):
        self.store.fail(plain_reason(AXIOM))

    def checkpoint(self):
        self.store.stop.check()


cdef Var fixed_handle(Builder self, Value value) except -1 with gil:
    return self.constant(value)


cdef int punch_holes(Builder self, int root) except -1 with gil:
    self.restrict(self.handles[root], self.domains.holey[root])
    return 0


cdef bint has_no_lower_bound(Builder self, Var x) except -1:
    if "open sides" not in self.shared:
        sides = self.domains.open_sides
        self.shared["open sides"] = {self.view(variable)[0] ^ side for variable, side in sides}
    return x in self.shared["open sides"]


cdef Var materialise(Builder self, tuple view) except -1:
    """A variable of its own for a view, for the propagators that take only plain handles."""
    cdef Var x = view[0], y
    cdef Value scale = view[1], offset = view[2]
    if scale == 1 and offset == 0:
        return x
    if view in self.materialised:
        return self.materialised[view]
    y = self.new_var(scale * self.store.lb(x) + offset, scale * self.store.ub(x) + offset)
    if self.store.is_literal(x):
        self.restrict(y, IntSet.of([self.store.lb(y), self.store.ub(y)]))
        is_high = self.bound_literal(y, self.store.ub(y))
        self.clause([x ^ 1, is_high])
        self.clause([x, is_high ^ 1])
    else:
        Equal(self.store, TRUE_LITERAL, x, scale, offset, y)
    self.materialised[view] = y
    return y
