cimport cython

from fzn_solver.engine.base cimport Flag, Wide, vector

cdef enum RowKind:
    LINEAR
    DISJUNCTION
    MEMBERSHIP
    GLOBAL

# A form, as `forms.pxd` describes it. It has `size` operands from `first`: roots for a sum
# or a membership, and propositions for a disjunction.
cdef struct Row:
    long first
    long first_number  # in `numbers`: a sum's constant, and then its coefficients
    int size
    int condition
    int source  # its place among the FlatZinc's constraints
    unsigned char kind
    unsigned char comparison
    Flag is_equivalence
    Flag is_domain_consistent


@cython.final
cdef class Rows:
    cdef vector[Row] rows
    cdef vector[int] operands
    cdef vector[Wide] numbers
    cdef dict sets  # by the place of a membership's row
    cdef readonly dict globals  # by the place of its row
