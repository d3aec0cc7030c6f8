"""One question to the engine: under these assumptions, can the focus be assigned?

It is asked from the root, so a refutation is the engine's own proof, whatever the graph says.
"""

cimport cython

from fzn_solver.engine.base cimport EQUAL, NO_CONSTRAINT, Literal, negation
from fzn_solver.heuristics.choice cimport assignment


@cython.final
cdef class Question:
    def __init__(self, Search search not None, Focus focus not None):
        self.search, self.focus = search, focus

    cdef void begin(self) noexcept nogil:
        """At the root, once the assumptions, the branch and the focus are set."""
        self.assumed = 0
        self.failures_before = self.search.failures

    cdef Answer pursue(self, Store store, Atom* decision) noexcept nogil:
        cdef Value i
        for i in range(self.assumed, self.assumptions.size()):
            decision[0] = self.assumptions[i]
            if store.is_entailed(decision[0]):
                continue
            store.write(&self.assumed, i)
            if store.is_entailed(negation(decision[0])):
                return REFUTED
            if decision.relation == EQUAL:
                decision[0] = assignment(store, decision.var, decision.value)
            return UNANSWERED
        if self.assumed < self.assumptions.size() or not store.level:
            self.first_free_level = store.level + 1
        store.write(&self.assumed, self.assumptions.size())
        if self.focus.is_fixed(store):
            return ASSIGNED
        if not retrace(self, store, decision):
            self.brancher.decide(store, decision)
        return UNANSWERED

    cdef void save_branch(self, vector[Atom]& branch) noexcept nogil:
        cdef int level
        branch.clear()
        for level in range(self.search.store.level, self.first_free_level - 1, -1):
            branch.push_back(self.search.store.levels[level].decision)

    cdef void blame(self, Atom fact) noexcept nogil:
        """Start a nogood with the assumptions that a true atom follows from."""
        cdef int level
        self.nogood.clear()
        if self.search.store.explaining:
            self.search.analysis.trace_to_decisions(fact)
            self.nogood = self.search.analysis.nogood
        else:
            for level in range(1, self.search.store.level + 1):
                self.nogood.push_back(self.search.store.levels[level].decision)

    cdef void post_nogood(self) noexcept nogil:
        """For good, at the root."""
        cdef vector[Literal] clause
        cdef int i
        if self.search.debug_solution is not None and self.search.debug_solution.is_sought:
            self.search.debug_solution.check_nogood(self.nogood)
        for i in range(<int>self.nogood.size()):
            clause.push_back(self.search.store.literal_for(self.nogood[i]) ^ 1)
        self.search.clauses.add_at_root(clause, NO_CONSTRAINT)
        self.nogood.clear()


cdef bint retrace(Question self, Store store, Atom* decision) noexcept nogil:
    """Go back down the branch that the last answer came from, until something gives way."""
    while not self.branch.empty():
        decision[0] = self.branch.back()
        self.branch.pop_back()
        if self.search.failures > self.failures_before or store.is_entailed(negation(decision[0])):
            self.branch.clear()
        elif not store.is_entailed(decision[0]):
            return True
    return False
