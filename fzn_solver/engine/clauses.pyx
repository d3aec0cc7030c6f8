"""Clauses: two watched literals, and the deletion of learnt clauses that do not earn their keep."""

cimport cython
from libc.string cimport memmove
from libcpp.algorithm cimport nth_element, sort

from fzn_solver.engine.base cimport (
    AXIOM,
    BINARY_CLAUSE,
    LONG_CLAUSE,
    cause_of,
    holds,
    make_reason,
    plain_reason,
)
from fzn_solver.engine.domains cimport CLAUSE_READS, IS_DISPOSABLE, WATCHERS, Truth

cdef enum:
    KEPT_GLUE = 2  # clauses this tight are deleted last
    REPRIEVES = 2  # for a favoured clause that is used
    LARGEST_GLUE = 30000
    LONGEST_WATCHER_WALK = 64
    LARGEST_CAPACITY = 100000
    MOST_LITERALS = 10000000
    SPARE_WATCHERS = 32

cdef float ACTIVITY_GROWTH = 1.001
cdef float ACTIVITY_CEILING = 1e20


@cython.final
cdef class Clauses:
    def __init__(self, Store store not None):
        self.store = store
        self.activity_step = 1
        self.capacity = max(store.limits.first_clause_capacity, 1)
        # A store that never grew could forget and relearn the same clauses for ever.
        self.capacity_step = max(store.limits.clause_capacity_step, 1)

    cdef bint add_at_root(self, vector[Literal]& literals, int constraint) noexcept nogil:
        """Simplify a clause in place, and keep it for good."""
        cdef int i, size = 0
        cdef Literal literal
        sort(literals.data(), literals.data() + literals.size())
        for i in range(<int>literals.size()):
            literal = literals[i]
            if self.store.is_true(literal) or (size and literals[size - 1] == literal ^ 1):
                return True
            if not self.store.is_false(literal) and not (size and literals[size - 1] == literal):
                literals[size] = literal
                size += 1
        literals.resize(size)
        if size == 0:
            return self.store.fail(plain_reason(AXIOM))
        if size == 1:
            return self.store.set_true(literals[0], plain_reason(AXIOM))
        self.attach(literals, constraint, 0)
        return True

    cdef Reason attach(self, vector[Literal]& literals, int constraint, int glue) noexcept nogil:
        """Watch the first two literals. Returns the reason with which it implies the first."""
        cdef int clause = self.arena.size(), size = literals.size(), i
        cdef Clause* header
        if <int>self.watchers.size() < self.store.handle_count():
            self.watchers.resize(self.store.handle_count())
        self.count += 1
        if size == 2:
            watch(self, literals[0], literals[1], ~(constraint + 1))
            watch(self, literals[1], literals[0], ~(constraint + 1))
            put_before_long(self.watchers[literals[0] ^ 1])
            put_before_long(self.watchers[literals[1] ^ 1])
            return make_reason(BINARY_CLAUSE, constraint + 1, literals[1])
        self.arena.resize(clause + HEADER_SIZE)
        for i in range(size):
            self.arena.push_back(literals[i])
        header = self.header(clause)
        header.size = size
        header.constraint = constraint
        header.search_from = 2
        header.glue = min(glue, LARGEST_GLUE)
        header.reprieves = header.is_vivified = 0
        header.activity = self.activity_step
        watch(self, literals[0], literals[1], clause)
        watch(self, literals[1], literals[0], clause)
        if glue:
            self.deletable.push_back(clause)
            self.deletable_literals += size
        return make_reason(LONG_CLAUSE, 0, clause)

    cdef bint propagate(self) noexcept nogil:
        cdef Literal literal
        while self.store.units_done < <int>self.store.true_literals.size():
            literal = self.store.true_literals[self.store.units_done]
            self.store.units_done += 1
            if literal < <int>self.watchers.size() and not self.watchers[literal].empty():
                if not visit_watchers(self, self.store, literal):
                    return False
        return True

    cdef void detach(self, int clause) noexcept nogil:
        """At the root, stop using a learnt clause. The next deletion takes its room."""
        unwatch(self.watchers[self.literals(clause)[0] ^ 1], clause)
        unwatch(self.watchers[self.literals(clause)[1] ^ 1], clause)
        self.header(clause).glue = DETACHED

    cdef void bump(self, int clause) noexcept nogil:
        """For a clause of the conflict in hand, whose literals are all assigned."""
        cdef Clause* header = self.header(clause)
        if not header.glue:
            return
        header.activity += self.activity_step
        if header.glue > KEPT_GLUE:
            header.glue = count_levels(self, self.literals(clause), header.size, header.glue)
        if header.glue <= FAVOURED_GLUE:
            header.reprieves = REPRIEVES

    cdef void age(self) noexcept nogil:
        """Count one conflict: older activity fades, and a full store is thinned."""
        cdef int i
        self.activity_step *= ACTIVITY_GROWTH
        if self.activity_step > ACTIVITY_CEILING:
            for i in range(<int>self.deletable.size()):
                self.header(self.deletable[i]).activity /= ACTIVITY_CEILING
            self.activity_step /= ACTIVITY_CEILING
        if <long>self.deletable.size() >= self.capacity or self.deletable_literals > MOST_LITERALS:
            delete_worse_half(self)
            release_unused_literals(self)
            self.capacity = min(self.capacity + self.capacity_step, LARGEST_CAPACITY)


cdef inline void watch(Clauses self, Literal watched, Literal blocker, int clause) noexcept nogil:
    cdef Watcher watcher
    watcher.blocker = blocker
    watcher.clause = clause
    self.watchers[watched ^ 1].push_back(watcher)


cdef void put_before_long(vector[Watcher]& watchers) noexcept nogil:
    """Move the last watcher, a binary clause's. Those are cheap, and give the shortest reasons."""
    cdef long last = watchers.size() - 1, place = last
    while place > max(last - LONGEST_WATCHER_WALK, 0) and watchers[place - 1].clause >= 0:
        place -= 1
    watchers[place], watchers[last] = watchers[last], watchers[place]


cdef void unwatch(vector[Watcher]& watchers, int clause) noexcept nogil:
    cdef int i = 0
    while watchers[i].clause != clause:
        i += 1
    watchers.erase(watchers.begin() + i)


cdef int count_levels(Clauses self, Literal* literals, int size, int most) noexcept nogil:
    cdef int i = 0, level, count = 0
    if self.level_seen.size() <= self.store.level:
        self.level_seen.resize(self.store.level + 1)
    self.glues_counted += 1
    self.level_seen[0] = self.glues_counted
    for i in range(1, size):
        level = self.store.trail[self.store.latest[literals[i] ^ 1]].level
        count += self.level_seen[level] != self.glues_counted
        self.level_seen[level] = self.glues_counted
        if count >= most:
            break
    self.store.tick(WATCHERS, 3 * i)
    return max(count, 1)


cdef inline bint visit_watchers(Clauses self, Store store, Literal made_true) noexcept nogil:
    cdef Literal falsified = made_true ^ 1, first
    cdef Watcher* begin = self.watchers[made_true].data()
    cdef Watcher* end = begin + self.watchers[made_true].size()
    cdef Watcher* read = begin
    cdef Watcher* kept = begin
    cdef Watcher watcher
    cdef Truth* truth = store.truth.data()
    cdef Literal* literals
    cdef Reason reason
    cdef int i, clauses_read = 0
    while read != end:
        watcher = read[0]
        read += 1
        kept[0] = watcher
        kept += 1
        first = watcher.blocker
        if truth[first].holds:
            continue
        if watcher.clause < 0:
            reason = make_reason(BINARY_CLAUSE, ~watcher.clause, falsified)
        else:
            clauses_read += 1
            literals = self.literals(watcher.clause)
            first = literals[0] ^ literals[1] ^ falsified
            kept[-1].blocker = first
            if truth[first].holds:
                continue
            literals[0] = first
            i = find_unfalsified(self.header(watcher.clause), literals, truth)
            if i:
                literals[1] = literals[i]
                literals[i] = falsified
                watch(self, literals[1], first, watcher.clause)
                kept -= 1
                continue
            literals[1] = falsified
            reason = make_reason(LONG_CLAUSE, 0, watcher.clause)
        if truth[first ^ 1].holds:
            store.clash(holds(first), reason)
            memmove(kept, read, (end - read) * sizeof(Watcher))
            kept += end - read
            break
        store.set_open_literal(first, reason)
    store.tick(WATCHERS, read - begin)
    store.tick(CLAUSE_READS, clauses_read)
    if kept != end:
        self.watchers[made_true].resize(kept - begin)
    return not store.failed


cdef inline int find_unfalsified(Clause* header, Literal* literals, Truth* truth) noexcept nogil:
    cdef int i
    for i in range(header.search_from, header.size):
        if not truth[literals[i] ^ 1].holds:
            header.search_from = i
            return i
    for i in range(2, header.search_from):
        if not truth[literals[i] ^ 1].holds:
            header.search_from = i
            return i
    return 0


cdef inline double worth(Clause* header) noexcept nogil:
    if header.glue <= KEPT_GLUE or header.reprieves:
        return header.activity * 1e9
    return header.activity * (30.0 if header.glue <= FAVOURED_GLUE else 1.0)


cdef bint holds_at_root(Clauses self, int clause) noexcept nogil:
    cdef Literal* literals = self.literals(clause)
    cdef int i
    for i in range(self.header(clause).size):
        if self.store.is_true(literals[i]) and not self.store.latest[literals[i]]:
            return True
    return False


cdef void delete_worse_half(Clauses self) noexcept nogil:
    """Compact the arena. While it does, `search_from` holds each clause's new place."""
    cdef int DELETED = -1, LOCKED = -2
    cdef int count = self.deletable.size(), start = self.deletable[0], end = self.arena.size()
    cdef int i, clause, place, length
    cdef vector[double] worths
    cdef Clause* header
    cdef Reason* reason
    for i in range(count):
        header = self.header(self.deletable[i])
        if header.glue == DETACHED or holds_at_root(self, self.deletable[i]):
            header.activity = header.reprieves = 0
        worths.push_back(worth(header))
    nth_element(worths.data(), worths.data() + count // 2, worths.data() + count)
    for i in range(<int>self.store.trail.size()):
        reason = &self.store.trail[i].reason
        if cause_of(reason[0]) == LONG_CLAUSE and reason.data >= start:
            self.header(reason.data).search_from = LOCKED

    self.deletable.clear()
    self.deletable_literals = 0
    clause = place = start
    while clause < end:
        header = self.header(clause)
        if header.glue and header.search_from != LOCKED and worth(header) <= worths[count // 2]:
            header.search_from = DELETED
            self.count -= 1
            self.deleted += 1
        else:
            header.search_from = place
            header.reprieves -= header.reprieves > 0
            if header.glue:
                self.deletable.push_back(place)
                self.deletable_literals += header.size
            place += HEADER_SIZE + header.size
        clause += HEADER_SIZE + header.size

    for i in range(<int>self.store.trail.size()):
        reason = &self.store.trail[i].reason
        if cause_of(reason[0]) == LONG_CLAUSE and reason.data >= start:
            reason.data = self.header(reason.data).search_from
    for i in range(<int>self.watchers.size()):
        relocate_watchers(self, &self.watchers[i], start)
    clause = start
    while clause < end:
        header = self.header(clause)
        length, i = HEADER_SIZE + header.size, header.search_from
        if i != DELETED:
            header.search_from = 2
            memmove(&self.arena[i], header, length * sizeof(int))
        clause += length
    self.arena.resize(place)


cdef void relocate_watchers(Clauses self, vector[Watcher]* watchers, int start) noexcept nogil:
    cdef int i, kept = 0
    cdef Watcher watcher
    for i in range(<int>watchers.size()):
        watcher = watchers[0][i]
        if watcher.clause >= start:
            watcher.clause = self.header(watcher.clause).search_from
            if watcher.clause < 0:
                continue
        watchers[0][kept] = watcher
        kept += 1
    watchers.resize(kept)
    # Watches wander, so each list would otherwise keep the room of its busiest moment.
    if watchers.capacity() > 4 * kept + SPARE_WATCHERS:
        watchers.shrink_to_fit()


cdef void release_unused_literals(Clauses self) noexcept nogil:
    """Without this, a wide domain would gather literals for ever."""
    cdef vector[char] is_used
    cdef int clause = 0, i
    cdef Literal literal
    is_used.resize(self.store.handle_count() >> 1)
    while clause < <int>self.arena.size():
        for i in range(self.header(clause).size):
            is_used[self.literals(clause)[i] >> 1] = True
        clause += HEADER_SIZE + self.header(clause).size
    self.watchers.resize(self.store.handle_count())
    for literal in range(0, self.store.handle_count(), 2):
        if (
            self.store.flags[literal] & IS_DISPOSABLE
            and not is_used[literal >> 1]
            and not self.store.is_fixed(literal)
            and self.watchers[literal].empty()
            and self.watchers[literal ^ 1].empty()
        ):
            self.store.release(literal)
            self.released_literals += 1
