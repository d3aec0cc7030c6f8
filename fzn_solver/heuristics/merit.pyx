"""The base of the adaptive heuristics: each keeps an array of merits up to date as it observes."""

from libc.math cimport fabs

from fzn_solver.engine.base cimport next_random


cdef class MeritBrancher(VariableBrancher):
    """A score is the merit, over the domain's size if `is_per_value`."""

    def __init__(self, candidates, bint is_per_value):
        VariableBrancher.__init__(
            self, candidates.views, candidates.value_choices, candidates.seed, candidates.incumbent
        )
        self.index(candidates.store)
        self.merits.resize(self.count)
        for place in range(self.count):
            self.contenders.push_back(Contender(self.candidates[place].var, place))
        self.open_count = self.count
        self.is_per_value = is_per_value
        self.tolerance = -1

    def scores(self, Store store not None):
        cdef int place
        self.refresh(store)
        scores = {}
        for place in range(self.count):
            if not store.is_fixed(self.candidates[place].var):
                scores[place] = self.score(store, place)
        return scores

    cdef void refresh(self, Store store) noexcept nogil:
        """Catch up with the domains, before the merits are read."""

    cdef double score(self, Store store, int place) noexcept nogil:
        if self.is_per_value:
            return self.merits[place] / store.size(self.candidates[place].var)
        return self.merits[place]

    cdef int choose(self, Store store, int first) noexcept nogil:
        cdef Contender* contenders = self.contenders.data()
        cdef double* merits = self.merits.data()
        cdef Contender contender
        cdef int best = first, count = self.open_count, i = 0
        self.refresh(store)
        cdef double best_score = self.score(store, first), score
        # An open domain has two values or more, so most merits are too low to need its size.
        cdef double fewest = 2 if self.is_per_value else 1, needed = fewest * best_score
        while i < count:
            contender = contenders[i]
            if store.is_fixed(contender.var):
                count -= 1
                contenders[i], contenders[count] = contenders[count], contender
                continue
            i += 1
            score = merits[contender.place]
            if score < needed or (score == needed and contender.place >= best):
                continue
            if self.is_per_value:
                score /= store.size(contender.var)
            if score > best_score or (score == best_score and contender.place < best):
                best, best_score, needed = contender.place, score, fewest * score
        store.write(&self.open_count, count)
        if self.tolerance < 0:
            return best
        return draw_above(self, store, first, best_score - self.tolerance * fabs(best_score))


cdef int draw_above(MeritBrancher self, Store store, int place, double least) noexcept nogil:
    cdef int drawn = place, seen = 0
    while place < self.count:
        if self.score(store, place) >= least:
            seen += 1
            if next_random(&self.random) % seen == 0:
                drawn = place
        place = self.next_open(store, place)
    return drawn
