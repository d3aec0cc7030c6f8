cimport cython

from fzn_solver.flatzinc.symbols cimport Symbols


# Keywords come first, in the order of KEYWORDS: a keyword's symbol is its token.
cdef enum Token:
    T_ARRAY, T_BOOL, T_CONSTRAINT, T_FALSE, T_FLOAT, T_INFINITY, T_INT, T_MAXIMIZE, T_MINIMIZE
    T_OF, T_PREDICATE, T_SATISFY, T_SET, T_SOLVE, T_TRUE, T_UNION, T_VAR
    T_NAME, T_INTEGER, T_DECIMAL, T_STRING
    T_OPEN_PAREN, T_CLOSE_PAREN, T_OPEN_BRACKET, T_CLOSE_BRACKET, T_OPEN_BRACE, T_CLOSE_BRACE
    T_COMMA, T_SEMICOLON, T_COLON, T_DOUBLE_COLON, T_DOTS, T_EQUALS
    T_END, T_INVALID


@cython.final
cdef class Lexer:
    # The current token, its extent in the data, and its line.
    cdef Token token
    cdef Py_ssize_t start
    cdef Py_ssize_t end
    cdef int line
    # The value of a T_INTEGER, or the sign of a T_INFINITY.
    cdef long long integer
    # The number of a T_NAME among the symbols.
    cdef int symbol
    cdef Symbols symbols

    cdef bytes data
    cdef const unsigned char* text
    cdef Py_ssize_t size
    cdef object checkpoint
    cdef Py_ssize_t next_checkpoint
    cdef unsigned char[256] is_name_byte

    cdef int advance(self) except -1
    cdef str token_text(self)
    cdef object error(self, str message, Py_ssize_t position)
    cdef object syntax_error(self, Py_ssize_t item_start)

    cdef Py_ssize_t _skip_blanks(self) noexcept
    cdef Token _scan_number(self) except T_END
    cdef Token _scan_signed_infinity(self) noexcept
    cdef Token _scan_string(self) noexcept
    cdef Token _scan_quoted_name(self) except T_END
    cdef Token _scan_punctuation(self) noexcept
    cdef str _abridge(self, Py_ssize_t start, Py_ssize_t end)
