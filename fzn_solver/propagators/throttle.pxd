# Rations a redundant filter: the longer since it last pruned, the more calls it sits out.
# Only counts enter into it, so a search repeats exactly.

from fzn_solver.engine.store cimport Store

cdef enum:
    LONGEST_DROUGHT = 4096
    IDLE_RUNS_FOR_EACH_SKIP = 8

cdef struct Throttle:
    int drought
    int calls_to_skip
    bint is_off


cdef inline bint sits_out(Throttle* throttle, Store store) noexcept nogil:
    """If not, the run counts as idle unless `reward` follows."""
    if store.is_creeping:
        return True
    if throttle.is_off or store.level == 0:
        return False
    if throttle.calls_to_skip:
        throttle.calls_to_skip -= 1
        return True
    throttle.drought = min(throttle.drought + 1, LONGEST_DROUGHT)
    throttle.calls_to_skip = throttle.drought // IDLE_RUNS_FOR_EACH_SKIP
    return False


cdef inline void reward(Throttle* throttle) noexcept nogil:
    throttle.drought -= (throttle.drought + 3) >> 2
    throttle.calls_to_skip = 0
