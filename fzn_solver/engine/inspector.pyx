"""Drives the engine step by step and shows its reasons, so that tests can check them."""

from fzn_solver.engine.base cimport (
    AT_LEAST,
    DECISION,
    EQUAL,
    Atom,
    Value,
    Var,
    at_least,
    at_most,
    cause_of,
    equal,
    not_equal,
)
from fzn_solver.engine.brancher cimport ON_FAILURE, ON_NODE, ON_RESTART, Observer
from fzn_solver.engine.domains cimport Entry
from fzn_solver.engine.fixpoint cimport CONFLICT, CREEPING
from fzn_solver.engine.search cimport Search
from fzn_solver.engine.store cimport Store


cdef tuple describe(Atom atom):
    if atom.relation != AT_LEAST:
        return atom.var, "==" if atom.relation == EQUAL else "!=", atom.value
    if atom.var & 1:
        return atom.var ^ 1, "<=", -atom.value
    return atom.var, ">=", atom.value


cdef class Spy(Observer):
    """Passes a search's events on to a Python object, so that a test can follow it."""

    cdef object listener

    def __init__(self, listener):
        self.events = ON_FAILURE | ON_NODE | ON_RESTART
        self.listener = listener

    cdef void on_failure(self, Store store, int* blamed, int count) noexcept nogil:
        cdef int i
        with gil:
            emptied = store.meaning[store.conflict_atom.var].var & ~1
            self.listener.on_failure([blamed[i] for i in range(count)], emptied)

    cdef void on_node(self, Store store, Atom branch, bint is_refutation) noexcept nogil:
        with gil:
            self.listener.on_node(describe(branch), is_refutation, store.failed)

    cdef void on_restart(self, Store store) noexcept nogil:
        with gil:
            self.listener.on_restart()


cdef class Inspector:
    cdef Search search
    cdef Store store

    def __init__(self, Search search not None):
        self.search = search
        self.store = search.store

    def propagate(self):
        progress = CREEPING
        while progress == CREEPING:
            progress = self.search.fixpoint.reach()
        return progress != CONFLICT

    def decide(self, Var x, str relation, Value value):
        if relation == ">=":
            self.store.decide(at_least(x, value))
        elif relation == "<=":
            self.store.decide(at_most(x, value))
        else:
            self.store.decide(equal(x, value) if relation == "==" else not_equal(x, value))

    def backtrack(self, int level):
        self.search.fixpoint.backtrack(level)

    def scopes(self):
        cdef int constraint, i
        scopes = [[] for _ in range(self.store.constraint_count())]
        for constraint in range(len(scopes)):
            for i in range(
                self.store.scope_starts[constraint], self.store.scope_starts[constraint + 1]
            ):
                scopes[constraint].append(self.store.scopes[i])
        return scopes

    def feign_failure(self, Observer observer not None, int constraint):
        observer.on_failure(self.store, &constraint, 1)

    def feign_restart(self, Observer observer not None):
        observer.on_restart(self.store)

    def inferences(self):
        cdef int position
        cdef Entry entry
        found = []
        for position in range(self.store.levels.back().entries, <int>self.store.trail.size()):
            entry = self.store.trail[position]
            if position == 0 or cause_of(entry.reason) == DECISION:
                continue
            if entry.relation != AT_LEAST:
                found.append(self.infer(position, Atom(entry.value, entry.var, entry.relation)))
                continue
            weakest = entry.value + 1
            strongest = self.store.lb_before(entry.var, position + 1)
            for bound in {weakest, (<object>weakest + strongest) // 2, strongest}:
                found.append(self.infer(position, at_least(entry.var, bound)))
        return found

    def conflict(self):
        cdef int start = self.store.premises.size()
        self.search.explainer.explain_conflict()
        return self.take_premises(start, self.store.trail.size())

    cdef tuple infer(self, int position, Atom conclusion):
        cdef int start = self.store.premises.size()
        self.search.explainer.explain(position, conclusion)
        return self.take_premises(start, position), describe(conclusion)

    cdef list take_premises(self, int start, int moment):
        cdef Atom atom
        cdef int i
        premises = []
        for i in range(start, <int>self.store.premises.size()):
            atom = self.store.premises[i]
            premises.append(describe(atom))
            if not self.store.is_entailed(atom) or self.store.locate(&atom) >= moment:
                raise AssertionError(f"the premise {premises[-1]} was not true in time")
        self.store.premises.resize(start)
        return premises
