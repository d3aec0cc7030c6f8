"""Finds the variables whose values are only ever compared for equality.

Such variables may also share a *ceiling*, as when colours are minimised by their maximum. Swapping
a value that is in use with a smaller one never raises that.
"""

cimport cython

from fzn_solver.flatzinc.items cimport Variable
from fzn_solver.model.domains cimport Node
from fzn_solver.model.forms cimport LESS_EQUAL, Form
from fzn_solver.model.presolve.draft cimport DROPPED, GLOBAL, LONG_ARRAY, NOWHERE, SET, SUM

cdef Value MOST_VALUES = 512, MOST_MAGNITUDE = 1LL << 40

#: What a global does with each argument. An `e` is only compared for equality with the other
#: `e`s, and with the members of an `s`; any other is an `n`. Arguments with the same digit can be
#: permuted: together if they are arrays, and among themselves if not.
ROLES = {
    name: tuple(roles.split())
    for names, roles in [
        ("fzn_all_different_int", "e1"),
        ("fzn_alldifferent_except", "e1 s"),
        ("fzn_among", "n e1 s"),
        ("fzn_nvalue", "n e1"),
        (" ".join([f"fzn_count_{end}" for end in "eq neq geq gt leq lt".split()]), "e1 e n"),
        ("fzn_global_cardinality fzn_global_cardinality_closed", "e1 e2 n2"),
        ("fzn_global_cardinality_low_up fzn_global_cardinality_low_up_closed", "e1 e2 n2 n2"),
        ("fzn_bin_packing", "n e1 n1"),
        ("fzn_solver_bin_packing_load fzn_solver_bin_packing_capa", "n2 e2 e1 n1"),
        ("fzn_cumulative", "n1 n1 n1 n"),
        ("fzn_solver_cumulative_opt", "n1 n1 n1 n n1"),
        ("fzn_disjunctive fzn_disjunctive_strict", "n1 n1"),
        ("fzn_solver_disjunctive_opt fzn_solver_disjunctive_strict_opt", "n1 n1 n1"),
        ("fzn_diffn fzn_diffn_nonstrict", "n1 n1 n1 n1"),
        ("array_int_maximum array_int_minimum", "n n1"),
        ("int_times int_max int_min", "n1 n1 n"),
        ("array_bool_xor", "n1"),
    ]
    for name in names.split()
}


@cython.final
cdef class ValueClasses:
    def __init__(self, Draft draft not None):
        cdef int place, root, count = draft.usage.size()
        self.draft, self.maximum, self.numeric_arrays = draft, NOWHERE, set()
        self.is_numeric.resize(count)
        self.ceilings.assign(count, NOWHERE)
        self.gaps.resize(count)
        for root in range(count):
            self.parents.push_back(root)
            self.is_numeric[root] = not draft.usage[root].count or draft.domains.is_boolean(root)
        if draft.gain != NOWHERE:
            self.is_numeric[draft.gain >> 1] = True
        for place in range(<int>draft.shapes.size()):
            if draft.shapes[place] == SUM:
                read_sum(self, draft, place)
            elif draft.shapes[place] == GLOBAL:
                read_global(self, draft, place)
            elif draft.shapes[place] != DROPPED and draft.shapes[place] != SET:
                mark_numeric(self, draft, place)
        form_classes(self, draft)

    cdef tuple roles_of(self, int place):
        """A global's arguments and their roles. None for those if each place in it is its own."""
        origin = (<Form>self.draft.forms[place]).origin
        arguments, roles = origin.args, ROLES.get(origin.name)
        if roles is not None and origin.name.startswith("fzn_solver_bin_packing"):
            bins = list(range(arguments[1], arguments[1] + len(arguments[0])))
            arguments = arguments[0], bins, *arguments[2:]
        return arguments, roles

    cdef bint is_plain(self, object operand) noexcept:
        """Whether it is an open root, under whatever name."""
        cdef Node* view = self.draft.domains.resolve((<Variable>operand).index)
        return view.scale == 1 and view.offset == 0 and not self.draft.domains.is_fixed(view.parent)


cdef int find(ValueClasses self, int root) noexcept:
    while self.parents[root] != root:
        self.parents[root] = self.parents[self.parents[root]]
        root = self.parents[root]
    return root


cdef inline void unite(ValueClasses self, int first, int second) noexcept:
    first, second = find(self, first), find(self, second)
    self.parents[max(first, second)] = min(first, second)


cdef void mark_numeric(ValueClasses self, Draft draft, int place) noexcept:
    cdef int i
    for i in range(draft.starts[place], draft.starts[place + 1]):
        self.is_numeric[draft.mentions[i]] = True


cdef void set_ceiling(ValueClasses self, int root, int ceiling, Value gap) noexcept:
    self.is_numeric[root] |= self.ceilings[root] != NOWHERE
    self.is_numeric[ceiling] = True
    self.ceilings[root], self.gaps[root] = ceiling, gap


cdef void read_sum(ValueClasses self, Draft draft, int place) noexcept:
    cdef Linear form = <Linear>draft.forms[place]
    cdef int lower
    if form.comparison != LESS_EQUAL:
        if is_difference(form) and form.constant == 0:
            unite(self, form.terms[0].node, form.terms[1].node)
        elif form.terms.size() > 1:
            mark_numeric(self, draft, place)
    elif is_difference(form) and draft.is_hard(form):
        lower = form.terms[0].coefficient < 0
        set_ceiling(self, form.terms[lower].node, form.terms[1 - lower].node, form.constant)
    else:
        mark_numeric(self, draft, place)


cdef int read_global(ValueClasses self, Draft draft, int place) except -1:
    cdef int root, first = NOWHERE
    cdef bint has_view = False
    arguments, roles = self.roles_of(place)
    if roles is None:
        mark_numeric(self, draft, place)
        # An earlier global may have had one of its long arrays, which is then not listed again.
        for argument in arguments:
            if type(argument) is list and len(argument) > LONG_ARRAY:
                if id(argument) not in self.numeric_arrays:
                    mark_array(self, draft, argument)
        return 0
    if (<Form>draft.forms[place]).origin.name == "array_int_maximum":
        if read_maximum(self, draft, arguments[0], arguments[1]):
            self.maximum = place
            return 0
    for argument, role in zip(arguments, roles):
        is_name = role[0] == "e"
        for operand in argument if type(argument) is list else [argument]:
            if type(operand) is not Variable:
                continue
            root = draft.domains.resolve((<Variable>operand).index).parent
            if not is_name:
                self.is_numeric[root] = True
            elif not draft.domains.is_fixed(root):
                has_view |= not self.is_plain(operand)
                first = root if first == NOWHERE else first
                unite(self, first, root)
    if has_view:
        self.is_numeric[first] = True
    return 0


cdef int mark_array(ValueClasses self, Draft draft, list array) except -1:
    self.numeric_arrays.add(id(array))
    for operand in array:
        if type(operand) is Variable:
            self.is_numeric[draft.domains.resolve((<Variable>operand).index).parent] = True
    return 0


cdef bint read_maximum(ValueClasses self, Draft draft, object result, list operands) except -1:
    """Whether it is minimised, and nothing else keeps it from falling with its operands."""
    if type(result) is not Variable or not self.is_plain(result):
        return False
    cdef int top = draft.domains.resolve((<Variable>result).index).parent, root
    cdef bint has_floor = True
    if draft.gain != 2 * top + 1 or draft.usage[top].count != 1 or draft.usage[top].is_shared:
        return False
    roots = []
    for operand in operands:
        if type(operand) is not Variable:
            has_floor &= operand < draft.domains.nodes[top].low
            continue
        root = draft.domains.resolve((<Variable>operand).index).parent
        if self.is_plain(operand):
            has_floor &= draft.domains.nodes[root].low < draft.domains.nodes[top].low
            roots.append(root)
        elif not draft.domains.is_fixed(root):
            return False
    if has_floor or draft.domains.nodes[top].has_holes:
        return False
    for root in roots:
        set_ceiling(self, root, top, 0)
    return True


cdef int form_classes(ValueClasses self, Draft draft) except -1:
    """Components with the same values and ceiling are one class, as counts tend to link them."""
    cdef int root, leader, count = draft.usage.size()
    cdef vector[ValueClass] hulls
    cdef Node* node
    cdef dict numbers = {}
    cdef tuple key
    hulls.resize(count)
    for root in range(count):
        leader, node = find(self, root), &draft.domains.nodes[root]
        if leader == root:
            hulls[root] = ValueClass(node.low, node.high, self.ceilings[root])
        hulls[leader].low = min(hulls[leader].low, node.low)
        hulls[leader].high = max(hulls[leader].high, node.high)
        self.is_numeric[leader] |= (
            self.is_numeric[root]
            or self.ceilings[root] != self.ceilings[leader]
            or self.gaps[root] != self.gaps[leader]
            or hulls[leader].low < -MOST_MAGNITUDE
            or hulls[leader].high > MOST_MAGNITUDE
            or hulls[leader].high - hulls[leader].low >= MOST_VALUES
        )
    self.class_of.assign(count, NOWHERE)
    for root in range(count):
        leader = find(self, root)
        if self.is_numeric[leader]:
            continue
        if leader == root:
            key = hulls[root].low, hulls[root].high, hulls[root].ceiling, self.gaps[root]
            self.class_of[root] = numbers.setdefault(key, len(numbers))
            if self.class_of[root] == self.classes.size():
                self.classes.push_back(hulls[root])
        self.class_of[root] = self.class_of[leader]
    return 0
