# cython: boundscheck=False, wraparound=False
"""The tokens of `grammar.lark`, one at a time and without Python objects.

Scanning relies on the zero byte that ends every `bytes` object, which no token accepts.
"""

cimport cython
from libc.limits cimport LLONG_MAX
from libc.stdint cimport uint64_t
from libc.string cimport memchr, strncmp
from libcpp.vector cimport vector

from fzn_solver.flatzinc.symbols cimport Spelling, Symbols

from fzn_solver.flatzinc.places import check_line_count, error_at

cdef tuple KEYWORDS = (
    b"array", b"bool", b"constraint", b"false", b"float", b"infinity", b"int", b"maximize",
    b"minimize", b"of", b"predicate", b"satisfy", b"set", b"solve", b"true", b"union", b"var",
)
cdef bytes NAME_BYTES = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"

cdef enum:
    # About a millisecond of reading.
    CHECKPOINT_BYTES = 1 << 16
    NOT_A_DIGIT = 99


cdef inline bint is_digit(unsigned char byte) noexcept:
    return c'0' <= byte <= c'9'


cdef inline unsigned int digit_value(unsigned char byte) noexcept:
    if is_digit(byte):
        return byte - c'0'
    byte |= 0x20
    return byte - c'a' + 10 if c'a' <= byte <= c'f' else NOT_A_DIGIT


cdef inline Py_ssize_t skip_digits(const unsigned char* text, Py_ssize_t at) noexcept:
    while is_digit(text[at]):
        at += 1
    return at


cdef inline Py_ssize_t skip_decimal_tail(const unsigned char* text, Py_ssize_t at) noexcept:
    """Pass a fraction and an exponent, where they follow. `1..5` has neither."""
    cdef Py_ssize_t exponent
    if text[at] == c'.' and is_digit(text[at + 1]):
        at = skip_digits(text, at + 1)
    if text[at] == c'e' or text[at] == c'E':
        exponent = at + 1 + (text[at + 1] == c'-' or text[at + 1] == c'+')
        if is_digit(text[exponent]):
            return skip_digits(text, exponent)
    return at


@cython.final
cdef class Lexer:
    def __init__(self, bytes data not None, checkpoint):
        cdef unsigned char byte
        check_line_count(data)
        self.data = data
        self.text = data
        self.size = len(data)
        self.line = 1
        self.checkpoint = checkpoint
        for byte in NAME_BYTES:
            self.is_name_byte[byte] = True
        self.symbols = Symbols()
        for keyword in KEYWORDS:
            self.symbols.define(keyword)

    cdef int advance(self) except -1:
        """Move to the next token."""
        cdef const unsigned char* text = self.text
        cdef Py_ssize_t at = self._skip_blanks()
        cdef unsigned char first = text[at]
        self.start = at
        if at >= self.next_checkpoint:
            self.next_checkpoint = at + CHECKPOINT_BYTES
            if self.checkpoint is not None:
                self.checkpoint()
        if is_digit(first):
            self.token = self._scan_number()
        elif self.is_name_byte[first]:
            while self.is_name_byte[text[at]]:
                at += 1
            self.end = at
            self.symbol = self.symbols.intern(text + self.start, at - self.start)
            self.token = <Token>self.symbol if self.symbol < T_NAME else T_NAME
            self.integer = 1
        elif first == c'-' or first == c'+':
            if is_digit(text[at + 1]):
                self.token = self._scan_number()
            else:
                self.token = self._scan_signed_infinity()
        elif first == c'"':
            self.token = self._scan_string()
        elif first == c"'":
            self.token = self._scan_quoted_name()
        else:
            self.token = self._scan_punctuation()
        return 0

    cdef str token_text(self):
        return self.data[self.start:self.end].decode("utf-8", "replace")

    cdef object error(self, str message, Py_ssize_t position):
        """An `InputError` placed at a byte of the data."""
        return error_at(self.data, position, message)

    cdef object syntax_error(self, Py_ssize_t item_start):
        """The error for a current token that cannot continue the item at `item_start`."""
        from fzn_solver.flatzinc.syntax import word_syntax_error

        cdef Py_ssize_t position = self.start
        found = self.token_text()
        if self.token == T_INVALID:
            found = self.data[position:position + 4].decode("utf-8", "replace")[0]
        return self.error(word_syntax_error(self._abridge(item_start, position), found), position)

    cdef str _abridge(self, Py_ssize_t start, Py_ssize_t end):
        """The tokens of a stretch, with each list cut to its last entry, so that lark is quick."""
        cdef vector[Spelling] kept
        cdef vector[size_t] list_starts
        cdef Spelling word
        self.end = self.next_checkpoint = start
        self.advance()
        while self.start < end:
            if self.token == T_COMMA and not list_starts.empty():
                kept.resize(list_starts.back())
            else:
                kept.push_back(Spelling(self.text + self.start, self.end - self.start))
            if self.token in (T_OPEN_PAREN, T_OPEN_BRACKET, T_OPEN_BRACE):
                list_starts.push_back(kept.size())
            elif self.token in (T_CLOSE_PAREN, T_CLOSE_BRACKET, T_CLOSE_BRACE):
                if not list_starts.empty():
                    list_starts.pop_back()
            self.advance()
        return b" ".join([word.text[:word.length] for word in kept]).decode("utf-8", "replace")

    cdef inline Py_ssize_t _skip_blanks(self) noexcept:
        cdef const unsigned char* text = self.text
        cdef const unsigned char* newline
        cdef Py_ssize_t at = self.end
        while text[at] <= c'%':
            if text[at] == c'%':
                newline = <const unsigned char*>memchr(text + at, c'\n', self.size - at)
                at = self.size if newline == NULL else newline - text
            elif text[at] == c'\n':
                self.line += 1
                at += 1
            elif text[at] in b" \t\r\f":
                at += 1
            else:
                break
        return at

    cdef inline Token _scan_number(self) except T_END:
        cdef const unsigned char* text = self.text
        cdef Py_ssize_t at = self.start + (not is_digit(text[self.start]))
        cdef unsigned int base = 10, digit
        cdef uint64_t magnitude = 0
        cdef bint overflows = False
        if text[at] == c'0' and text[at + 1] == c'x' and digit_value(text[at + 2]) < 16:
            base, at = 16, at + 2
        elif text[at] == c'0' and text[at + 1] == c'o' and digit_value(text[at + 2]) < 8:
            base, at = 8, at + 2
        digit = digit_value(text[at])
        while digit < base:
            # The first test spares all ordinary numbers the division.
            if magnitude >> 58 and magnitude > (<uint64_t>LLONG_MAX - digit) // base:
                overflows = True
            magnitude = magnitude * base + digit
            at += 1
            digit = digit_value(text[at])
        self.end = skip_decimal_tail(text, at) if base == 10 else at
        if self.end > at:
            return T_DECIMAL
        if overflows:
            raise self.error(
                f"this integer is beyond 64 bits: the limit is {LLONG_MAX} either side of zero",
                self.start,
            )
        self.integer = -<long long>magnitude if text[self.start] == c'-' else <long long>magnitude
        return T_INTEGER

    cdef Token _scan_signed_infinity(self) noexcept:
        cdef const unsigned char* word = self.text + self.start + 1
        self.end = self.start + 1
        if strncmp(<const char*>word, b"infinity", 8) != 0 or self.is_name_byte[word[8]]:
            return T_INVALID
        self.end += 8
        self.integer = -1 if self.text[self.start] == c'-' else 1
        return T_INFINITY

    cdef Token _scan_string(self) noexcept:
        cdef Py_ssize_t at = self.start + 1
        cdef bint is_escaped = False
        self.end = at
        while at < self.size and self.text[at] != c'\n':
            if self.text[at] == c'"' and not is_escaped:
                self.end = at + 1
                return T_STRING
            is_escaped = self.text[at] == c'\\' and not is_escaped
            at += 1
        return T_INVALID

    cdef Token _scan_quoted_name(self) except T_END:
        """The quotes stay in the name, so that a solution prints it as MiniZinc reads it."""
        cdef Py_ssize_t at = self.start + 1
        self.end = at
        while self.text[at] not in b"'\n\r\0":
            at += 1
        if self.text[at] != c"'" or at == self.end:
            return T_INVALID
        self.end = at + 1
        self.symbol = self.symbols.intern(self.text + self.start, self.end - self.start)
        return T_NAME

    cdef inline Token _scan_punctuation(self) noexcept:
        cdef unsigned char first = self.text[self.start]
        self.end = self.start + 1
        if first == c',':
            return T_COMMA
        elif first == c';':
            return T_SEMICOLON
        elif first == c'(':
            return T_OPEN_PAREN
        elif first == c')':
            return T_CLOSE_PAREN
        elif first == c'[':
            return T_OPEN_BRACKET
        elif first == c']':
            return T_CLOSE_BRACKET
        elif first == c'{':
            return T_OPEN_BRACE
        elif first == c'}':
            return T_CLOSE_BRACE
        elif first == c'=':
            return T_EQUALS
        if (first == c':' or first == c'.') and self.text[self.end] == first:
            self.end += 1
            return T_DOUBLE_COLON if first == c':' else T_DOTS
        if self.start == self.size:
            self.end = self.size
            return T_END
        return T_COLON if first == c':' else T_INVALID
