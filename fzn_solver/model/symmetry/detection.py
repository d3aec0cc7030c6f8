# cython: infer_types=True
"""Finds interchangeable values, variables and rows of variables, and orders them."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.fzn_solver.engine.base import Value, Word, vector
from cython.cimports.fzn_solver.model.presolve.draft import NOWHERE, Draft
from cython.cimports.fzn_solver.model.symmetry.model_graph import ModelGraph
from cython.cimports.fzn_solver.model.symmetry.swaps import Swap
from cython.cimports.fzn_solver.model.symmetry.value_classes import ValueClasses

from fzn_solver.model.symmetry.orderings import Lexicographic, Ordering, ValuePrecedence

#: How many variables one constraint may order, and how many all of them may.
LONGEST_ORDER = 40
MOST_ORDERED = 4000
#: It has the budget of this many presolve rules.
BUDGETS = 12
#: A vertex is tried with the first of its colour, and with this many of the latest.
PARTNERS = cython.declare(cython.int, 3)
#: A swap that fails counts this many times its steps, as it suggests that there are none to find.
FAILURE_WEIGHT = cython.declare(cython.int, 8)


def find_orderings(
    model: Any,  # noqa: ANN401 (a `PresolvedModel`, whose module imports this one)
    checkpoint: Callable[[], None],
    known: Any = None,  # noqa: ANN401
) -> tuple[list[Ordering], int]:
    """Also gives the steps that it took. A known solution's `Audit` gets an image that fits."""
    source, forms = model.source, model.constraints.forms()
    kept = [source.output_operands(), source.search]
    draft = Draft(source, forms, model.domains, kept, checkpoint, None)
    draft.index()
    draft.renew_budget(BUDGETS)
    names = ValueClasses(draft)
    graph: ModelGraph = ModelGraph.__new__(ModelGraph)
    if not graph.build(draft, names):
        return [], draft.steps
    graph.refine()
    graph.list_arcs()
    breaker = Breaker(draft, names, graph, known is not None)
    breaker.search(breaker.cells())
    if known is not None and breaker.orderings:
        known.take_least_image(breaker.orderings, breaker.symmetries)
        if names.maximum != NOWHERE:
            known.recompute(forms[names.maximum], draft.gain >> 1)
    return breaker.orderings, draft.steps


@cython.final
@cython.cclass
class Breaker:
    draft: Draft
    names: ValueClasses
    graph: ModelGraph
    swap: Swap
    is_follower: vector[cython.char]  # by vertex: some symmetry puts it after another
    ordered: cython.long
    members: dict[int, list[int]]  # by class, in order
    orderings: list[Ordering]
    #: If they are wanted: by ordering, the roots that its symmetry swaps, and the values.
    symmetries: list[tuple[list[tuple[int, int]], list[tuple[list[int], int, int]]]] | None

    def __init__(
        self, draft: Draft, names: ValueClasses, graph: ModelGraph, keeps_symmetries: bool
    ) -> None:
        self.draft, self.names, self.graph = draft, names, graph
        self.is_follower.resize(graph.first_value.back())
        self.members, self.orderings = {}, []
        self.symmetries = [] if keeps_symmetries else None

    @cython.cfunc
    def rank(self, root: cython.int) -> tuple[int, int, int]:
        """Classes come first, each with its most constrained roots first. Conditions come last."""
        kind, usage = self.names.class_of[root], self.draft.usage[root]
        if kind != NOWHERE:
            return kind, self.graph.starts[root] - self.graph.starts[root + 1], root
        return self.names.classes.size(), usage.definition != NOWHERE, root

    @cython.cfunc
    def cells(self) -> list[list[int]]:
        """The values, and then the roots, that have one colour."""
        draft, graph = self.draft, self.graph
        table = cython.declare(vector[cython.int])
        count = graph.first_value.back()
        mask: Word = (1 << (2 * cython.cast(object, count)).bit_length()) - 1
        table.assign(mask + 1, NOWHERE)
        cells: dict[int, list[int]] = {}
        for i in range(count):
            vertex = (i + graph.first_value[0]) % count
            if vertex < draft.usage.size() and not self.is_decision(vertex):
                continue
            slot: Word = graph.colours[vertex] & mask
            while table[slot] != NOWHERE and graph.colours[table[slot]] != graph.colours[vertex]:
                slot = (slot + 1) & mask
            if table[slot] == NOWHERE:
                table[slot] = vertex
            elif table[slot] in cells:
                cells[table[slot]].append(vertex)
            else:
                cells[table[slot]] = [table[slot], vertex]
        return list(cells.values())

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_decision(self, root: cython.int) -> cython.bint:
        """A condition moves only with what defines it, unless it is also wanted for itself."""
        usage = self.draft.usage[root]
        return usage.count > 0 and (usage.definition == NOWHERE or usage.is_kept)

    @cython.cfunc
    def search(self, cells: list[list[int]]) -> cython.void:
        seeds = cython.declare(vector[cython.int])
        vertex: cython.int
        self.swap = Swap(self.graph)
        for cell in cells:
            seeds.clear()
            for vertex in cell:
                if self.is_follower[vertex]:
                    continue
                self.try_vertex(cython.address(seeds), vertex)
                if not self.draft.spend(1) or self.ordered > MOST_ORDERED:
                    return
                seeds.push_back(vertex)

    @cython.cfunc
    def try_vertex(
        self, seeds: cython.pointer[vector[cython.int]], vertex: cython.int
    ) -> cython.void:
        """Take the swap that moves least: a product of several gives a weaker ordering."""
        count = seeds.size()
        best: cython.int = NOWHERE
        fewest: cython.long = 0
        steps: cython.long = 0
        for i in range(min(count, PARTNERS + 1)):
            partner = seeds[0][0 if i == PARTNERS else count - 1 - i]
            most = fewest - 1 if fewest else self.graph.vertices.size()
            if self.swap.extend(partner, vertex, most):
                best, fewest = partner, self.swap.moved.size()
            steps += self.swap.steps
        is_found = best != NOWHERE and self.swap.extend(best, vertex, fewest) and self.order()
        self.draft.spend(steps + self.swap.steps if is_found else steps * FAILURE_WEIGHT)

    @cython.cfunc
    def order(self) -> cython.bint:
        """Break the symmetry that was just found, if it is of a kind that can be."""
        graph, moved = self.graph, cython.address(self.swap.moved)
        roots: list[tuple[int, int]] = []
        values: list[tuple[int, int]] = []
        for i in range(0, moved.size(), 2):
            first, second = min(moved[0][i], moved[0][i + 1]), max(moved[0][i], moved[0][i + 1])
            if second < graph.first_value.back():
                (roots if second < graph.first_value[0] else values).append((first, second))
        found = self.order_values(roots, sorted(values)) if values else self.order_roots(roots)
        if found is None:
            return False
        for _, later in roots + values:
            self.is_follower[later] = True
        self.orderings.append(found)
        if self.symmetries is not None:
            swapped = [
                (self.members_of(self.class_of(a)), self.value_of(a), self.value_of(b))
                for a, b in values
            ]
            self.symmetries.append((roots, swapped))
        return True

    @cython.cfunc
    def order_roots(self, roots: list[tuple[int, int]]) -> object:
        ranked = sorted([sorted((self.rank(a), self.rank(b))) for a, b in roots])
        pairs: list[tuple[int, int]] = []
        for (_, _, first), (_, _, second) in ranked[:LONGEST_ORDER]:
            if pairs and not self.is_decision(first):
                break
            pairs.append((first, second))
        self.ordered += len(pairs)
        return Lexicographic(pairs)

    @cython.cfunc
    def order_values(self, roots: list[tuple[int, int]], values: list[tuple[int, int]]) -> object:
        """The constraint is a precedence if the first thing to move is one pair of values."""
        kind: cython.int = self.class_of(values[0][0])
        for vertex, _ in values[1:]:
            other: cython.int = self.class_of(vertex)
            if other == kind or self.names.classes[other].ceiling != NOWHERE:
                return None
        for root, _ in roots:
            if 0 <= self.names.class_of[root] <= kind:
                return None
        members = self.members_of(kind)[:LONGEST_ORDER]
        self.ordered += len(members)
        return ValuePrecedence(self.value_of(values[0][0]), self.value_of(values[0][1]), members)

    @cython.cfunc
    def class_of(self, vertex: cython.int) -> cython.int:
        return self.graph.vertices[vertex].first

    @cython.cfunc
    def value_of(self, vertex: cython.int) -> Value:
        kind = self.class_of(vertex)
        return self.names.classes[kind].low + vertex - self.graph.first_value[kind]

    @cython.cfunc
    def members_of(self, kind: cython.int) -> list[int]:
        if not self.members:
            ranks = defaultdict(list)
            for root in range(self.draft.usage.size()):
                if self.names.class_of[root] != NOWHERE:
                    ranks[self.names.class_of[root]].append(self.rank(root))
            self.members = {key: [r[2] for r in sorted(found)] for key, found in ranks.items()}
        return self.members[kind]
