cimport cython

from fzn_solver.engine.base cimport Flag, Value, Wide, vector
from fzn_solver.model.domains cimport ModelDomains

cdef extern from * nogil:
    # With these limits a weighted sum fits 128 bits, and a difference of two results fits 64.
    const Value MOST_COEFFICIENT "(1LL << 40)"
    const Value MOST_VALUE "(1LL << 60)"
    const Value ENDLESS "(1LL << 61)"

cpdef enum Kind:
    # These keep the weighted total of their inputs.
    SUM
    TEST  # whether the total is allowed
    CHECK  # its last input implies that the total is allowed
    BUCKET  # the weight of those inputs of a tally that have the value `constant`
    # These are computed afresh.
    EQUALS  # whether its input is `constant`
    ELEMENT  # of a row and a column; data: their bases, their counts, and the entries' cells
    MAXIMUM
    MINIMUM
    TIMES
    DIVIDE
    MODULO
    FIRST_NONZERO
    TABLE  # the distance to the nearest row; data: the number of rows, and the rows
    CUMULATIVE  # the overload; inputs: the capacity, then each start, duration and demand
    CIRCUIT  # the number of cycles beyond one; data: the first node
    # These are not computed.
    TALLY  # its buckets follow it; data: their number
    FREE
    CONSTANT

cdef struct Span:
    Value low
    Value high

# An input of a cell, or a use of one. For a function, the coefficient is the input's place.
cdef struct Link:
    Value coefficient
    int cell

# A cell's value is the allowed one that is nearest to its result. The distance is its violation.
cdef struct Cell:
    Wide total  # for an element, the cell that it selects
    Value value
    Value violation
    Span allowed
    int span_count  # of the allowed values, if they have holes
    int level  # above those of its inputs
    int next_queued
    unsigned char kind
    Flag is_negated  # the truth of a test, or the condition of a check
    Flag is_equivalence
    Flag is_moved
    int first_use
    int first_keyed_use  # from here on, its EQUALS cells in the order of their constants
    int last_use
    float grain  # about the median change of its violation
    double weight
    Value constant
    Span bounds  # of its value
    int first_span
    int first
    int size
    int data
    int root  # the model's, or -1
    int result  # for an equation that gives a function's result: that variable, or else -1


@cython.final
cdef class Graph:
    cdef ModelDomains domains
    cdef vector[Cell] cells
    cdef vector[Link] inputs
    cdef vector[Link] uses
    cdef vector[Span] spans
    cdef vector[Value] numbers
    cdef vector[int] by_root
    cdef vector[int] order  # each cell after its inputs
    cdef vector[int] free
    cdef vector[int] implied  # the Booleans that are computed though the model only bounds them
    cdef int first_pending
    cdef int goal  # the cell of the objective's gain, or -1
    cdef dict known
    cdef object narrowed

    cdef int variable(self, int root) except -1
    cdef void take(self, Value coefficient, int cell) noexcept
    cdef int close(self, Kind kind, Value constant) noexcept
    cpdef int constant(self, object value) except -1
    cpdef int limit(self, int cell, object values) except -1

    cdef inline Span span_near(self, Cell* cell, Value value) noexcept nogil:
        """The run of allowed values that is nearest."""
        if cell.span_count == 0:
            return cell.allowed
        cdef Span* spans = &self.spans[cell.first_span]
        cdef int low = 0, high = cell.span_count - 1, middle
        while low < high:
            middle = (low + high) >> 1
            if value - spans[middle].high <= spans[middle + 1].low - value:
                high = middle
            else:
                low = middle + 1
        return spans[low]

    cdef inline Value nearest(self, Cell* cell, Value value) noexcept nogil:
        return clamp(value, self.span_near(cell, value))


cdef inline Span between(Value low, Value high) noexcept nogil:
    cdef Span span
    span.low, span.high = low, high
    return span


cdef inline Value clamp(Value value, Span span) noexcept nogil:
    return min(max(value, span.low), span.high)


cdef inline Value distance(Value a, Value b) noexcept nogil:
    return a - b if a > b else b - a


cdef inline Value cut(Wide value, Value most) noexcept nogil:
    return <Value>max(min(value, <Wide>most), -<Wide>most)
