"""How closely the constraints tie each candidate to some other variables."""

cimport cython

from fzn_solver.engine.domains cimport CANDIDATES
from fzn_solver.learned.deep.table cimport Table

cdef enum:
    #: A longer constraint does not say whose variables it has.
    SHORT = 4
    UNREACHED = 1000
    #: A spread takes no further hop after so many steps, and so many more for each candidate.
    MOST_STEPS = 20000
    STEPS_BY_CANDIDATE = 20


@cython.final
cdef class Ties:
    def __init__(self, Store store not None, list handles):
        cdef int count = store.handle_count() >> 1, constraint, i, variable
        cdef Var x
        self.store = store
        self.constraints.resize(count)
        self.owners.assign(count, -1)
        for x in handles:
            self.variables.push_back(self.variable_of(x))
        for constraint in range(store.constraint_count()):
            self.starts.push_back(self.members.size())
            for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
                variable = self.variable_of(store.scopes[i])
                if store.is_fixed(store.scopes[i]) or (
                    not self.constraints[variable].empty()
                    and self.constraints[variable].back() == constraint
                ):
                    continue
                self.constraints[variable].push_back(constraint)
                self.members.push_back(variable)
        self.starts.push_back(self.members.size())
        find_owners(self)
        store.tick(CANDIDATES, 8 * store.scopes.size() + 2 * count)

    def spread(self, list handles, list amounts):
        """As a random walk would, but only ever further from the start."""
        cdef vector[int] front, touched
        cdef int i, k, variable, constraint, hop = 0
        cdef long steps = 0, most = MOST_STEPS + STEPS_BY_CANDIDATE * self.variables.size()
        cdef float share
        self.hops.assign(self.owners.size(), UNREACHED)
        self.masses.assign(self.owners.size(), 0)
        # Negative until it is reached.
        self.inflows.assign(self.starts.size(), -1)
        for i in range(len(handles)):
            variable = self.variable_of(handles[i])
            if variable >= 0 and amounts[i] > 0:
                if self.hops[variable]:
                    front.push_back(variable)
                self.hops[variable] = 0
                self.masses[variable] += <float>amounts[i]
        while not front.empty() and steps < most and hop < UNREACHED - 1:
            hop += 1
            touched.clear()
            for i in range(front.size()):
                variable = front[i]
                steps += self.constraints[variable].size()
                share = self.masses[variable] / max(self.constraints[variable].size(), 1)
                for k in range(self.constraints[variable].size()):
                    constraint = self.constraints[variable][k]
                    if self.inflows[constraint] < 0:
                        self.inflows[constraint] = 0
                        touched.push_back(constraint)
                    self.inflows[constraint] += share
            front.clear()
            for i in range(touched.size()):
                constraint = touched[i]
                steps += self.arity(constraint)
                share = self.inflows[constraint] / self.arity(constraint)
                for k in range(self.starts[constraint], self.starts[constraint + 1]):
                    variable = self.members[k]
                    if self.hops[variable] == UNREACHED:
                        self.hops[variable] = hop
                        front.push_back(variable)
                    if self.hops[variable] == hop:
                        self.masses[variable] += share
        self.store.tick(CANDIDATES, steps + (self.owners.size() + self.starts.size()) // 16)
        return by_candidate(self)


cdef Table by_candidate(Ties self):
    cdef Table table = Table(1)
    cdef int place, variable
    for place in range(self.variables.size()):
        variable = self.variables[place]
        table.add(self.masses[variable])[0] = self.hops[variable]
    return table


cdef find_owners(Ties self):
    cdef vector[int] queue
    cdef int head = 0, place, variable, constraint, i, k
    for place in range(self.variables.size()):
        if self.owners[self.variables[place]] < 0:
            self.owners[self.variables[place]] = place
            queue.push_back(self.variables[place])
    while head < queue.size():
        variable = queue[head]
        head += 1
        for i in range(self.constraints[variable].size()):
            constraint = self.constraints[variable][i]
            if self.arity(constraint) <= SHORT:
                for k in range(self.starts[constraint], self.starts[constraint + 1]):
                    if self.owners[self.members[k]] < 0:
                        self.owners[self.members[k]] = self.owners[variable]
                        queue.push_back(self.members[k])
