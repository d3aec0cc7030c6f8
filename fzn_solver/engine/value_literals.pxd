# The literals attached to one integer, sorted by value. A literal caches the truth of its atom,
# so clauses run at the speed of a SAT solver while the domain stays two bounds and its holes.

from fzn_solver.engine.base cimport Literal, Value, Word, vector

cdef struct ValueLiterals:
    Value value
    Literal at_least  # 0 while there is none
    Literal equal


cdef inline int first_literals_from(
    vector[ValueLiterals]& value_literals, Value value
) noexcept nogil:
    cdef int low = 0, high = value_literals.size(), middle
    if high == 0 or value <= value_literals[0].value:
        return 0
    cdef Word distance = <Word>value - <Word>value_literals[0].value
    if distance < <Word>high:
        if value_literals[distance].value == value:
            return distance
        high = distance
    while low < high:
        middle = (low + high) >> 1
        if value_literals[middle].value < value:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline ValueLiterals* find_literals(
    vector[ValueLiterals]& value_literals, Value value
) noexcept nogil:
    cdef int i = first_literals_from(value_literals, value)
    if i < <int>value_literals.size() and value_literals[i].value == value:
        return &value_literals[i]
    return NULL


cdef inline ValueLiterals* insert_literals(
    vector[ValueLiterals]& value_literals, Value value
) noexcept nogil:
    cdef int i = first_literals_from(value_literals, value)
    cdef ValueLiterals at_value
    if i == <int>value_literals.size() or value_literals[i].value != value:
        at_value.value, at_value.at_least, at_value.equal = value, 0, 0
        value_literals.insert(value_literals.begin() + i, at_value)
    return &value_literals[i]
