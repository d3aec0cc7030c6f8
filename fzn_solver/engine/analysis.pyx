"""First-UIP conflict analysis over trail entries.

Each entry met carries one *claim*: the weakest atom of that entry that the conflict needs. So a
reason is asked only for the bound that matters, and literals are made only for the final clause.
"""

cimport cython
from libcpp.algorithm cimport sort

from fzn_solver.engine.base cimport (
    ALL_DECISIONS,
    AT_LEAST,
    DECISION,
    EQUAL,
    LAZY,
    LONG_CLAUSE,
    NOT_EQUAL,
    Cause,
    Literal,
    Reason,
    Var,
    at_least,
    cause_of,
    source_of,
)
from fzn_solver.engine.domains cimport PREMISES, Entry

cdef enum Mark:
    UNMARKED
    CLAIMED
    IMPLIED  # by the nogood's atoms
    NOT_IMPLIED

cdef enum:
    DEEPEST_MINIMISATION = 30
    DEEPEST_LAZY_REASON = 3
    SCAN_STEPS_PER_SORTED = 24


@cython.final
cdef class Analysis:
    def __init__(self, Store store not None, Clauses clauses not None, Explainer explainer):
        self.store = store
        self.clauses = clauses
        self.explainer = explainer

    cdef int analyse(self, int floor) noexcept nogil:
        """Return the conflict's level. A nogood is built only if that is above `floor`."""
        cdef int start = self.store.premises.size(), i
        cdef Atom atom
        self.constraints.clear()
        self.explainer.explain_conflict()
        self.conflict_level = 0
        for i in range(start, <int>self.store.premises.size()):
            atom = self.store.premises[i]
            self.conflict_level = max(
                self.conflict_level, self.store.trail[self.store.locate(&atom)].level
            )
        if self.conflict_level <= floor:
            self.store.premises.resize(start)
            return self.conflict_level
        prepare(self, self.store)
        if cause_of(self.store.conflict_reason) == LONG_CLAUSE:
            self.clauses.bump(self.store.conflict_reason.data)
        claim_premises(self, self.store, start)
        resolve(self, self.store)
        for i in range(<int>self.marked.size()):
            self.involved.push_back(self.claims[self.marked[i]])
        drop_subsumed(self, self.store)
        drop_implied(self, self.store)
        finish(self, self.store)
        return self.conflict_level

    cdef void trace_to_decisions(self, Atom atom) noexcept nogil:
        """Put into `nogood` the decisions behind a true atom, the latest first.

        `no_atom` stands for the conflict.
        """
        cdef int start = self.store.premises.size(), position
        cdef Entry* entry
        prepare(self, self.store)
        if atom.var < 0:
            self.explainer.explain_conflict()
        else:
            self.store.add_premise(atom)
        claim_premises(self, self.store, start)
        for position in range(<int>self.store.trail.size() - 1, 0, -1):
            if self.marks[position] == UNMARKED:
                continue
            self.marks[position] = UNMARKED
            entry = &self.store.trail[position]
            if cause_of(entry.reason) == DECISION:
                self.nogood.push_back(self.store.levels[entry.level].decision)
            else:
                self.explainer.explain(position, as_entry_atom(entry, self.claims[position]))
                claim_premises(self, self.store, start)


cdef void prepare(Analysis self, Store store) noexcept nogil:
    if self.marks.size() < store.trail.size():
        self.marks.resize(store.trail.size())
        self.claims.resize(store.trail.size())
    if <int>self.level_seen.size() <= store.level:
        self.level_seen.resize(store.level + 1)
    self.strongest.resize(store.handle_count())
    self.open_claims = 0
    self.marked.clear()
    self.earlier.clear()
    self.involved.clear()
    self.nogood.clear()


cdef inline Atom as_entry_atom(Entry* entry, Atom claim) noexcept nogil:
    """A bound entry can carry the claim `x != v`: this is the bound that says as much."""
    if claim.relation == NOT_EQUAL and entry.relation == AT_LEAST:
        return at_least(entry.var, (-claim.value if entry.var & 1 else claim.value) + 1)
    return claim


cdef inline bint implies(Atom a, Atom b) noexcept nogil:
    """For two atoms of one variable that are both true."""
    if a.relation == EQUAL:
        return True
    if a.relation == NOT_EQUAL:
        return b.relation == NOT_EQUAL and a.value == b.value
    if b.relation == NOT_EQUAL:
        return (-b.value if a.var & 1 else b.value) < a.value
    return b.relation == AT_LEAST and a.var == b.var and a.value >= b.value


cdef inline void claim(Analysis self, Store store, int position, Atom atom) noexcept nogil:
    cdef Atom* held = &self.claims[position]
    cdef Entry* entry = &store.trail[position]
    if self.marks[position] == UNMARKED:
        self.marks[position] = CLAIMED
        self.marked.push_back(position)
        held[0] = atom
        if entry.level == self.conflict_level:
            self.open_claims += 1
        else:
            self.earlier.push_back(position)
    elif held.value != atom.value or held.relation != atom.relation:
        held[0] = as_entry_atom(entry, held[0])
        held.value = max(held.value, as_entry_atom(entry, atom).value)


cdef inline void claim_premises(Analysis self, Store store, int start) noexcept nogil:
    cdef Atom atom
    cdef int i, position
    store.tick(PREMISES, 1 + store.premises.size() - start)
    for i in range(start, <int>store.premises.size()):
        atom = store.premises[i]
        position = store.locate(&atom)
        if position:
            claim(self, store, position, atom)
    store.premises.resize(start)


cdef void resolve(Analysis self, Store store) noexcept nogil:
    cdef int position = store.trail.size(), start = store.premises.size(), i
    cdef Reason reason
    cdef Literal* literals
    cdef Literal literal
    while True:
        position -= 1
        while self.marks[position] == UNMARKED:
            position -= 1
        if self.open_claims == 1:
            self.implication_point = position
            return
        self.open_claims -= 1
        reason = store.trail[position].reason
        if self.lists_constraints:
            self.constraints.push_back(self.explainer.blame(reason))
        if cause_of(reason) == LONG_CLAUSE:
            self.clauses.bump(reason.data)
            literals = self.clauses.literals(reason.data)
            store.tick(PREMISES, self.clauses.header(reason.data).size)
            for i in range(1, self.clauses.header(reason.data).size):
                literal = literals[i] ^ 1
                if store.latest[literal]:
                    claim(self, store, store.latest[literal], store.meaning[literal])
        else:
            self.explainer.explain(
                position, as_entry_atom(&store.trail[position], self.claims[position])
            )
            claim_premises(self, store, start)


cdef inline void offer_as_strongest(Analysis self, int position) noexcept nogil:
    cdef Atom atom = self.claims[position]
    if atom.relation == EQUAL:
        self.strongest[atom.var] = self.strongest[atom.var ^ 1] = position
    elif atom.relation == AT_LEAST and (
        not self.strongest[atom.var] or self.claims[self.strongest[atom.var]].relation != EQUAL
    ):
        self.strongest[atom.var] = position


cdef inline int subsumer(Analysis self, Atom atom) noexcept nogil:
    """The position of a bound or assignment in the nogood that implies the atom, or 0."""
    cdef int position = self.strongest[atom.var]
    if position and implies(self.claims[position], atom):
        return position
    if atom.relation == NOT_EQUAL:
        position = self.strongest[atom.var ^ 1]
        if position and implies(self.claims[position], atom):
            return position
    return 0


cdef void sort_earlier(Analysis self, Store store) noexcept nogil:
    cdef int position, found = 0, end = store.levels[self.conflict_level].entries
    cdef int* earlier = self.earlier.data()
    cdef int count = self.earlier.size()
    if count * SCAN_STEPS_PER_SORTED < end:
        sort(earlier, earlier + count)
        return
    position = 0
    while found < count:
        earlier[found] = position
        found += self.marks[position] != UNMARKED
        position += 1


cdef void drop_subsumed(Analysis self, Store store) noexcept nogil:
    """Semantic minimisation: of `x >= 3` and `x >= 5`, the first says nothing more."""
    cdef int i, position, stronger, kept = 0
    sort_earlier(self, store)
    for i in range(<int>self.earlier.size()):
        offer_as_strongest(self, self.earlier[i])
    offer_as_strongest(self, self.implication_point)
    self.conflicts += 1
    for i in range(<int>self.earlier.size()):
        position = self.earlier[i]
        stronger = subsumer(self, self.claims[position])
        if stronger and stronger != position:
            self.marks[position] = UNMARKED
        else:
            self.earlier[kept] = position
            self.level_seen[store.trail[position].level] = self.conflicts
            kept += 1
    self.earlier.resize(kept)


cdef void drop_implied(Analysis self, Store store) noexcept nogil:
    """Recursive minimisation. An atom may lean only on earlier ones, so none leans on itself."""
    cdef int i, position, kept = 0
    for i in range(<int>self.earlier.size()):
        position = self.earlier[i]
        if not is_implied(self, store, position, self.claims[position], position, 0):
            self.earlier[kept] = position
            kept += 1
    self.earlier.resize(kept)


cdef bint is_implied(
    Analysis self, Store store, int position, Atom atom, int candidate, int depth
) noexcept nogil:
    cdef Reason reason = store.trail[position].reason
    cdef Cause cause = cause_of(reason)
    cdef int start = store.premises.size(), i, source
    cdef Literal literal
    cdef bint implied = True
    if cause == DECISION or cause == ALL_DECISIONS:
        return False
    if cause == LAZY and (
        depth > DEEPEST_LAZY_REASON or store.slots[source_of(reason)].has_long_reasons
    ):
        return False
    if cause == LONG_CLAUSE:
        for i in range(1, self.clauses.header(reason.data).size):
            literal = self.clauses.literals(reason.data)[i] ^ 1
            source = store.latest[literal]
            if source and not follows(
                self, store, source, store.meaning[literal], candidate, depth
            ):
                return False
        return True
    self.explainer.explain(position, as_entry_atom(&store.trail[position], atom))
    for i in range(start, <int>store.premises.size()):
        atom = store.premises[i]
        source = store.locate(&atom)
        if source and not follows(self, store, source, atom, candidate, depth):
            implied = False
            break
    store.premises.resize(start)
    return implied


cdef inline bint follows(
    Analysis self, Store store, int position, Atom atom, int candidate, int depth
) noexcept nogil:
    cdef char mark = self.marks[position]
    cdef int stronger
    cdef bint implied
    store.tick(PREMISES, 1)
    if (mark == CLAIMED or mark == IMPLIED) and implies(self.claims[position], atom):
        return True
    stronger = subsumer(self, atom)
    if stronger and (stronger < candidate or stronger == self.implication_point):
        return True
    if (
        mark != UNMARKED
        or depth >= DEEPEST_MINIMISATION
        or self.level_seen[store.trail[position].level] != self.conflicts
    ):
        return False
    implied = is_implied(self, store, position, atom, candidate, depth + 1)
    self.marks[position] = IMPLIED if implied else NOT_IMPLIED
    self.claims[position] = atom
    self.marked.push_back(position)
    return implied


cdef void finish(Analysis self, Store store) noexcept nogil:
    cdef int i, position, level, previous_level = self.conflict_level
    cdef Var x
    self.nogood.push_back(self.claims[self.implication_point])
    self.backjump_level = 0 if self.earlier.empty() else store.trail[self.earlier.back()].level
    self.glue = 1
    for i in range(<int>self.earlier.size() - 1, -1, -1):
        self.nogood.push_back(self.claims[self.earlier[i]])
        level = store.trail[self.earlier[i]].level
        self.glue += level != previous_level
        previous_level = level
    for i in range(<int>self.marked.size()):
        position = self.marked[i]
        x = store.trail[position].var
        self.marks[position] = UNMARKED
        self.strongest[x] = self.strongest[x ^ 1] = 0
