# cython: boundscheck=False, wraparound=False
"""JSON, piece by piece. As in MiniZinc's, `infinity` is a number.

Scanning relies on the zero byte that ends every `bytes` object, which no token accepts.
"""

cimport cython
from libc.limits cimport LLONG_MAX
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, strlen, strncmp

from fzn_solver.flatzinc.constants cimport Constants
from fzn_solver.flatzinc.symbols cimport Symbols

from fzn_solver.flatzinc.expressions import MAX_NESTING
from fzn_solver.flatzinc.places import check_line_count, error_at

cdef enum:
    # About a millisecond of reading.
    CHECKPOINT_BYTES = 1 << 16
    LONGEST_QUOTE = 40
    # No integer with more digits has 64 bits, and none with as many overflows a `uint64_t`.
    MOST_DIGITS = 19

cdef int DEEPEST = MAX_NESTING


cdef inline bint is_digit(unsigned char byte) noexcept:
    return c'0' <= byte <= c'9'


cdef inline Py_ssize_t skip_digits(const unsigned char* text, Py_ssize_t at) noexcept:
    while is_digit(text[at]):
        at += 1
    return at


cdef inline bint is_ordinary(const unsigned char* text) noexcept:
    """Whether eight bytes are all above the double quote, and none is a backslash."""
    cdef uint64_t word, ones = 0x0101010101010101ULL
    memcpy(&word, text, 8)
    cdef uint64_t other = word ^ ones * c'\\'
    return ((word - ones * c'#') & ~word | (other - ones) & ~other) & ones << 7 == 0


@cython.final
cdef class Scanner:
    """Each method that reads starts before its phrase, and stops just after it."""

    def __init__(self, bytes data not None, checkpoint):
        check_line_count(data)
        self.data = data
        self.text = data
        self.size = len(data)
        self.place = Mark(0, 1)
        self.checkpoint = checkpoint
        self.symbols = Symbols()
        self.constants = Constants()

    cdef inline int peek(self) except -1:
        """The first byte of the next token."""
        cdef const unsigned char* text = self.text
        cdef Py_ssize_t at = self.place.at
        at += text[at] == c' '
        while text[at] <= c' ' and text[at] in b" \n\t\r":
            self.place.line += text[at] == c'\n'
            at += 1
        self.place.at = at
        if at >= self.next_checkpoint:
            self.next_checkpoint = at + CHECKPOINT_BYTES
            if self.checkpoint is not None:
                self.checkpoint()
        return text[at]

    cdef int go_to(self, Mark place) except -1:
        self.next_checkpoint += place.at - self.place.at
        self.place = place
        return 0

    cdef int open(self, char opener, str wanted) except -1:
        """Enter a list or an object."""
        if self.peek() != opener:
            raise self.mismatch(wanted)
        self.place.at += 1
        return 0

    cdef bint has_entry(self, char closer, bint is_first) except -1:
        """Move to the next entry of a list or an object, or else past its end."""
        cdef int first = self.peek()
        if first == closer:
            self.place.at += 1
            return False
        if not is_first:
            if first != c',':
                raise self._syntax_error(f"',' or '{chr(closer)}'")
            self.place.at += 1
            self.peek()
        return True

    cdef int key(self) except -1:
        if self.peek() != c'"':
            raise self._syntax_error("a key in double quotes")
        cdef int symbol = self._recent_key()
        if symbol < 0:
            symbol = self.symbol(None)
        self._pass_colon()
        return symbol

    cdef int symbol(self, str wanted) except -1:
        """Read a string."""
        if self.peek() != c'"':
            raise self.mismatch(wanted)
        cdef Py_ssize_t start = self.place.at
        if self._pass_string():
            return self.symbols.define(self._unescaped(start))
        return self.symbols.intern(self.text + start + 1, self.place.at - start - 2)

    cdef object literal(self):
        """A number, a Boolean or None."""
        cdef int first = self.peek()
        cdef Py_ssize_t start = self.place.at
        cdef Py_ssize_t after_sign = start + (first == c'-' or first == c'+')
        if is_digit(self.text[after_sign]):
            return self._number(after_sign)
        if self._accept_word(b"true", start):
            return True
        if self._accept_word(b"false", start):
            return False
        if self._accept_word(b"infinity", after_sign):
            return -INFINITY if first == c'-' else INFINITY
        if self._accept_word(b"null", start):
            return None
        raise self._syntax_error("a value")

    cdef int skip(self, int depth) except -1:
        """Pass any value."""
        cdef int first = self.peek()
        cdef bint is_first = True
        if first == c'"':
            self._pass_string()
        elif first == c'[':
            self.check_depth(depth)
            self.place.at += 1
            while self.has_entry(c']', is_first):
                self.skip(depth + 1)
                is_first = False
        elif first == c'{':
            self.check_depth(depth)
            self.place.at += 1
            while self.has_entry(c'}', is_first):
                self.key()
                # An annotation and its list of arguments are one level.
                self.skip(depth + (self.peek() != c'['))
                is_first = False
        else:
            self.literal()
        return 0

    cdef int check_depth(self, int depth) except -1:
        if depth > DEEPEST:
            raise self.error(f"values are nested more than {MAX_NESTING} deep", self.place.at)
        return 0

    cdef int expect_end(self) except -1:
        self.peek()
        if self.place.at < self.size:
            raise self._syntax_error("the end of the file")
        return 0

    cdef str glimpse(self):
        """A few words for the next value, which stays unread."""
        cdef int first = self.peek()
        cdef Mark start = self.place
        cdef Py_ssize_t count = 0
        if first == c'{':
            return "an object"
        if first == c'[':
            self.place.at += 1
            while self.has_entry(c']', count == 0):
                self.skip(0)
                count += 1
            words = f"a list of length {count}"
        else:
            self.skip(0)
            quote = self.data[start.at:min(self.place.at, start.at + LONGEST_QUOTE)]
            words = quote.decode("utf-8", "replace")
        self.go_to(start)
        return words

    cdef object mismatch(self, str wanted):
        """The error for a next value that is not what FlatZinc has here."""
        found = self.glimpse()
        return self.error(f"expected {wanted}, found {found}", self.place.at)

    cdef object error(self, str message, Py_ssize_t position):
        return error_at(self.data, position, message)

    cdef inline bint _pass_string(self) except -1:
        """Say whether it has an escape. MiniZinc leaves most control characters as they are."""
        cdef const unsigned char* text = self.text
        cdef Py_ssize_t at = self.place.at + 1
        cdef bint has_escape = False
        while at + 8 <= self.size and is_ordinary(text + at):
            at += 8
        while True:
            while text[at] > c'"' and text[at] != c'\\':
                at += 1
            if text[at] == c'"':
                self.place.at = at + 1
                return has_escape
            if text[at] == c'\\':
                has_escape = True
                at += 1
            if at >= self.size or text[at] == c'\n':
                raise self.error("bad JSON: this string does not end on its line", self.place.at)
            at += 1

    cdef inline int _recent_key(self) except -2:
        """Most keys are a few short words, which need no hashing. -1, unread, for the others."""
        cdef const unsigned char* word = self.text + self.place.at + 1
        cdef uint64_t packed = 0
        cdef Py_ssize_t length = 0
        while length < 8 and c'a' <= word[length] <= c'z':
            packed = packed << 8 | word[length]
            length += 1
        if length == 0 or word[length] != c'"':
            return -1
        cdef size_t slot = packed * 0x9E3779B97F4A7C15ULL >> 56
        if self.recent_words[slot] != packed:
            self.recent_symbols[slot] = self.symbols.intern(word, length)
            self.recent_words[slot] = packed
        self.place.at += length + 2
        return self.recent_symbols[slot]

    cdef inline int _pass_colon(self) except -1:
        if self.peek() != c':':
            raise self._syntax_error("':'")
        self.place.at += 1
        return 0

    cdef bytes _unescaped(self, Py_ssize_t start):
        import json

        quoted = self.data[start:self.place.at].decode("utf-8", "replace")
        try:
            return json.loads(quoted, strict=False).encode("utf-8", "replace")
        except ValueError:
            raise self.error("bad JSON: this string has an invalid escape", start) from None

    cdef inline bint _accept_word(self, const char* word, Py_ssize_t start) noexcept:
        cdef size_t length = strlen(word)
        if strncmp(<const char*>self.text + start, word, length) != 0:
            return False
        self.place.at = start + length
        return True

    cdef inline object _number(self, Py_ssize_t digits):
        cdef const unsigned char* text = self.text
        cdef Py_ssize_t start = self.place.at, at = digits, end, exponent
        cdef uint64_t magnitude = 0
        while is_digit(text[at]):
            magnitude = magnitude * 10 + (text[at] - c'0')
            at += 1
        end = skip_digits(text, at + 1) if text[at] == c'.' and is_digit(text[at + 1]) else at
        if text[end] == c'e' or text[end] == c'E':
            exponent = end + 1 + (text[end + 1] == c'-' or text[end + 1] == c'+')
            if is_digit(text[exponent]):
                end = skip_digits(text, exponent)
        self.place.at = end
        if end > at:
            return float(self.data[start:end])
        if at - digits > MOST_DIGITS or magnitude > <uint64_t>LLONG_MAX:
            raise self.error(
                f"this integer does not fit in 64 bits: the limit is {LLONG_MAX} either side "
                "of zero",
                start,
            )
        if text[start] == c'-':
            return self.constants.integer(-<long long>magnitude)
        return self.constants.integer(magnitude)

    cdef object _syntax_error(self, str wanted):
        cdef Py_ssize_t at = self.place.at
        rest = self.data[at:at + 4].decode("utf-8", "replace")
        found = repr(rest[0]) if rest else "the end of the file"
        return self.error(f"bad JSON: expected {wanted}, but found {found}", at)
