from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from fzn_solver.engine.base cimport Value, vector


cdef inline void sort_by_key(int* order, int count, Value* keys) noexcept nogil:
    """Sort `order` by ascending `keys[order[i]]`. Linear when it is nearly sorted already."""
    cdef long moves_left = 8L * count + 32
    cdef int i, j, item
    for i in range(1, count):
        item = order[i]
        j = i
        while j > 0 and keys[order[j - 1]] > keys[item]:
            order[j] = order[j - 1]
            j -= 1
        order[j] = item
        moves_left -= i - j
        if moves_left < 0:
            sort_shuffled(order, count, keys)
            return


cdef inline void sort_shuffled(int* order, int count, Value* keys) noexcept nogil:
    cdef vector[pair[Value, int]] keyed
    cdef int i
    keyed.resize(count)
    for i in range(count):
        keyed[i].first = keys[order[i]]
        keyed[i].second = order[i]
    sort(keyed.data(), keyed.data() + count)
    for i in range(count):
        order[i] = keyed[i].second
