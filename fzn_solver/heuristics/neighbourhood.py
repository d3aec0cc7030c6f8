# cython: infer_types=True
"""Puts most variables back to their values in the best solution, and leaves the rest to search."""

import cython
from cython.cimports.fzn_solver.engine.base import Atom, Value, Word, next_random, vector
from cython.cimports.fzn_solver.engine.brancher import ON_FAILURE
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import VariableBrancher, assignment

from fzn_solver.heuristics.candidates import Candidates

#: A constraint over more variables than this, and than are to be freed, links everything.
WIDEST_LINK = cython.declare(cython.int, 16)


@cython.final
@cython.cclass
class Neighbourhood(VariableBrancher):
    """The kept values are ordinary decisions, so the search can refute them and stays complete.

    Each `free_` method chooses the next neighbourhood, and is called at the root.
    """

    store: Store
    is_free: vector[cython.char]  # by candidate
    kept: vector[cython.int]
    tried: Value
    is_deciding: cython.bint
    #: Since the last choice: the failures that came before all the kept values were in place.
    early_failures = cython.declare(Value, visibility="readonly")
    constraints: vector[vector[cython.int]]  # by variable; filled when first needed

    def __init__(self, candidates: Candidates) -> None:
        VariableBrancher.__init__(
            self, candidates.views, None, candidates.seed, candidates.incumbent
        )
        self.events = ON_FAILURE
        self.store = candidates.store
        self.index(self.store)

    def free_each(self, chance: cython.double) -> None:
        self.is_free.clear()
        for _ in range(self.count):
            self.is_free.push_back(self.draw(1 << 30) < chance * (1 << 30))
        self.keep_the_rest()

    def free_segment(self, share: cython.double) -> None:
        """Neighbours in the array, which wraps round."""
        self.is_free.assign(self.count, False)
        start = self.draw(self.count)
        for i in range(self.amount(share)):
            self.is_free[(start + i) % self.count] = True
        self.keep_the_rest()

    def free_connected(self, share: cython.double) -> None:
        """Breadth first through the constraints, from a random variable."""
        store = self.store
        queue = cython.declare(vector[cython.int])
        is_reached = cython.declare(vector[cython.char])
        is_followed = cython.declare(vector[cython.char])
        is_reached.resize(self.places.size())
        is_followed.resize(store.constraint_count())
        self.link_variables()
        self.is_free.assign(self.count, False)
        wanted: cython.int = self.amount(share)
        widest: cython.int = max(WIDEST_LINK, wanted)
        head: cython.int = 0
        while wanted:
            if head == cython.cast(cython.int, queue.size()):
                start = self.candidates[self.draw(self.count)].var >> 1
                if is_reached[start]:
                    continue
                is_reached[start] = True
                queue.push_back(start)
            variable = queue[head]
            head += 1
            if self.places[variable] >= 0:
                self.is_free[self.places[variable]] = True
                wanted -= 1
            degree: cython.int = self.constraints[variable].size()
            turn = self.draw(max(degree, 1))
            for k in range(degree):
                constraint = self.constraints[variable][(turn + k) % degree]
                first, end = store.scope_starts[constraint], store.scope_starts[constraint + 1]
                if not is_followed[constraint] and end - first <= widest:
                    is_followed[constraint] = True
                    for i in range(first, end):
                        other = store.scopes[i] >> 1
                        if not is_reached[other]:
                            is_reached[other] = True
                            queue.push_back(other)
        self.keep_the_rest()

    def kept_places(self) -> list[int]:
        return [self.kept[i] for i in range(self.kept.size())]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        self.is_deciding = False
        if self.incumbent.values.empty():
            return False
        for i in range(self.tried, cython.cast(Value, self.kept.size())):
            x = self.candidates[self.kept[i]].var
            value = self.incumbent.values[x]
            if not store.is_fixed(x) and store.contains(x, value):
                store.write(cython.address(self.tried), i)
                decision[0] = assignment(store, x, value)
                self.is_deciding = True
                return True
        store.write(cython.address(self.tried), self.kept.size())
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_failure(
        self, store: Store, blamed: cython.pointer[cython.int], count: cython.int
    ) -> cython.void:
        self.early_failures += self.is_deciding

    @cython.cfunc
    def keep_the_rest(self) -> cython.void:
        """In random order: where they cannot all hold, the last ones give way."""
        self.kept.clear()
        self.tried = self.early_failures = 0
        for place in range(self.count):
            if not self.is_free[place]:
                self.kept.push_back(place)
                other = self.draw(self.kept.size())
                self.kept[self.kept.size() - 1] = self.kept[other]
                self.kept[other] = place

    @cython.cfunc
    def link_variables(self) -> cython.void:
        store = self.store
        if self.constraints.empty():
            self.constraints.resize(self.places.size())
            for constraint in range(store.constraint_count()):
                for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
                    self.constraints[store.scopes[i] >> 1].push_back(constraint)

    @cython.cfunc
    def amount(self, share: cython.double) -> cython.int:
        return min(self.count, cython.cast(cython.int, share * self.count) + 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def draw(self, count: Word) -> cython.int:
        return next_random(cython.address(self.random)) % count
