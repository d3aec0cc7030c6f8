# The plain types that all compiled code shares.

# Declared here, not taken from libcpp, so that no call carries `except +`: a failed allocation
# unwinds to the run's boundary instead of being swallowed by a `noexcept` function.
cdef extern from "<vector>" namespace "std" nogil:
    cdef cppclass vector[T]:
        cppclass iterator:
            iterator operator+(long)
        vector()
        T& operator[](long)
        bint operator==(vector[T]&)
        T& back()
        T* data()
        long size()
        long capacity()
        bint empty()
        void clear()
        void push_back(T&)
        # Hot code fills a struct in place: copying one that was just written stalls the processor.
        T& emplace_back()
        void pop_back()
        void resize(long)
        void resize(long, T&)
        void assign(long, T&)
        void reserve(long)
        void shrink_to_fit()
        void swap(vector[T]&)
        iterator begin()
        iterator insert(iterator, T&)
        iterator erase(iterator)

cdef extern from "<deque>" namespace "std" nogil:
    cdef cppclass deque[T]:
        T& back()
        long size()
        void resize(long)

cdef extern from "<cstdint>" nogil:
    # Cython must rank Wide above the other two, or it infers 64 bits for a mixed expression.
    ctypedef long Value "int64_t"
    ctypedef unsigned long Word "uint64_t"
    ctypedef long long Wide "__int128"
    int count_bits "__builtin_popcountll"(Word)
    int lowest_bit "__builtin_ctzll"(Word)
    int leading_zeros "__builtin_clzll"(Word)

    # Every value lies within +-LIMIT, so that it can be negated and stepped by one.
    const Value LIMIT "9223372036854775806LL"

cdef extern from * nogil:
    # Unlike a char, a store to one cannot alias the vectors' pointers and force their reloading.
    ctypedef bint Flag "bool"

# A variable comes as a pair of handles: `x ^ 1` is minus `x`. So an upper bound is a lower
# bound of the other handle.
ctypedef int Var
# A handle of a Boolean variable, read as a statement: `literal ^ 1` is its negation.
# As integers, the even handle spans 0..1 and the odd one -1..0.
ctypedef int Literal

cdef enum:
    TRUE_LITERAL = 0
    FALSE_LITERAL = 1
    NO_CONSTRAINT = -1

cdef enum Relation:
    AT_LEAST
    EQUAL
    NOT_EQUAL

# A statement about one variable. EQUAL and NOT_EQUAL use the even handle of an integer.
cdef struct Atom:
    Value value
    Var var
    Relation relation

cdef enum Cause:
    DECISION
    ALL_DECISIONS  # follows from the decisions so far, in a way that is not recorded
    AXIOM  # holds everywhere in the remaining search
    SKIPPED_HOLES  # a bound moved over removed values
    BOUNDS_MET
    WAS_FIXED  # a bound followed an assignment
    BINARY_CLAUSE  # source: the constraint + 1; data: the other literal
    LONG_CLAUSE  # data: the clause
    DIFFERENCE  # source: the difference; data: its Side
    EAGER  # source: the propagator; data: where its premises start
    LAZY  # source: the propagator; data: its payload
    CYCLE  # source: the constraint + 1; data: where its premises start

cdef struct Reason:
    unsigned int tag  # the source, then four bits of Cause
    int data


cdef inline Reason make_reason(Cause cause, int source, int data) noexcept nogil:
    cdef Reason reason
    reason.tag = (<unsigned int>source << 4) | cause
    reason.data = data
    return reason


cdef inline Reason plain_reason(Cause cause) noexcept nogil:
    return make_reason(cause, 0, 0)


cdef inline Cause cause_of(Reason reason) noexcept nogil:
    return <Cause>(reason.tag & 15)


cdef inline int source_of(Reason reason) noexcept nogil:
    return reason.tag >> 4


cdef inline Atom make_atom(Var x, Relation relation, Value value) noexcept nogil:
    cdef Atom atom
    atom.value = value
    atom.var = x
    atom.relation = relation
    return atom


cdef inline Atom at_least(Var x, Value bound) noexcept nogil:
    return make_atom(x, AT_LEAST, bound)


cdef inline Atom at_most(Var x, Value bound) noexcept nogil:
    return make_atom(x ^ 1, AT_LEAST, -bound)


cdef inline Atom equal(Var x, Value value) noexcept nogil:
    return make_atom(x & ~1, EQUAL, -value if x & 1 else value)


cdef inline Atom not_equal(Var x, Value value) noexcept nogil:
    return make_atom(x & ~1, NOT_EQUAL, -value if x & 1 else value)


cdef inline Atom no_atom() noexcept nogil:
    """It has a negative `var`, and ends a list or a run."""
    return at_least(-1, 0)


cdef inline Value bound_when_true(Literal literal) noexcept nogil:
    return 1 - (literal & 1)


cdef inline Atom holds(Literal literal) noexcept nogil:
    return at_least(literal, bound_when_true(literal))


cdef inline Atom negation(Atom atom) noexcept nogil:
    if atom.relation == AT_LEAST:
        return at_least(atom.var ^ 1, 1 - atom.value)
    return make_atom(atom.var, NOT_EQUAL if atom.relation == EQUAL else EQUAL, atom.value)


cdef inline Value floor_div(Value a, Value b) noexcept nogil:
    return a // b - (a % b != 0 and (a < 0) != (b < 0))


cdef inline Value ceil_div(Value a, Value b) noexcept nogil:
    return a // b + (a % b != 0 and (a < 0) == (b < 0))


cdef inline Value saturate(Wide value) noexcept nogil:
    """The value as a bound: one step outside the range is as good as any further."""
    return <Value>max(min(value, <Wide>LIMIT + 1), -<Wide>LIMIT - 1)


cdef inline Word next_random(Word* state) noexcept nogil:
    """SplitMix64."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef Word mixed = state[0]
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9ULL
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBULL
    return mixed ^ (mixed >> 31)
