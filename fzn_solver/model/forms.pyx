"""The three normal forms of the linear, Boolean and set builtins, each under a condition.

A `Linear` compares a sum with a constant, a `Disjunction` wants one of its propositions, and a
`Membership` puts a variable in a set. Any other constraint is carried by a bare `Form`.
"""

cimport cython
from libc.math cimport fabs
from libcpp.algorithm cimport sort

from fzn_solver.engine.base cimport Value
from fzn_solver.flatzinc.items cimport Variable
from fzn_solver.model.domains cimport Node, wide_floor_div

from fzn_solver.errors import InputError

cdef double LARGEST_SUM = 2.0 ** 124


@cython.no_gc
cdef class Form:
    def __init__(self, Constraint origin):
        self.origin = origin


@cython.final
@cython.no_gc
cdef class Linear(Form):
    cdef int add(self, object coefficient, object operand) except -1:
        cdef Term term
        term.coefficient = <Value>coefficient
        if type(operand) is Variable:
            term.node = (<Variable>operand).index
            self.terms.push_back(term)
        else:
            self.constant -= term.coefficient * <Value>operand
            check_magnitude(<double>self.constant)
        return 0

    cdef int normalise(self, ModelDomains domains) except -1:
        """Leave distinct open roots, in order, with coefficients that share no factor."""
        cdef int i, kept = 0
        cdef Term term
        cdef Node* view
        cdef Node* root
        cdef double magnitude = fabs(<double>self.constant)
        for i in range(<int>self.terms.size()):
            term = self.terms[i]
            view = domains.resolve(term.node)
            root = &domains.nodes[view.parent]
            magnitude += fabs(<double>term.coefficient) * (
                fabs(<double>view.scale) * max(-root.low, root.high) + fabs(<double>view.offset)
            )
            check_magnitude(magnitude)
            self.constant -= term.coefficient * view.offset
            term.coefficient *= view.scale
            term.node = view.parent
            if root.low >= root.high:
                self.constant -= term.coefficient * root.low
            else:
                self.terms[kept] = term
                kept += 1
        self.terms.resize(kept)
        combine_terms(self.terms)
        divide_by_common_factor(self)
        return 0

    cdef void negate(self) noexcept:
        if self.comparison == LESS_EQUAL:
            self.flip_signs()
            self.constant -= 1
        else:
            self.comparison = DIFFERENT if self.comparison == EQUAL_TO else EQUAL_TO

    cdef void flip_signs(self) noexcept:
        cdef int i
        for i in range(<int>self.terms.size()):
            self.terms[i].coefficient = -self.terms[i].coefficient
        self.constant = -self.constant


@cython.final
@cython.no_gc
cdef class Disjunction(Form):
    pass


@cython.final
@cython.no_gc
cdef class Membership(Form):
    pass


cdef inline int check_magnitude(double magnitude) except -1:
    if fabs(magnitude) > LARGEST_SUM:
        raise InputError("its sum would overflow even 128-bit arithmetic")
    return 0


cdef bint has_earlier_node(const Term& a, const Term& b) noexcept nogil:
    return a.node < b.node


cdef void combine_terms(vector[Term]& terms) noexcept:
    cdef int i, kept = 0
    sort(terms.data(), terms.data() + terms.size(), has_earlier_node)
    for i in range(<int>terms.size()):
        if kept and terms[kept - 1].node == terms[i].node:
            terms[kept - 1].coefficient += terms[i].coefficient
        else:
            terms[kept] = terms[i]
            kept += 1
        if terms[kept - 1].coefficient == 0:
            kept -= 1
    terms.resize(kept)


cdef void divide_by_common_factor(Linear form) noexcept:
    cdef Wide factor = 0, other
    cdef int i
    for i in range(<int>form.terms.size()):
        other = max(form.terms[i].coefficient, -form.terms[i].coefficient)
        if other == 1:
            return
        while other:
            factor, other = other, factor % other
    if factor <= 1:
        return
    if form.comparison != LESS_EQUAL and form.constant % factor:
        form.terms.clear()
        form.constant = 1
        return
    for i in range(<int>form.terms.size()):
        form.terms[i].coefficient //= factor
    form.constant = wide_floor_div(form.constant, factor)
