"""Posts a comparison of a weighted sum of handles as the cheapest thing that enforces it."""

cimport cython
from libc.math cimport fabs

from fzn_solver.engine.base cimport FALSE_LITERAL, TRUE_LITERAL, Value, Word, vector
from fzn_solver.engine.store cimport Store
from fzn_solver.model.forms cimport DIFFERENT, EQUAL_TO, LESS_EQUAL
from fzn_solver.model.domains cimport wide_floor_div

from fzn_solver.errors import InputError
from fzn_solver.propagators.equal import Equal
from fzn_solver.propagators.linear import LinearLessEqual
from fzn_solver.propagators.linear_not_equal import LinearNotEqual
from fzn_solver.propagators.not_equal import NotEqual

cdef double LARGEST_NARROW_SUM = 2.0 ** 61
cdef double LARGEST_WIDE_SUM = 2.0 ** 125
cdef Word MOST_PAIRS_FOR_DOMAIN_CONSISTENCY = 1 << 20
cdef int MOST_LITERALS_FOR_PAIRS = 5

COMPARISONS = {"<=": LESS_EQUAL, "==": EQUAL_TO, "!=": DIFFERENT}


def post_sum(
    Builder builder,
    terms,
    str comparison,
    constant,
    Literal condition=TRUE_LITERAL,
    bint is_equivalence=False,
):
    cdef Sum total = Sum(builder)
    coefficients = {}
    for coefficient, x in terms:
        coefficients[x & ~1] = coefficients.get(x & ~1, 0) + (-1 if x & 1 else 1) * coefficient
    magnitude = sum(
        [abs(c) * max(1, builder.ub(x), -builder.lb(x)) for x, c in coefficients.items()]
    )
    if magnitude + abs(constant) > LARGEST_WIDE_SUM:
        raise InputError("its sum would overflow even 128-bit arithmetic")
    total.reset(constant)
    for x, coefficient in coefficients.items():
        total.add(coefficient, x)
    total.is_domain_consistent = builder.consistency == "domain"
    if condition == TRUE_LITERAL and comparison != "!=" and has_cost(total, builder):
        terms, constant = python_terms(total), total.constant
        builder.cost_sums.append((terms, constant))
        if comparison == "==":
            builder.cost_sums.append(([(weight, x ^ 1) for weight, x in terms], -constant))
    total.post(COMPARISONS[comparison], condition, is_equivalence)


def post_exclusive_pairs(Builder builder, list literals):
    cdef vector[Literal] open_literals
    cdef Literal literal
    cdef int i
    # A true literal goes first, so that the rest are false before any clause is stored.
    for literal in sorted(literals):
        for i in range(<int>open_literals.size()):
            post_clause(builder, literal ^ 1, open_literals[i] ^ 1, FALSE_LITERAL)
        if not builder.store.is_false(literal):
            open_literals.push_back(literal)


cdef bint has_cost(Sum self, Builder builder) noexcept:
    cdef int i, variable
    for i in range(<int>self.addends.size() if self.addends.size() > 2 else 0):
        variable = self.addends[i].var >> 1
        if variable < builder.is_cost.size() and builder.is_cost[variable]:
            return True
    return False


@cython.final
cdef class Sum:
    def __init__(self, Builder builder not None):
        self.builder = builder

    cdef void reset(self, Wide constant) noexcept nogil:
        self.addends.clear()
        self.constant = constant

    cdef void add(self, Wide coefficient, Var x) noexcept nogil:
        cdef Addend addend
        if coefficient == 0 or self.builder.store.is_fixed(x):
            self.constant -= coefficient * self.builder.store.lb(x)
            return
        addend.weight = coefficient if coefficient > 0 else -coefficient
        addend.var = x if coefficient > 0 else x ^ 1
        self.addends.push_back(addend)

    cdef Literal unary_literal(self, Comparison comparison) noexcept nogil:
        """The literal of a comparison with at most one addend."""
        cdef Literal equal = FALSE_LITERAL
        if self.addends.empty():
            if comparison == LESS_EQUAL:
                return TRUE_LITERAL if self.constant >= 0 else FALSE_LITERAL
            return (self.constant != 0) ^ (comparison == DIFFERENT)
        cdef Addend only = self.addends[0]
        cdef Wide quotient = wide_floor_div(self.constant, only.weight)
        if comparison == LESS_EQUAL:
            return self.builder.bound_literal(only.var ^ 1, -quotient)
        if quotient * only.weight == self.constant:
            equal = self.builder.value_literal(only.var, quotient)
        return equal ^ (comparison == DIFFERENT)

    cdef int post(
        self, Comparison comparison, Literal condition, bint is_equivalence
    ) except -1 nogil:
        imply(self, self.builder.store, comparison, condition)
        if not is_equivalence:
            return 0
        if comparison == LESS_EQUAL:
            flip_signs(self)
            self.constant -= 1
            return imply(self, self.builder.store, LESS_EQUAL, condition ^ 1)
        comparison = DIFFERENT if comparison == EQUAL_TO else EQUAL_TO
        return imply(self, self.builder.store, comparison, condition ^ 1)


cdef void flip_signs(Sum self) noexcept nogil:
    cdef int i
    for i in range(<int>self.addends.size()):
        self.addends[i].var ^= 1
    self.constant = -self.constant


cdef inline void post_clause(Builder builder, Literal a, Literal b, Literal c) noexcept nogil:
    builder.pending_clause.push_back(a)
    builder.pending_clause.push_back(b)
    builder.pending_clause.push_back(c)
    builder.post_pending_clause()


cdef bint is_narrow(Sum self, Store store) noexcept nogil:
    """Whether 64 bits hold every partial sum and every slack."""
    cdef double magnitude = fabs(<double>self.constant)
    cdef int i
    cdef Var x
    for i in range(<int>self.addends.size()):
        x = self.addends[i].var
        magnitude += <double>self.addends[i].weight * max(1, -store.lb(x), store.ub(x))
    return magnitude < LARGEST_NARROW_SUM


cdef bint is_boolean(Sum self, Store store) noexcept nogil:
    cdef int i
    for i in range(<int>self.addends.size()):
        if not store.is_literal(self.addends[i].var) or store.is_fixed(self.addends[i].var):
            return False
    return True


cdef bint has_several_literals(Sum self, Store store) noexcept nogil:
    cdef int i, count = 0
    for i in range(<int>self.addends.size()):
        count += store.is_literal(self.addends[i].var)
    return count > 3


cdef list python_terms(Sum self):
    return [(self.addends[i].weight, self.addends[i].var) for i in range(self.addends.size())]


cdef int imply(Sum self, Store store, Comparison comparison, Literal condition) except -1 nogil:
    cdef Literal literal
    if store.is_false(condition):
        return 0
    if self.addends.size() <= 1:
        literal = self.unary_literal(comparison)
        post_clause(self.builder, condition ^ 1, literal, FALSE_LITERAL)
        if self.builder.exemptions is not None:
            tell_implication(self.builder, condition, literal)
        return 0
    if comparison == LESS_EQUAL:
        return imply_less_equal(self, store, condition)
    if comparison == EQUAL_TO:
        return imply_equal(self, store, condition)
    return imply_different(self, store, condition)


cdef int imply_less_equal(Sum self, Store store, Literal condition) except -1 nogil:
    cdef Wide least = 0, most = 0, lightest = self.addends[0].weight
    cdef int i, count = self.addends.size()
    cdef Addend* addends = self.addends.data()
    for i in range(count):
        least += addends[i].weight * store.lb(addends[i].var)
        most += addends[i].weight * store.ub(addends[i].var)
        lightest = min(lightest, addends[i].weight)
    cdef bint boolean = is_boolean(self, store)
    if most <= self.constant:
        return 0
    if self.builder.exemptions is not None:
        tell_sum(self, condition)
    if least > self.constant:
        post_clause(self.builder, condition ^ 1, FALSE_LITERAL, FALSE_LITERAL)
    elif boolean and most - lightest <= self.constant:
        self.builder.pending_clause.push_back(condition ^ 1)
        for i in range(count):
            self.builder.pending_clause.push_back(addends[i].var ^ 1)
        self.builder.post_pending_clause()
    elif boolean and least + lightest > self.constant:
        for i in range(count):
            post_clause(self.builder, condition ^ 1, addends[i].var ^ 1, FALSE_LITERAL)
    elif boolean and store.is_true(condition) and allows_exactly_one(self, least, lightest):
        post_at_most_one(self, store, self.is_equation and least < self.constant)
    elif count == 2 and (store.is_literal(addends[0].var) or store.is_literal(addends[1].var)):
        i = store.is_literal(addends[1].var)
        imply_by_cases(self, store, condition, addends[i], addends[1 - i])
    elif not is_narrow(self, store):
        make_wide_linear(self, store, condition)
    elif count == 2 and addends[0].weight == addends[1].weight:
        store.add_difference(
            condition,
            addends[0].var,
            -wide_floor_div(self.constant, addends[0].weight),
            addends[1].var ^ 1,
        )
    else:
        make_linear(self, store, condition)
    return 0


cdef bint allows_exactly_one(Sum self, Wide least, Wide lightest) noexcept nogil:
    cdef int i
    for i in range(<int>self.addends.size()):
        if least + self.addends[i].weight > self.constant:
            return False
    return least + 2 * lightest > self.constant


cdef int post_at_most_one(Sum self, Store store, bint is_exact) except -1 nogil:
    cdef int i, j, count = self.addends.size()
    if count > 2:
        note_choice(self, is_exact)
    if count > MOST_LITERALS_FOR_PAIRS:
        return make_at_most_one(self, store)
    for i in range(count):
        for j in range(i):
            post_clause(
                self.builder, self.addends[i].var ^ 1, self.addends[j].var ^ 1, FALSE_LITERAL
            )
    return 0


cdef void imply_by_cases(
    Sum self, Store store, Literal condition, Addend switch, Addend other
) noexcept nogil:
    """With one Boolean addend and one other, each case is a bound on the other."""
    cdef Value when_false = -(switch.var & 1)
    cdef Wide rest = self.constant - switch.weight * when_false
    cdef Literal loose = self.builder.bound_literal(
        other.var ^ 1, -wide_floor_div(rest, other.weight)
    )
    cdef Literal tight = self.builder.bound_literal(
        other.var ^ 1, -wide_floor_div(rest - switch.weight, other.weight)
    )
    post_clause(self.builder, condition ^ 1, loose, FALSE_LITERAL)
    post_clause(self.builder, condition ^ 1, switch.var ^ 1, tight)


cdef int imply_equal(Sum self, Store store, Literal condition) except -1 nogil:
    cdef Addend* addends = self.addends.data()
    cdef int i, count = self.addends.size()
    if count == 2 and not is_boolean(self, store) and is_narrow(self, store):
        for i in range(2):
            if addends[i].weight == 1:
                return make_equal(self, store, condition, addends[1 - i], addends[i].var)
    if count == 3 and self.is_domain_consistent and store.is_true(condition):
        post_domain_consistent(self, store)
    self.is_equation = True
    imply_less_equal(self, store, condition)
    flip_signs(self)
    imply_less_equal(self, store, condition)
    flip_signs(self)
    self.is_equation = False
    return 0


cdef int post_domain_consistent(Sum self, Store store) except -1 with gil:
    sizes = sorted([store.size(self.addends[i].var) for i in range(3)])
    if sizes[0] * sizes[1] <= MOST_PAIRS_FOR_DOMAIN_CONSISTENCY and is_narrow(self, store):
        from fzn_solver.propagators.ternary_sum import TernarySum
        TernarySum(store, python_terms(self), self.constant)
    return 0


cdef int imply_different(Sum self, Store store, Literal condition) except -1 nogil:
    cdef Addend* addends = self.addends.data()
    cdef int first, second
    if self.addends.size() == 2 and is_boolean(self, store):
        for first in range(2):
            for second in range(2):
                if self.constant == (
                    addends[0].weight * (first - (addends[0].var & 1))
                    + addends[1].weight * (second - (addends[1].var & 1))
                ):
                    post_clause(
                        self.builder, condition ^ 1, addends[0].var ^ first, addends[1].var ^ second
                    )
    elif (
        self.addends.size() == 2
        and addends[0].weight == addends[1].weight == 1
        and is_narrow(self, store)
    ):
        make_not_equal(self, store, condition)
    else:
        make_linear_not_equal(self, store, condition)
    return 0


# Only these need the GIL, as they make Python objects.

cdef int make_linear(Sum self, Store store, Literal condition) except -1 with gil:
    linear = LinearLessEqual(store, condition, python_terms(self), self.constant)
    if has_several_literals(self, store) and not store.is_sealed:
        self.builder.shared.setdefault("sums of literals", []).append(linear)
    return 0


cdef int note_choice(Sum self, bint is_exact) except -1 with gil:
    literals = [self.addends[i].var for i in range(self.addends.size())]
    self.builder.shared.setdefault("choices", []).append((literals, is_exact))
    return 0


cdef int make_wide_linear(Sum self, Store store, Literal condition) except -1 with gil:
    from fzn_solver.propagators.wide_linear import WideLinearLessEqual
    WideLinearLessEqual(store, condition, python_terms(self), self.constant)
    return 0


cdef int make_at_most_one(Sum self, Store store) except -1 with gil:
    from fzn_solver.propagators.at_most_one import AtMostOne
    AtMostOne(store, [self.addends[i].var for i in range(self.addends.size())])
    return 0


cdef int make_equal(Sum self, Store store, Literal condition, Addend x, Var y) except -1 with gil:
    Equal(store, condition, x.var ^ 1, x.weight, self.constant, y)
    return 0


cdef int make_not_equal(Sum self, Store store, Literal condition) except -1 with gil:
    NotEqual(store, condition, self.addends[0].var, self.addends[1].var ^ 1, self.constant)
    return 0


cdef int make_linear_not_equal(Sum self, Store store, Literal condition) except -1 with gil:
    LinearNotEqual(store, condition, python_terms(self), self.constant)
    return 0


cdef int tell_implication(Builder builder, Literal condition, Literal literal) except -1 with gil:
    builder.exemptions.hear_implication(condition, *builder.meaning(literal))
    return 0


cdef int tell_sum(Sum self, Literal condition) except -1 with gil:
    self.builder.exemptions.hear_sum(condition, python_terms(self), self.constant)
    return 0
