"""Variables, their domains and the trail that undoes them.

Every change is one trail entry with its reason. A literal attached to an integer is set by the
entry that decides its atom, and has no entry of its own.
"""

from fzn_solver.engine.base cimport (
    AXIOM,
    BOUNDS_MET,
    DECISION,
    FALSE_LITERAL,
    NOT_EQUAL,
    SKIPPED_HOLES,
    TRUE_LITERAL,
    WAS_FIXED,
    equal,
    holds,
    negation,
    not_equal,
    plain_reason,
)
from fzn_solver.engine.holes cimport add_holes, fill_hole, hole_from, prepare_holes
from fzn_solver.engine.value_literals cimport first_literals_from, insert_literals


cdef class Domains:
    def __init__(self, bint learning, limits):
        self.learning = learning
        self.widest_dense = limits.widest_dense_domain
        self.longest_walk = limits.longest_walk
        self.push_entry(add_handles(self, 1, 1, IS_LITERAL), AT_LEAST, 0, plain_reason(AXIOM))
        self.truth[TRUE_LITERAL].holds = True
        self.levels.resize(1)
        self.late_literals.resize(1)

    cdef Var new_integer(self, Value low, Value high) noexcept nogil:
        cdef Var x = add_handles(self, low, high, 0)
        self.integer_storage.resize(self.integer_storage.size() + 1)
        self.integers[x >> 1] = &self.integer_storage.back()
        return x

    cdef Literal new_boolean(self) noexcept nogil:
        return add_handles(self, 0, 1, IS_LITERAL)

    cdef Literal literal_for(self, Atom atom) noexcept nogil:
        """The literal that is true exactly when the atom is, made if there is none yet."""
        cdef Literal literal
        if self.level == 0 and self.is_entailed(atom):
            return TRUE_LITERAL
        if self.level == 0 and self.is_entailed(negation(atom)):
            return FALSE_LITERAL
        literal = self.find_literal(atom)
        if literal:
            return literal
        if atom.var & 1 or atom.relation == NOT_EQUAL:
            return attach_literal(self, negation(atom)) ^ 1
        return attach_literal(self, atom)

    cdef void release(self, Literal literal) noexcept nogil:
        """Dispose of an unassigned literal that nothing mentions any more."""
        cdef Atom atom = self.meaning[literal]
        cdef vector[ValueLiterals]* value_literals = &self.integers[atom.var >> 1].value_literals
        cdef int i = first_literals_from(value_literals[0], atom.value)
        if atom.relation == AT_LEAST:
            value_literals[0][i].at_least = 0
        else:
            value_literals[0][i].equal = 0
        if not value_literals[0][i].at_least and not value_literals[0][i].equal:
            value_literals.erase(value_literals.begin() + i)
        self.flags[literal] = self.flags[literal ^ 1] = IS_LITERAL | IS_RELEASED
        self.released.push_back(literal)

    cdef bint remove_at_root(self, Var x, Value low, Value high) noexcept nogil:
        cdef Reason reason = plain_reason(AXIOM)
        cdef Integer* integer = self.integers[x >> 1]
        cdef Value last
        cdef int i
        if x & 1:
            return self.remove_at_root(x ^ 1, -high, -low)
        if low <= self.lb(x):
            return self.set_lb(x, high + 1, reason)
        if high >= self.ub(x):
            return self.set_ub(x, low - 1, reason)
        for i in range(
            first_literals_from(integer.value_literals, low),
            first_literals_from(integer.value_literals, high + 1),
        ):
            falsify(self, integer.value_literals[i].equal, 0)
        allow_holes(self, x)
        low = self.next_value(x, low - 1)
        while low <= high:
            last = hole_from(&integer.holes, low, high) - 1
            add_holes(&integer.holes, low, last, 0)
            low = self.next_value(x, last)
        report_change(self, x)
        return True

    cdef void decide(self, Atom decision) noexcept nogil:
        cdef Level* level = &self.levels.emplace_back()
        level.decision = decision
        level.entries = self.trail.size()
        level.literals = self.true_literals.size()
        level.cells = self.cells.size()
        level.premises = self.premises.size()
        self.level += 1
        self.epoch += 1
        self.explaining = self.learning
        if self.level == <int>self.late_literals.size():
            self.late_literals.resize(self.level + 1)
        self.impose(decision, plain_reason(DECISION))

    cdef void undo_to(self, int level) noexcept nogil:
        """Go back to the end of a lower level, where propagation had finished."""
        cdef Level undone = self.levels[level + 1]
        cdef Entry* entry
        cdef int i, j
        for i in range(<int>self.trail.size() - 1, undone.entries - 1, -1):
            entry = &self.trail[i]
            if entry.relation == AT_LEAST:
                self.lower[entry.var] = entry.value
                self.latest[entry.var] = entry.previous
            elif entry.relation == NOT_EQUAL:
                fill_hole(&self.integers[entry.var >> 1].holes, entry.value)
        for i in range(undone.literals, <int>self.true_literals.size()):
            unassign(self, self.true_literals[i])
        for i in range(level + 1, self.level + 1):
            for j in range(<int>self.late_literals[i].size()):
                unassign(self, self.late_literals[i][j])
            self.late_literals[i].clear()
        for i in range(<int>self.cells.size() - 1, undone.cells - 1, -1):
            self.cells[i].address[0] = self.cells[i].value
        for i in range(<int>self.raised.size()):
            self.flags[self.raised[i].var] |= REPORTS_BOUND
        for i in range(<int>self.changed.size()):
            self.flags[self.changed[i]] |= REPORTS_CHANGE
        self.raised.clear()
        self.changed.clear()
        self.trail.resize(undone.entries)
        if self.skips.size() > undone.entries:
            self.skips.resize(undone.entries)
        self.true_literals.resize(undone.literals)
        self.cells.resize(undone.cells)
        self.premises.resize(undone.premises)
        self.levels.resize(level + 1)
        self.premises_start = undone.premises
        self.units_done = undone.literals
        self.level = level
        self.epoch += 1
        self.explaining = self.learning and level > 0
        self.failed = False

    cdef bint raise_bound(self, Var x, Value bound, Reason reason) noexcept nogil:
        cdef Value high = -self.lower[x ^ 1], present
        if bound > high:
            return self.clash(at_least(x, high + 1), reason)
        if self.flags[x] & IS_LITERAL:
            self.set_open_literal(x, reason)
            return True
        if self.steps_to_record:
            self.steps_to_record -= 1
            self.steps.push_back(Step(bound, x, reason))
        if self.flags[x] & HAS_HOLES:
            present = self.next_value(x, bound - 1)
            if present != bound and self.explaining:
                move_bound(self, x, bound, reason)
                reason = plain_reason(SKIPPED_HOLES)
            bound = present
        move_bound(self, x, bound, reason)
        if bound == high:
            record_fixed(self, x & ~1, -bound if x & 1 else bound, plain_reason(BOUNDS_MET))
        report_change(self, x & ~1)
        return True

    cdef bint remove_present(self, Var x, Value value, Reason reason) noexcept nogil:
        cdef Integer* integer = self.integers[x >> 1]
        cdef ValueLiterals* at_value
        cdef int position
        if x & 1:
            x, value = x ^ 1, -value
        cdef bint is_low = value == self.lb(x), is_high = value == self.ub(x)
        if is_low and is_high:
            return self.clash(not_equal(x, value), reason)
        if not (is_low or is_high) or (self.explaining and integer != NULL):
            allow_holes(self, x)
            position = self.push_entry(x, NOT_EQUAL, value, reason) if self.level else 0
            add_holes(&integer.holes, value, value, position)
            if self.flags[x] & HAS_LITERALS:
                at_value = find_literals(integer.value_literals, value)
                if at_value != NULL:
                    falsify(self, at_value.equal, position)
            report_change(self, x)
            reason = plain_reason(SKIPPED_HOLES)
        if is_low:
            return self.raise_bound(x, self.next_value(x, value), reason)
        if is_high:
            return self.raise_bound(x ^ 1, self.next_value(x ^ 1, -value), reason)
        return True

    cdef bint fix(self, Var x, Value value, Reason reason) noexcept nogil:
        if not self.contains(x, value):
            return self.clash(equal(x, value), reason)
        if self.is_fixed(x):
            return True
        if x & 1:
            x, value = x ^ 1, -value
        if self.flags[x] & IS_LITERAL:
            self.set_open_literal(x + 1 - value, reason)
            return True
        record_fixed(self, x, value, reason)
        if value > self.lb(x):
            move_bound(self, x, value, plain_reason(WAS_FIXED))
        if value < self.ub(x):
            move_bound(self, x ^ 1, -value, plain_reason(WAS_FIXED))
        report_change(self, x)
        return True

    cdef bint impose(self, Atom atom, Reason reason) noexcept nogil:
        if atom.relation == AT_LEAST:
            return self.set_lb(atom.var, atom.value, reason)
        if atom.relation == EQUAL:
            return self.fix(atom.var, atom.value, reason)
        return self.remove(atom.var, atom.value, reason)

    cdef bint clash(self, Atom atom, Reason reason) noexcept nogil:
        self.failed = True
        self.conflict_atom = atom
        self.conflict_reason = reason
        return False

    cdef int skip_back(self, int position, int moment, Value bound) noexcept nogil:
        """Of one bound's entries, the first from `moment` on to start at or above `bound`."""
        cdef int earlier
        extend_skips(self, position)
        while True:
            earlier = self.skips[position].target
            if earlier < moment or self.trail[earlier].value < bound:
                earlier = self.trail[position].previous
                if earlier < moment or self.trail[earlier].value < bound:
                    return position
            position = earlier


cdef void extend_skips(Domains self, int last) noexcept nogil:
    """Two skips of equal length and a step make the next, so any entry is a few skips away."""
    cdef int position, previous
    cdef Skip near, far
    if self.skips.empty():
        self.skips.push_back(Skip(0, 0))
    for position in range(<int>self.skips.size(), last + 1):
        previous = self.trail[position].previous
        near = self.skips[previous]
        far = self.skips[near.target]
        if near.depth - far.depth == far.depth - self.skips[far.target].depth:
            previous = far.target
        self.skips.push_back(Skip(previous, near.depth + 1))


cdef Var add_handles(Domains self, Value low, Value high, unsigned short flags) noexcept nogil:
    cdef Var x = self.lower.size()
    self.lower.push_back(low)
    self.lower.push_back(-high)
    self.meaning.push_back(holds(x))
    self.meaning.push_back(holds(x ^ 1))
    self.truth.resize(x + 2)
    self.latest.resize(x + 2)
    self.flags.resize(x + 2, flags)
    self.integers.push_back(NULL)
    self.phase.push_back(1)
    return x


cdef Literal attach_literal(Domains self, Atom atom) noexcept nogil:
    cdef Var x = atom.var
    cdef vector[ValueLiterals]* value_literals = &self.integers[x >> 1].value_literals
    cdef Value low = self.lb_before(x, 1), high = -self.lb_before(x ^ 1, 1), value
    cdef bint is_dense = <Word>high - <Word>low < self.widest_dense
    cdef Literal literal
    if self.released.empty():
        literal = self.new_boolean()
    else:
        literal = self.released.back()
        self.released.pop_back()
    self.meaning[literal] = atom
    self.meaning[literal ^ 1] = negation(atom)
    self.flags[literal] = self.flags[literal ^ 1] = (
        IS_LITERAL | IS_ATTACHED | (IS_DISPOSABLE if self.level and not is_dense else 0)
    )
    if is_dense and value_literals.empty():
        for value in range(low, high + 1):
            insert_literals(value_literals[0], value)
    if atom.relation == AT_LEAST:
        insert_literals(value_literals[0], atom.value).at_least = literal
    else:
        insert_literals(value_literals[0], atom.value).equal = literal
    self.flags[x] |= HAS_LITERALS
    self.flags[x ^ 1] |= HAS_LITERALS
    catch_up(self, literal)
    catch_up(self, literal ^ 1)
    return literal


cdef void catch_up(Domains self, Literal literal) noexcept nogil:
    """Make a new literal true if its atom already is."""
    cdef Atom atom = self.meaning[literal]
    if self.is_entailed(atom):
        self.truth[literal].holds = True
        self.lower[literal] = bound_when_true(literal)
        self.latest[literal] = self.locate(&atom)
        self.late_literals[self.trail[self.latest[literal]].level].push_back(literal)


cdef inline void unassign(Domains self, Literal literal) noexcept nogil:
    self.lower[literal] = bound_when_true(literal) - 1
    self.truth[literal].holds = False
    self.phase[literal >> 1] = literal & 1


cdef inline void falsify(Domains self, Literal literal, int position) noexcept nogil:
    if literal and not self.truth[literal ^ 1].holds:
        self.mark_true(literal ^ 1, position)


cdef inline void report_change(Domains self, Var x) noexcept nogil:
    if self.flags[x] & REPORTS_CHANGE:
        self.flags[x] &= ~REPORTS_CHANGE
        self.changed.push_back(x)


cdef inline void allow_holes(Domains self, Var x) noexcept nogil:
    if not self.flags[x] & HAS_HOLES:
        prepare_holes(&self.integers[x >> 1].holes, self.lb_before(x, 1), -self.lb_before(x ^ 1, 1))
        self.flags[x] |= HAS_HOLES
        self.flags[x ^ 1] |= HAS_HOLES


cdef inline void move_bound(Domains self, Var x, Value bound, Reason reason) noexcept nogil:
    cdef Value before = self.lower[x]
    # Without learning, one entry a level is enough to undo a bound.
    if self.explaining or self.latest[x] < self.levels.back().entries:
        self.latest[x] = self.push_entry(x, AT_LEAST, before, reason)
    self.lower[x] = bound
    self.report_bound(x, before)
    if self.flags[x] & HAS_LITERALS:
        pass_literals(self, x, before, bound)


cdef void pass_literals(Domains self, Var x, Value before, Value bound) noexcept nogil:
    """Set the literals that a bound has just moved over."""
    cdef vector[ValueLiterals]* value_literals = &self.integers[x >> 1].value_literals
    cdef int position = self.latest[x]
    cdef ValueLiterals* end = value_literals.data() + value_literals.size()
    cdef ValueLiterals* at_value = value_literals.data() + first_literals_from(
        value_literals[0], 1 - bound if x & 1 else before
    )
    if x & 1:
        while at_value != end and at_value.value <= -before:
            if at_value.at_least:
                self.mark_true(at_value.at_least ^ 1, position)
            falsify(self, at_value.equal, position)
            at_value += 1
        return
    while at_value != end and at_value.value <= bound:
        if at_value.at_least and at_value.value > before:
            self.mark_true(at_value.at_least, position)
        if at_value.value < bound:
            falsify(self, at_value.equal, position)
        at_value += 1


cdef inline void record_fixed(Domains self, Var x, Value value, Reason reason) noexcept nogil:
    cdef Integer* integer = self.integers[x >> 1]
    cdef ValueLiterals* at_value
    integer.fixed_at = self.push_entry(x, EQUAL, value, reason) if self.level else 0
    if self.flags[x] & HAS_LITERALS:
        at_value = find_literals(integer.value_literals, value)
        if at_value != NULL and at_value.equal:
            self.mark_true(at_value.equal, integer.fixed_at)
