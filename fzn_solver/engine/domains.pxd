from fzn_solver.engine.base cimport (
    AT_LEAST,
    EQUAL,
    LIMIT,
    Atom,
    Flag,
    Literal,
    Reason,
    Relation,
    Value,
    Var,
    Word,
    at_least,
    bound_when_true,
    deque,
    vector,
)
from fzn_solver.engine.holes cimport (
    Holes,
    count_present,
    hole_position,
    is_hole,
    present_bits,
    present_from,
    present_until,
)
from fzn_solver.engine.value_literals cimport ValueLiterals, find_literals

cdef enum:  # flags of a handle
    IS_LITERAL = 1
    IS_ATTACHED = 2  # a literal that stands for an atom of an integer
    IS_DISPOSABLE = 4  # an attached literal that only learnt clauses use
    HAS_HOLES = 8
    HAS_LITERALS = 16
    REPORTS_BOUND = 32  # somebody listens, and no event is waiting
    REPORTS_CHANGE = 64  # likewise, for any change; on the even handle
    IS_RELEASED = 128  # a disposed literal, waiting to be reused

# The kinds of step that the deterministic clock counts.
cdef enum Tick:
    WATCHERS
    CLAUSE_READS
    LISTENERS
    FILTER_STEPS
    PREMISES
    CANDIDATES
    TICK_KINDS

# Wrapped, as a vector of bare flags would be packed into bits.
cdef struct Truth:
    Flag holds

cdef struct Integer:
    Holes holes
    vector[ValueLiterals] value_literals
    int fixed_at

# One step on the trail. Position 0 stands for everything that holds at the root.
cdef struct Entry:
    Value value  # the bound before, or the value fixed or removed
    Var var
    int previous  # the handle's bound entry before this one
    Reason reason
    int level
    Relation relation

# A way back over many of one bound's entries at once (Myers, 1983).
cdef struct Skip:
    int target
    int depth

# A rise of a bound, recorded while propagation is suspected of going around a cycle.
cdef struct Step:
    Value bound
    Var var
    Reason reason

cdef struct Cell:
    Value* address
    Value value

cdef struct Level:
    Atom decision
    int entries
    int literals
    int cells
    int premises

cdef struct BoundEvent:
    Value before
    Var var


cdef class Domains:
    # By handle.
    cdef vector[Value] lower
    cdef vector[Truth] truth
    cdef vector[unsigned short] flags
    cdef vector[int] latest  # the trail position of its bound
    cdef vector[Atom] meaning
    # By variable.
    cdef vector[Integer*] integers
    cdef vector[short] phase  # the parity of the literal that was true last
    cdef deque[Integer] integer_storage
    cdef vector[Literal] released

    # A domain up to this width gets an entry for every value, so that finding one is an index.
    cdef Word widest_dense

    cdef vector[Entry] trail
    cdef vector[Skip] skips  # for the start of the trail; extended only for a long walk
    cdef int longest_walk
    cdef vector[Step] steps
    cdef long steps_to_record
    cdef vector[Literal] true_literals
    # By level: literals made after their atom was decided, which `true_literals` lacks.
    cdef vector[vector[Literal]] late_literals
    cdef vector[Cell] cells
    cdef vector[Atom] premises
    cdef vector[Level] levels
    cdef readonly int level
    cdef Value epoch  # changes whenever the level does
    cdef int premises_start
    cdef int units_done  # how many of `true_literals` the clauses have seen

    cdef vector[BoundEvent] raised
    cdef vector[Var] changed

    cdef Value ticks[<int>TICK_KINDS]

    cdef readonly bint learning
    cdef bint explaining  # reasons are wanted now
    cdef readonly bint failed
    cdef Reason conflict_reason
    cdef Atom conflict_atom  # what that reason implies, though it is false

    cdef Var new_integer(self, Value low, Value high) noexcept nogil
    cdef Literal new_boolean(self) noexcept nogil
    cdef Literal literal_for(self, Atom atom) noexcept nogil
    cdef void release(self, Literal literal) noexcept nogil
    cdef bint remove_at_root(self, Var x, Value low, Value high) noexcept nogil
    cdef void decide(self, Atom decision) noexcept nogil
    cdef void undo_to(self, int level) noexcept nogil
    cdef bint raise_bound(self, Var x, Value bound, Reason reason) noexcept nogil
    cdef bint remove_present(self, Var x, Value value, Reason reason) noexcept nogil
    cdef bint fix(self, Var x, Value value, Reason reason) noexcept nogil
    cdef bint impose(self, Atom atom, Reason reason) noexcept nogil
    cdef bint clash(self, Atom atom, Reason reason) noexcept nogil
    cdef int skip_back(self, int position, int moment, Value bound) noexcept nogil

    cdef inline void tick(self, Tick kind, Value steps) noexcept nogil:
        self.ticks[<int>kind] += steps

    cdef inline int handle_count(self) noexcept nogil:
        return self.lower.size()

    cdef inline Value lb(self, Var x) noexcept nogil:
        return self.lower[x]

    cdef inline Value ub(self, Var x) noexcept nogil:
        return -self.lower[x ^ 1]

    cdef inline bint is_fixed(self, Var x) noexcept nogil:
        return self.lower[x] == -self.lower[x ^ 1]

    cdef inline bint is_literal(self, Var x) noexcept nogil:
        return self.flags[x] & IS_LITERAL

    cdef inline bint may_have_holes(self, Var x) noexcept nogil:
        return (self.flags[x] & HAS_HOLES) != 0

    cdef inline bint is_true(self, Literal literal) noexcept nogil:
        return self.truth[literal].holds

    cdef inline bint is_false(self, Literal literal) noexcept nogil:
        return self.truth[literal ^ 1].holds

    cdef inline bint contains(self, Var x, Value value) noexcept nogil:
        if value < self.lower[x] or value > -self.lower[x ^ 1]:
            return False
        if not self.flags[x] & HAS_HOLES:
            return True
        return not is_hole(&self.integers[x >> 1].holes, -value if x & 1 else value)

    cdef inline Value next_value(self, Var x, Value value) noexcept nogil:
        """The least value of x above `value`; something above its upper bound if none is."""
        value = max(value + 1, self.lower[x])
        if value >= -self.lower[x ^ 1] or not self.flags[x] & HAS_HOLES:
            return value
        if x & 1:
            return -present_until(&self.integers[x >> 1].holes, -value)
        return present_from(&self.integers[x >> 1].holes, value)

    cdef inline Word size(self, Var x) noexcept nogil:
        x &= ~1
        if self.flags[x] & HAS_HOLES:
            return count_present(&self.integers[x >> 1].holes, self.lower[x], -self.lower[x + 1])
        return 1 - <Word>self.lower[x + 1] - <Word>self.lower[x]

    cdef inline Word window(self, Var x, Value start) noexcept nogil:
        """Bit i tells whether x contains `start + i`. `start + 63` must not overflow."""
        cdef Value low = max(self.lower[x], start), high = min(-self.lower[x ^ 1], start + 63)
        cdef Word bits = 0
        if low > high:
            return 0
        if not self.flags[x] & HAS_HOLES:
            return (~0ULL >> (63 - (high - low))) << (low - start)
        if not x & 1 and not self.integers[x >> 1].holes.present.empty():
            bits = present_bits(&self.integers[x >> 1].holes, low, high)
            return bits << (low - start)
        low = self.next_value(x, low - 1)
        while low <= high:
            bits |= 1ULL << (low - start)
            low = self.next_value(x, low)
        return bits

    cdef inline bint is_entailed(self, Atom atom) noexcept nogil:
        if atom.relation == AT_LEAST:
            return self.lower[atom.var] >= atom.value
        if atom.relation == EQUAL:
            return self.lower[atom.var] == atom.value and self.is_fixed(atom.var)
        return not self.contains(atom.var, atom.value)

    # Each change returns False when it empties the domain.

    cdef inline bint set_lb(self, Var x, Value bound, Reason reason) noexcept nogil:
        return bound <= self.lower[x] or self.raise_bound(x, bound, reason)

    cdef inline bint set_ub(self, Var x, Value bound, Reason reason) noexcept nogil:
        return bound >= -self.lower[x ^ 1] or self.raise_bound(x ^ 1, -bound, reason)

    cdef inline bint remove(self, Var x, Value value, Reason reason) noexcept nogil:
        return not self.contains(x, value) or self.remove_present(x, value, reason)

    cdef inline bint set_true(self, Literal literal, Reason reason) noexcept nogil:
        return self.is_true(literal) or self.raise_bound(literal, bound_when_true(literal), reason)

    cdef inline bint fail(self, Reason reason) noexcept nogil:
        return self.clash(at_least(1, 0), reason)

    cdef inline void remember(self, Value* cell) noexcept nogil:
        """Restore the cell's present value on backtracking. The cell must not move."""
        cdef Cell* saved
        if self.level:
            saved = &self.cells.emplace_back()
            saved.address = cell
            saved.value = cell[0]

    cdef inline void write(self, Value* cell, Value value) noexcept nogil:
        if cell[0] != value:
            self.remember(cell)
            cell[0] = value

    cdef inline int push_entry(
        self, Var x, Relation relation, Value value, Reason reason
    ) noexcept nogil:
        cdef Entry* entry = &self.trail.emplace_back()
        entry.value = value
        entry.var = x
        entry.previous = self.latest[x]
        entry.reason = reason
        entry.level = self.level
        entry.relation = relation
        return self.trail.size() - 1

    cdef inline void report_bound(self, Var x, Value before) noexcept nogil:
        cdef BoundEvent* event
        if self.flags[x] & REPORTS_BOUND:
            self.flags[x] &= ~REPORTS_BOUND
            event = &self.raised.emplace_back()
            event.before = before
            event.var = x

    cdef inline void mark_true(self, Literal literal, int position) noexcept nogil:
        self.lower[literal] = bound_when_true(literal)
        self.latest[literal] = position
        self.true_literals.push_back(literal)
        self.truth[literal].holds = True
        self.report_bound(literal, bound_when_true(literal) - 1)

    cdef inline void set_open_literal(self, Literal literal, Reason reason) noexcept nogil:
        """Make an unassigned literal true, which cannot fail."""
        if self.flags[literal] & IS_ATTACHED:
            self.impose(self.meaning[literal], reason)
        elif self.explaining:
            self.mark_true(
                literal, self.push_entry(literal, AT_LEAST, bound_when_true(literal) - 1, reason)
            )
        else:
            self.mark_true(literal, 0)

    cdef inline Literal find_literal(self, Atom atom) noexcept nogil:
        """The literal of an atom that the root leaves open, or 0 if it has none."""
        cdef Var x = atom.var
        cdef ValueLiterals* at_value
        if self.flags[x] & IS_LITERAL:
            return x if atom.relation == AT_LEAST else x + (atom.value == (atom.relation != EQUAL))
        at_value = find_literals(
            self.integers[x >> 1].value_literals, 1 - atom.value if x & 1 else atom.value
        )
        if at_value == NULL:
            return 0
        if atom.relation == AT_LEAST:
            return at_value.at_least ^ (x & 1) if at_value.at_least else 0
        return at_value.equal ^ (atom.relation != EQUAL) if at_value.equal else 0

    cdef inline Value lb_before(self, Var x, int moment) noexcept nogil:
        """The bound that the trail's entries before `moment` gave."""
        cdef int position = self.latest[x], patience = self.longest_walk
        cdef Value bound = self.lower[x]
        if position >= moment and self.flags[x] & IS_LITERAL:
            return bound_when_true(x) - 1
        while position >= moment:
            patience -= 1
            if patience < 0:
                return self.trail[self.skip_back(position, moment, -LIMIT)].value
            bound = self.trail[position].value
            position = self.trail[position].previous
        return bound

    cdef inline int locate_bound(self, Var x, Value bound) noexcept nogil:
        cdef int position = self.latest[x], patience = self.longest_walk
        while position and self.trail[position].value >= bound:
            patience -= 1
            if patience < 0:
                return self.trail[self.skip_back(position, 1, bound)].previous
            position = self.trail[position].previous
        return position

    cdef inline int locate(self, Atom* atom) noexcept nogil:
        """The position that made a true atom true. A literal is replaced by what it means."""
        cdef Var x = atom.var
        cdef int position
        if self.flags[x] & IS_LITERAL:
            if atom.relation == AT_LEAST:
                if atom.value < bound_when_true(x):
                    return 0
            elif <Word>atom.value > 1:
                return 0
            else:
                x = self.find_literal(atom[0])
            atom[0] = self.meaning[x]
            return self.latest[x]
        if atom.relation == AT_LEAST:
            return self.locate_bound(x, atom.value)
        if atom.relation == EQUAL:
            return self.integers[x >> 1].fixed_at
        if self.flags[x] & HAS_HOLES:
            position = hole_position(&self.integers[x >> 1].holes, atom.value)
            if position >= 0:
                return position
        if atom.value < self.lower[x]:
            return self.locate_bound(x, atom.value + 1)
        return self.locate_bound(x ^ 1, 1 - atom.value)
