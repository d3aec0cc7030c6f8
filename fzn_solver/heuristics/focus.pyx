"""Confines a heuristic to some of the variables, while it goes on learning from all."""

cimport cython
from libc.math cimport fabs

from fzn_solver.engine.base cimport Atom, Literal, Wide, Word, at_most, negation, next_random
from fzn_solver.engine.brancher cimport Brancher
from fzn_solver.engine.domains cimport CANDIDATES
from fzn_solver.heuristics.choice cimport VariableBrancher
from fzn_solver.heuristics.merit cimport MeritBrancher

cdef enum:
    NONE = -1
    WIDEST_STEPPED = 16


@cython.final
cdef class Focus:
    def attach(self, candidates):
        cdef Store store = candidates.store
        cdef int variable
        self.first_places.assign(store.handle_count() >> 1, NONE)
        self.prefers_high.assign(self.first_places.size(), False)
        self.next_places.clear()
        for place, view in enumerate(candidates.views):
            variable = store.meaning[view[0]].var >> 1
            self.next_places.push_back(self.first_places[variable])
            self.first_places[variable] = place

    def prefer_small(self, handles):
        cdef Var x
        for x in handles:
            if x >> 1 < self.prefers_high.size():
                self.prefers_high[x >> 1] = x & 1

    cdef void clear(self) noexcept nogil:
        """The focus may change only at the root."""
        self.handles.clear()
        self.places.clear()
        self.rivals.clear()
        self.fixed_count = self.open_count = 0

    cdef void add(self, vector[Var]& variables) noexcept nogil:
        cdef int i, place
        for i in range(<int>variables.size()):
            self.handles.push_back(variables[i] ^ self.prefers_high[variables[i] >> 1])
            place = self.first_places[variables[i] >> 1]
            while place != NONE:
                self.places.push_back(place)
                place = self.next_places[place]
        self.open_count = self.places.size()

    cdef void add_rivals(self, vector[Var]& variables, int group) noexcept nogil:
        cdef int i, place
        if self.votes.size() <= group:
            self.votes.resize(group + 1)
        for i in range(<int>variables.size()):
            place = self.first_places[variables[i] >> 1]
            while place != NONE:
                self.rivals.push_back(Rival(place, group))
                place = self.next_places[place]

    cdef bint is_fixed(self, Store store) noexcept nogil:
        cdef Value count = self.fixed_count
        while count < self.handles.size() and store.is_fixed(self.handles[count]):
            count += 1
        store.write(&self.fixed_count, count)
        return count == self.handles.size()


@cython.final
cdef class Confined(Brancher):
    cdef Focus focus
    cdef VariableBrancher scorer
    cdef MeritBrancher merits  # the scorer, if it is one
    cdef Brancher whole
    cdef public bint saves_phases

    def __init__(self, Focus focus not None, VariableBrancher scorer not None, Brancher whole):
        self.focus, self.scorer, self.whole = focus, scorer, whole
        self.merits = scorer if isinstance(scorer, MeritBrancher) else None

    cdef bint decide(self, Store store, Atom* decision) noexcept nogil:
        if not self.focus.is_active:
            return self.whole.decide(store, decision)
        if self.focus.is_fixed(store):
            return False
        if self.merits is not None:
            self.merits.refresh(store)
        cdef int place = choose(self.focus, self.scorer, store)
        if place == NONE:
            decision[0] = low_part(store, self.focus.handles[self.focus.fixed_count])
            return True
        if not self.focus.rivals.empty():
            vote(self.focus, self.scorer, store, self.scorer.score(store, place))
        if self.merits is not None and self.merits.tolerance >= 0:
            place = draw_near(self.focus, self.merits, store, place)
        decision[0] = self.scorer.branch_on(store, place)
        if self.saves_phases and was_false_last(store, decision[0]):
            decision[0] = negation(decision[0])
        return True


cdef int choose(Focus focus, VariableBrancher scorer, Store store) noexcept nogil:
    cdef int* places = focus.places.data()
    cdef int best = NONE, count = focus.open_count, i = 0, place
    cdef double best_score = 0, score
    store.tick(CANDIDATES, count)
    while i < count:
        place = places[i]
        if store.is_fixed(scorer.candidates[place].var):
            count -= 1
            places[i], places[count] = places[count], place
            continue
        i += 1
        score = scorer.score(store, place)
        if best == NONE or score > best_score or (score == best_score and place < best):
            best, best_score = place, score
    store.write(&focus.open_count, count)
    return best


cdef void vote(Focus focus, VariableBrancher scorer, Store store, double best) noexcept nogil:
    cdef int group = NONE, i, place
    cdef double score
    store.tick(CANDIDATES, focus.rivals.size())
    for i in range(<int>focus.rivals.size()):
        place = focus.rivals[i].place
        if not store.is_fixed(scorer.candidates[place].var):
            score = scorer.score(store, place)
            if score > best:
                group, best = focus.rivals[i].group, score
    if group != NONE:
        focus.votes[group] += 1


cdef int draw_near(Focus focus, MeritBrancher scorer, Store store, int best) noexcept nogil:
    cdef double least = scorer.score(store, best)
    cdef int seen = 0, i
    least -= scorer.tolerance * fabs(least)
    for i in range(focus.open_count):
        if scorer.score(store, focus.places[i]) >= least:
            seen += 1
            if next_random(&scorer.random) % seen == 0:
                best = focus.places[i]
    return best


cdef inline bint was_false_last(Store store, Atom atom) noexcept nogil:
    cdef Literal literal = store.find_literal(atom)
    return literal != 0 and store.phase[literal >> 1] != literal & 1


cdef inline Atom low_part(Store store, Var x) noexcept nogil:
    if <Word>store.ub(x) - <Word>store.lb(x) <= WIDEST_STEPPED:
        return at_most(x, store.lb(x))
    return at_most(x, (<Wide>store.lb(x) + store.ub(x)) >> 1)
