"""The base of the branchers that choose a variable from an array, and then a value for it."""

cimport cython
from libc.string cimport memcpy

from fzn_solver.engine.base cimport (
    AT_LEAST,
    Wide,
    at_least,
    at_most,
    negation,
    next_random,
    no_atom,
)
from fzn_solver.engine.brancher cimport ON_SOLUTION
from fzn_solver.engine.holes cimport hole_from

cdef enum:
    MIN
    MAX
    MEDIAN
    RANDOM
    MIDDLE
    ASCENDING
    SPLIT
    REVERSE_SPLIT
    RANDOM_SPLIT
    INTERVAL
    SMALL  # the least value, but the nearest to zero in a domain with no real lower bound
    EXCLUDED = 16

VALUE_CHOICES = {
    "indomain": ASCENDING,
    "indomain_min": MIN,
    "indomain_max": MAX,
    "indomain_median": MEDIAN,
    "indomain_middle": MIDDLE,
    "indomain_random": RANDOM,
    "indomain_split": SPLIT,
    "indomain_reverse_split": REVERSE_SPLIT,
    "indomain_split_random": RANDOM_SPLIT,
    "indomain_interval": INTERVAL,
    "outdomain_min": MIN | EXCLUDED,
    "outdomain_max": MAX | EXCLUDED,
    "outdomain_median": MEDIAN | EXCLUDED,
    "outdomain_random": RANDOM | EXCLUDED,
}

cdef Value NO_REAL_BOUND = -(1LL << 30)
cdef Value WIDE = 1 << 16


@cython.final
cdef class Incumbent(Observer):
    def __init__(self):
        self.events = ON_SOLUTION

    @property
    def exists(self):
        return not self.values.empty()

    def dump(self):
        return (<char*>self.values.data())[:self.values.size() * sizeof(Value)]

    def load(self, bytes values, handles=None):
        self.values.resize(len(values) // sizeof(Value))
        memcpy(self.values.data(), <char*>values, len(values))
        if handles is not None and handles < self.values.size():
            self.values.resize(handles)
        self.version += 1

    def values_of(self, list handles):
        cdef Var x
        return [self.values[x] if x < self.values.size() else 0 for x in handles]

    cdef void on_solution(self, Store store) noexcept nogil:
        self.values = store.lower
        self.version += 1


cdef class VariableBrancher(Brancher):
    """Takes the open candidate with the highest `score`; a tie goes to the earliest."""

    def __init__(self, views, value_choice=None, Word seed=0, Incumbent incumbent=None):
        cdef Candidate candidate
        cdef int place
        cdef bint is_listed = isinstance(value_choice, list)
        candidate.value_choice = SMALL if is_listed else VALUE_CHOICES.get(value_choice, SMALL)
        for candidate.var, candidate.scale, candidate.offset in views:
            self.candidates.push_back(candidate)
        self.count = self.candidates.size()
        if is_listed:
            for place in range(self.count):
                self.candidates[place].value_choice = VALUE_CHOICES.get(value_choice[place], SMALL)
        self.successors = range(self.count + 1)
        self.enumerated = -1
        self.last_wide = no_atom()
        self.random = seed
        self.incumbent = incumbent

    cdef double score(self, Store store, int place) noexcept nogil:
        return 0

    cdef double measure(self, Store store, int place) noexcept nogil:
        """What the choice goes by, in units that stay the same from node to node."""
        return self.score(store, place)

    cdef int choose(self, Store store, int first) noexcept nogil:
        cdef int best = first, place = self.next_open(store, first)
        cdef double best_score = self.score(store, first), score
        while place < self.count:
            score = self.score(store, place)
            if score > best_score:
                best, best_score = place, score
            place = self.next_open(store, place)
        return best

    cdef bint decide(self, Store store, Atom* decision) noexcept nogil:
        cdef int place = self.next_open(store, -1)
        if place == self.count:
            return False
        if self.enumerated >= 0 and not store.is_fixed(self.candidates[self.enumerated].var):
            place = self.enumerated
        else:
            place = self.choose(store, place)
        if self.candidates[place].value_choice == ASCENDING:
            store.write(&self.enumerated, place)
        decision[0] = self.branch_on(store, place)
        return True

    cdef Atom branch_on(self, Store store, int place) noexcept nogil:
        cdef Candidate* candidate = &self.candidates[place]
        cdef Atom decision = preferred_branch(self, store, candidate)
        cdef Value low = store.lb(candidate.var), high = store.ub(candidate.var)
        cdef bint was_wide = candidate.var >> 1 == self.last_wide.var >> 1
        cdef bint is_wide = low >= NO_REAL_BOUND and (was_wide or high > WIDE + <Wide>low)
        if is_wide and candidate.value_choice == SMALL:
            return without_creeping(self, store, decision)
        return decision

    cdef void index(self, Store store) noexcept nogil:
        cdef int place
        self.places.assign(store.handle_count() >> 1, -1)
        for place in range(self.count - 1, -1, -1):
            self.places[self.candidates[place].var >> 1] = place


cdef inline Atom preferred_branch(
    VariableBrancher self, Store store, Candidate* candidate
) noexcept nogil:
    cdef Var x = candidate.var
    cdef Value value
    if self.incumbent is not None and not self.incumbent.values.empty():
        value = min(max(self.incumbent.values[x], store.lb(x)), store.ub(x))
        if store.contains(x, value):
            return assignment(store, x, value)
    if candidate.value_choice & EXCLUDED:
        return negation(choose_value(self, store, candidate))
    return choose_value(self, store, candidate)


cdef Atom without_creeping(VariableBrancher self, Store store, Atom decision) noexcept nogil:
    """If that bound has just been refuted, the half at that end: one by one would take for ever."""
    if decision.relation != AT_LEAST:
        return decision
    cdef Var x = decision.var
    cdef bint is_creeping = x == self.last_wide.var and decision.value < self.last_wide.value
    self.last_wide = decision
    if is_creeping:
        return at_least(x, (<Wide>store.lb(x) + store.ub(x) + 1) >> 1)
    return decision


cdef Atom choose_value(VariableBrancher self, Store store, Candidate* candidate) noexcept nogil:
    cdef Var x = candidate.var
    cdef Value low = store.lb(x), high = store.ub(x), value
    cdef int choice = candidate.value_choice & ~EXCLUDED
    if choice == SMALL and low < 0 and store.lb_before(x, 1) < NO_REAL_BOUND:
        return at_least(x, min(high, 0))
    if choice == MIN or choice == ASCENDING or choice == SMALL:
        return at_most(x, low)
    if choice == MAX:
        return at_least(x, high)
    if choice == MEDIAN:
        return assignment(store, x, value_at(store, x, (store.size(x) - 1) // 2))
    if choice == RANDOM:
        return assignment(store, x, value_at(store, x, next_random(&self.random) % store.size(x)))
    if choice == MIDDLE:
        return assignment(store, x, nearest_to_middle(store, x))
    if choice == INTERVAL and end_of_run(store, candidate) < high:
        return at_most(x, end_of_run(store, candidate))
    value = split_point(store, candidate)
    if choice == REVERSE_SPLIT or (choice == RANDOM_SPLIT and next_random(&self.random) & 1):
        return at_least(x, value + 1)
    return at_most(x, value)


cdef Value last_before_hole(Store store, Var x, Value value) noexcept nogil:
    """The end of the run of consecutive values of x that starts at `value`."""
    cdef Value high = store.ub(x), hole
    if not store.may_have_holes(x):
        return high
    if not x & 1:
        return hole_from(&store.integers[x >> 1].holes, value, high) - 1
    # Holes are searched upwards only, so for a negated handle walk its twin's runs.
    cdef Value start = -high
    while True:
        hole = hole_from(&store.integers[x >> 1].holes, start, -value)
        if hole > -value:
            return -start
        start = store.next_value(x ^ 1, hole)


cdef Value end_of_run(Store store, Candidate* candidate) noexcept nogil:
    cdef Value low = store.lb(candidate.var)
    return low if candidate.scale > 1 else last_before_hole(store, candidate.var, low)


cdef Value value_at(Store store, Var x, Word rank) noexcept nogil:
    if x & 1:
        return -value_at(store, x ^ 1, store.size(x) - 1 - rank)
    cdef Value start = store.lb(x), end
    while True:
        end = last_before_hole(store, x, start)
        if rank <= <Word>end - <Word>start:
            return <Word>start + rank
        rank -= <Word>end - <Word>start + 1
        start = store.next_value(x, end)


cdef Value nearest_to_middle(Store store, Var x) noexcept nogil:
    cdef Wide twice_middle = <Wide>store.lb(x) + store.ub(x)
    cdef Value middle = twice_middle >> 1
    cdef Value below = -store.next_value(x ^ 1, -middle - 1), above = store.next_value(x, middle)
    return below if twice_middle - 2 * <Wide>below <= 2 * <Wide>above - twice_middle else above


cdef Value split_point(Store store, Candidate* candidate) noexcept nogil:
    """As in Gecode: the mean of the model's bounds, truncated toward zero."""
    cdef Value low = store.lb(candidate.var), high = store.ub(candidate.var)
    if high - 1 == low:
        return low
    cdef Wide mean = (candidate.scale * (<Wide>low + high) + 2 * <Wide>candidate.offset) // 2
    return low + (mean - candidate.offset - <Wide>candidate.scale * low) // candidate.scale
