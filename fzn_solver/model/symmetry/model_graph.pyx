"""The model as a graph with labels, whose automorphisms are symmetries of the model.

Roots, constraints and the values of each class are its vertices.
"""

cimport cython

from fzn_solver.flatzinc.items cimport Variable
from fzn_solver.model.domains cimport Node
from fzn_solver.model.forms cimport LESS_EQUAL, Disjunction, Form, Linear, Membership
from fzn_solver.model.presolve.draft cimport CLAUSE, GLOBAL, NOWHERE, OPAQUE, SET, SUM
from fzn_solver.model.symmetry.value_classes cimport ValueClass, is_difference

cdef enum:  # kinds of vertex
    UNIQUE
    NUMBER
    NAME
    VALUE
    SUM_VERTEX
    CLAUSE_VERTEX
    SET_VERTEX
    GLOBAL_VERTEX
    ARRAY
    TUPLE

cdef enum:  # kinds of edge. A label is one of these, plus a multiple of their number
    TERM
    CONDITION
    EITHER_SIDE
    HAS_VALUE
    LACKS_VALUE
    ARGUMENT
    VIEW
    EDGE_KINDS

cdef enum:
    ROUNDS = 3
    MOST_ARGUMENTS = 8


@cython.final
cdef class ModelGraph:
    cdef bint build(self, Draft draft, ValueClasses names) except -1:
        """False if the budget does not allow it."""
        cdef int place, shape, i
        self.draft, self.names, self.numbers, self.arrays = draft, names, {}, {}
        self.constants = {}
        self.vertices.reserve(draft.usage.size() + draft.shapes.size())
        self.edges.reserve(draft.mentions.size())
        if not add_roots(self, draft, names):
            return False
        for place in range(<int>draft.shapes.size()):
            shape, i = draft.shapes[place], self.edges.size()
            if shape == SUM:
                add_sum(self, draft, <Linear>draft.forms[place])
            elif shape == CLAUSE:
                add_clause(self, draft, <Disjunction>draft.forms[place])
            elif shape == SET:
                add_membership(self, draft, <Membership>draft.forms[place])
            elif shape == GLOBAL and not add_global(self, draft, place):
                return False
            elif shape == OPAQUE:
                for i in range(draft.starts[place], draft.starts[place + 1]):
                    make_unique(self, draft.mentions[i])
                continue
            if not draft.spend(4 * (self.edges.size() - i)):
                return False
        return True

    cdef int refine(self) except -1:
        """Colour each vertex by its surroundings. Vertices of different colours cannot swap."""
        cdef long i, count = self.vertices.size()
        cdef vector[Word] sums
        cdef Vertex* vertex
        cdef Edge* edge
        cdef Word weight
        self.colours.resize(count)
        for i in range(count):
            vertex = &self.vertices[i]
            weight = mixed(mixed(vertex.first) + vertex.second)
            self.colours[i] = mixed(weight + (<Word>vertex.kind << 32) + vertex.detail)
        for _ in range(ROUNDS):
            self.draft.spend(self.edges.size())
            sums = self.colours
            for i in range(self.edges.size()):
                edge = &self.edges[i]
                weight = 2 * <Word>edge.label * 0x9E3779B97F4A7C15ULL + 0x94D049BB133111EBULL
                sums[edge.source] += weight * self.colours[edge.target]
                sums[edge.target] += weight * self.colours[edge.source]
            for i in range(count):
                self.colours[i] = mixed(sums[i])
        return 0

    cdef void list_arcs(self) noexcept:
        cdef long i
        cdef Edge edge
        self.starts.resize(self.vertices.size() + 1)
        for i in range(self.edges.size()):
            self.starts[self.edges[i].source] += 1
            self.starts[self.edges[i].target] += 1
        for i in range(self.vertices.size()):
            self.starts[i + 1] += self.starts[i]
        self.arcs.resize(2 * self.edges.size())
        for i in range(self.edges.size() - 1, -1, -1):
            edge = self.edges[i]
            self.starts[edge.source] -= 1
            self.arcs[self.starts[edge.source]] = Arc(edge.label, edge.target)
            self.starts[edge.target] -= 1
            self.arcs[self.starts[edge.target]] = Arc(edge.label, edge.source)


cdef inline Word mixed(Word word) noexcept:
    word = (word ^ (word >> 31) ^ 0x9E3779B97F4A7C15ULL) * 0xBF58476D1CE4E5B9ULL
    return word ^ (word >> 29)


cdef inline int add_vertex(
    ModelGraph self, int kind, Value first, Value second, int detail
) noexcept:
    self.vertices.push_back(Vertex(first, second, kind, detail))
    return self.vertices.size() - 1


cdef inline void link(ModelGraph self, int source, int target, int kind, Value detail) noexcept:
    self.edges.push_back(Edge(kind + <int>EDGE_KINDS * detail, source, target))


cdef inline void make_unique(ModelGraph self, int vertex) noexcept:
    self.vertices[vertex] = Vertex(vertex, 0, UNIQUE, 0)


cdef inline int number_of(ModelGraph self, object key) except -1:
    return self.numbers.setdefault(key, len(self.numbers) + 1)


cdef inline int value_vertex(ModelGraph self, int kind, Value value) noexcept:
    """NOWHERE if the class has no such value."""
    cdef ValueClass* values = &self.names.classes[kind]
    if not values.low <= value <= values.high:
        return NOWHERE
    return self.first_value[kind] + (value - values.low)


cdef bint add_roots(ModelGraph self, Draft draft, ValueClasses names) except -1:
    cdef int root, kind
    cdef Node* node
    cdef ValueClass values
    for root in range(<int>draft.usage.size()):
        node = &draft.domains.nodes[root]
        if not draft.usage[root].count or root == draft.gain >> 1:
            add_vertex(self, UNIQUE, root, 0, 0)
        elif names.class_of[root] != NOWHERE:
            add_vertex(self, NAME, names.class_of[root], 0, 0)
        else:
            kind = number_of(self, draft.domains.domain(root)) if node.has_holes else 0
            add_vertex(self, NUMBER, node.low, node.high, kind)
    for kind in range(<int>names.classes.size()):
        values = names.classes[kind]
        if values.ceiling != NOWHERE:
            make_unique(self, values.ceiling)
        self.first_value.push_back(self.vertices.size())
        for _ in range(values.high - values.low + 1):
            add_vertex(self, VALUE, kind, 0, 0)
        if not draft.spend(4 * (values.high - values.low)):
            return False
    self.first_value.push_back(self.vertices.size())
    for root in range(<int>draft.usage.size()):
        kind, node = names.class_of[root], &draft.domains.nodes[root]
        if kind == NOWHERE:
            continue
        values = names.classes[kind]
        if node.has_holes or node.high - node.low < values.high - values.low:
            if not draft.spend(4 * (values.high - values.low)):
                return False
            link_values(self, root, LACKS_VALUE, kind, draft.domains.domain(root).complement())
    return True


cdef int link_values(ModelGraph self, int vertex, int label, int kind, object chosen) except -1:
    cdef ValueClass values = self.names.classes[kind]
    cdef Value value, first, last
    for low, high in chosen.ranges:
        if low <= values.high and high >= values.low:
            first = values.low if low < values.low else <Value>low
            last = values.high if high > values.high else <Value>high
            for value in range(first, last + 1):
                link(self, vertex, value_vertex(self, kind, value), label, 0)
    return 0


cdef inline void link_condition(ModelGraph self, Draft draft, int vertex, int condition) noexcept:
    if condition != draft.domains.true_proposition:
        link(self, vertex, condition >> 1, CONDITION, condition & 1)


cdef void add_sum(ModelGraph self, Draft draft, Linear form) noexcept:
    """Of a comparison's equivalent spellings, it takes one that ignores the order of its terms."""
    cdef Value constant = form.constant, sign = 1, total = 0
    cdef int i, vertex, condition = form.condition, count = form.terms.size()
    cdef int kind = self.names.class_of[form.terms[0].node], value = NOWHERE
    cdef bint is_mirrored = False
    if form.comparison != LESS_EQUAL:
        for i in range(count if constant == 0 else 0):
            total += 1 if form.terms[i].coefficient > 0 else -1
        if count == 1:
            sign = form.terms[0].coefficient
        elif constant < 0 or total < 0:
            sign = -1
        is_mirrored = constant == 0 and is_difference(form)
        constant *= sign
        if count == 1 and kind != NOWHERE:
            value = value_vertex(self, kind, constant)
    elif form.is_equivalence and condition & 1:
        sign, constant, condition = -1, -constant - 1, condition ^ 1
    vertex = add_vertex(
        self, SUM_VERTEX, constant if value == NOWHERE else 0, form.comparison, form.is_equivalence
    )
    link_condition(self, draft, vertex, condition)
    if value != NOWHERE:
        link(self, vertex, value, HAS_VALUE, 0)
    for i in range(count):
        if is_mirrored:
            link(self, vertex, form.terms[i].node, EITHER_SIDE, 0)
        else:
            link(self, vertex, form.terms[i].node, TERM, sign * form.terms[i].coefficient)


cdef void add_clause(ModelGraph self, Draft draft, Disjunction form) noexcept:
    cdef int i, vertex = add_vertex(self, CLAUSE_VERTEX, 0, 0, form.is_equivalence)
    link_condition(self, draft, vertex, form.condition)
    for i in range(<int>form.propositions.size()):
        link(self, vertex, form.propositions[i] >> 1, TERM, form.propositions[i] & 1)


cdef int add_membership(ModelGraph self, Draft draft, Membership form) except -1:
    cdef int kind = self.names.class_of[form.node]
    cdef int number = number_of(self, form.values) if kind == NOWHERE else 0
    cdef int vertex = add_vertex(self, SET_VERTEX, number, 0, form.is_equivalence)
    link_condition(self, draft, vertex, form.condition)
    link(self, vertex, form.node, TERM, 0)
    if kind != NOWHERE:
        link_values(self, vertex, HAS_VALUE, kind, form.values)
    return 0


cdef int link_operand(ModelGraph self, int vertex, object operand, long slot, int kind) except -1:
    """`kind` is the class whose names the operand is compared with, or NOWHERE."""
    cdef Node* view
    cdef int target = NOWHERE
    if type(operand) is Variable:
        view = self.draft.domains.resolve((<Variable>operand).index)
        if self.draft.domains.is_fixed(view.parent):
            operand = view.scale * self.draft.domains.nodes[view.parent].low + view.offset
        elif view.scale == 1 and view.offset == 0:
            link(self, vertex, view.parent, ARGUMENT, slot)
            return 0
        else:
            link(self, vertex, view.parent, VIEW, number_of(self, (slot, view.scale, view.offset)))
            return 0
    if kind != NOWHERE and abs(operand) < 1 << 62:
        target = value_vertex(self, kind, operand)
    if target == NOWHERE:
        target = constant_vertex(self, operand)
    link(self, vertex, target, ARGUMENT, slot)
    return 0


cdef int constant_vertex(ModelGraph self, object constant) except -1:
    found = self.constants.get(constant)
    if found is None:
        found = self.constants[constant] = add_vertex(self, UNIQUE, self.vertices.size(), 0, 0)
    return found


cdef int array_vertex(ModelGraph self, list array) except -1:
    """One for each ordered array, however many globals have it."""
    cdef int vertex
    cdef long i
    found = self.arrays.get(id(array))
    if found is not None:
        return found
    for operand in array:
        if type(operand) is Variable:
            vertex = add_vertex(self, ARRAY, len(array), 0, 0)
            for i in range(len(array)):
                link_operand(self, vertex, array[i], i, NOWHERE)
            break
    else:
        vertex = constant_vertex(self, tuple(array))
    self.arrays[id(array)] = vertex
    return vertex


cdef bint add_global(ModelGraph self, Draft draft, int place) except -1:
    """False if its arrays do not match, which posting will report."""
    cdef int slot, kind = NOWHERE, vertex, number
    cdef long i
    name = (<Form>draft.forms[place]).origin.name
    arguments, roles = self.names.roles_of(place)
    vertex = add_vertex(self, GLOBAL_VERTEX, number_of(self, name), 0, 0)
    if roles is None:
        for slot in range(len(arguments)):
            if type(arguments[slot]) is list:
                link(self, vertex, array_vertex(self, arguments[slot]), ARGUMENT, slot)
            else:
                link_operand(self, vertex, arguments[slot], slot, NOWHERE)
        return True
    for argument, role in zip(arguments, roles):
        for operand in () if role[0] != "e" else argument if type(argument) is list else [argument]:
            if type(operand) is Variable and self.names.is_plain(operand):
                kind = self.names.class_of[draft.domains.resolve((<Variable>operand).index).parent]
                break
    groups = {}
    for slot in range(len(arguments)):
        argument, role = arguments[slot], roles[slot]
        if type(argument) is list:
            groups.setdefault(role[1], []).append(slot)
        elif role == "s" and kind != NOWHERE:
            link_values(self, vertex, HAS_VALUE, kind, argument)
        else:
            number = MOST_ARGUMENTS if len(role) > 1 else slot
            link_operand(self, vertex, argument, number, kind if role == "e" else NOWHERE)
    for slots in groups.values():
        if any([len(arguments[slot]) != len(arguments[slots[0]]) for slot in slots]):
            return False
        for i in range(len(arguments[slots[0]])):
            number = vertex
            if len(slots) > 1:
                number = add_vertex(self, TUPLE, 0, 0, 0)
                link(self, vertex, number, TERM, 0)
            for slot in slots:
                is_name = roles[slot][0] == "e"
                link_operand(self, number, arguments[slot][i], slot, kind if is_name else NOWHERE)
    return True
