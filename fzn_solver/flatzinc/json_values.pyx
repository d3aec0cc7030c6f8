# cython: boundscheck=False, wraparound=False
"""The values and annotation terms of JSON FlatZinc, with names replaced by what they mean."""

cimport cython
from libc.math cimport isinf

from fzn_solver.flatzinc.json_scanner cimport Mark, Scanner
from fzn_solver.flatzinc.symbols cimport Spelling

from fzn_solver.flatzinc.expressions import LONG_ARRAY
from fzn_solver.flatzinc.intset import INFINITY
from fzn_solver.flatzinc.model import Annotation, FloatSet

cdef tuple WORDS = (
    b"variables", b"arrays", b"constraints", b"output", b"solve",
    b"a", b"ann", b"args", b"bool", b"defined", b"domain", b"float", b"id", b"int", b"introduced",
    b"method", b"objective", b"rhs", b"set", b"set of int", b"string", b"type",
    b"var_is_introduced",
)
cdef str A_VALUE = "a FlatZinc value"
cdef str A_RANGE = "a range of integers such as [1, 5]"
cdef object MINUS_INFINITY = -INFINITY


cdef bint is_name(Spelling word) noexcept:
    """Letters, digits and underscores, or one line in single quotes."""
    cdef const unsigned char* text = word.text
    cdef Py_ssize_t i
    if word.length > 2 and text[0] == c"'" and text[word.length - 1] == c"'":
        for i in range(1, word.length - 1):
            if text[i] in b"'\n\r\0":
                return False
        return True
    for i in range(word.length):
        if not (
            c'a' <= text[i] | 0x20 <= c'z'
            or text[i] == c'_'
            or (i > 0 and c'0' <= text[i] <= c'9')
            or text[i] >= 0x80
        ):
            return False
    return word.length > 0


@cython.final
cdef class Values:
    def __init__(self, Scanner scanner not None, Py_ssize_t longest):
        """`longest` limits the length of an array."""
        self.scanner = scanner
        self.meanings = []
        self.scratch = []
        self.longest = longest
        for word in WORDS:
            scanner.symbols.define(word)

    cdef str name(self, int symbol, Py_ssize_t position):
        spelling = self.scanner.symbols.spelling(symbol)
        if not is_name(self.scanner.symbols.spellings[symbol]):
            raise self.scanner.error(f"{spelling!r} is not a name", position)
        return spelling

    cdef int declare(self, int symbol, meaning, Py_ssize_t position) except -1:
        if self._meaning(symbol) is not None:
            raise self.scanner.error(f"{self.name(symbol, position)!r} is declared twice", position)
        while len(self.meanings) <= symbol:
            self.meanings.append(None)
        self.meanings[symbol] = meaning
        return 0

    cdef inline object reference(self, int symbol, Py_ssize_t position):
        meaning = self._meaning(symbol)
        if meaning is None:
            spelling = self.scanner.symbols.spelling(symbol)
            raise self.scanner.error(f"{spelling!r} is not declared", position)
        return meaning

    cdef object value(self):
        return self.array() if self.scanner.peek() == c'[' else self.scalar()

    cdef list array(self):
        cdef Py_ssize_t count = 0, position
        self.scanner.open(c'[', "a list")
        while self.scanner.has_entry(c']', count == 0):
            position = self.scanner.place.at
            element = self.scalar()
            if type(element) is list:
                raise self.scanner.error("an array cannot hold an array", position)
            if count < len(self.scratch):
                self.scratch[count] = element
            elif count < self.longest:
                self.scratch.append(element)
            else:
                raise self.scanner.error(LONG_ARRAY, position)
            count += 1
        # A slice has no spare capacity, unlike a list grown by appending.
        return self.scratch[:count]

    cdef object scalar(self):
        """A literal, or the meaning of a name, which may be an array."""
        cdef int first = self.scanner.peek()
        cdef Py_ssize_t position = self.scanner.place.at
        if first == c'"':
            return self.reference(self.scanner.symbol(None), position)
        if first == c'{':
            return self._object(0, False)
        if first == c'[' or first == c'n':
            raise self.scanner.mismatch(A_VALUE)
        return self.scanner.literal()

    cdef object ranges(self):
        """A list of ranges, as a set."""
        cdef list ranges = []
        cdef bint is_tidy = True
        last = None
        self.scanner.open(c'[', "a list of ranges")
        while self.scanner.has_entry(c']', not ranges):
            ranges.append(self._range(False))
            low, high = <tuple>ranges[len(ranges) - 1]
            if low > high or low is INFINITY or high is MINUS_INFINITY:
                is_tidy = False
            elif last is not None and low <= last + 1:
                is_tidy = False
            last = high
        if is_tidy:
            return self.scanner.constants.set_of(tuple(ranges))
        return self.scanner.constants.union_of(ranges)

    cdef object float_ranges(self):
        cdef list ranges = []
        self.scanner.open(c'[', "a list of ranges")
        while self.scanner.has_entry(c']', not ranges):
            ranges.append(self._range(True))
        return FloatSet(ranges)

    cdef list terms(self, int depth):
        cdef list terms = []
        self.scanner.check_depth(depth)
        self.scanner.open(c'[', "a list")
        while self.scanner.has_entry(c']', not terms):
            if len(terms) == self.longest:
                raise self.scanner.error(LONG_ARRAY, self.scanner.place.at)
            terms.append(self._term(depth + 1))
        return terms

    cdef inline object _meaning(self, int symbol):
        return self.meanings[symbol] if symbol < len(self.meanings) else None

    cdef tuple _range(self, bint of_floats):
        cdef Mark start = self.scanner.place
        self.scanner.open(c'[', A_RANGE)
        if self.scanner.has_entry(c']', True):
            low = self._bound(of_floats)
            if self.scanner.has_entry(c']', False):
                high = self._bound(of_floats)
                if not self.scanner.has_entry(c']', False):
                    return low, high
        self.scanner.go_to(start)
        raise self.scanner.mismatch(A_RANGE)

    cdef object _bound(self, bint of_floats):
        """MiniZinc ends the ranges of a set of Booleans with `false` and `true`."""
        cdef Py_ssize_t position = self.scanner.place.at
        cdef unsigned char first = self.scanner.peek()
        if first in b'"[{n':
            found = self.scanner.glimpse()
            wanted = "numbers" if of_floats else "integers"
            raise self.scanner.error(f"a range must end at {wanted}, not at {found}", position)
        bound = self.scanner.literal()
        if type(bound) is not float:
            return int(bound)
        if of_floats:
            return bound
        if not isinf(bound):
            raise self.scanner.error(f"a range must end at integers, not at {bound}", position)
        return INFINITY if bound > 0 else MINUS_INFINITY

    cdef object _term(self, int depth):
        cdef int first = self.scanner.peek()
        cdef Py_ssize_t position = self.scanner.place.at
        cdef int symbol
        if first == c'[':
            return self.terms(depth)
        if first == c'{':
            return self._object(depth, True)
        if first != c'"':
            return self.scalar()
        symbol = self.scanner.symbol(None)
        meaning = self._meaning(symbol)
        return Annotation(self.name(symbol, position)) if meaning is None else meaning

    cdef object _object(self, int depth, bint in_annotation):
        """A set, or in an annotation also a string or a call."""
        cdef Scanner scanner = self.scanner
        cdef Mark start = scanner.place
        cdef bint is_first = True
        cdef int key
        literal = name = args = None
        scanner.open(c'{', A_VALUE)
        while scanner.has_entry(c'}', is_first):
            is_first = False
            key = scanner.key()
            if key == W_SET:
                literal = self.ranges()
            elif key == W_STRING and in_annotation:
                literal = scanner.symbols.spelling(scanner.symbol("a string"))
            elif key == W_ID and in_annotation:
                # Not `self.name`: MiniZinc drops the quotes of a quoted name here.
                name = scanner.symbols.spelling(scanner.symbol("a name"))
            elif key == W_ARGS and in_annotation:
                args = self.terms(depth)
            else:
                scanner.skip(depth)
        if literal is not None:
            return literal
        if name is not None and args is not None:
            return Annotation(name, tuple(args))
        scanner.go_to(start)
        raise scanner.mismatch(A_VALUE)
