"""For a subtree and the values of its separator, the cheapest known way to solve it.

`values` is always an array by handle. An entry holds only its cluster's own values: those lead to
the children's entries.
"""

cimport cython

from fzn_solver.engine.base cimport LIMIT, Var, Word, next_random

cdef enum:  # the fields of an entry
    HASH
    SIDE
    COST
    OWN_VALUES  # their place in the arena
    KEY


@cython.final
cdef class Goods:
    def __init__(self, ClusterTree tree not None):
        self.tree = tree
        self.clear()

    cdef void clear(self) noexcept nogil:
        self.arena.assign(1, 0)
        self.slots.assign(16, 0)
        self.entries = 0

    cdef Value cost(self, Cluster* cluster, Value* values) noexcept nogil:
        """LIMIT if there is no good."""
        cdef long entry = slot_of(self, cluster, values)[0]
        return self.arena[entry + <int>COST] if entry else LIMIT

    cdef bint visit(self, Cluster* cluster, Value* values) noexcept nogil:
        """Whether these separator values have been met before."""
        cdef long entries = self.entries
        entry_of(self, cluster, values)
        return self.entries == entries

    cdef void record(self, int c, Value* values) noexcept nogil:
        """Keep the cluster's values, if its children have goods and that beats what is known."""
        cdef Cluster* cluster = &self.tree.clusters[c]
        cdef Value total = self.tree.own_cost(c, values), part
        cdef int i
        for i in range(<int>cluster.children.size()):
            part = self.cost(&self.tree.clusters[cluster.children[i]], values)
            if part == LIMIT:
                return
            total += part
        cdef long entry = entry_of(self, cluster, values)
        if total >= self.arena[entry + <int>COST]:
            return
        self.improvements += 1
        self.arena[entry + <int>COST] = total
        if not self.arena[entry + <int>OWN_VALUES]:
            self.count += 1
            self.arena[entry + <int>OWN_VALUES] = self.arena.size()
            self.arena.resize(self.arena.size() + cluster.own.size())
        for i in range(<int>cluster.own.size()):
            self.arena[self.arena[entry + <int>OWN_VALUES] + i] = values[cluster.own[i]]

    cdef bint recall(self, Cluster* cluster, Value* values) noexcept nogil:
        """Fill in the cluster's own values, if it has a good."""
        cdef long entry = slot_of(self, cluster, values)[0]
        cdef int i
        cdef Var x
        if not entry or not self.arena[entry + <int>OWN_VALUES]:
            return False
        for i in range(<int>cluster.own.size()):
            x = cluster.own[i]
            values[x] = self.arena[self.arena[entry + <int>OWN_VALUES] + i]
        return True


cdef inline Value hash_of(Cluster* cluster, Value* values) noexcept nogil:
    cdef Word state = cluster.side
    cdef int i
    for i in range(<int>cluster.separator.size()):
        state = next_random(&state) ^ <Word>values[cluster.separator[i]]
    return next_random(&state) >> 1


cdef inline bint matches(Value* entry, Cluster* cluster, Value* values) noexcept nogil:
    cdef int i
    if entry[<int>SIDE] != cluster.side:
        return False
    for i in range(<int>cluster.separator.size()):
        if entry[<int>KEY + i] != values[cluster.separator[i]]:
            return False
    return True


cdef long* slot_of(Goods self, Cluster* cluster, Value* values) noexcept nogil:
    """That of the entry, or the empty one where it would go."""
    cdef long mask = self.slots.size() - 1, place = hash_of(cluster, values) & mask
    while self.slots[place] and not matches(&self.arena[self.slots[place]], cluster, values):
        place = (place + 1) & mask
    return &self.slots[place]


cdef long entry_of(Goods self, Cluster* cluster, Value* values) noexcept nogil:
    """Made if there is none."""
    cdef long* slot = slot_of(self, cluster, values)
    cdef long entry = self.arena.size()
    cdef int i
    if slot[0]:
        return slot[0]
    slot[0] = entry
    self.arena.resize(entry + <int>KEY)
    self.arena[entry + <int>HASH] = hash_of(cluster, values)
    self.arena[entry + <int>SIDE] = cluster.side
    self.arena[entry + <int>COST] = LIMIT
    for i in range(<int>cluster.separator.size()):
        self.arena.push_back(values[cluster.separator[i]])
    self.entries += 1
    if 2 * self.entries > self.slots.size():
        grow(self)
    return entry


cdef void grow(Goods self) noexcept nogil:
    cdef vector[long] old
    cdef long mask = 2 * self.slots.size() - 1, i, place
    old.swap(self.slots)
    self.slots.resize(mask + 1)
    for i in range(old.size()):
        if old[i]:
            place = self.arena[old[i] + <int>HASH] & mask
            while self.slots[place]:
                place = (place + 1) & mask
            self.slots[place] = old[i]
