# cython: infer_types=True
"""Probing: random variables and values, with a record of each choice."""

import cython
from cython.cimports.fzn_solver.engine.base import (
    EQUAL,
    Atom,
    Value,
    Word,
    at_least,
    at_most,
    next_random,
    vector,
)
from cython.cimports.fzn_solver.engine.brancher import ON_NODE, ON_RESTART
from cython.cimports.fzn_solver.engine.store import Store
from cython.cimports.fzn_solver.heuristics.choice import VariableBrancher, assignment, value_at
from cython.cimports.fzn_solver.learned.deep.features import Features, describe, size_sum
from cython.cimports.fzn_solver.learned.deep.tree import ProbeTree

from fzn_solver.heuristics.candidates import View

#: A larger domain is assigned one bound at a time. Refuting single values would fill it with
#: holes, which prune nothing and slow every later run.
MOST_VALUES_AT_ONCE = cython.declare(Word, 256)


@cython.final
@cython.cclass
class Prober(VariableBrancher):
    """A choice is a node of the tree. The choice after its refutation is its sibling."""

    base: VariableBrancher
    tree: ProbeTree
    open_places: vector[cython.int]
    unused_firsts: vector[cython.int]
    is_first: cython.bint
    parent: Value
    guidance: cython.double
    takes_largest: cython.bint
    # A choice is recorded once it has been taken, which a cutoff can prevent.
    is_pending: cython.bint
    pending: Features
    pending_score: cython.double
    is_in_halves: cython.bint
    is_half_made: cython.bint
    first_half: Atom

    def __init__(
        self,
        views: list[View],
        value_choice: str,
        seed: Word,
        base: VariableBrancher,
        guidance: cython.double,
    ) -> None:
        """`base` has the same views. It gives the scores, and a share `guidance` of the choices."""
        VariableBrancher.__init__(self, views, value_choice, seed)
        self.events = ON_NODE | ON_RESTART
        self.base, self.guidance = base, guidance
        self.takes_largest = value_choice == "indomain_max"
        self.tree = ProbeTree()
        self.is_first, self.parent = True, -1

    def take_tree(self) -> ProbeTree:
        """Call it at the root. The next choice starts a new tree."""
        tree, self.tree = self.tree, ProbeTree()
        return tree

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_restart(self, store: Store) -> cython.void:
        self.is_first, self.is_pending, self.is_half_made = True, False, False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def on_node(self, store: Store, branch: Atom, is_refutation: cython.bint) -> cython.void:
        if not self.is_pending:
            return
        self.is_half_made = (
            self.is_in_halves
            and not self.is_half_made
            and not store.failed
            and not store.is_fixed(self.first_half.var)
            and store.lb(self.first_half.var) == self.first_half.value
        )
        if not self.is_half_made:
            self.is_pending = False
            node = self.tree.add(self.parent, self.pending_score, cython.address(self.pending))
            store.write(cython.address(self.parent), node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def decide(self, store: Store, decision: cython.pointer[Atom]) -> cython.bint:
        if self.is_half_made:
            decision[0] = at_most(self.first_half.var, self.first_half.value)
            return True
        first = self.next_open(store, -1)
        if first == self.count:
            return False
        is_guided: cython.bint = not self.is_first and self.draw(1024) < self.guidance * 1024
        place: cython.int
        if is_guided:
            place = self.base.choose(store, first)
        else:
            place = self.draw_first(store) if self.is_first else self.draw_open(store)
        self.is_first = False
        x = self.candidates[place].var
        position = self.draw(store.size(x))
        if is_guided:
            position = store.size(x) - 1 if self.takes_largest else 0
        value = value_at(store, x, position)
        sizes = size_sum(self, store)
        describe(cython.address(self.pending), self, store, place, value, position, sizes)
        self.pending_score = self.base.measure(store, place)
        self.is_pending = True
        decision[0] = assignment(store, x, value)
        self.is_in_halves = decision.relation == EQUAL and store.size(x) > MOST_VALUES_AT_ONCE
        if self.is_in_halves:
            self.first_half = at_most(x, value) if self.takes_largest else at_least(x, value)
            decision[0] = self.first_half
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def draw_first(self, store: Store) -> cython.int:
        """No variable starts a second run before every open one has started one."""
        while True:
            if self.unused_firsts.empty():
                self.list_open(store, cython.address(self.unused_firsts))
            drawn = self.draw(self.unused_firsts.size())
            place = self.unused_firsts[drawn]
            self.unused_firsts[drawn] = self.unused_firsts.back()
            self.unused_firsts.pop_back()
            if not store.is_fixed(self.candidates[place].var):
                return place

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def draw_open(self, store: Store) -> cython.int:
        self.list_open(store, cython.address(self.open_places))
        return self.open_places[self.draw(self.open_places.size())]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def list_open(self, store: Store, places: cython.pointer[vector[cython.int]]) -> cython.void:
        places.clear()
        place = self.next_open(store, -1)
        while place < self.count:
            places.push_back(place)
            place = self.next_open(store, place)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def draw(self, count: Word) -> Word:
        return next_random(cython.address(self.random)) % count
