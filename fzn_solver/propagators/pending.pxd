# The tags that `notify` has heard and `propagate` has yet to handle, each once.

from fzn_solver.engine.base cimport vector

cdef struct Pending:
    vector[int] tags
    vector[char] is_listed


cdef inline void add_pending(Pending* pending, int tag) noexcept nogil:
    if not pending.is_listed[tag]:
        pending.is_listed[tag] = True
        pending.tags.push_back(tag)


cdef inline void start_with_all(Pending* pending, int count) noexcept nogil:
    cdef int tag
    pending.is_listed.resize(count)
    for tag in range(count):
        add_pending(pending, tag)


cdef inline int take_pending(Pending* pending) noexcept nogil:
    """A tag, or -1 if none is left."""
    if pending.tags.empty():
        return -1
    cdef int tag = pending.tags.back()
    pending.tags.pop_back()
    pending.is_listed[tag] = False
    return tag


cdef inline void clear_pending(Pending* pending) noexcept nogil:
    while take_pending(pending) >= 0:
        pass
