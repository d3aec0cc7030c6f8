# cython: boundscheck=False, wraparound=False
"""The values and annotation terms of `grammar.lark`, with names replaced by what they mean."""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from fzn_solver.flatzinc.constants cimport Constants
from fzn_solver.flatzinc.lexer cimport (
    T_CLOSE_BRACE,
    T_CLOSE_BRACKET,
    T_CLOSE_PAREN,
    T_COMMA,
    T_DECIMAL,
    T_DOTS,
    T_FALSE,
    T_INFINITY,
    T_INTEGER,
    T_NAME,
    T_OPEN_BRACE,
    T_OPEN_BRACKET,
    T_OPEN_PAREN,
    T_STRING,
    T_TRUE,
    T_UNION,
    Lexer,
    Token,
)

from fzn_solver.flatzinc.intset import INFINITY
from fzn_solver.flatzinc.model import Annotation, FloatSet

cdef enum:
    DEEPEST = 200
    LONGEST = 100_000_000

MAX_NESTING = DEEPEST
MAX_ARRAY = LONGEST
LONG_ARRAY = f"an array is longer than the limit of {MAX_ARRAY} elements"


cdef str unescape(str quoted):
    return "\\".join([
        piece.replace("\\n", "\n").replace("\\t", "\t").replace('\\"', '"')
        for piece in quoted[1:len(quoted) - 1].split("\\\\")
    ])


@cython.final
cdef class Expressions:
    """Each method starts at the first token of its phrase and stops at the one after it."""

    def __init__(self, Lexer lexer not None):
        self.lexer = lexer
        self.meanings = []
        self.scratch = []
        self.constants = Constants()

    cdef object syntax_error(self):
        return self.lexer.syntax_error(self.item_start)

    cdef inline bint accept(self, Token token) except -1:
        if self.lexer.token != token:
            return False
        self.lexer.advance()
        return True

    cdef inline int expect(self, Token token) except -1:
        if self.lexer.token != token:
            raise self.syntax_error()
        return self.lexer.advance()

    cdef inline bint has_entry(self, Token closer, bint is_first) except -1:
        """Move to the next entry of a list, or else past the list's end."""
        if is_first or self.accept(T_COMMA):
            return not self.accept(closer)
        self.expect(closer)
        return False

    cdef inline int name(self) except -1:
        cdef int symbol = self.lexer.symbol
        self.expect(T_NAME)
        return symbol

    cdef long long integer(self) except? -1:
        cdef long long value = self.lexer.integer
        self.expect(T_INTEGER)
        return value

    cdef int declare(self, int symbol, meaning, Py_ssize_t position) except -1:
        if self._meaning(symbol) is not None:
            raise self._about(symbol, "is declared twice", position)
        while len(self.meanings) <= symbol:
            self.meanings.append(None)
        self.meanings[symbol] = meaning
        return 0

    cdef object value(self):
        """A scalar, or an array as a list."""
        cdef Py_ssize_t count = 0, position
        if not self.accept(T_OPEN_BRACKET):
            return self.scalar()
        while self.has_entry(T_CLOSE_BRACKET, count == 0):
            position = self.lexer.start
            element = self.scalar()
            if type(element) is list:
                raise self.lexer.error("an array cannot hold an array", position)
            if count < len(self.scratch):
                self.scratch[count] = element
            elif count < LONGEST:
                self.scratch.append(element)
            else:
                raise self.lexer.error(LONG_ARRAY, position)
            count += 1
        # A slice has no spare capacity, unlike a list grown by appending.
        return self.scratch[:count]

    cdef object scalar(self):
        """A literal, or the meaning of a name, which may be an array."""
        cdef Token token = self.lexer.token
        cdef Py_ssize_t position = self.lexer.start
        if token == T_NAME:
            return self._reference(self.name(), position)
        if token == T_TRUE or token == T_FALSE:
            self.lexer.advance()
            return token == T_TRUE
        if token == T_OPEN_BRACE:
            return self._union_with(self._set())
        number = self._number()
        if self.lexer.token == T_DOTS or token == T_INFINITY:
            return self._union_with(self._range_from(number, position))
        return number

    cdef object domain(self):
        return self._union_with(self._piece())

    cdef object _union_with(self, first):
        """MiniZinc writes a set that has both a hole and an infinite end as a union."""
        if self.lexer.token != T_UNION:
            return first
        cdef list ranges = list(first.ranges)
        cdef bint has_floats = type(first) is FloatSet
        while self.accept(T_UNION):
            piece = self._piece()
            has_floats |= type(piece) is FloatSet
            ranges.extend(piece.ranges)
        return FloatSet(ranges) if has_floats else self.constants.union_of(ranges)

    cdef object _piece(self):
        cdef Py_ssize_t position = self.lexer.start
        if self.lexer.token == T_OPEN_BRACE:
            return self._set()
        return self._range_from(self._number(), position)

    cdef tuple arguments(self, int depth):
        """The arguments of an annotation, if it has any."""
        return tuple(self._terms(T_CLOSE_PAREN, depth)) if self.accept(T_OPEN_PAREN) else ()

    cdef int skip_arguments(self, int depth) except -1:
        """As `arguments`, but build nothing and look no name up."""
        return self._skip_terms(T_CLOSE_PAREN, depth) if self.accept(T_OPEN_PAREN) else 0

    cdef object _about(self, int symbol, str complaint, Py_ssize_t position):
        return self.lexer.error(f"'{self.lexer.symbols.spelling(symbol)}' {complaint}", position)

    cdef inline object _meaning(self, int symbol):
        return self.meanings[symbol] if symbol < len(self.meanings) else None

    cdef inline object _reference(self, int symbol, Py_ssize_t position):
        cdef long long index
        meaning = self._meaning(symbol)
        if meaning is None:
            raise self._about(symbol, "is not declared", position)
        if not self.accept(T_OPEN_BRACKET):
            return meaning
        index = self.integer()
        self.expect(T_CLOSE_BRACKET)
        if type(meaning) is not list:
            raise self._about(symbol, "is not an array", position)
        if not 1 <= index <= len(meaning):
            raise self.lexer.error(
                f"index {index} is outside '{self.lexer.symbols.spelling(symbol)}', "
                f"whose indices are 1..{len(meaning)}",
                position,
            )
        return meaning[index - 1]

    cdef inline object _number(self):
        if self.lexer.token == T_INTEGER:
            number = self.constants.integer(self.lexer.integer)
        elif self.lexer.token == T_DECIMAL:
            number = float(self.lexer.token_text())
        elif self.lexer.token == T_INFINITY:
            number = INFINITY * self.lexer.integer
        else:
            raise self.syntax_error()
        self.lexer.advance()
        return number

    cdef object _range_from(self, low, Py_ssize_t position):
        self.expect(T_DOTS)
        high = self._number()
        if low is self.last_low and high is self.last_high:
            return self.last_range
        if type(low) is float or type(high) is float:
            return FloatSet([(low, high)])
        is_empty = low > high or low == INFINITY or high == -INFINITY
        self.last_range = self.constants.set_of(() if is_empty else ((low, high),))
        self.last_low, self.last_high = low, high
        return self.last_range

    cdef object _set(self):
        cdef vector[long long] members
        cdef size_t first = 0, i
        cdef list ranges = [], floats = []
        self.expect(T_OPEN_BRACE)
        while self.has_entry(T_CLOSE_BRACE, members.empty() and not floats):
            if self.lexer.token == T_DECIMAL:
                floats.append(self._number())
            else:
                members.push_back(self.integer())
        if floats:
            floats.extend(members)
            return FloatSet([(member, member) for member in sorted(floats)])
        with nogil:
            sort(members.begin(), members.end())
        for i in range(members.size()):
            if i + 1 == members.size() or members[i + 1] - 1 > members[i]:
                low = self.constants.integer(members[first])
                ranges.append((low, self.constants.integer(members[i])))
                first = i + 1
                if len(ranges) % 16384 == 0 and self.lexer.checkpoint is not None:
                    self.lexer.checkpoint()
        return self.constants.set_of(tuple(ranges))

    cdef list _terms(self, Token closer, int depth):
        cdef list terms = []
        self._check_depth(depth)
        while self.has_entry(closer, not terms):
            if len(terms) == LONGEST:
                raise self.lexer.error(LONG_ARRAY, self.lexer.start)
            terms.append(self._term(depth + 1))
        return terms

    cdef object _term(self, int depth):
        cdef Py_ssize_t position = self.lexer.start
        cdef int symbol
        if self.accept(T_OPEN_BRACKET):
            return self._terms(T_CLOSE_BRACKET, depth)
        if self.lexer.token == T_STRING:
            text = unescape(self.lexer.token_text())
            self.lexer.advance()
            return text
        if self.lexer.token != T_NAME:
            return self.scalar()
        symbol = self.name()
        if self.lexer.token == T_OPEN_PAREN or (
            self.lexer.token != T_OPEN_BRACKET and self._meaning(symbol) is None
        ):
            return Annotation(self.lexer.symbols.spelling(symbol), self.arguments(depth))
        return self._reference(symbol, position)

    cdef int _skip_terms(self, Token closer, int depth) except -1:
        cdef bint is_first = True
        self._check_depth(depth)
        while self.has_entry(closer, is_first):
            self._skip_term(depth + 1)
            is_first = False
        return 0

    cdef int _skip_term(self, int depth) except -1:
        if self.accept(T_NAME):
            if not self.accept(T_OPEN_BRACKET):
                return self.skip_arguments(depth)
            self.expect(T_INTEGER)
            self.expect(T_CLOSE_BRACKET)
        elif self.accept(T_OPEN_BRACKET):
            self._skip_terms(T_CLOSE_BRACKET, depth)
        elif self.lexer.token in (T_STRING, T_TRUE, T_FALSE):
            self.lexer.advance()
        elif self._skip_piece(True):
            while self.accept(T_UNION):
                self._skip_piece(False)
        return 0

    cdef bint _skip_piece(self, bint may_be_number) except -1:
        """Pass a range, a listed set or a number, and say whether it was a set."""
        cdef Token token = self.lexer.token
        cdef bint is_first = True
        if self.accept(T_OPEN_BRACE):
            while self.has_entry(T_CLOSE_BRACE, is_first):
                if not self.accept(T_DECIMAL):
                    self.expect(T_INTEGER)
                is_first = False
            return True
        self._number()
        if may_be_number and self.lexer.token != T_DOTS and token != T_INFINITY:
            return False
        self.expect(T_DOTS)
        self._number()
        return True

    cdef inline int _check_depth(self, int depth) except -1:
        if depth >= DEEPEST:
            raise self.lexer.error(
                f"annotations are nested beyond the limit of {MAX_NESTING} levels", self.lexer.start
            )
        return 0
