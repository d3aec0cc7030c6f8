cimport cython
from libc.stdint cimport uint64_t

from fzn_solver.flatzinc.constants cimport Constants
from fzn_solver.flatzinc.symbols cimport Symbols


# A place to come back to.
cdef struct Mark:
    Py_ssize_t at
    int line


@cython.final
cdef class Scanner:
    # After `peek`, the start of the next token.
    cdef Mark place
    cdef Symbols symbols
    cdef Constants constants
    cdef object checkpoint

    cdef bytes data
    cdef const unsigned char* text
    cdef Py_ssize_t size
    cdef Py_ssize_t next_checkpoint
    cdef uint64_t[256] recent_words
    cdef int[256] recent_symbols

    cdef int peek(self) except -1
    cdef int go_to(self, Mark place) except -1
    cdef int open(self, char opener, str wanted) except -1
    cdef bint has_entry(self, char closer, bint is_first) except -1
    cdef int key(self) except -1
    cdef int symbol(self, str wanted) except -1
    cdef object literal(self)
    cdef int skip(self, int depth) except -1
    cdef int check_depth(self, int depth) except -1
    cdef int expect_end(self) except -1
    cdef str glimpse(self)
    cdef object mismatch(self, str wanted)
    cdef object error(self, str message, Py_ssize_t position)

    cdef bint _pass_string(self) except -1
    cdef int _recent_key(self) except -2
    cdef int _pass_colon(self) except -1
    cdef bytes _unescaped(self, Py_ssize_t start)
    cdef bint _accept_word(self, const char* word, Py_ssize_t start) noexcept
    cdef object _number(self, Py_ssize_t digits)
    cdef object _syntax_error(self, str wanted)
