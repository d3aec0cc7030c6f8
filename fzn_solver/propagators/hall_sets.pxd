# What the matching filters share: Tarjan's search for Hall sets, and the removal of their values.

from fzn_solver.engine.base cimport Reason, Value, Word, lowest_bit, vector
from fzn_solver.engine.store cimport Store
from fzn_solver.propagators.shifted cimport Shifted

# In place of a node's order of discovery.
cdef enum:
    CAN_ESCAPE = -1  # it leads to a value with room to spare
    UNSEEN = 0
    IN_HALL_SET = 1 << 30

cdef struct Components:
    vector[int] orders
    vector[int] stack
    int discovered


cdef inline void start_search(Components* search, int node_count) noexcept nogil:
    search.orders.assign(node_count, UNSEEN)
    search.stack.clear()
    search.discovered = 0


cdef inline int discover(Components* search, int node) noexcept nogil:
    """Returns its order."""
    search.discovered += 1
    search.orders[node] = search.discovered
    search.stack.push_back(node)
    return search.discovered


cdef inline void settle(Components* search, int base, int outcome) noexcept nogil:
    """The nodes on the stack from `base` are all IN_HALL_SET, or all CAN_ESCAPE."""
    cdef int k
    for k in range(base, <int>search.stack.size()):
        search.orders[search.stack[k]] = outcome


cdef inline int leave(Components* search, int base, int earliest) noexcept nogil:
    """End the visit of the node at `base`, after its Hall set, if any, has been settled."""
    if earliest == CAN_ESCAPE:
        settle(search, base, CAN_ESCAPE)
    elif search.orders[search.stack[base]] == IN_HALL_SET:
        earliest = IN_HALL_SET
    else:
        return earliest
    search.stack.resize(base)
    return earliest


cdef inline void remove_values(
    Store store, Shifted x, Value* values, Word bits, Reason reason
) noexcept nogil:
    """Bit i stands for `values[i]`."""
    while bits and not store.failed:
        store.remove(x.var, values[lowest_bit(bits)] - x.offset, reason)
        bits &= bits - 1
