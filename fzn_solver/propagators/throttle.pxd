# Rations a redundant filter: the longer since it last pruned, the more calls it sits out.
# Only counts enter into it, so a search repeats exactly.

from fzn_solver.engine.store cimport Store

cdef enum:
    MOST_IDLE_RUNS = 4096
    IDLE_RUNS_FOR_EACH_SKIP = 8

cdef struct Throttle:
    int idle_runs
    int calls_to_skip
    bint is_off


cdef inline bint should_skip(Throttle* throttle, Store store) noexcept nogil:
    """If not, the run counts as idle unless `reward` follows."""
    if store.is_creeping:
        return True
    if throttle.is_off or store.level == 0:
        return False
    if throttle.calls_to_skip:
        throttle.calls_to_skip -= 1
        return True
    throttle.idle_runs = min(throttle.idle_runs + 1, MOST_IDLE_RUNS)
    throttle.calls_to_skip = throttle.idle_runs // IDLE_RUNS_FOR_EACH_SKIP
    return False


cdef inline void reward(Throttle* throttle) noexcept nogil:
    throttle.idle_runs -= (throttle.idle_runs + 3) >> 2
    throttle.calls_to_skip = 0
