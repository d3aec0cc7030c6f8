# The literals attached to one integer, sorted by value. A literal caches the truth of its atom,
# so clauses run at the speed of a SAT solver while the domain stays two bounds and its holes.

from fzn_solver.engine.base cimport Literal, Value, Word, vector

cdef struct Tap:
    Value value
    Literal at_least  # 0 while there is none
    Literal equal


cdef inline int first_tap_from(vector[Tap]& taps, Value value) noexcept nogil:
    cdef int low = 0, high = taps.size(), middle
    if high == 0 or value <= taps[0].value:
        return 0
    cdef Word distance = <Word>value - <Word>taps[0].value
    if distance < <Word>high:
        if taps[distance].value == value:
            return distance
        high = distance
    while low < high:
        middle = (low + high) >> 1
        if taps[middle].value < value:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline Tap* find_tap(vector[Tap]& taps, Value value) noexcept nogil:
    cdef int i = first_tap_from(taps, value)
    return &taps[i] if i < <int>taps.size() and taps[i].value == value else NULL


cdef inline Tap* insert_tap(vector[Tap]& taps, Value value) noexcept nogil:
    cdef int i = first_tap_from(taps, value)
    cdef Tap tap
    if i == <int>taps.size() or taps[i].value != value:
        tap.value, tap.at_least, tap.equal = value, 0, 0
        taps.insert(taps.begin() + i, tap)
    return &taps[i]
