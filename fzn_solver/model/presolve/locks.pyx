"""Finds which way each root can move without harm.

A root is *locked* against rising if that might break a constraint or worsen the objective. A
definition, such as a reification or the objective's sum, breaks nothing, as its result can follow.
It passes its result's locks on to its inputs. Definitions are taken outermost first, so they form
no cycle, and any that is left over locks all its roots.
"""

cimport cython

from fzn_solver.engine.base cimport Value, Wide
from fzn_solver.flatzinc.items cimport Variable
from fzn_solver.model.domains cimport Node
from fzn_solver.model.forms cimport EQUAL_TO, LESS_EQUAL, Disjunction, Form, Linear, Membership
from fzn_solver.model.presolve.draft cimport DROPPED, GLOBAL, NOWHERE, OPAQUE, SUM, Draft, Range

#: The functions that rise with their inputs, and where each has its result.
RESULTS = {
    "int_max": 2,
    "int_min": 2,
    "int_times": 2,
    "array_int_maximum": 0,
    "array_int_minimum": 0,
}
#: By argument, the move that can break the global. Shorter and lighter tasks always fit.
HARMS = {
    "fzn_cumulative": (BOTH, RISE, RISE, FALL),
    "fzn_solver_cumulative_opt": (BOTH, RISE, RISE, FALL, RISE),
    "fzn_disjunctive": (BOTH, RISE),
    "fzn_disjunctive_strict": (BOTH, RISE),
    "fzn_solver_disjunctive_opt": (BOTH, RISE, RISE),
    "fzn_solver_disjunctive_strict_opt": (BOTH, RISE, RISE),
}


@cython.final
cdef class Locks:
    def __init__(self, Draft draft not None):
        cdef int place, root, count = draft.usage.size()
        self.harms.resize(count)
        self.is_defined.resize(count)
        self.open_count.resize(count)
        self.open_places.resize(count)
        self.defined.assign(draft.shapes.size(), NOWHERE)
        for place in range(<int>draft.shapes.size()):
            if draft.shapes[place] != DROPPED:
                read_form(self, draft, place)
        if draft.gain != NOWHERE:
            self.harms[draft.gain >> 1] |= RISE if draft.gain & 1 else FALL
        for root in range(count):
            if draft.usage[root].is_shared:
                self.harms[root] = BOTH
            if self.open_count[root] == 1:
                self.ready.push_back(root)
        while not self.ready.empty():
            root = self.ready.back()
            self.ready.pop_back()
            if self.open_count[root] == 1 and self.harms[root] != BOTH:
                try_definition(self, draft, self.open_places[root], root)
        for root in range(count):
            if self.open_count[root]:
                self.harms[root] = BOTH


cdef inline int mirrored(int harms) noexcept:
    return harms if harms == BOTH or not harms else harms ^ BOTH


cdef int read_form(Locks self, Draft draft, int place) except -1:
    cdef Form form = <Form>draft.forms[place]
    cdef int shape = draft.shapes[place], i
    cdef bint may_define = form.is_equivalence
    if shape == GLOBAL:
        may_define = form.origin.name in RESULTS
    elif shape == SUM and draft.is_hard(form):
        may_define = (<Linear>form).comparison == EQUAL_TO
    if shape != OPAQUE and may_define:
        for i in range(draft.starts[place], draft.starts[place + 1]):
            self.open_count[draft.mentions[i]] += 1
            self.open_places[draft.mentions[i]] ^= place
    elif shape == GLOBAL and form.origin.name in HARMS:
        for argument, harms in zip(form.origin.args, HARMS[form.origin.name]):
            for operand in argument if type(argument) is list else [argument]:
                may_be_negative = bounds(draft, operand).least < 0
                lock_operand(self, draft, operand, BOTH if may_be_negative else harms)
    elif shape == GLOBAL or shape == OPAQUE:
        for i in range(draft.starts[place], draft.starts[place + 1]):
            self.harms[draft.mentions[i]] = BOTH
    else:
        lock_inputs(self, form, FALL)
        if not draft.is_hard(form):
            self.harms[form.condition >> 1] |= FALL if form.condition & 1 else RISE
    return 0


cdef void lock_inputs(Locks self, Form form, int harms) noexcept:
    """`harms` are those of the form's truth."""
    cdef int i, proposition
    cdef Linear linear
    if type(form) is Disjunction:
        for i in range(<int>(<Disjunction>form).propositions.size()):
            proposition = (<Disjunction>form).propositions[i]
            self.harms[proposition >> 1] |= mirrored(harms) if proposition & 1 else harms
    elif type(form) is Linear:
        linear = <Linear>form
        if harms and linear.comparison != LESS_EQUAL:
            harms = BOTH
        for i in range(<int>linear.terms.size()):
            self.harms[linear.terms[i].node] |= (
                mirrored(harms) if linear.terms[i].coefficient > 0 else harms
            )
    elif harms:
        self.harms[(<Membership>form).node] = BOTH


cdef void lock_operand(Locks self, Draft draft, object operand, int harms) noexcept:
    cdef Node* view
    if type(operand) is Variable:
        view = draft.domains.resolve((<Variable>operand).index)
        self.harms[view.parent] |= harms if view.scale > 0 else mirrored(harms)


cdef Range bounds(Draft draft, object operand) except *:
    if type(operand) is not Variable:
        return Range(<Value>operand, <Value>operand)
    cdef Node* view = draft.domains.resolve((<Variable>operand).index)
    cdef Node* root = &draft.domains.nodes[view.parent]
    cdef Wide at_low = <Wide>view.scale * root.low + view.offset
    cdef Wide at_high = <Wide>view.scale * root.high + view.offset
    return Range(min(at_low, at_high), max(at_low, at_high))


cdef int try_definition(Locks self, Draft draft, int place, int root) except -1:
    cdef Form form = <Form>draft.forms[place]
    cdef int i, other, harms = self.harms[root]
    if draft.domains.nodes[root].has_holes:
        return 0
    if not draft.spend(draft.starts[place + 1] - draft.starts[place]):
        return 0
    if draft.shapes[place] == GLOBAL:
        if not define_by_function(self, draft, form.origin.name, form.origin.args, root):
            return 0
    elif not form.is_equivalence:
        if not define_by_equation(self, draft, <Linear>form, root):
            return 0
    elif form.condition >> 1 == root:
        lock_inputs(self, form, mirrored(harms) if form.condition & 1 else harms)
    else:
        return 0
    self.is_defined[root], self.defined[place] = True, root
    self.order.push_back(place)
    for i in range(draft.starts[place], draft.starts[place + 1]):
        other = draft.mentions[i]
        self.open_count[other] -= 1
        self.open_places[other] ^= place
        if self.open_count[other] == 1:
            self.ready.push_back(other)
    return 0


cdef bint define_by_equation(Locks self, Draft draft, Linear form, int root) noexcept:
    cdef int i = 0, harms
    while form.terms[i].node != root:
        i += 1
    cdef Wide sign = form.terms[i].coefficient
    if sign != 1 and sign != -1:
        return False
    cdef Range total = draft.range_of(form)
    cdef Wide width = draft.domains.nodes[root].high - draft.domains.nodes[root].low
    # Of its term. A bound that the other terms can pass is a lock too.
    harms = self.harms[root] if sign > 0 else mirrored(self.harms[root])
    if total.least + width < form.constant:
        harms |= RISE
    if total.most - width > form.constant:
        harms |= FALL
    if harms == BOTH:
        return False
    for i in range(<int>form.terms.size()):
        self.harms[form.terms[i].node] |= (
            mirrored(harms) if (form.terms[i].coefficient > 0) ^ (form.terms[i].node == root)
            else harms
        )
    return True


cdef bint define_by_function(
    Locks self, Draft draft, str name, tuple arguments, int root
) except -1:
    result = arguments[RESULTS[name]]
    if type(result) is not Variable:
        return False
    cdef Node* view = draft.domains.resolve((<Variable>result).index)
    inputs = arguments[:2] if RESULTS[name] else arguments[1]
    if view.parent != root or view.scale != 1 or not inputs:
        return False
    cdef Range reach = bounds(draft, inputs[0]), each, allowed = bounds(draft, result)
    cdef bint is_product = name == "int_times", is_maximum = "max" in name
    for operand in inputs[1:]:
        each = bounds(draft, operand)
        if is_product and min(reach.least, each.least) < 0:
            return False
        if is_product:
            reach = Range(reach.least * each.least, reach.most * each.most)
        elif is_maximum:
            reach = Range(max(reach.least, each.least), max(reach.most, each.most))
        else:
            reach = Range(min(reach.least, each.least), min(reach.most, each.most))
    self.harms[root] |= (RISE if reach.most > allowed.most else 0)
    self.harms[root] |= (FALL if reach.least < allowed.least else 0)
    for operand in inputs:
        lock_operand(self, draft, operand, self.harms[root])
    return True
