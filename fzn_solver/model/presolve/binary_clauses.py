# cython: infer_types=True
"""What the binary clauses imply together: equivalent literals, and at-most-one cliques."""

import cython
from cython.cimports.fzn_solver.engine.base import vector
from cython.cimports.fzn_solver.model.forms import LESS_EQUAL, Disjunction, Linear
from cython.cimports.fzn_solver.model.presolve.cliques import cover_by_cliques
from cython.cimports.fzn_solver.model.presolve.draft import CLAUSE, Draft

SMALLEST_CLIQUE = 3
FINISHED = cython.declare(cython.int, 2**31 - 1)


def merge_equivalent_literals(draft: Draft) -> None:
    """The propositions on a cycle of implications are one."""
    ends = cython.declare(vector[cython.int])
    pair = cython.declare(cython.int[2])
    for place in range(draft.shapes.size()):
        if draft.read_binary_clause(place, pair):
            ends.push_back(pair[0])
            ends.push_back(pair[1])
        elif draft.shapes[place] == CLAUSE:
            gate = cython.cast(Disjunction, draft.forms[place])
            for i in range(gate.propositions.size() if gate.is_equivalence else 0):
                ends.push_back(gate.propositions[i] ^ 1)
                ends.push_back(gate.condition)
    graph: Implications = Implications.__new__(Implications)
    graph.build(cython.address(ends), 2 * draft.usage.size())
    for i in range(ends.size()):
        if not graph.number[ends[i]]:
            graph.explore(draft, ends[i])


@cython.final
@cython.cclass
class Implications:
    """Finds strongly connected components by paths (Gabow, 2000), without recursion."""

    # By proposition.
    starts: vector[cython.int]
    next_arc: vector[cython.int]
    number: vector[cython.int]  # 0 until it is reached, and then its height in `open`
    targets: vector[cython.int]
    path: vector[cython.int]
    open: vector[cython.int]
    boundaries: vector[cython.int]

    @cython.cfunc
    def build(self, ends: cython.pointer[vector[cython.int]], count: cython.long) -> cython.void:
        self.starts.resize(count + 1)
        self.number.resize(count)
        self.targets.resize(ends.size())
        for i in range(ends.size()):
            self.starts[ends[0][i] ^ 1] += 1
        for i in range(count):
            self.starts[i + 1] += self.starts[i]
        for i in range(ends.size()):
            self.starts[ends[0][i] ^ 1] -= 1
            self.targets[self.starts[ends[0][i] ^ 1]] = ends[0][i ^ 1]
        self.next_arc = self.starts

    @cython.cfunc
    @cython.exceptval(check=False)
    def enter(self, proposition: cython.int) -> cython.void:
        self.path.push_back(proposition)
        self.open.push_back(proposition)
        self.number[proposition] = self.open.size()
        self.boundaries.push_back(self.open.size())

    @cython.cfunc
    def explore(self, draft: Draft, first: cython.int) -> cython.void:
        self.enter(first)
        while not self.path.empty():
            here = self.path.back()
            if self.next_arc[here] < self.starts[here + 1]:
                target = self.targets[self.next_arc[here]]
                self.next_arc[here] += 1
                if not self.number[target]:
                    self.enter(target)
                else:
                    while self.boundaries.back() > self.number[target]:
                        self.boundaries.pop_back()
                continue
            self.path.pop_back()
            height = self.number[here]
            if self.boundaries.back() == height:
                self.boundaries.pop_back()
                while self.open.size() >= height:
                    member = self.open.back()
                    self.open.pop_back()
                    self.number[member] = FINISHED
                    if member != here and (
                        draft.domains.canonical(member) != draft.domains.canonical(here)
                    ):
                        draft.domains.merge(member, here)
                        draft.note("equivalent_literals")


def gather_at_most_ones(draft: Draft) -> None:
    """Propositions that exclude each other in pairs become one sum."""
    ends = cython.declare(vector[cython.int])
    places = cython.declare(vector[cython.int])
    pair = cython.declare(cython.int[2])
    for place in range(draft.shapes.size()):
        if draft.read_binary_clause(place, pair):
            ends.push_back(pair[0] ^ 1)
            ends.push_back(pair[1] ^ 1)
            places.push_back(place)
    for members, edges in cover_by_cliques(draft, ends, SMALLEST_CLIQUE):
        form: Linear = Linear.__new__(Linear)
        form.condition, form.comparison = draft.domains.true_proposition, LESS_EQUAL
        form.constant = 1
        for proposition in members:
            form.add(-1 if proposition & 1 else 1, draft.variables[proposition >> 1])
            form.add(proposition & 1, 1)
        for edge in edges:
            draft.drop(places[edge])
        draft.put(places[edges[0]], form)
        draft.note("at_most_one")
