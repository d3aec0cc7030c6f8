# What the forest is told of one choice: a candidate, a value for it, and the node.

from fzn_solver.engine.base cimport Value, Var, Word
from fzn_solver.engine.store cimport Store
from fzn_solver.heuristics.choice cimport Candidate, VariableBrancher, regret

cdef enum:  # in the order of `FEATURE_NAMES`
    SIZE
    SIZE_SUM
    VALUE
    POSITION
    MINIMUM
    MAXIMUM
    LOW_REGRET
    HIGH_REGRET
    FEATURE_COUNT

# Single precision, as scikit-learn's trees round to it before they compare.
cdef struct Features:
    float values[8]


cdef inline double size_sum(VariableBrancher brancher, Store store) noexcept nogil:
    """Over all the candidates, a fixed one counting 1."""
    cdef double total = brancher.count
    cdef int place = brancher.next_open(store, -1)
    while place < brancher.count:
        total += store.size(brancher.candidates[place].var) - 1
        place = brancher.next_open(store, place)
    return total


cdef inline void describe(
    Features* features,
    VariableBrancher brancher,
    Store store,
    int place,
    Value value,
    Word position,
    double sizes,
) noexcept nogil:
    cdef Candidate* candidate = &brancher.candidates[place]
    cdef Var x = candidate.var
    features.values[SIZE] = <double>store.size(x)
    features.values[SIZE_SUM] = sizes
    features.values[VALUE] = <double>(candidate.scale * value + candidate.offset)
    features.values[POSITION] = <double>position
    features.values[MINIMUM] = <double>(candidate.scale * store.lb(x) + candidate.offset)
    features.values[MAXIMUM] = <double>(candidate.scale * store.ub(x) + candidate.offset)
    features.values[LOW_REGRET] = regret(store, x, candidate.scale)
    features.values[HIGH_REGRET] = regret(store, x ^ 1, candidate.scale)
