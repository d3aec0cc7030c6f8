# cython: infer_types=True
"""At most one of many literals is true. Each reason is the true one, so none needs a search."""

import cython
from cython.cimports.fzn_solver.engine.base import BINARY_CLAUSE, Literal, make_reason, vector
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import IMMEDIATE, Store


@cython.final
@cython.cclass
class AtMostOne(Propagator):
    literals: vector[Literal]
    chosen: cython.int  # the place of the literal that has just become true, or -1

    def __init__(self, store: Store, literals: list[int]) -> None:
        Propagator.__init__(self, store, IMMEDIATE)
        self.literals, self.chosen = literals, -1
        for place, literal in enumerate(literals):
            store.watch_lb(literal, self.id, place)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        self.chosen = tag
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        chosen = self.chosen
        self.chosen = -1
        if chosen < 0:
            return True
        reason = make_reason(
            BINARY_CLAUSE, store.slots[self.id].constraint + 1, self.literals[chosen] ^ 1
        )
        for i in range(self.literals.size()):
            if i != chosen and not store.set_true(self.literals[i] ^ 1, reason):
                return False
        return True
