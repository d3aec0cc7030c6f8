# cython: infer_types=True
"""`set_search`: chooses a set by its undecided elements, and then one of those."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, next_random, vector
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import VariableBrancher

from fzn_solver.heuristics.candidates import View


@cython.final
@cython.cclass
class SetBrancher(VariableBrancher):
    """The candidates are the sets' Booleans, set by set, in the order in which they are tried."""

    elements: vector[Value]
    #: By candidate, where the next set starts.
    ends: vector[cython.int]
    #: 1 for the most undecided elements, -1 for the fewest, or 0.
    size_sign: cython.int
    #: 1 for the greatest undecided element, -1 for the least, or 0.
    element_sign: cython.int
    takes_median: cython.bint
    takes_random: cython.bint

    def __init__(
        self,
        views: list[View],
        value_choice: str,
        seed: int,
        set_choice: str,
        sets: list[list[int]],
        element_choice: str,
    ) -> None:
        super().__init__(views, value_choice, seed)
        for elements in sets:
            self.ends.resize(self.ends.size() + len(elements), self.ends.size() + len(elements))
            for element in elements:
                self.elements.push_back(element)
        self.size_sign = {"anti_first_fail": 1, "first_fail": -1}.get(set_choice, 0)
        self.element_sign = {"largest": 1, "smallest": -1}.get(set_choice, 0)
        self.takes_median = element_choice == "median"
        self.takes_random = element_choice == "random"

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose(self, store: Store, first: cython.int) -> cython.int:
        best, place = first, first
        best_size: cython.int = 0
        best_key: Value = 0
        while place < self.count:
            start, last = place, place
            size: cython.int = 0
            while place < self.ends[start]:
                last, size = place, size + 1
                place = self.next_open(store, place)
            key: Value = self.size_sign * size + max(
                self.element_sign * self.elements[start], self.element_sign * self.elements[last]
            )
            if best_size == 0 or key > best_key:
                best, best_size, best_key = start, size, key
            if self.size_sign == 0 and self.element_sign == 0:
                break
        skipped: cython.int = (best_size - 1) // 2 if self.takes_median else 0
        if self.takes_random:
            skipped = next_random(cython.address(self.random)) % best_size
        for _ in range(skipped):
            best = self.next_open(store, best)
        return best
