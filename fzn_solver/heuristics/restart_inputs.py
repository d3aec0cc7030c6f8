# cython: infer_types=True
"""Holds variables to the values that `on_restart` gives them, for one run."""

from collections.abc import Iterable

import cython
from cython.cimports.fzn_solver.engine.base import Atom, Value, Var, equal, no_atom, vector
from cython.cimports.fzn_solver.engine.brancher import Brancher
from cython.cimports.fzn_solver.engine.fixpoint import CREEPING, QUIET, Fixpoint
from cython.cimports.fzn_solver.engine.search import Search
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.changes import Fixings
from cython.cimports.fzn_solver.heuristics.choice import assignment


@cython.final
@cython.cclass
class Inputs(Brancher):
    """It must be the first brancher. It ends the run when one of its values is ruled out.

    The values are decisions, so a learnt clause names those that it rests on, and holds for good.
    """

    atoms: vector[Atom]
    tried: Value
    watched: vector[Var]
    fixings: Fixings
    # By variable, from the nodes of this run at which all the values were in place.
    is_seen: vector[cython.char]
    seen: vector[Value]
    has_held = cython.declare(cython.bint, visibility="readonly")
    #: The place of the value that was ruled out, or -1.
    refuted = cython.declare(cython.int, visibility="readonly")

    def __init__(self, store: Store, watched: Iterable[int]) -> None:
        self.watched = watched
        self.fixings = Fixings(store)
        self.is_seen.resize(store.handle_count() >> 1)
        self.seen.resize(store.handle_count() >> 1)
        for i in range(self.watched.size()):
            self.fixings.watch(self.watched[i] >> 1)

    def assume(self, values: Iterable[tuple[int, int]]) -> None:
        """At the root: the handles and their values for the next run."""
        self.atoms.clear()
        for x, value in values:
            self.atoms.push_back(equal(x, value))
        for i in range(self.watched.size()):
            self.is_seen[self.watched[i] >> 1] = False
        self.tried, self.has_held, self.refuted = 0, False, -1

    def last_values(self) -> list[int | None]:
        """Of the watched handles. None for one that was never fixed."""
        values: list[int | None] = []
        for i in range(self.watched.size()):
            x = self.watched[i]
            value = -self.seen[x >> 1] if x & 1 else self.seen[x >> 1]
            values.append(value if self.is_seen[x >> 1] else None)
        return values

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        for i in range(self.tried, cython.cast(Value, self.atoms.size())):
            atom = self.atoms[i]
            if not store.contains(atom.var, atom.value):
                self.refuted = i
                decision[0] = no_atom()
                return True
            if not store.is_fixed(atom.var):
                store.write(cython.address(self.tried), i)
                decision[0] = assignment(store, atom.var, atom.value)
                return True
        store.write(cython.address(self.tried), self.atoms.size())
        self.has_held = True
        if not self.watched.empty():
            self.fixings.gather(store)
            for k in range(self.fixings.found.size()):
                variable = self.fixings.found[k]
                self.is_seen[variable], self.seen[variable] = True, store.lb(2 * variable)
        return False


def consequences(
    search: Search, values: Iterable[tuple[int, int]], watched: list[int]
) -> tuple[list[int | None], list[int | None]]:
    """Gives handles their values in turn, until one fails, and then goes back to the root.

    Returns what was fixed of the watched handles: before any failure, and at the very end.
    """
    store: Store = search.store
    is_quiet = not store.failed and settles(search.fixpoint, store)
    x: Var
    value: Value
    for x, value in values:
        if not is_quiet or not store.contains(x, value):
            break
        if not store.is_fixed(x):
            store.decide(assignment(store, x, value))
            is_quiet = settles(search.fixpoint, store)
    at_end = fixed_values(store, watched)
    if not is_quiet and store.level > 0:
        search.fixpoint.backtrack(store.level - 1)
    before_failure = fixed_values(store, watched)
    search.fixpoint.backtrack(0)
    return before_failure, at_end


@cython.cfunc
def settles(fixpoint: Fixpoint, store: Store) -> cython.bint:
    with cython.nogil:
        progress = fixpoint.reach()
        while progress == CREEPING and store.level == 0:
            progress = fixpoint.reach()
    return progress == QUIET


@cython.cfunc
def fixed_values(store: Store, handles: list[int]) -> list[int | None]:
    return [store.lb(x) if store.is_fixed(x) else None for x in handles]
