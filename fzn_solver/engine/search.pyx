"""The run: search with one brancher until a solution, a cutoff or the end.

Plain search and learning are one loop. A conflict at or below the *floor* refutes that level's
decision, as in depth-first search; one above it is analysed and jumps back. Without learning the
floor is always the current level. With it, the floor rises only to pass an enumerated solution,
so that enumeration needs no clause for each solution.
"""

cimport cython

from fzn_solver.engine.observers cimport now
from fzn_solver.engine.base cimport (
    ALL_DECISIONS,
    AT_LEAST,
    AXIOM,
    FALSE_LITERAL,
    LIMIT,
    NO_CONSTRAINT,
    NOT_EQUAL,
    Reason,
    at_least,
    equal,
    holds,
    negation,
    not_equal,
    plain_reason,
)
from fzn_solver.engine.brancher cimport Brancher
from fzn_solver.engine.debug_solution cimport NO_FAULT
from fzn_solver.engine.domains cimport (
    CANDIDATES,
    CLAUSE_READS,
    FILTER_STEPS,
    LISTENERS,
    PREMISES,
    WATCHERS,
    Entry,
)
from fzn_solver.engine.fixpoint cimport CONFLICT, CREEPING, INTERRUPTED, Progress
from fzn_solver.engine.store cimport COSTLY

from fzn_solver.engine.outcome import Outcome

cdef enum:  # the values of Outcome
    SOLUTION
    CUTOFF
    EXHAUSTED
    STOPPED
    GIVEN_UP

cdef enum:
    LONGEST_SHARED = 60
    MOST_UNTAKEN_ATOMS = 100000
    BACK_TO_ROOT = -2  # in place of a decision's variable; see `Brancher.decide`

cdef extern from *:
    """
    #define load_shared(place) __atomic_load_n(place, __ATOMIC_RELAXED)
    #define store_shared(place, value) __atomic_store_n(place, value, __ATOMIC_RELAXED)
    """
    Value load_shared(const volatile Value* place) nogil
    void store_shared(volatile Value* place, Value value) nogil

cdef double TICKS_BY_UNIT = 1e9

ctypedef int (*Guarded)(Search, Brancher) except + nogil


@cython.final
cdef class Search:
    def __init__(self, Store store not None, bint keeps_refutations):
        self.store = store
        self.clauses = Clauses(store)
        self.fixpoint = Fixpoint(store, self.clauses)
        self.explainer = Explainer(store, self.clauses)
        self.analysis = Analysis(store, self.clauses, self.explainer)
        self.observers = Observers(store)
        self.keeps_refutations = keeps_refutations
        self.objective_floor = self.required_bound = -LIMIT
        self.projection_level = -1

    def observe(self, observer):
        self.observers.add(observer)

    def ignore(self, observer):
        self.observers.remove(observer)

    def blame_analysis(self):
        self.analysis.lists_constraints = True

    def start_debugging(self):
        self.debug_solution = DebugSolution(self.store, self.explainer)
        return self.debug_solution

    @property
    def steering_seconds(self):
        return self.observers.seconds

    @property
    def work(self):
        return work_done(self)

    @property
    def work_units(self):
        return ticks_done(self) / TICKS_BY_UNIT

    def spend(self, double work_units):
        self.ticks_spent += <Value>(work_units * TICKS_BY_UNIT)

    def maximise(self, Var objective):
        self.objective = objective
        self.has_objective = True
        self.objective_ceiling = self.store.ub(objective)

    def require(self, Value bound):
        store_shared(&self.required_bound, max(bound, self.required_bound))

    def enforce_requirement(self):
        enforce_objective(self)

    def project(self, variables):
        cdef Var x
        self.is_projected.resize(self.store.handle_count() >> 1)
        for x in variables:
            if not self.is_projected[x >> 1] and not self.store.is_fixed(x):
                self.is_projected[x >> 1] = True
                self.projection.push_back(x)

    def run(
        self,
        Brancher brancher not None,
        failure_cutoff=None,
        node_cutoff=None,
        work_cutoff=None,
        unit_cutoff=None,
        seconds=None,
    ):
        cdef Guarded guarded = <Guarded>explore
        cdef int outcome
        self.failure_cutoff = LIMIT if failure_cutoff is None else min(failure_cutoff, LIMIT)
        self.node_cutoff = LIMIT if node_cutoff is None else min(node_cutoff, LIMIT)
        self.work_cutoff = LIMIT if work_cutoff is None else min(work_cutoff, LIMIT)
        self.tick_cutoff = LIMIT
        if unit_cutoff is not None and unit_cutoff * TICKS_BY_UNIT < LIMIT:
            self.tick_cutoff = int(unit_cutoff * TICKS_BY_UNIT) + 1
        self.deadline = 0 if seconds is None else now() + max(seconds, 0)
        with nogil:
            outcome = guarded(self, brancher)
        return Outcome(outcome)

    def pass_solution(self):
        self.is_at_solution = False

    def restart(self):
        leave_solution(self)
        if self.is_exhausted:
            return
        self.restarts += 1
        self.has_new_branch = False
        if self.keeps_refutations or (self.solutions and not self.has_objective):
            restart_with_nogoods(self)
        else:
            backtrack(self, 0)
        enforce_objective(self)
        self.observers.notify_restart()


cdef int explore(Search self, Brancher brancher) noexcept nogil:
    cdef Progress progress
    cdef Atom decision
    leave_solution(self)
    while not self.is_exhausted:
        progress = self.fixpoint.reach()
        if progress == INTERRUPTED:
            return STOPPED
        if progress == CREEPING:
            condense_level(self)
            continue
        if is_debugging(self):
            self.debug_solution.check_propagation()
            if self.debug_solution.found != NO_FAULT:
                return STOPPED
        if self.has_new_branch:
            self.has_new_branch = False
            self.observers.notify_node(self.branch, self.is_refutation)
        if progress == CONFLICT:
            recover(self)
            if not self.is_exhausted and (
                self.failures >= self.failure_cutoff
                or self.nodes > self.node_cutoff
                or is_spent(self)
            ):
                return CUTOFF
            continue
        if not self.has_objective:
            track_projection(self)
        elif self.store.level == 0:
            self.objective_ceiling = self.store.ub(self.objective)
        if not self.observers.ask(brancher, &decision):
            self.solutions += 1
            self.is_at_solution = True
            self.observers.notify_solution()
            if is_debugging(self) and agrees_with_debug_solution(self):
                self.debug_solution.is_sought = False
            return SOLUTION
        if decision.var == BACK_TO_ROOT:
            restart_with_nogoods(self)
            enforce_objective(self)
            if is_spent(self):
                return CUTOFF
            continue
        if decision.var < 0:
            if self.store.first_queued[<int>COSTLY] >= 0:  # the brancher has called a propagator
                continue
            return GIVEN_UP
        if self.nodes >= self.node_cutoff or is_spent(self):
            return CUTOFF
        self.store.decide(decision)
        self.peak_depth = max(self.peak_depth, self.store.level)
        open_node(self, decision, False)
    return EXHAUSTED


cdef inline bint is_debugging(Search self) noexcept nogil:
    return self.debug_solution is not None and self.debug_solution.is_sought


cdef bint agrees_with_debug_solution(Search self) noexcept nogil:
    """Whether the search may pass over that solution, now that it has found this one."""
    cdef int i
    cdef Var x
    if self.has_objective:
        return self.debug_solution.may_hold(
            at_least(self.objective ^ 1, -self.store.lb(self.objective))
        )
    for i in range(<int>self.projection.size()):
        x = self.projection[i]
        if not self.debug_solution.may_hold(equal(x, self.store.lb(x))):
            return False
    return True


cdef inline Value work_done(Search self) noexcept nogil:
    return self.nodes + self.fixpoint.propagations + self.fixpoint.changes_undone


cdef inline Value ticks_done(Search self) noexcept nogil:
    """About nanoseconds. The weights are a fit to the times of the benchmark instances."""
    cdef Value* ticks = self.store.ticks
    return (
        ticks[<int>WATCHERS]
        + 9 * ticks[<int>CLAUSE_READS]
        + 4 * ticks[<int>LISTENERS]
        + 3 * ticks[<int>FILTER_STEPS]
        + 22 * ticks[<int>PREMISES]
        + 8 * ticks[<int>CANDIDATES]
        + 90 * self.nodes
        + 400 * self.failures
        + 65 * self.fixpoint.propagations
        + 70 * self.fixpoint.changes_undone
        + 150000 * self.restarts
        + self.ticks_spent
    )


cdef inline bint is_spent(Search self) noexcept nogil:
    return (
        work_done(self) >= self.work_cutoff
        or (self.tick_cutoff < LIMIT and ticks_done(self) > self.tick_cutoff)
        or (self.deadline != 0 and now() >= self.deadline)
    )


cdef inline void open_node(Search self, Atom branch, bint is_refutation) noexcept nogil:
    self.nodes += 1
    self.branch = branch
    self.is_refutation = is_refutation
    self.has_new_branch = True


cdef inline void backtrack(Search self, int level) noexcept nogil:
    self.fixpoint.backtrack(level)
    if is_debugging(self):
        self.debug_solution.checked = min(self.debug_solution.checked, self.store.trail.size())
    self.floor = min(self.floor, level)
    while not self.refutations.empty() and self.refutations.back().level > level:
        self.refutations.pop_back()


cdef inline void enforce_objective(Search self) noexcept nogil:
    cdef Value required = load_shared(&self.required_bound)
    if self.has_objective and not self.store.failed:
        self.store.set_lb(self.objective, max(self.objective_floor, required), plain_reason(AXIOM))


cdef void recover(Search self) noexcept nogil:
    cdef int level = self.store.level
    self.failures += 1
    if self.store.explaining:
        level = self.analysis.analyse(self.floor)
    if not self.observers.on_failure.empty():
        find_blame(self)
        self.observers.notify_failure(self.blamed)
    if self.store.explaining and level > self.floor:
        learn(self)
    else:
        refute(self, level)


cdef inline void find_blame(Search self) noexcept nogil:
    cdef int constraint = self.explainer.blame(self.store.conflict_reason), i
    self.blamed.clear()
    if not (self.analysis.lists_constraints and self.store.explaining):
        if constraint != NO_CONSTRAINT:
            self.blamed.push_back(constraint)
        return
    self.blamed_in.resize(self.store.constraint_count())
    self.analysis.constraints.push_back(constraint)
    for i in range(<int>self.analysis.constraints.size()):
        constraint = self.analysis.constraints[i]
        if constraint != NO_CONSTRAINT and self.blamed_in[constraint] != self.failures:
            self.blamed_in[constraint] = self.failures
            self.blamed.push_back(constraint)


cdef void learn(Search self) noexcept nogil:
    cdef vector[Atom]* nogood = &self.analysis.nogood
    cdef int level = max(self.analysis.backjump_level, self.floor), i
    cdef Reason reason = plain_reason(AXIOM)
    if is_debugging(self):
        self.debug_solution.check_nogood(nogood[0])
    self.nogoods += 1
    self.backjumps += level < self.store.level - 1
    if nogood.size() > 1:
        self.clause.clear()
        for i in range(<int>nogood.size()):
            self.clause.push_back(self.store.literal_for(nogood[0][i]) ^ 1)
        reason = self.clauses.attach(self.clause, NO_CONSTRAINT, self.analysis.glue)
    if self.shared_handles and nogood.size() <= LONGEST_SHARED:
        share(self, nogood[0])
    self.observers.notify_learnt(self.analysis.involved)
    backtrack(self, level)
    self.store.impose(negation(nogood[0][0]), reason)
    open_node(self, negation(nogood[0][0]), True)
    self.clauses.age()
    enforce_objective(self)


cdef void share(Search self, vector[Atom]& nogood) noexcept nogil:
    cdef int i
    for i in range(<int>nogood.size()):
        if nogood[i].var >= self.shared_handles:
            return
    if self.outbox.size() < MOST_UNTAKEN_ATOMS:
        for i in range(<int>nogood.size()):
            self.outbox.push_back(nogood[i])
        self.outbox.push_back(at_least(-1, self.analysis.glue))


cdef void refute(Search self, int level) noexcept nogil:
    """Everything under the level's decision is done: go on with its negation."""
    if is_debugging(self):
        self.debug_solution.check_refutation(level)
    if level == 0:
        self.is_exhausted = True
        return
    cdef Atom decision = self.store.levels[level].decision
    backtrack(self, level - 1)
    take_other_branch(self, decision)


cdef void take_other_branch(Search self, Atom decision) noexcept nogil:
    cdef Refutation refutation
    refutation.decision = decision
    refutation.level = self.floor = self.store.level
    if self.floor:
        if not self.refutations.empty() and weakens(refutation, self.refutations.back()):
            self.refutations.pop_back()
        self.refutations.push_back(refutation)
    self.store.impose(negation(decision), plain_reason(ALL_DECISIONS))
    open_node(self, negation(decision), True)
    enforce_objective(self)


cdef inline bint weakens(Refutation new, Refutation old) noexcept nogil:
    """Stepping through a wide domain refutes ever weaker bounds; only the last is needed."""
    return (
        new.level == old.level
        and new.decision.var == old.decision.var
        and new.decision.relation == AT_LEAST
        and old.decision.relation == AT_LEAST
    )


cdef void restart_with_nogoods(Search self) noexcept nogil:
    """Forbid each refuted decision together with the decisions above it."""
    cdef vector[Refutation] refutations = self.refutations
    cdef vector[Atom] decisions
    cdef int i, level
    for level in range(1, self.store.level + 1):
        decisions.push_back(self.store.levels[level].decision)
    backtrack(self, 0)
    for i in range(<int>refutations.size()):
        self.clause.clear()
        self.clause.push_back(self.store.literal_for(refutations[i].decision) ^ 1)
        for level in range(refutations[i].level):
            self.clause.push_back(self.store.literal_for(decisions[level]) ^ 1)
        self.nogoods += 1
        if not self.clauses.add_at_root(self.clause, NO_CONSTRAINT):
            return


cdef inline void track_projection(Search self) noexcept nogil:
    cdef Value fixed = self.projection_fixed, count = self.projection.size()
    if self.projection_level >= 0:
        return
    while fixed < count and self.store.is_fixed(self.projection[fixed]):
        fixed += 1
    self.store.write(&self.projection_fixed, fixed)
    if fixed == count:
        self.store.write(&self.projection_level, self.store.level)


cdef void leave_solution(Search self) noexcept nogil:
    cdef int level = self.projection_level, i
    cdef vector[Atom] differences
    if not self.is_at_solution:
        return
    self.is_at_solution = False
    if self.has_objective:
        self.objective_floor = self.store.lb(self.objective) + 1
        if self.store.learning:
            backtrack(self, 0)
            enforce_objective(self)
        else:
            refute(self, self.store.level)
        return
    if not can_recur(self, level):
        refute(self, level)
        return
    for i in range(<int>self.projection.size()):
        differences.push_back(not_equal(self.projection[i], self.store.lb(self.projection[i])))
    cdef Atom decision = self.store.levels[level].decision
    backtrack(self, level - 1)
    require_one_of(self, differences)
    take_other_branch(self, decision)


cdef bint can_recur(Search self, int level) noexcept nogil:
    """Can another branch agree on the projection? Only if a decision was about something else."""
    cdef Var x
    cdef int i
    for i in range(1, level + 1):
        x = self.store.levels[i].decision.var
        if not is_projected(self, x) and not is_projected(self, self.store.meaning[x].var):
            return True
    return False


cdef inline bint is_projected(Search self, Var x) noexcept nogil:
    return x >> 1 < <int>self.is_projected.size() and self.is_projected[x >> 1]


cdef void require_one_of(Search self, vector[Atom]& atoms) noexcept nogil:
    """Add a permanent clause in mid-search. At least one of its atoms is still open."""
    cdef Literal literal
    cdef int i, unfalsified = 0
    cdef Reason reason
    self.clause.clear()
    for i in range(<int>atoms.size()):
        literal = self.store.literal_for(atoms[i])
        self.clause.push_back(literal)
        if not self.store.is_false(literal):
            self.clause[i] = self.clause[unfalsified]
            self.clause[unfalsified] = literal
            unfalsified += 1
    if self.store.level == 0:
        self.clauses.add_at_root(self.clause, NO_CONSTRAINT)
        return
    if self.clause.size() == 1:
        self.clause.push_back(FALSE_LITERAL)
    reason = self.clauses.attach(self.clause, NO_CONSTRAINT, 0)
    if unfalsified < 2:
        self.store.set_true(self.clause[0], reason)


cdef void condense_level(Search self) noexcept nogil:
    """Replace the current level's many small steps by their result, so that memory stays flat."""
    cdef int level = self.store.level, i
    cdef Atom decision = self.store.levels[level].decision
    cdef vector[Atom] results
    cdef Entry* entry
    for i in range(self.store.levels[level].entries, <int>self.store.trail.size()):
        entry = &self.store.trail[i]
        if entry.relation == NOT_EQUAL:
            results.push_back(not_equal(entry.var, entry.value))
        elif self.store.latest[entry.var] == i:
            results.push_back(at_least(entry.var, self.store.lb(entry.var)))
    for i in range(self.store.levels[level].literals, <int>self.store.true_literals.size()):
        results.push_back(holds(self.store.true_literals[i]))
    self.condensations += 1
    self.fixpoint.backtrack(level - 1)
    if is_debugging(self):
        self.debug_solution.checked = min(self.debug_solution.checked, self.store.trail.size())
    self.store.decide(decision)
    for i in range(<int>results.size()):
        self.store.impose(results[i], plain_reason(ALL_DECISIONS))
