# cython: infer_types=True
"""The variable choices that look at nothing but the domains."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Word, next_random
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import VariableBrancher, regret


@cython.final
@cython.cclass
class InputOrder(VariableBrancher):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose(self, store: Store, first: cython.int) -> cython.int:
        return first


@cython.final
@cython.cclass
class FirstFail(VariableBrancher):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose(self, store: Store, first: cython.int) -> cython.int:
        best = first
        fewest: Word = store.size(self.candidates[first].var)
        place = first
        while fewest > 2:
            place = self.next_open(store, place)
            if place == self.count:
                break
            size = store.size(self.candidates[place].var)
            if size < fewest:
                best, fewest = place, size
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure(self, store: Store, place: cython.int) -> cython.double:
        return store.size(self.candidates[place].var)


@cython.cclass
class ByLeastKey(VariableBrancher):
    """For keys that a float would round."""

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def key(self, store: Store, place: cython.int) -> Value:
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose(self, store: Store, first: cython.int) -> cython.int:
        best, least = first, self.key(store, first)
        place = self.next_open(store, first)
        while place < self.count:
            key = self.key(store, place)
            if key < least:
                best, least = place, key
            place = self.next_open(store, place)
        return best


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def greatest_first(magnitude: Word) -> Value:
    return cython.cast(Value, ~magnitude ^ (cython.cast(Word, 1) << 63))


@cython.final
@cython.cclass
class AntiFirstFail(ByLeastKey):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def key(self, store: Store, place: cython.int) -> Value:
        return greatest_first(store.size(self.candidates[place].var))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure(self, store: Store, place: cython.int) -> cython.double:
        return store.size(self.candidates[place].var)


@cython.final
@cython.cclass
class Smallest(ByLeastKey):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def key(self, store: Store, place: cython.int) -> Value:
        candidate = cython.address(self.candidates[place])
        return candidate.scale * store.lb(candidate.var) + candidate.offset

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure(self, store: Store, place: cython.int) -> cython.double:
        return self.key(store, place)


@cython.final
@cython.cclass
class Largest(ByLeastKey):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def key(self, store: Store, place: cython.int) -> Value:
        candidate = cython.address(self.candidates[place])
        return -candidate.scale * store.ub(candidate.var) - candidate.offset


@cython.final
@cython.cclass
class SmallestLargest(ByLeastKey):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def key(self, store: Store, place: cython.int) -> Value:
        candidate = cython.address(self.candidates[place])
        return candidate.scale * store.ub(candidate.var) + candidate.offset


@cython.final
@cython.cclass
class LargestSmallest(ByLeastKey):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def key(self, store: Store, place: cython.int) -> Value:
        candidate = cython.address(self.candidates[place])
        return -candidate.scale * store.lb(candidate.var) - candidate.offset


@cython.final
@cython.cclass
class MaxRegret(ByLeastKey):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def key(self, store: Store, place: cython.int) -> Value:
        candidate = cython.address(self.candidates[place])
        low = store.lb(candidate.var)
        return greatest_first(candidate.scale * (store.next_value(candidate.var, low) - low))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure(self, store: Store, place: cython.int) -> cython.double:
        return regret(store, self.candidates[place].var, self.candidates[place].scale)


@cython.final
@cython.cclass
class RandomOrder(VariableBrancher):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def score(self, store: Store, place: cython.int) -> cython.double:
        return next_random(cython.address(self.random))
