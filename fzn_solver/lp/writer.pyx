"""Writes the model's variables and rows into a matrix. `writer.pyi` documents it.

An indicator is an atom, and not a literal, so the relaxation adds nothing to the engine.
"""

cimport cython

from fzn_solver.engine.base cimport (
    EQUAL,
    NOT_EQUAL,
    Atom,
    Value,
    Var,
    Wide,
    at_least,
    at_most,
    equal,
    negation,
    no_atom,
    vector,
)
from fzn_solver.engine.domains cimport IS_ATTACHED
from fzn_solver.engine.store cimport Store
from fzn_solver.flatzinc.items cimport Variable
from fzn_solver.lp.costs cimport find_costs
from fzn_solver.lp.matrix cimport (
    AUXILIARY,
    ENDLESS,
    INDICATOR,
    INTEGER,
    MOST_COEFFICIENT,
    ONE,
    ZERO,
    Matrix,
    Term,
    floor_quotient,
    magnitude,
)
from fzn_solver.model.domains cimport ModelDomains, Node
from fzn_solver.model.forms cimport DIFFERENT, LESS_EQUAL
from fzn_solver.model.rows cimport DISJUNCTION, LINEAR, MEMBERSHIP, Row, Rows
from fzn_solver.posting.builder cimport Builder

ONE_FORM, ZERO_FORM = ONE, ZERO

cdef enum:
    MOST_VALUES = 1000  # of a variable that gets an indicator for each
    FEW_VALUES = 12  # of one that gets them for an equation or a disequation
    MOST_AUXILIARIES = 30000
    MOST_COLUMNS = 200000
    MOST_PAIRS = 10000


class LeftOut(Exception):
    pass


# `scale * x + offset`, where x is a handle. A constant has a scale of 0.
cdef struct View:
    Wide offset
    Value scale
    Var x


@cython.final
cdef class Writer:
    cdef Matrix matrix
    cdef Store store
    cdef Builder builder
    cdef ModelDomains domains
    cdef Rows rows
    cdef vector[int] by_variable  # the engine's; 0 for one without a column
    cdef dict equalities  # by even handle, and then by value: a column
    cdef dict thresholds  # likewise, for `x >= value`
    cdef dict encodings
    cdef int auxiliaries
    # The sum in hand, whose `column`s are forms.
    cdef vector[Term] terms
    cdef Wide constant
    cdef readonly list circuits

    def __init__(self, Matrix matrix not None, model, Builder builder not None):
        self.matrix, self.store, self.builder = matrix, matrix.store, builder
        self.domains, self.rows = model.domains, model.constraints
        self.equalities, self.thresholds, self.encodings, self.circuits = {}, {}, {}, []

    # Columns.

    cdef View root_view(self, int root) except *:
        cdef Var x = self.builder.handles[root]
        if x >= 0:
            return View(x & 1, 1, x)  # an odd literal is one below its Boolean
        if not self.domains.is_fixed(root):
            raise LeftOut
        return View(self.domains.nodes[root].low, 0, 0)

    cdef View view(self, object operand) except *:
        if type(operand) is not Variable:
            return View(<Value>operand, 0, 0)
        cdef Node* node = self.domains.resolve((<Variable>operand).index)
        cdef View root = self.root_view(node.parent)
        return View(node.scale * root.offset + node.offset, node.scale * root.scale, root.x)

    cdef int handle_form(self, Var x) except -1:
        """For an odd handle, it is one more than the handle."""
        if self.store.flags[x] & IS_ATTACHED:
            return self.atom_form(self.store.meaning[x])
        if <int>self.by_variable.size() <= x >> 1:
            self.by_variable.resize(self.store.handle_count() >> 1)
        if x > 1 and not self.by_variable[x >> 1]:
            self.by_variable[x >> 1] = self.matrix.new_column(INTEGER, at_least(x & ~1, 0))
        return 2 * self.by_variable[x >> 1] + (x & 1)

    cdef int atom_form(self, Atom atom) except -1:
        if self.store.is_entailed(atom):
            return ONE
        if self.store.is_entailed(negation(atom)):
            return ZERO
        if self.store.is_literal(atom.var):
            return self.handle_form(self.store.find_literal(atom))
        if atom.var & 1 or atom.relation == NOT_EQUAL:
            return self.atom_form(negation(atom)) ^ 1
        cdef dict by_handle = self.equalities if atom.relation == EQUAL else self.thresholds
        cdef dict by_value = by_handle.setdefault(atom.var, {})
        self.matrix.steps += 150
        if atom.value not in by_value:
            by_value[atom.value] = self.matrix.new_column(INDICATOR, atom)
        return 2 * <int>by_value[atom.value]

    cdef int value_form(self, View view, Wide value) except -1:
        value -= view.offset
        if view.scale == 0:
            return ONE if value == 0 else ZERO
        if value % view.scale:
            return ZERO
        value //= view.scale
        if not self.store.lb(view.x) <= value <= self.store.ub(view.x):
            return ZERO
        return self.atom_form(equal(view.x, <Value>value))

    cdef int at_most_form(self, View view, Wide value) except -1:
        value -= view.offset
        if view.scale == 0:
            return ONE if value >= 0 else ZERO
        cdef Var x = view.x ^ (view.scale < 0)
        value = floor_quotient(value, magnitude(view.scale))
        if not self.store.lb(x) <= value < self.store.ub(x):
            return ZERO if value < self.store.lb(x) else ONE
        return self.atom_form(at_most(x, <Value>value))

    cdef int proposition_form(self, int proposition) except -1:
        proposition = self.domains.canonical(proposition)
        return self.value_form(self.root_view(proposition >> 1), 1) ^ (proposition & 1)

    def bounds(self, operand):
        cdef View view = self.view(operand)
        cdef Wide a = <Wide>view.scale * self.store.lb(view.x) + view.offset
        cdef Wide b = <Wide>view.scale * self.store.ub(view.x) + view.offset
        self.matrix.steps += 150
        return <Value>min(a, b), <Value>max(a, b)

    def size(self, operand):
        return self.store.size(self.view(operand).x)

    def equals(self, operand, Value value):
        self.matrix.steps += 100
        return self.value_form(self.view(operand), value)

    cpdef dict indicators(self, operand):
        if type(operand) is not Variable:
            return {int(operand): ONE}
        if operand in self.encodings:
            return self.encodings[operand]
        cdef View view = self.view(operand)
        cdef Value value = self.store.lb(view.x)
        if self.store.size(view.x) > MOST_VALUES or self.matrix.columns.size() > MOST_COLUMNS:
            raise LeftOut
        forms = self.encodings[operand] = {}
        while value <= self.store.ub(view.x):
            forms[<Value>(<Wide>view.scale * value + view.offset)] = self.atom_form(
                equal(view.x, value)
            )
            value = self.store.next_value(view.x, value)
        return forms

    def count(self, Value items):
        self.matrix.steps += 100 * items

    def can_afford(self, auxiliaries):
        return self.auxiliaries + auxiliaries <= MOST_AUXILIARIES

    def auxiliary(self):
        self.auxiliaries += 1
        self.matrix.steps += 500
        return 2 * self.matrix.new_column(AUXILIARY, no_atom())

    # Sums.

    cdef void start(self) noexcept:
        self.terms.clear()
        self.constant = 0

    cdef int take(self, Wide coefficient, int form) except -1:
        if magnitude(coefficient) > MOST_COEFFICIENT:
            raise LeftOut
        self.terms.push_back(Term(<Value>coefficient, form))
        return 0

    cdef int take_view(self, Wide coefficient, View view) except -1:
        if magnitude(coefficient) > MOST_COEFFICIENT:
            raise LeftOut
        self.constant += coefficient * view.offset
        coefficient *= view.scale
        if coefficient:
            self.take(coefficient, self.handle_form(view.x))
            self.constant -= coefficient * (view.x & 1)
        return 0

    cdef void load(self, int sign) noexcept:
        cdef int k
        for k in range(<int>self.terms.size()):
            self.matrix.take(sign * self.terms[k].coefficient, self.terms[k].column)
        self.matrix.pending_constant += sign * self.constant

    cdef void imply(self, int condition, int sign, Wide high) noexcept:
        """`sign * sum <= high` if the condition is 1."""
        cdef Wide least, most
        if condition == ZERO:
            return
        self.load(sign)
        self.matrix.pending_constant -= high
        if condition != ONE:
            self.matrix.span(&least, &most)
            self.matrix.take(-max(most, 0), condition ^ 1)
        self.matrix.close(-ENDLESS, 0, False)

    cdef int equate(self, int condition, Wide value) noexcept:
        """Returns the row, if there is just one."""
        if condition == ONE:
            self.load(1)
            self.matrix.pending_constant -= value
            return self.matrix.close(0, 0, False)
        self.imply(condition, 1, value)
        self.imply(condition, -1, -value)
        return -1

    cdef int take_lists(self, forms, operands) except -1:
        cdef Value coefficient
        self.start()
        for coefficient, form in forms:
            self.take(coefficient, form)
        for coefficient, operand in operands:
            self.take_view(coefficient, self.view(operand))
        self.matrix.steps += 800 + 120 * self.terms.size()
        return 0

    def add(self, forms, operands, low, high, int condition=ONE):
        self.take_lists(forms, operands)
        if low is not None and low == high:
            self.equate(condition, <Value>low)
            return
        if high is not None:
            self.imply(condition, 1, <Value>high)
        if low is not None:
            self.imply(condition, -1, -<Wide><Value>low)

    def define(self, result, forms):
        self.take_lists(forms, [(-1, result)])
        cdef int row = self.equate(ONE, 0)
        if row >= 0 and self.view(result).scale:
            self.matrix.rows[row].defines = self.terms.back().column >> 1

    def add_pairs(self, x, y, list allowed):
        cdef dict first = self.indicators(x), second = self.indicators(y)
        if len(first) * len(second) > MOST_PAIRS:
            return
        cdef set pairs = set(zip(allowed[::2], allowed[1::2]))
        self.matrix.steps += 2000 + 50 * len(allowed) + 160 * len(first) * len(second)
        for is_swapped in (False, True):
            for value, form in first.items():
                self.start()
                for other, other_form in second.items():
                    if ((other, value) if is_swapped else (value, other)) not in pairs:
                        self.take(1, other_form)
                # The first pass has given every forbidden pair.
                if self.terms.size() > is_swapped:
                    self.take(1, form)
                    self.imply(ONE, 1, 1)
            first, second = second, first

    cdef void clause(self, int first, int second, int third) noexcept:
        self.matrix.take(1, first)
        self.matrix.take(1, second)
        self.matrix.take(1, third)
        self.matrix.close(1, ENDLESS, False)

    # The model's rows.

    def add_model_rows(self, int first, int last):
        cdef int place
        cdef Row* row
        for place in range(first, min(last, <int>self.rows.rows.size())):
            row = &self.rows.rows[place]
            try:
                if row.kind == LINEAR:
                    self.add_sum(row)
                elif row.kind == DISJUNCTION:
                    self.add_disjunction(row)
                elif row.kind == MEMBERSHIP:
                    self.add_membership(row, self.rows.sets[place])
            except LeftOut:
                pass

    cdef int add_sum(self, Row* row) except -1:
        cdef Wide* numbers = &self.rows.numbers[row.first_number]
        cdef int* roots = self.rows.operands.data() + row.first
        cdef int holds = self.proposition_form(row.condition), i, form
        cdef int fails = holds ^ 1 if row.is_equivalence else ZERO
        cdef View views[2]
        cdef bint are_few = row.size == 2 and row.comparison != LESS_EQUAL
        if row.comparison == DIFFERENT:
            holds, fails = fails, holds
        for i in range(min(row.size, 2)):
            if magnitude(numbers[i + 1]) > MOST_COEFFICIENT:
                return 0
            views[i] = self.root_view(roots[i])
            views[i].scale *= <Value>numbers[i + 1]
            views[i].offset *= numbers[i + 1]
            are_few = are_few and self.store.size(views[i].x) <= FEW_VALUES
        if row.size == 1:
            if row.comparison == LESS_EQUAL:
                form = self.at_most_form(views[0], numbers[0])
            else:
                form = self.value_form(views[0], numbers[0])
            self.tie(holds, fails, form)
            return 0
        if are_few and (holds != ONE or fails != ZERO):
            return self.compare_values(views, numbers[0], holds, fails)
        if holds == ZERO and row.comparison != LESS_EQUAL:
            return 0
        self.start()
        for i in range(row.size):
            self.take_view(numbers[i + 1], self.root_view(roots[i]))
        if row.comparison == LESS_EQUAL:
            self.imply(holds, 1, numbers[0])
            self.imply(fails, -1, -numbers[0] - 1)
        else:
            self.equate(holds, numbers[0])
        return 0

    cdef void tie(self, int holds, int fails, int form) noexcept:
        self.clause(holds ^ 1, form, ZERO)
        self.clause(fails ^ 1, form ^ 1, ZERO)

    cdef int compare_values(self, View* views, Wide total, int holds, int fails) except -1:
        """The two add up to the total if `holds`, and do not if `fails`: value by value."""
        cdef int side, own, other
        cdef Value value
        cdef Wide part
        for side in range(2):
            value = self.store.lb(views[side].x)
            while value <= self.store.ub(views[side].x):
                part = <Wide>views[side].scale * value + views[side].offset
                own = self.value_form(views[side], part)
                other = self.value_form(views[1 - side], total - part)
                self.clause(holds ^ 1, own ^ 1, other)
                if side == 0:
                    self.clause(fails ^ 1, own ^ 1, other ^ 1)
                value = self.store.next_value(views[side].x, value)
        return 0

    cdef int add_disjunction(self, Row* row) except -1:
        cdef int condition = self.proposition_form(row.condition), i
        self.start()
        for i in range(row.size):
            self.take(1, self.proposition_form(self.rows.operands[row.first + i]))
        for i in range(row.size if row.is_equivalence else 0):
            self.clause(condition, self.terms[i].column ^ 1, ZERO)
        self.imply(condition, -1, -1)
        return 0

    cdef int add_membership(self, Row* row, values) except -1:
        cdef View view = self.root_view(self.rows.operands[row.first])
        cdef int condition = self.proposition_form(row.condition)
        cdef Value value = self.store.lb(view.x)
        cdef Wide whole
        if self.store.size(view.x) > 8 * FEW_VALUES:
            return 0
        self.start()
        while value <= self.store.ub(view.x):
            whole = <Wide>view.scale * value + view.offset
            if <Value>whole in values:
                self.take(1, self.value_form(view, whole))
            value = self.store.next_value(view.x, value)
        self.matrix.steps += 500 * self.store.size(view.x)
        self.take(-1, condition)
        if row.is_equivalence:
            self.equate(ONE, 0)
        else:
            self.imply(ONE, -1, 0)
        return 0

    # Indicators and their integers.

    cdef link_indicators(self):
        cdef Var x
        for x in {**self.equalities, **self.thresholds}:
            if not self.store.is_fixed(x):
                try:
                    self.link(x)
                except LeftOut:
                    pass

    cdef int link(self, Var x) except -1:
        cdef Value low = self.store.lb(x), high = self.store.ub(x), value
        cdef list values = [v for v in self.equalities.get(x, ()) if self.store.contains(x, v)]
        cdef list steps = sorted([v for v in self.thresholds.get(x, ()) if low < v <= high])
        cdef bint has_column = x >> 1 < self.by_variable.size() and self.by_variable[x >> 1]
        cdef int row
        self.matrix.steps += 3000
        if not values or self.store.size(x) > 2 * len(values) + FEW_VALUES:
            if values:
                self.link_some_values(x, values)
            if steps:
                self.link_thresholds(x, steps, has_column or bool(values))
            return 0
        self.take_values(x, low, False)
        self.equate(ONE, 1)
        for value in steps:
            self.take_values(x, value, False)
            self.take(-1, self.atom_form(at_least(x, value)))
            self.equate(ONE, 0)
        if has_column:
            self.take_values(x, low, True)
            self.take(-1, self.handle_form(x))
            row = self.equate(ONE, -<Wide>low)
            if row >= 0:
                self.matrix.rows[row].defines = self.by_variable[x >> 1]
        return 0

    cdef int take_values(self, Var x, Value first, bint is_weighted) except -1:
        """The indicators from that value up, each times its distance from there or else once."""
        cdef Value value = self.store.next_value(x, first - 1)
        self.start()
        while value <= self.store.ub(x):
            self.take(<Wide>value - first if is_weighted else 1, self.atom_form(equal(x, value)))
            value = self.store.next_value(x, value)
        return 0

    cdef int link_some_values(self, Var x, list values) except -1:
        """Unless x has one of them, it is between the least and the greatest of the others."""
        cdef Value value, end
        cdef int sign
        cdef Var side
        cdef set known = set(values)
        self.start()
        for value in values:
            self.take(1, self.atom_form(equal(x, value)))
        self.imply(ONE, 1, 1)
        for side, sign in ((x, 1), (x ^ 1, -1)):
            end = self.store.lb(side)
            while sign * end in known:
                end = self.store.next_value(side, end)
            self.start()
            for value in values:
                self.take(<Wide>sign * value - end, self.atom_form(equal(x, value)))
            self.take(-sign, self.handle_form(x))
            self.imply(ONE, 1, -<Wide>end)
        return 0

    cdef int link_thresholds(self, Var x, list steps, bint has_column) except -1:
        cdef list forms = [self.atom_form(at_least(x, value)) for value in steps]
        cdef list ends = [self.store.lb(x), *steps, self.store.ub(x) + 1]
        cdef int i
        for i in range(1, len(forms)):
            self.clause(forms[i - 1], forms[i] ^ 1, ZERO)
        if has_column:
            self.start()
            for i in range(len(forms)):
                self.take(<Wide><Value>ends[i + 1] - <Value>ends[i], forms[i])
            self.take(-1, self.handle_form(x))
            self.imply(ONE, 1, -<Wide><Value>ends[0])
            self.start()
            for i in range(len(forms)):
                self.take(<Wide><Value>ends[i + 1] - <Value>ends[i + 2], forms[i])
            self.take(1, self.handle_form(x))
            self.imply(ONE, 1, <Value>ends[1] - 1)
        return 0

    def finish(self, gain):
        cdef int form = ONE if gain is None else self.handle_form(gain)
        self.link_indicators()
        find_costs(self.matrix, form)
        self.matrix.gain_offset = 0 if gain is None else (form & 1) - (gain & 1)
