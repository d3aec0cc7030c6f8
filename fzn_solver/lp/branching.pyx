"""Has the relaxation solved at each node, and branches on what it leaves fractional."""

cimport cython
from libc.math cimport fabs, floor
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from fzn_solver.engine.base cimport (
    Atom,
    Value,
    Word,
    at_least,
    negation,
    next_random,
    no_atom,
    vector,
)
from fzn_solver.engine.brancher cimport Brancher
from fzn_solver.engine.search cimport Search
from fzn_solver.engine.store cimport Store
from fzn_solver.heuristics.choice cimport Incumbent
from fzn_solver.lp.matrix cimport AUXILIARY, INDICATOR, Column, Matrix
from fzn_solver.lp.relaxation cimport Relaxation
from fzn_solver.lp.solver cimport BROKEN, CUT_OFF, INFEASIBLE, OPTIMAL, UNFINISHED, Status

cdef enum Mode:
    ROOT
    TREE
    DIVE
    AGREEMENT

MODES = {"root": ROOT, "tree": TREE, "dive": DIVE, "agreement": AGREEMENT}

cdef enum:
    MOST_SOLVES = 3  # at one node
    RELIABLE = 2
    MOST_PROBES = 6
    CALLS_BY_READING = 32

cdef double TOLERANCE = 1e-5

# By how much the cost rose for each unit that a column was pushed: down, and up.
cdef struct PseudoCost:
    double totals[2]
    int counts[2]


@cython.final
cdef class Branching(Brancher):
    cdef Relaxation relaxation
    cdef Matrix matrix
    cdef Search search
    cdef Incumbent incumbent
    cdef Mode mode
    cdef Word random
    cdef vector[PseudoCost] pseudo_costs
    cdef PseudoCost overall
    cdef vector[double] values
    # Of the last solve.
    cdef Value node
    cdef Value failures
    cdef int solves
    cdef Value solve_steps
    cdef Value probing_steps
    # The last branch, until its effect is known.
    cdef int branched
    cdef bint went_up
    cdef double pushed
    cdef double cost_before
    cdef double gap_before
    # How far an integral solution has been followed, or -1.
    cdef int followed
    cdef vector[Atom] agreed
    cdef Value agreed_tried
    cdef double keep
    cdef bint is_fresh
    cdef Value calls
    cdef double last_work

    def __init__(self, Relaxation relaxation, Search search, Incumbent incumbent, Word seed):
        self.relaxation, self.matrix, self.search = relaxation, relaxation.matrix, search
        self.incumbent, self.random = incumbent, seed
        self.pseudo_costs.resize(self.matrix.columns.size())

    def prepare(self, mode, double work_units, double keep):
        self.relaxation.allow(work_units)
        self.last_work = self.search.work_units + work_units
        self.mode, self.keep = MODES[mode], keep
        self.node = self.failures = self.followed = -1
        self.branched = self.agreed_tried = 0
        self.agreed.clear()
        self.is_fresh = True

    cdef bint decide(self, Store store, Atom* decision) noexcept nogil:
        cdef bint has_decided = choose(self, store, decision)
        self.relaxation.charge()
        return has_decided


cdef bint choose(Branching self, Store store, Atom* decision) noexcept nogil:
    cdef bint has_failed = self.failures != self.search.failures
    decision[0] = no_atom()
    if self.branched and (has_failed or self.node == self.search.nodes):
        learn(self, self.branched, self.went_up, self.pushed, (
            self.gap_before if has_failed else self.relaxation.solver.cost - self.cost_before
        ))
        self.branched = 0
    if is_spent(self) and not self.is_fresh:
        return True
    if keep_agreed(self, store, decision):
        return True
    if not has_failed and self.followed >= 0 and follow(self, store, decision):
        return True
    if self.node != self.search.nodes:
        self.solves = 0
    if self.solves < MOST_SOLVES and (has_failed or is_stale(self)):
        self.node, self.failures = self.search.nodes, self.search.failures
        self.solves += 1
        self.followed, self.is_fresh = -1, False
        self.solve_steps = self.matrix.steps
        self.relaxation.is_called = True
        store.schedule(self.relaxation.id)
        return True
    self.branched = 0
    if self.mode == ROOT or self.relaxation.status == BROKEN:
        return True
    if self.mode == AGREEMENT and self.keep:
        find_agreement(self)
        if keep_agreed(self, store, decision):
            return True
    if self.relaxation.status != OPTIMAL:
        return False
    self.matrix.read_bounds()
    if branch(self, decision):
        return True
    self.followed = 0
    return follow(self, store, decision)


cdef bint is_spent(Branching self) noexcept nogil:
    """The engine's work counts too, but reading that takes the GIL."""
    self.calls += 1
    if self.matrix.steps >= self.relaxation.last_step:
        return True
    if self.calls % CALLS_BY_READING:
        return False
    with gil:
        return self.search.work_units >= self.last_work


cdef inline double draw(Branching self) noexcept nogil:
    return (next_random(&self.random) >> 11) / 2.0 ** 53


cdef bint is_stale(Branching self) noexcept nogil:
    """Whether the last solution is no longer the best within the bounds."""
    cdef double* values = self.relaxation.solver.values.data()
    cdef int k, column
    if self.relaxation.status != OPTIMAL:
        return self.relaxation.status == UNFINISHED or self.node != self.search.nodes
    self.matrix.read_bounds()
    for k in range(<int>self.matrix.open_columns.size()):
        column = self.matrix.open_columns[k]
        if column != self.matrix.gain and (
            values[column] < self.matrix.low[column] - TOLERANCE
            or values[column] > self.matrix.high[column] + TOLERANCE
        ):
            return True
    return False


cdef inline Atom reaching(Column* info, Value value) noexcept nogil:
    """That the column is at least this, which is above its lower bound."""
    return info.atom if info.kind == INDICATOR else at_least(info.atom.var, value)


cdef bint follow(Branching self, Store store, Atom* decision) noexcept nogil:
    """Give columns their values in an integral solution, until one has lost its own."""
    cdef int column, count = self.matrix.open_columns.size()
    cdef Column* info
    cdef double value
    # Those above their lower bounds go first, as they settle more.
    while self.followed < 2 * count:
        column = self.matrix.open_columns[self.followed % count]
        info = &self.matrix.columns[column]
        value = floor(self.relaxation.solver.values[column] + 0.5)
        self.matrix.steps += 8
        if info.kind != AUXILIARY and column != self.matrix.gain and fabs(value) < 1e15:
            self.matrix.read_column(column)
            if not self.matrix.low[column] <= value <= self.matrix.high[column]:
                break
            if value > self.matrix.low[column]:
                decision[0] = reaching(info, <Value>value)
                return True
            if value < self.matrix.high[column] and self.followed >= count:
                decision[0] = negation(reaching(info, <Value>value + 1))
                return True
        self.followed += 1
    self.followed = -1
    return False


cdef void find_agreement(Branching self) noexcept nogil:
    """Columns at a bound at which both the relaxation and the best solution have them."""
    cdef int k, column, other
    cdef Column* info
    cdef Atom atom
    cdef double value
    self.matrix.read_bounds()
    for k in range(<int>self.matrix.open_columns.size()):
        column = self.matrix.open_columns[k]
        info, value = &self.matrix.columns[column], self.relaxation.solver.values[column]
        if info.kind == AUXILIARY or info.root_high - 1 > info.root_low:
            continue
        atom = reaching(info, info.root_high)
        if atom.var >= self.incumbent.values.size():
            continue
        if not self.incumbent.satisfies(atom):
            if info.kind == INDICATOR:
                continue
            atom, value = negation(atom), value + 1
        if fabs(value - info.root_high) < 0.01 and draw(self) < self.keep:
            self.agreed.push_back(atom)
            other = next_random(&self.random) % self.agreed.size()
            self.agreed[self.agreed.size() - 1], self.agreed[other] = self.agreed[other], atom
    self.matrix.steps += 20 * self.matrix.open_columns.size()
    self.keep = 0


cdef bint keep_agreed(Branching self, Store store, Atom* decision) noexcept nogil:
    cdef int k
    for k in range(self.agreed_tried, <int>self.agreed.size()):
        if not (store.is_entailed(self.agreed[k]) or store.is_entailed(negation(self.agreed[k]))):
            store.write(&self.agreed_tried, k)
            decision[0] = self.agreed[k]
            self.followed, self.failures = -1, -1
            return True
    store.write(&self.agreed_tried, self.agreed.size())
    return False


cdef void learn(Branching self, int column, bint is_up, double pushed, double rise) noexcept nogil:
    if fabs(rise) < 1e100:
        rise = max(rise, 0) / max(pushed, 0.05)
        self.pseudo_costs[column].totals[is_up] += rise
        self.pseudo_costs[column].counts[is_up] += 1
        self.overall.totals[is_up] += rise
        self.overall.counts[is_up] += 1


cdef inline double expected(Branching self, int column, bint is_up, double pushed) noexcept nogil:
    cdef PseudoCost* known = &self.pseudo_costs[column]
    cdef double usual = (self.overall.totals[is_up] + 1e-6) / (self.overall.counts[is_up] + 1)
    if known.counts[is_up]:
        return pushed * (known.totals[is_up] / known.counts[is_up] + 1e-3 * usual)
    return pushed * usual


cdef bint branch(Branching self, Atom* decision) noexcept nogil:
    cdef vector[pair[double, int]] ranked
    cdef int k, column
    cdef double part, score, value
    for k in range(<int>self.matrix.open_columns.size()):
        column = self.matrix.open_columns[k]
        value = self.relaxation.solver.values[column]
        if not self.matrix.low[column] + TOLERANCE < value < self.matrix.high[column] - TOLERANCE:
            continue
        part = value - floor(value)
        if not TOLERANCE < part < 1 - TOLERANCE:
            continue
        if self.matrix.columns[column].kind == AUXILIARY or column == self.matrix.gain:
            continue
        if self.mode == DIVE:
            score = part * (1 + 0.3 * draw(self))
        else:
            score = expected(self, column, False, part) * expected(self, column, True, 1 - part)
        # A wide integer is mostly a sum of others.
        if self.matrix.columns[column].root_high - 64 > self.matrix.columns[column].root_low:
            score = -1 / (score + 1e-100)
        ranked.push_back(pair[double, int](-score, column))
    self.matrix.steps += 3 * self.matrix.open_columns.size() + 50 * ranked.size()
    if ranked.empty():
        return False
    sort(ranked.data(), ranked.data() + ranked.size())
    self.cost_before = self.relaxation.solver.cost
    self.gap_before = self.relaxation.cutoff() - self.relaxation.solver.cost
    column = ranked[0].second
    if self.mode == TREE and self.matrix.gain and ranked.size() > 1 and can_probe(self):
        self.probing_steps -= self.matrix.steps
        column = best_by_probing(self, ranked)
        self.probing_steps += self.matrix.steps
    value = self.relaxation.solver.values[column]
    part = value - floor(value)
    cdef Atom up = reaching(&self.matrix.columns[column], <Value>floor(value) + 1)
    if self.mode == DIVE:
        self.went_up = self.matrix.columns[column].kind == INDICATOR or draw(self) < 2 * part
    elif up.var < self.incumbent.values.size() and self.mode == AGREEMENT:
        self.went_up = self.incumbent.satisfies(up)
    else:
        self.went_up = part > 0.4
    self.branched, self.pushed = column, 1 - part if self.went_up else part
    decision[0] = up if self.went_up else negation(up)
    return True


cdef inline bint can_probe(Branching self) noexcept nogil:
    return 4 * self.probing_steps < self.matrix.steps


cdef int best_by_probing(Branching self, vector[pair[double, int]]& ranked) noexcept nogil:
    """Strong branching, on the first few columns whose pseudo-costs are not yet reliable."""
    cdef int k, column, best = ranked[0].second, probes = 0, is_up
    cdef double value, score, best_score = -1, rise, pushed, cutoff = self.relaxation.cutoff()
    cdef Value low, high, budget = 20000 + 2 * (self.matrix.steps - self.solve_steps)
    cdef Status status
    self.values = self.relaxation.solver.values
    for k in range(<int>ranked.size()):
        column, score = ranked[k].second, -ranked[k].first
        if score < 0 or probes == MOST_PROBES or self.matrix.steps > self.relaxation.last_step:
            break
        if min(self.pseudo_costs[column].counts[0], self.pseudo_costs[column].counts[1]) < RELIABLE:
            probes += 1
            value, score = self.values[column], 1
            low, high = self.matrix.low[column], self.matrix.high[column]
            for is_up in range(2):
                if is_up:
                    self.matrix.low[column] = <Value>floor(value) + 1
                else:
                    self.matrix.high[column] = <Value>floor(value)
                status = self.relaxation.solver.solve(cutoff, self.matrix.steps + budget)
                self.matrix.low[column], self.matrix.high[column] = low, high
                rise = self.relaxation.solver.cost - self.cost_before
                if status == INFEASIBLE or status == CUT_OFF:
                    rise = self.gap_before
                pushed = fabs(floor(value) + is_up - value)
                learn(self, column, is_up, pushed, rise)
                score *= max(rise, 0) + 1e-3 * expected(self, 0, is_up, pushed)
        if score > best_score:
            best, best_score = column, score
    self.relaxation.solver.values.swap(self.values)
    self.relaxation.solver.cost = self.cost_before
    return best
