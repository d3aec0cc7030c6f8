# cython: infer_types=True
"""The literals that order two times: the conditions of the engine's differences."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, vector
from cython.cimports.fzn_solver.engine.domains import CANDIDATES
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import Incumbent


@cython.final
@cython.cclass
class Precedences:
    store: Store
    incumbent: Incumbent
    differences: vector[cython.int]
    is_freed: vector[cython.char]  # by variable

    def __init__(self, store: Store, incumbent: Incumbent) -> None:
        """Only where a gap is asked for, as between tasks."""
        self.store, self.incumbent = store, incumbent
        known: cython.int = incumbent.values.size()
        for index in range(store.differences.size()):
            each = cython.address(store.differences[index])
            is_open: cython.bint = not store.is_fixed(each.condition)
            is_old: cython.bint = max(each.low, each.high, each.condition) < known
            if is_open and is_old and (each.low ^ each.high) & 1 == 0 and each.offset > 1:
                self.differences.push_back(index)

    def times(self) -> set[int]:
        found = set()
        for i in range(self.differences.size()):
            each = cython.address(self.store.differences[self.differences[i]])
            found.add(each.low & ~1)
            found.add(each.high & ~1)
        return found

    def kept(self, freed: list[int]) -> list[int]:
        """The orders that hold in the solution, between times that are not freed."""
        store, values = self.store, self.incumbent.values.data()
        self.is_freed.assign(store.handle_count() >> 1, False)
        x: cython.int
        for x in freed:
            self.is_freed[x >> 1] = True
        store.tick(CANDIDATES, 4 * self.differences.size())
        by_slack = []
        for i in range(self.differences.size()):
            each = cython.address(store.differences[self.differences[i]])
            if self.is_freed[each.low >> 1] or self.is_freed[each.high >> 1]:
                continue
            slack: Value = values[each.high] - values[each.low] - each.offset
            if slack >= 0 and self.incumbent.satisfies(store.meaning[each.condition]):
                by_slack.append((slack, each.condition))
        # The tight ones settle most of the others by propagation.
        by_slack.sort()
        store.tick(CANDIDATES, 40 * len(by_slack))
        return [literal for _, literal in by_slack]
