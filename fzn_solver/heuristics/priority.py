# cython: infer_types=True
"""`priority_search`: chooses among whole searches, each by a variable that stands for it."""

from collections.abc import Iterable

import cython
from cython.cimports.cpython.ref import PyObject
from cython.cimports.fzn_solver.engine.base import Atom, Value, Wide, vector
from cython.cimports.fzn_solver.engine.brancher import Brancher
from cython.cimports.fzn_solver.engine.domains import CANDIDATES
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import VariableBrancher

#: A choice that reads the domain alone: the weights of the lower bound, the upper bound, the size
#: and the regret in its key. The least key goes first.
KEYS = {
    "input_order": (0, 0, 0, 0),
    "smallest": (1, 0, 0, 0),
    "largest_smallest": (-1, 0, 0, 0),
    "smallest_largest": (0, 1, 0, 0),
    "largest": (0, -1, 0, 0),
    "first_fail": (0, 0, 1, 0),
    "anti_first_fail": (0, 0, -1, 0),
    "max_regret": (0, 0, 0, -1),
}


@cython.final
@cython.cclass
class Priority(Brancher):
    """The chosen search runs to its end before the next choice. A fixed variable still counts."""

    selector: VariableBrancher
    searches: list[Brancher]
    pointers: vector[cython.pointer[PyObject]]
    is_by_score: cython.bint
    weights: vector[cython.int]
    is_finished: vector[Value]
    current: Value

    def __init__(
        self, selector: VariableBrancher, choice: str, searches: Iterable[Brancher]
    ) -> None:
        """`selector` has a candidate for each search. It scores them if `KEYS` lacks the choice."""
        self.selector, self.searches = selector, list(searches)
        search: Brancher
        for search in self.searches:
            self.pointers.push_back(cython.cast(cython.pointer[PyObject], search))
        self.is_by_score = choice not in KEYS
        self.weights = KEYS.get(choice, ())
        self.is_finished.resize(self.pointers.size())
        self.current = -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        place: Value = self.current if self.current >= 0 else self.choose(store)
        while place >= 0:
            if cython.cast(Brancher, self.pointers[place]).decide(store, decision):
                break
            store.write(cython.address(self.is_finished[place]), 1)
            place = self.choose(store)
        store.write(cython.address(self.current), place)
        return place >= 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose(self, store: Store) -> cython.int:
        """-1 if every search is finished."""
        best: cython.int = -1
        best_key: Wide = 0
        best_score: cython.double = 0
        store.tick(CANDIDATES, self.selector.count)
        for place in range(self.selector.count):
            if self.is_finished[place]:
                continue
            if self.is_by_score:
                score = self.selector.score(store, place)
                if best < 0 or score > best_score:
                    best, best_score = place, score
            else:
                key = self.key(store, place)
                if best < 0 or key < best_key:
                    best, best_key = place, key
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def key(self, store: Store, place: cython.int) -> Wide:
        candidate = self.selector.candidates[place]
        x = candidate.var
        scale: Wide = candidate.scale
        key: Wide = self.weights[0] * (scale * store.lb(x) + candidate.offset)
        key += self.weights[1] * (scale * store.ub(x) + candidate.offset)
        if self.weights[2]:
            key += self.weights[2] * cython.cast(Wide, store.size(x))
        if self.weights[3] and not store.is_fixed(x):
            following: Wide = store.next_value(x, store.lb(x))
            key += self.weights[3] * scale * (following - store.lb(x))
        return key
