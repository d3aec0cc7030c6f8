# cython: infer_types=True
"""Finds the candidates that constraints tie together."""

import cython
from cython.cimports.fzn_solver.engine.analysis import Analysis
from cython.cimports.fzn_solver.engine.base import Word, next_random, vector
from cython.cimports.fzn_solver.engine.domains import CANDIDATES
from cython.cimports.fzn_solver.engine.search import Search
from cython.cimports.fzn_solver.engine.store import Store

#: A constraint over more variables than this, and than are wanted, links everything.
WIDEST_LINK = cython.declare(cython.int, 16)
#: A constraint over fewer candidates than this is no row of a matrix.
SHORTEST_ROW = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class Graph:
    """Each method gives places of candidates, each once, with the most closely tied first."""

    store: Store
    analysis: Analysis
    variables: vector[cython.int]  # by candidate
    places: vector[cython.int]  # by variable, or -1
    constraints: vector[vector[cython.int]]  # by variable
    rows: vector[cython.int]
    # By variable and by constraint: the last call to have reached it.
    reached: vector[cython.int]
    followed: vector[cython.int]
    calls: cython.int
    queue: vector[cython.int]
    random: Word

    def __init__(self, search: Search, handles: list[int], seed: Word) -> None:
        store = self.store = search.store
        self.analysis, self.random = search.analysis, seed
        self.variables = [x >> 1 for x in handles]
        self.places.assign(store.handle_count() >> 1, -1)
        for place in range(self.variables.size()):
            self.places[self.variables[place]] = place
        self.constraints.resize(self.places.size())
        self.reached.resize(self.places.size())
        self.followed.resize(store.constraint_count())
        for constraint in range(store.constraint_count()):
            count: cython.int = 0
            for i in range(store.scope_starts[constraint], store.scope_starts[constraint + 1]):
                self.constraints[store.scopes[i] >> 1].push_back(constraint)
                count += self.places[store.scopes[i] >> 1] >= 0
            if SHORTEST_ROW <= count <= len(handles) // 2:
                self.rows.push_back(constraint)
        store.tick(CANDIDATES, 6 * store.scopes.size())

    @property
    def has_rows(self) -> bool:
        return bool(self.rows.size() > 1)

    def last_conflict(self) -> list[int]:
        """The handles in the last nogood."""
        nogood = cython.address(self.analysis.nogood)
        return [nogood[0][i].var for i in range(nogood.size())]

    def around(self, handles: list[int], wanted: cython.int) -> list[int]:
        """Breadth first from these, and from random candidates when nothing more is tied."""
        store = self.store
        found: list[int] = []
        self.start()
        x: cython.int
        for x in handles:
            self.reach(x >> 1)
            self.reach(store.meaning[x].var >> 1)
        widest: cython.int = max(WIDEST_LINK, wanted // 2)
        head: cython.int = 0
        while len(found) < wanted:
            if head == cython.cast(cython.int, self.queue.size()):
                self.reach(self.variables[self.draw(self.variables.size())])
                continue
            variable = self.queue[head]
            head += 1
            if self.places[variable] >= 0:
                found.append(self.places[variable])
            degree: cython.int = self.constraints[variable].size()
            turn = self.draw(max(degree, 1))
            for k in range(degree):
                self.follow(self.constraints[variable][(turn + k) % degree], widest)
        return found

    def in_rows(self, wanted: cython.int) -> list[int]:
        """Those of whole constraints, drawn at random."""
        found: list[int] = []
        self.start()
        head: cython.int = 0
        for _ in range(4 * self.rows.size()):
            self.follow(self.rows[self.draw(self.rows.size())], 1 << 30)
            while head < cython.cast(cython.int, self.queue.size()):
                if self.places[self.queue[head]] >= 0:
                    found.append(self.places[self.queue[head]])
                head += 1
            if len(found) >= wanted:
                break
        return found

    @cython.cfunc
    def start(self) -> cython.void:
        self.calls += 1
        self.queue.clear()

    @cython.cfunc
    @cython.exceptval(check=False)
    def reach(self, variable: cython.int) -> cython.void:
        if variable < self.reached.size() and self.reached[variable] != self.calls:
            self.reached[variable] = self.calls
            self.queue.push_back(variable)

    @cython.cfunc
    @cython.exceptval(check=False)
    def follow(self, constraint: cython.int, widest: cython.int) -> cython.void:
        first = self.store.scope_starts[constraint]
        size: cython.int = self.store.scope_starts[constraint + 1] - first
        self.store.tick(CANDIDATES, 2)
        if self.followed[constraint] == self.calls or size > widest:
            return
        self.followed[constraint] = self.calls
        self.store.tick(CANDIDATES, size)
        turn = self.draw(max(size, 1))
        for i in range(size):
            self.reach(self.store.scopes[first + (turn + i) % size] >> 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def draw(self, count: Word) -> cython.int:
        return next_random(cython.address(self.random)) % count
