# The values removed from inside one domain: a bitset when it is narrow, else sorted gaps.
# Values outside the current bounds keep whatever state they had.

from fzn_solver.engine.base cimport Value, Word, count_bits, leading_zeros, lowest_bit, vector

cdef enum:
    WIDEST_BITSET = 8192

cdef struct Gap:
    Value low
    Value high
    int made_at

cdef struct Holes:
    vector[Word] present
    Value origin
    vector[int] made_at  # by value, the trail position of its removal; empty while all are 0
    vector[Gap] gaps


cdef inline void prepare_holes(Holes* holes, Value low, Value high) noexcept nogil:
    if <Word>high - <Word>low < WIDEST_BITSET:
        holes.origin = low
        holes.present.assign(((high - low) >> 6) + 1, ~0ULL)


cdef inline int first_gap_reaching(Holes* holes, Value value) noexcept nogil:
    cdef int low = 0, high = holes.gaps.size(), middle
    while low < high:
        middle = (low + high) >> 1
        if holes.gaps[middle].high < value:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline bint is_hole(Holes* holes, Value value) noexcept nogil:
    cdef Word offset = <Word>value - <Word>holes.origin
    cdef int i
    if not holes.present.empty():
        return not (holes.present[offset >> 6] >> (offset & 63)) & 1
    i = first_gap_reaching(holes, value)
    return i < <int>holes.gaps.size() and holes.gaps[i].low <= value


cdef inline int hole_position(Holes* holes, Value value) noexcept nogil:
    """The trail position that made `value` a hole, or -1 if it is none."""
    cdef Word offset = <Word>value - <Word>holes.origin
    if holes.present.empty():
        if is_hole(holes, value):
            return holes.gaps[first_gap_reaching(holes, value)].made_at
        return -1
    if offset >> 6 >= <Word>holes.present.size() or not is_hole(holes, value):
        return -1
    return 0 if holes.made_at.empty() else holes.made_at[offset]


cdef inline void add_holes(Holes* holes, Value low, Value high, int position) noexcept nogil:
    """Remove `low..high`, which must all be present."""
    cdef Value offset
    cdef Gap gap
    if holes.present.empty():
        gap.low, gap.high, gap.made_at = low, high, position
        holes.gaps.insert(holes.gaps.begin() + first_gap_reaching(holes, low), gap)
        return
    if position and holes.made_at.empty():
        holes.made_at.resize(holes.present.size() * 64)
    for offset in range(low - holes.origin, high - holes.origin + 1):
        holes.present[offset >> 6] &= ~(1ULL << (offset & 63))
        if not holes.made_at.empty():
            holes.made_at[offset] = position


cdef inline void fill_hole(Holes* holes, Value value) noexcept nogil:
    cdef Word offset = <Word>value - <Word>holes.origin
    if holes.present.empty():
        holes.gaps.erase(holes.gaps.begin() + first_gap_reaching(holes, value))
    else:
        holes.present[offset >> 6] |= 1ULL << (offset & 63)


cdef inline Value present_from(Holes* holes, Value value) noexcept nogil:
    """The least present value from `value` up. The caller knows that there is one."""
    cdef Value offset, index
    cdef Word word
    if holes.present.empty():
        index = first_gap_reaching(holes, value)
        while index < <int>holes.gaps.size() and holes.gaps[index].low <= value:
            value = holes.gaps[index].high + 1
            index += 1
        return value
    offset = value - holes.origin
    index = offset >> 6
    word = holes.present[index] & (~0ULL << (offset & 63))
    while not word:
        index += 1
        word = holes.present[index]
    return holes.origin + ((index << 6) + lowest_bit(word))


cdef inline Value present_until(Holes* holes, Value value) noexcept nogil:
    """The greatest present value from `value` down. The caller knows that there is one."""
    cdef Value offset, index
    cdef Word word
    if holes.present.empty():
        index = first_gap_reaching(holes, value)
        while (
            0 <= index < <int>holes.gaps.size()
            and holes.gaps[index].low <= value <= holes.gaps[index].high
        ):
            value = holes.gaps[index].low - 1
            index -= 1
        return value
    offset = value - holes.origin
    index = offset >> 6
    word = holes.present[index] & (~0ULL >> (63 - (offset & 63)))
    while not word:
        index -= 1
        word = holes.present[index]
    return holes.origin + ((index << 6) + 63 - leading_zeros(word))


cdef inline Word present_bits(Holes* holes, Value low, Value high) noexcept nogil:
    """The bitset's bits for `low..high`, at most 64 values, shifted down to bit 0."""
    cdef Value first = low - holes.origin, last = high - holes.origin
    cdef Word bits = holes.present[first >> 6] >> (first & 63)
    if last >> 6 != first >> 6:
        bits |= holes.present[last >> 6] << (64 - (first & 63))
    return bits & (~0ULL >> (63 - (last - first)))


cdef inline Word count_present(Holes* holes, Value low, Value high) noexcept nogil:
    cdef Word count = 0, word
    cdef Value index, last
    if holes.present.empty():
        count = <Word>high - <Word>low + 1
        index = first_gap_reaching(holes, low)
        while index < <int>holes.gaps.size() and holes.gaps[index].low <= high:
            count -= (
                <Word>min(holes.gaps[index].high, high) - <Word>max(holes.gaps[index].low, low) + 1
            )
            index += 1
        return count
    low -= holes.origin
    high -= holes.origin
    index, last = low >> 6, high >> 6
    word = holes.present[index] & (~0ULL << (low & 63))
    while index < last:
        count += count_bits(word)
        index += 1
        word = holes.present[index]
    return count + count_bits(word & (~0ULL >> (63 - (high & 63))))


cdef inline Value hole_from(Holes* holes, Value value, Value high) noexcept nogil:
    """The least hole in `value..high`, or `high + 1`."""
    cdef Value index, offset
    cdef Word word
    if holes.present.empty():
        index = first_gap_reaching(holes, value)
        if index == <int>holes.gaps.size():
            return high + 1
        return min(max(holes.gaps[index].low, value), high + 1)
    offset = value - holes.origin
    index = offset >> 6
    word = ~holes.present[index] & (~0ULL << (offset & 63))
    while not word:
        index += 1
        if index > (high - holes.origin) >> 6:
            return high + 1
        word = ~holes.present[index]
    return holes.origin + min((index << 6) + lowest_bit(word), high - holes.origin + 1)
