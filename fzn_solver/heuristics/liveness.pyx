"""Which constraints are live: those with two or more open variables.

Each constraint watches two of its open variables, as a clause does, so backtracking undoes only
the list of deaths. One such list serves all the heuristics of a pool.
"""

cimport cython

from fzn_solver.engine.domains cimport IS_ATTACHED


@cython.final
cdef class Liveness:
    def __init__(self, candidates):
        cdef Store store = candidates.store
        cdef vector[int] places
        cdef int constraint, place
        places.assign(store.handle_count() >> 1, -1)
        for place, view in enumerate(candidates.views):
            places[view[0] >> 1] = place
        self.fixings = Fixings(store)
        self.watchers.resize(places.size())
        self.scopes.resize(store.constraint_count())
        for constraint in range(store.constraint_count()):
            add_scope(self, store, constraint, places)

    cdef void update(self, Store store) noexcept nogil:
        cdef int i
        self.deaths.resize(self.death_count)
        self.fixings.gather(store)
        for i in range(<int>self.fixings.found.size()):
            leave(self, store, self.fixings.found[i])
        store.write(&self.death_count, self.deaths.size())


cdef void add_scope(Liveness self, Store store, int constraint, vector[int]& places) noexcept:
    cdef Scope* scope = &self.scopes[constraint]
    cdef bint has_candidate = False
    cdef int i, variable
    scope.start = self.members.size()
    for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
        variable = store.scopes[i] >> 1
        # An attached literal's integer is in the scope too, and stands for it.
        if places[variable] >= 0 or not store.flags[2 * variable] & IS_ATTACHED:
            self.members.push_back(Member(variable, places[variable]))
            has_candidate |= places[variable] >= 0
    if not has_candidate or self.members.size() - scope.start < 2:
        self.members.resize(scope.start)
    scope.end = self.members.size()
    for i in range(scope.start, scope.end):
        self.fixings.watch(self.members[i].variable)
        if i - scope.start < 2:
            scope.watched[i - scope.start] = i
            self.watchers[self.members[i].variable].push_back(constraint)


cdef inline void leave(Liveness self, Store store, int variable) noexcept nogil:
    """Move the watches off a fixed variable. A constraint that cannot is dead."""
    cdef vector[int]* watchers = &self.watchers[variable]
    cdef Scope* scope
    cdef int i, constraint, side, other, member, kept = 0
    for i in range(<int>watchers.size()):
        constraint = watchers[0][i]
        scope = &self.scopes[constraint]
        if not is_dead(self, constraint):
            side = self.members[scope.watched[1]].variable == variable
            other = scope.watched[1 - side]
            member = open_member(self, store, scope, scope.watched[side], other)
            if member >= 0:
                scope.watched[side] = member
                self.watchers[self.members[member].variable].push_back(constraint)
                continue
            scope.died_at = self.deaths.size()
            if store.is_fixed(2 * self.members[other].variable):
                other = -1
            self.deaths.push_back(Death(constraint, other))
        watchers[0][kept] = constraint
        kept += 1
    watchers.resize(kept)


cdef inline bint is_dead(Liveness self, int constraint) noexcept nogil:
    cdef int rank = self.scopes[constraint].died_at
    return rank < self.deaths.size() and self.deaths[rank].constraint == constraint


cdef inline int open_member(
    Liveness self, Store store, Scope* scope, int after, int excluded
) noexcept nogil:
    cdef int member = after
    while True:
        member = member + 1 if member + 1 < scope.end else scope.start
        if member == after:
            return -1
        if member != excluded and not store.is_fixed(2 * self.members[member].variable):
            return member
