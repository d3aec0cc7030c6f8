"""Posts the model's rows without the GIL, but for making a propagator and for a global."""

cimport cython

from fzn_solver.engine.base cimport Literal, Var, Wide, vector
from fzn_solver.model.forms cimport Comparison
from fzn_solver.model.rows cimport DISJUNCTION, LINEAR, MEMBERSHIP, Row, Rows
from fzn_solver.posting.builder cimport Builder
from fzn_solver.posting.sums cimport Sum

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.posting import registry


@cython.final
cdef class Poster:
    cdef object model
    cdef Rows rows
    cdef Builder builder
    cdef Sum total
    cdef int place  # of the row in hand
    cdef vector[int] posted  # by the engine's number for a constraint, its row

    def __init__(self, model, Builder builder not None):
        self.model = model
        self.rows = model.constraints
        self.builder = builder
        self.total = Sum(builder)

    def post(self):
        if any([each.name == "fzn_alldifferent_except" for each in self.rows.globals.values()]):
            from fzn_solver.posting.constraints.exemptions import Exemptions

            self.builder.exemptions = Exemptions(self.builder)
        try:
            with nogil:
                post_rows(self, self.rows, self.builder, self.total)
            self.builder.checkpoint()
            if self.builder.exemptions is not None:
                self.builder.exemptions.post()
            if "sums of literals" in self.builder.shared:
                from fzn_solver.posting.choices import regroup_sums

                regroup_sums(self.builder)
        except InputError as error:
            origin = self.model.origin(self.place)
            raise error.about(str(origin), origin.line) from None

    def row_of(self, int constraint):
        return self.posted[constraint] if 0 <= constraint < self.posted.size() else None


cdef int post_rows(Poster self, Rows rows, Builder builder, Sum total) except -1 nogil:
    cdef vector[char] is_bound
    cdef Row* row
    cdef int place
    is_bound.resize(rows.rows.size())
    # First, so that a Boolean which only names an atom becomes that atom's own literal.
    for place in range(<int>rows.rows.size()):
        row = &rows.rows[place]
        if row.kind == LINEAR and row.is_equivalence and row.size == 1:
            if builder.store.must_stop():
                return 0
            self.place = place
            load_sum(rows, row, builder, total)
            is_bound[place] = builder.bind(
                row.condition, total.unary_literal(<Comparison>row.comparison)
            )
    for place in range(<int>rows.rows.size()):
        if builder.store.must_stop():
            return 0
        if is_bound[place]:
            continue
        row = &rows.rows[place]
        self.place = place
        self.posted.push_back(place)
        builder.store.begin_constraint()
        if row.kind == LINEAR:
            load_sum(rows, row, builder, total)
            total.is_domain_consistent = row.is_domain_consistent
            total.post(
                <Comparison>row.comparison, builder.literal_of(row.condition), row.is_equivalence
            )
        elif row.kind == DISJUNCTION:
            post_disjunction(rows, row, builder)
        elif row.kind == MEMBERSHIP:
            post_membership(rows, place, builder)
        else:
            post_global(rows, place, builder)
    return 0


cdef int load_sum(Rows rows, Row* row, Builder builder, Sum total) except -1 nogil:
    cdef Wide* numbers = &rows.numbers[row.first_number]
    cdef int i
    cdef Var x
    total.reset(numbers[0])
    for i in range(row.size):
        x = builder.handle(rows.operands[row.first + i])
        total.constant -= numbers[i + 1] * (x & 1)  # an odd literal is one below its Boolean
        total.add(numbers[i + 1], x)
    return 0


cdef int post_disjunction(Rows rows, Row* row, Builder builder) except -1 nogil:
    cdef Literal condition = builder.literal_of(row.condition)
    cdef long i
    for i in range(row.first, row.first + row.size):
        builder.literal_of(rows.operands[i])  # first, as making a handle can itself post a clause
    builder.pending_clause.push_back(condition ^ 1)
    for i in range(row.first, row.first + row.size):
        builder.pending_clause.push_back(builder.literal_of(rows.operands[i]))
    builder.post_pending_clause()
    if row.is_equivalence:
        for i in range(row.first, row.first + row.size):
            builder.pending_clause.push_back(condition)
            builder.pending_clause.push_back(builder.literal_of(rows.operands[i]) ^ 1)
            builder.post_pending_clause()
    return 0


cdef int post_global(Rows rows, int place, Builder builder) except -1 with gil:
    constraint = rows.globals[place]
    builder.consistency = constraint.consistency
    registry.find(constraint.name)[0].function(builder, *constraint.args)
    builder.consistency = ""
    return 0


cdef int post_membership(Rows rows, int place, Builder builder) except -1 with gil:
    cdef Row* row = &rows.rows[place]
    cdef Var x = builder.handle(rows.operands[row.first])
    cdef Literal condition = builder.literal_of(row.condition)
    values = rows.sets[place]
    exclude(builder, condition, x, values.complement())
    if row.is_equivalence:
        exclude(builder, condition ^ 1, x, values)
    return 0


cdef int exclude(Builder builder, Literal condition, Var x, values) except -1:
    shift = x & 1
    bounds = IntSet.between(builder.store.lb(x) + shift, builder.store.ub(x) + shift)
    if builder.exemptions is not None and not shift:
        builder.exemptions.hear_implication(condition, x, values.complement())
    for low, high in (values & bounds).ranges:
        if builder.store.is_true(condition):
            builder.restrict(x, IntSet.between(low - shift, high - shift).complement())
        elif low == high:
            builder.clause([condition ^ 1, builder.value_literal(x, low - shift) ^ 1])
        else:
            below = builder.bound_literal(x, low - shift) ^ 1
            builder.clause([condition ^ 1, below, builder.bound_literal(x, high - shift + 1)])
    return 0
