cimport cython

from fzn_solver.flatzinc.constants cimport Constants
from fzn_solver.flatzinc.lexer cimport Lexer, Token


@cython.final
cdef class Expressions:
    cdef Lexer lexer
    cdef Constants constants
    # Where the item being read begins: syntax errors are worded from there.
    cdef Py_ssize_t item_start

    cdef list meanings
    cdef list scratch
    cdef object last_low, last_high, last_range

    cdef object syntax_error(self)
    cdef bint accept(self, Token token) except -1
    cdef int expect(self, Token token) except -1
    cdef bint has_entry(self, Token closer, bint is_first) except -1
    cdef int name(self) except -1
    cdef long long integer(self) except? -1
    cdef int declare(self, int symbol, meaning, Py_ssize_t position) except -1

    cdef object value(self)
    cdef object scalar(self)
    cdef object domain(self)
    cdef tuple arguments(self, int depth)
    cdef int skip_arguments(self, int depth) except -1

    cdef object _about(self, int symbol, str complaint, Py_ssize_t position)
    cdef object _meaning(self, int symbol)
    cdef object _reference(self, int symbol, Py_ssize_t position)
    cdef object _number(self)
    cdef object _range_from(self, low, Py_ssize_t position)
    cdef object _set(self)
    cdef object _union_with(self, first)
    cdef object _piece(self)
    cdef list _terms(self, Token closer, int depth)
    cdef object _term(self, int depth)
    cdef int _skip_terms(self, Token closer, int depth) except -1
    cdef int _skip_term(self, int depth) except -1
    cdef bint _skip_piece(self, bint may_be_number) except -1
    cdef int _check_depth(self, int depth) except -1
