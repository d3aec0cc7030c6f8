cimport cython

from fzn_solver.engine.base cimport Value, Wide, vector

# A model variable, by its index. It equals `scale * parent + offset`; a root is its own parent,
# and only a root's bounds are kept up to date.
cdef struct Node:
    Value low
    Value high
    Value scale
    Value offset
    long changed_at
    int parent
    bint has_holes  # for a root

# A *proposition* is `2 * node` for "this Boolean is true", and one more for its negation.


@cython.final
cdef class ModelDomains:
    cdef vector[Node] nodes
    cdef list holey  # by node: an IntSet that its domain lies in, or None if it has no holes
    cdef readonly int true_proposition
    cdef public bint is_contradictory
    cdef readonly bint has_unbounded
    cdef readonly list open_sides
    cdef readonly long clock  # advances with every change

    cdef Node* resolve(self, int node) noexcept nogil
    cdef int proposition(self, object operand) except -1
    cdef int canonical(self, int proposition) noexcept nogil
    cdef bint contains(self, int root, Wide value) except -1
    cdef object domain(self, int root)
    cdef object preimage(self, int node, object values)
    cdef int narrow(self, int root, Wide low, Wide high) except -1
    cdef int restrict(self, int root, object values) except -1
    cdef int assume(self, int proposition) except -1
    cdef bint link(self, int root, Wide scale, int parent, Wide offset) except -1
    cdef int merge(self, int proposition, int other) except -1

    cdef inline bint is_fixed(self, int root) noexcept nogil:
        return self.nodes[root].low >= self.nodes[root].high

    cdef inline bint is_boolean(self, int root) noexcept nogil:
        return self.nodes[root].low == 0 and self.nodes[root].high == 1


cdef inline Wide wide_floor_div(Wide a, Wide b) noexcept nogil:
    if b == 1:
        return a
    return a // b - (a % b != 0 and (a < 0) != (b < 0))


cdef inline Wide wide_ceil_div(Wide a, Wide b) noexcept nogil:
    return -wide_floor_div(-a, b)
