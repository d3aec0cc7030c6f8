"""Shortens learnt clauses by assuming their negations (Luo and others, 2017).

Propagators take part, so it also finds what follows through the model's constraints.
"""

cimport cython

from fzn_solver.engine.base cimport NO_CONSTRAINT, Atom, Literal, negation, no_atom, vector
from fzn_solver.engine.clauses cimport FAVOURED_GLUE, Clause, Clauses
from fzn_solver.engine.domains cimport WATCHERS
from fzn_solver.engine.fixpoint cimport CONFLICT, QUIET, Progress
from fzn_solver.engine.search cimport Search
from fzn_solver.engine.store cimport Store

cdef enum:
    CLAUSES_BY_CALL = 16

ctypedef int (*Guarded)(Vivifier) except + nogil


@cython.final
cdef class Vivifier:
    cdef Search search
    cdef Store store
    cdef Clauses clauses
    cdef vector[Literal] literals
    cdef vector[short] phases
    cdef readonly long shortened

    def __init__(self, Search search not None):
        self.search, self.store, self.clauses = search, search.store, search.clauses

    def vivify(self):
        cdef Guarded guarded = <Guarded>vivify_some
        cdef int count
        with nogil:
            count = guarded(self)
        return count


cdef int vivify_some(Vivifier self) noexcept nogil:
    """The newest first. The search's phases are put back afterwards."""
    cdef int i = self.clauses.deletable.size(), count = 0
    cdef Clause* header
    self.phases = self.store.phase
    while i and count < CLAUSES_BY_CALL and self.search.fixpoint.reach() == QUIET:
        while i:
            i -= 1
            self.store.tick(WATCHERS, 3)
            header = self.clauses.header(self.clauses.deletable[i])
            if 0 < header.glue <= FAVOURED_GLUE and not header.is_vivified:
                header.is_vivified = True
                vivify(self, self.clauses.deletable[i])
                count += 1
                break
    self.store.tick(WATCHERS, self.phases.size() // 16)
    self.phases.resize(self.store.phase.size(), 1)
    self.store.phase = self.phases
    return count


cdef void vivify(Vivifier self, int clause) noexcept nogil:
    cdef vector[Atom]* nogood = &self.search.analysis.nogood
    cdef int size = self.clauses.header(clause).size, i
    cdef bint is_refuted
    self.literals.clear()
    for i in range(size):
        self.literals.push_back(self.clauses.literals(clause)[i])
    is_refuted = refute_negation(self)
    self.search.fixpoint.backtrack(0)
    if not is_refuted or nogood.size() >= size:
        return
    if self.search.debug_solution is not None and self.search.debug_solution.is_sought:
        self.search.debug_solution.check_nogood(nogood[0])
    self.shortened += 1
    self.literals.clear()
    for i in range(<int>nogood.size()):
        self.literals.push_back(self.store.literal_for(nogood[0][i]) ^ 1)
    replace(self, clause)


cdef bint refute_negation(Vivifier self) noexcept nogil:
    """If it succeeds, the analysis holds the negations that were needed."""
    cdef Progress progress
    cdef Literal literal
    cdef int i
    for i in range(<int>self.literals.size() - 1, -1, -1):
        literal = self.literals[i]
        if self.store.is_true(literal):
            if not self.store.latest[literal]:
                return False
            self.search.analysis.trace_to_decisions(self.store.meaning[literal])
            self.search.analysis.nogood.push_back(negation(self.store.meaning[literal]))
            return True
        if self.store.is_false(literal):
            continue
        self.store.decide(self.store.meaning[literal ^ 1])
        progress = self.search.fixpoint.reach()
        if progress == CONFLICT:
            self.search.analysis.trace_to_decisions(no_atom())
        if progress != QUIET:
            return progress == CONFLICT
    return False


cdef void replace(Vivifier self, int clause) noexcept nogil:
    cdef Clause old = self.clauses.header(clause)[0]
    cdef int size = self.literals.size()
    cdef Clause* header
    self.clauses.detach(clause)
    if size <= 2:
        self.clauses.add_at_root(self.literals, NO_CONSTRAINT)
        return
    header = self.clauses.header(
        self.clauses.attach(self.literals, NO_CONSTRAINT, min(old.glue, size - 1)).data
    )
    header.reprieves, header.is_vivified = old.reprieves, True
