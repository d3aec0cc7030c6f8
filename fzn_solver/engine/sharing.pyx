"""Carries nogoods and root bounds between engines that have posted the same model.

A batch is a row of nogoods. Each is ended by an atom with a negative `var` and its glue as `value`.
"""

cimport cython
from libc.string cimport memcpy

from fzn_solver.engine.base cimport (
    AXIOM,
    NO_CONSTRAINT,
    Atom,
    Literal,
    Value,
    Var,
    Word,
    at_least,
    negation,
    plain_reason,
    vector,
)
from fzn_solver.engine.domains cimport IS_DISPOSABLE, PREMISES, WATCHERS
from fzn_solver.engine.search cimport Search
from fzn_solver.engine.store cimport Store

# So many literals count as much against a nogood as one more level does.
cdef double LITERALS_BY_LEVEL = 8
cdef double FIRST_THRESHOLD = 3, THRESHOLD_STEP = 0.02


@cython.final
cdef class Sharing:
    cdef Search search
    cdef Store store
    cdef vector[Value] known_bounds  # by handle: what the others have been told, or have told
    cdef vector[Atom] batch
    cdef vector[Literal] clause
    cdef double share
    cdef double threshold
    cdef readonly int handles
    cdef readonly Py_hash_t fingerprint

    def __init__(self, Search search not None, double share):
        cdef Store store = search.store
        self.search, self.store = search, store
        self.share, self.threshold = share, FIRST_THRESHOLD
        self.handles = search.shared_handles = store.handle_count()
        self.known_bounds = store.lower
        self.fingerprint = hash((
            (<char*>store.lower.data())[:store.lower.size() * sizeof(Value)],
            (<char*>store.scopes.data())[:store.scopes.size() * sizeof(Var)],
            search.clauses.count,
        ))

    def export_batch(self, bint with_bounds):
        self.batch.clear()
        choose_nogoods(self)
        if with_bounds and self.store.level == 0 and not self.store.failed:
            list_bounds(self)
        return (<char*>self.batch.data())[:self.batch.size() * sizeof(Atom)]

    def import_batch(self, bytes batch):
        cdef int start = 0, end
        self.batch.resize(len(batch) // sizeof(Atom))
        if batch:
            memcpy(self.batch.data(), <char*>batch, len(batch))
        self.store.tick(PREMISES, 2 * self.batch.size())
        for end in range(<int>self.batch.size()):
            if self.store.failed or self.search.is_exhausted:
                return
            if self.batch[end].var < 0:
                add_nogood(self, &self.batch[start], end - start, self.batch[end].value)
                start = end + 1


cdef void choose_nogoods(Sharing self):
    """The threshold follows the quantile that lets `share` of all the nogoods through."""
    cdef vector[Atom]* outbox = &self.search.outbox
    cdef int start = 0, end, i
    cdef double step
    for end in range(<int>outbox.size()):
        if outbox[0][end].var >= 0:
            continue
        step = THRESHOLD_STEP * self.share
        if end - start <= 2 or (
            outbox[0][end].value + (end - start) / LITERALS_BY_LEVEL <= self.threshold
        ):
            for i in range(start, end + 1):
                self.batch.push_back(outbox[0][i])
            step -= THRESHOLD_STEP * (end - start > 2)
        self.threshold = min(self.threshold * (1 + step), 1000)
        start = end + 1
    outbox.clear()


cdef void list_bounds(Sharing self):
    """A literal that stands for an integer's bound goes as that bound."""
    cdef Var x
    self.store.tick(WATCHERS, self.handles)
    for x in range(self.handles):
        if self.store.lower[x] > self.known_bounds[x]:
            self.known_bounds[x] = self.store.lower[x]
            if self.store.meaning[x].var == x:
                self.batch.push_back(negation(at_least(x, self.store.lower[x])))
                self.batch.push_back(at_least(-1, 1))


cdef void add_nogood(Sharing self, Atom* atoms, int size, int glue):
    cdef int i, count = 0
    for i in range(size):
        if self.store.is_entailed(negation(atoms[i])):
            return
        if not self.store.is_entailed(atoms[i]):
            atoms[count] = atoms[i]
            count += 1
    if count == 1:
        self.store.impose(negation(atoms[0]), plain_reason(AXIOM))
        self.known_bounds[atoms[0].var ^ 1] = self.store.lower[atoms[0].var ^ 1]
        return
    self.clause.clear()
    for i in range(count):
        self.clause.push_back(disposable_literal(self.store, atoms[i]) ^ 1)
    if count <= 2:
        self.search.clauses.add_at_root(self.clause, NO_CONSTRAINT)
    else:
        self.search.clauses.attach(self.clause, NO_CONSTRAINT, max(min(glue, count - 1), 1))


cdef Literal disposable_literal(Store store, Atom atom):
    """One that is made at the root would stay for good, however wide its variable."""
    cdef long in_use = store.handle_count() - 2 * <long>store.released.size()
    cdef Literal literal = store.literal_for(atom)
    cdef Word width = <Word>store.ub(atom.var) - <Word>store.lb(atom.var)
    if width >= store.widest_dense and (
        store.handle_count() - 2 * <long>store.released.size() > in_use
    ):
        store.flags[literal] |= IS_DISPOSABLE
        store.flags[literal ^ 1] |= IS_DISPOSABLE
    return literal
