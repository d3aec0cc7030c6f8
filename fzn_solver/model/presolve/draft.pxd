cimport cython

from fzn_solver.engine.base cimport Wide, vector
from fzn_solver.model.domains cimport ModelDomains
from fzn_solver.model.forms cimport Form, Linear

cdef enum Shape:
    DROPPED
    OPAQUE  # no rule looks into it: it is not yet simplified, or its numbers are huge
    SUM  # over distinct open roots
    CLAUSE  # likewise
    SET
    GLOBAL

cdef enum:
    NOWHERE = -1
    LONG_ARRAY = 64

# What the forms make of a root.
cdef struct Usage:
    int count
    int definition  # the place of a form that has it as its condition, or NOWHERE
    int places  # the exclusive or of the places that mention it
    unsigned char is_kept  # printed, searched or optimised
    unsigned char is_shared  # in a long array, whose later uses are not counted

cdef struct Range:
    Wide least
    Wide most


@cython.final
cdef class Draft:
    cdef readonly list forms
    cdef readonly ModelDomains domains
    cdef readonly list variables
    cdef readonly list sources
    cdef readonly dict counts
    cdef readonly object known
    cdef int gain  # the root to maximise, twice, plus 1 for its negation; or NOWHERE
    cdef readonly bint has_changed
    cdef readonly long binary_clauses, disequalities, conditional_sums, inequalities, equations
    cdef list kept
    cdef object objective
    cdef bint is_minimising
    cdef object checkpoint
    cdef long steps, steps_left, until_checkpoint

    cdef vector[unsigned char] shapes  # by place
    cdef vector[int] starts  # by place, in `mentions`
    cdef vector[int] mentions  # open roots
    cdef vector[Usage] usage  # by root

    cdef int drop(self, int place) except -1
    cdef int put(self, int place, Form form) except -1
    cdef int add(self, int place, Form form) except -1
    cdef int note(self, str rule) except -1
    cdef bint spend(self, long steps) except -1
    cdef Range range_of(self, Linear form) noexcept
    cdef bint read_binary_clause(self, int place, int* propositions) noexcept

    cdef inline bint is_hard(self, Form form) noexcept:
        return form.condition == self.domains.true_proposition

    cdef inline bint is_private(self, int root, int count) noexcept:
        """Whether it has so many uses, and nobody wants its value."""
        cdef Usage* usage = &self.usage[root]
        return usage.count == count and not usage.is_kept and not usage.is_shared


cdef Form new_global(str name, tuple arguments, int line)
