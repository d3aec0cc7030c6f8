"""What tells one candidate from another, and what a pair of them have in common."""

cimport cython
from libc.math cimport fabs, fabsf
from libc.string cimport memcpy
from libcpp.algorithm cimport nth_element

from fzn_solver.engine.analysis cimport Analysis
from fzn_solver.engine.base cimport Atom, Value, Word, count_bits, lowest_bit, vector
from fzn_solver.engine.brancher cimport ON_FAILURE, ON_LEARNT, Observer
from fzn_solver.engine.domains cimport CANDIDATES
from fzn_solver.engine.search cimport Search
from fzn_solver.engine.sorting cimport sort_shuffled
from fzn_solver.engine.store cimport Store
from fzn_solver.heuristics.choice cimport Candidate, Incumbent
from fzn_solver.learned.deep.table cimport Table
from fzn_solver.learned.deep.ties cimport Ties

OWN_FEATURES = (
    "degree",
    "cost",
    "size",
    "array",
    "first_index",
    "middle_index",
    "last_index",
    "long_constraints",
    "excess_cost",
    "value",
    "slack_below",
    "slack_above",
    "from_usual_value",
    "changes",
    "unchanged_for",
    "activity",
    "tight_clauses",
    "failures",
)
#: A companion's own history is left out: it would draw every neighbourhood to the same variables.
PAIR_FEATURES = (
    *OWN_FEATURES[:4],
    "hops",
    "tie",
    "array_gap",
    "first_index_gap",
    "middle_index_gap",
    "last_index_gap",
    "value_gap",
    "value_to_index",
    "changed_together",
    "failed_together",
)

cdef enum Feature:
    DEGREE
    COST
    SIZE
    ARRAY
    FIRST_INDEX
    MIDDLE_INDEX
    LAST_INDEX
    LONG_CONSTRAINTS
    EXCESS_COST
    VALUE
    SLACK_BELOW
    SLACK_ABOVE
    FROM_USUAL_VALUE
    CHANGES
    UNCHANGED_FOR
    ACTIVITY
    TIGHT_CLAUSES
    FAILURES

cdef enum PairFeature:
    HOPS = 4
    TIE
    ARRAY_GAP
    FIRST_INDEX_GAP
    MIDDLE_INDEX_GAP
    LAST_INDEX_GAP
    VALUE_GAP
    VALUE_TO_INDEX
    CHANGED_TOGETHER
    FAILED_TOGETHER

cdef enum:
    LONG = 4
    #: A time is compared with so many on each side of it.
    NEIGHBOURS = 4
    #: Of a conflict's atoms, and of a failed constraint's variables, so many are looked at.
    MOST_ATOMS = 64
    CONFLICTS_BY_BIT = 8

cdef double DECAY = 0.997
cdef double CEILING = 1e100
cdef double VALUE_MEMORY = 0.8

cdef struct History:
    double activity
    double tightness
    double failures
    double usual_value
    Value value
    # The lowest bits are for the latest solution, and for the latest period with a nogood.
    Word changes
    Word nogoods
    Value period


@cython.final
cdef class Traits(Observer):
    cdef Store store
    cdef Analysis analysis
    cdef Ties ties
    cdef Incumbent incumbent
    cdef vector[Candidate] candidates
    cdef vector[History] histories
    cdef vector[Word] nogoods  # by candidate, as they were at the last refresh
    cdef vector[int] times
    cdef double step
    cdef Value conflicts
    cdef bint has_values
    cdef readonly Table rows

    def __init__(self, Search search, candidates, Ties ties, coordinates, Table costs, times):
        cdef Candidate candidate
        cdef int place, i, variable
        cdef float* row
        self.events = ON_LEARNT | ON_FAILURE
        self.store, self.analysis, self.ties = search.store, search.analysis, ties
        self.incumbent, self.times, self.step = candidates.incumbent, times, 1
        for candidate.var, candidate.scale, candidate.offset in candidates.views:
            self.candidates.push_back(candidate)
        self.histories.resize(self.candidates.size())
        self.nogoods.resize(self.candidates.size())
        self.rows = Table(len(OWN_FEATURES))
        for place in range(self.candidates.size()):
            row = self.rows.add(0)
            for i in range(4):
                row[<int>ARRAY + i] = coordinates[place][i]
            variable = ties.variables[place]
            row[<int>DEGREE] = ties.constraints[variable].size()
            for i in range(ties.constraints[variable].size()):
                row[<int>LONG_CONSTRAINTS] += ties.arity(ties.constraints[variable][i]) > LONG
            row[<int>COST] = costs.labels[place]

    cdef void on_learnt(self, Store store, Atom* involved, int count) noexcept nogil:
        cdef vector[Atom]* nogood = &self.analysis.nogood
        cdef History* history
        cdef int i, place
        self.conflicts += 1
        store.tick(CANDIDATES, (min(count, MOST_ATOMS) + min(nogood.size(), MOST_ATOMS)) // 2)
        for i in range(min(count, MOST_ATOMS)):
            place = self.ties.owner_of(involved[i].var)
            if place >= 0:
                self.histories[place].activity += self.step
        for i in range(min(nogood.size(), MOST_ATOMS)):
            place = self.ties.owner_of(nogood[0][i].var)
            if place >= 0:
                history = &self.histories[place]
                history.tightness += self.step / max(self.analysis.glue, 1) ** 2
                history.nogoods = recent_nogoods(self, history) | 1
                history.period = self.conflicts // CONFLICTS_BY_BIT

    cdef void on_failure(self, Store store, int* blamed, int count) noexcept nogil:
        cdef int i, place, start
        self.step /= DECAY
        if self.step > CEILING:
            rescale(self)
        if not count or self.ties.arity(blamed[count - 1]) > MOST_ATOMS:
            return
        start = self.ties.starts[blamed[count - 1]]
        for i in range(start, start + self.ties.arity(blamed[count - 1])):
            place = self.ties.owners[self.ties.members[i]]
            if place >= 0:
                self.histories[place].failures += self.step

    def changed(self):
        cdef vector[char] has_changed
        cdef int place, count = self.candidates.size()
        self.store.tick(CANDIDATES, count)
        if not self.has_values:
            return []
        has_changed.resize(count)
        for place in range(count):
            has_changed[place] = shift(self, place) != 0
        mark_overtaking(self, has_changed.data())
        return [place for place in range(count) if has_changed[place]]

    def adopt(self, list changed, Table excesses not None):
        cdef History* history
        cdef int place
        for place in range(self.candidates.size()):
            history = &self.histories[place]
            history.changes <<= 1
            history.usual_value += (1 - VALUE_MEMORY) * (history.value - history.usual_value)
            history.value = self.incumbent.values[self.candidates[place].var]
            if not self.has_values:
                history.usual_value = history.value
            self.rows.row(place)[<int>EXCESS_COST] = excesses.labels[place]
        for place in changed:
            self.histories[place].changes |= 1
        self.has_values = True

    def refresh(self):
        cdef Store store = self.store
        cdef History* history
        cdef Candidate* candidate
        cdef float* row
        cdef int place
        cdef double value
        store.tick(CANDIDATES, 5 * self.candidates.size())
        for place in range(self.candidates.size()):
            history, candidate = &self.histories[place], &self.candidates[place]
            row, value = self.rows.row(place), history.value
            row[<int>SIZE] = store.size(candidate.var)
            row[<int>VALUE] = value * candidate.scale + candidate.offset
            row[<int>SLACK_BELOW] = value - store.lb(candidate.var)
            row[<int>SLACK_ABOVE] = store.ub(candidate.var) - value
            row[<int>FROM_USUAL_VALUE] = value - history.usual_value
            row[<int>CHANGES] = count_bits(history.changes & 0xFFFF)
            row[<int>UNCHANGED_FOR] = lowest_bit(history.changes) if history.changes else 64
            row[<int>ACTIVITY] = history.activity / self.step
            row[<int>TIGHT_CLAUSES] = history.tightness / self.step
            row[<int>FAILURES] = history.failures / self.step
            self.nogoods[place] = recent_nogoods(self, history)

    def paired(self, int seed, Table closeness not None, list places=None):
        cdef Table table = Table(len(PAIR_FEATURES))
        cdef int count = self.candidates.size() if places is None else len(places), i, k, place
        cdef float* first = self.rows.row(seed)
        cdef float* own
        cdef float* row
        self.store.tick(CANDIDATES, 4 * count)
        table.cells.reserve(<long>count * table.width)
        for i in range(count):
            place = i if places is None else places[i]
            own, row = self.rows.row(place), table.add(0)
            memcpy(row, own, <int>HOPS * sizeof(float))
            row[<int>HOPS], row[<int>TIE] = closeness.cells[place], closeness.labels[place]
            for k in range(4):
                row[<int>ARRAY_GAP + k] = fabsf(own[<int>ARRAY + k] - first[<int>ARRAY + k])
            row[<int>VALUE_GAP] = fabsf(own[<int>VALUE] - first[<int>VALUE])
            row[<int>VALUE_TO_INDEX] = min(
                fabsf(own[<int>VALUE] - first[<int>FIRST_INDEX]),
                fabsf(first[<int>VALUE] - own[<int>FIRST_INDEX]),
            )
            row[<int>CHANGED_TOGETHER] = overlap(
                self.histories[place].changes, self.histories[seed].changes
            )
            row[<int>FAILED_TOGETHER] = overlap(self.nogoods[place], self.nogoods[seed])
        return table


cdef inline float overlap(Word first, Word second) noexcept nogil:
    return count_bits(first & second) / (count_bits(first | second) + 1.0)


cdef inline Word recent_nogoods(Traits self, History* history) noexcept nogil:
    cdef Value age = self.conflicts // CONFLICTS_BY_BIT - history.period
    return history.nogoods << age if age < 64 else 0


cdef inline double shift(Traits self, int place) noexcept nogil:
    cdef Value new = self.incumbent.values[self.candidates[place].var]
    cdef Value old = self.histories[place].value
    return <double>(<Word>new - <Word>old) if new >= old else -<double>(<Word>old - <Word>new)


cdef void rescale(Traits self) noexcept nogil:
    """The floor keeps denormal numbers, which are slow, away."""
    cdef History* history
    cdef int place
    for place in range(self.histories.size()):
        history = &self.histories[place]
        history.activity = max(history.activity / CEILING, 1 / CEILING)
        history.tightness = max(history.tightness / CEILING, 1 / CEILING)
        history.failures = max(history.failures / CEILING, 1 / CEILING)
    self.step /= CEILING


cdef mark_overtaking(Traits self, char* has_changed):
    """Most of a schedule slides along. A time has changed if it moved against those near it."""
    cdef int count = self.times.size(), i, k
    cdef vector[Value] values
    cdef vector[double] near, strays
    cdef double total = 0
    if not count:
        return
    self.store.tick(CANDIDATES, 20 * count)
    for i in range(self.histories.size()):
        values.push_back(self.histories[i].value)
    sort_shuffled(self.times.data(), count, values.data())
    for i in range(count):
        near.clear()
        for k in range(max(i - NEIGHBOURS, 0), min(i + NEIGHBOURS + 1, count)):
            near.push_back(shift(self, self.times[k]))
        nth_element(near.data(), near.data() + near.size() // 2, near.data() + near.size())
        strays.push_back(fabs(shift(self, self.times[i]) - near[near.size() // 2]))
        total += strays.back()
    for i in range(count):
        has_changed[self.times[i]] = strays[i] > 2 * total / count
