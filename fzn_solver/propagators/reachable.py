# cython: infer_types=True
"""Each chosen node of a graph is reached from the first chosen node, along chosen edges.

Unreachable nodes are dropped, and the nodes and edges that dominate a chosen node are chosen.
Every reason is a cut around one node.
"""

import cython
from cython.cimports.fzn_solver.engine.base import Literal, Value, holds, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import COSTLY, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.arcs import (
    INWARD,
    OUTWARD,
    Graph,
    end_link,
    first_link,
    load_graph,
)
from cython.cimports.fzn_solver.propagators.throttle import Throttle, reward, should_skip

NONE = cython.declare(cython.int, -1)

# A reached node. These are kept, and refer to each other, in depth-first order.
Vertex = cython.struct(
    node=cython.int,
    parent=cython.int,
    next_link=cython.int,
    semi=cython.int,  # its semidominator
    ancestor=cython.int,  # on a compressed path towards the source
    least=cython.int,  # the least semidominator on that path
    dominator=cython.int,
    # Its subtree among the dominators, as a range of numbers, and a chosen node in there.
    start=cython.int,
    size=cython.int,
    next_start=cython.int,
    dependant=cython.int,
)


@cython.final
@cython.cclass
class Reachable(Propagator):
    """Clauses must choose the ends of a chosen edge. In a directed graph, node 0 must be chosen.

    An *item* is a node, or the number of nodes plus an edge. A payload is the item that was
    chosen, or the complement of the node that was dropped.
    """

    graph: Graph
    nodes: vector[Literal]
    throttle: Throttle
    vertices: vector[Vertex]
    numbers: vector[cython.int]  # by node: its vertex, or NONE
    dependants: vector[cython.int]  # by item: the node that it was chosen for
    stack: vector[cython.int]
    marks: vector[Value]  # by node
    stamp: Value

    def __init__(
        self, store: Store, nodes: list[int], edges: list[tuple[int, int, int]], is_directed: bool
    ) -> None:
        Propagator.__init__(self, store, COSTLY)
        store.slots[self.id].has_long_reasons = True
        load_graph(cython.address(self.graph), len(nodes), edges, is_directed)
        self.nodes = nodes
        self.marks.resize(len(nodes))
        self.dependants.resize(len(nodes) + len(edges))
        for literal in nodes:
            store.watch_lb(literal, self.id, NO_TAG)
        for _, _, literal in edges:
            store.watch_lb(literal ^ 1, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        count: cython.int = self.nodes.size()
        source: cython.int = 0
        while source < count and not store.is_true(self.nodes[source]):
            source += 1
        store.tick(FILTER_STEPS, count // 2)
        if source == count:
            return True
        self.search(store, source)
        has_dominators: cython.bint = not should_skip(cython.address(self.throttle), store)
        if has_dominators:
            self.find_dominators(store)
        # A failure first: its reason is then not lost among those of the dropped nodes.
        for node in range(count):
            if self.numbers[node] == NONE and store.is_true(self.nodes[node]):
                return store.set_true(self.nodes[node] ^ 1, self.lazy(~node))
        for node in range(count):
            if self.numbers[node] == NONE and not store.set_true(
                self.nodes[node] ^ 1, self.lazy(~node)
            ):
                return False
        return not has_dominators or self.choose_dominators(store)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, node: cython.int, parent: cython.int) -> cython.int:
        number: cython.int = self.vertices.size()
        self.numbers[node] = number
        self.vertices.emplace_back()
        vertex = cython.address(self.vertices[number])
        vertex.node, vertex.size, vertex.dependant = node, 1, NONE
        vertex.parent = vertex.ancestor = vertex.dominator = parent
        vertex.semi = vertex.least = number
        vertex.next_link = first_link(cython.address(self.graph), node, OUTWARD)
        return number

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def search(self, store: Store, source: cython.int) -> cython.void:
        graph = cython.address(self.graph)
        self.numbers.assign(self.nodes.size(), NONE)
        self.vertices.clear()
        number = self.visit(source, NONE)
        steps: Value = 0
        while number != NONE:
            vertex = cython.address(self.vertices[number])
            for place in range(vertex.next_link, end_link(graph, vertex.node, OUTWARD)):
                link = graph.links[place]
                steps += 1
                if self.numbers[link.node] == NONE and not store.is_false(link.literal):
                    vertex.next_link = place + 1
                    number = self.visit(link.node, number)
                    break
            else:
                number = vertex.parent
        store.tick(FILTER_STEPS, steps + 4 * self.vertices.size())

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def least_semi(self, number: cython.int, limit: cython.int) -> cython.int:
        """The least semidominator of a vertex and its ancestors after `limit`."""
        vertices = self.vertices.data()
        top = number
        while vertices[top].ancestor > limit:
            self.stack.push_back(top)
            top = vertices[top].ancestor
        while not self.stack.empty():
            below = self.stack.back()
            self.stack.pop_back()
            vertices[below].least = min(vertices[below].least, vertices[top].least)
            vertices[below].ancestor = vertices[top].ancestor
            top = below
        return vertices[number].least

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def find_dominators(self, store: Store) -> cython.void:
        """Semi-NCA (Georgiadis, 2005). No domain may have changed since the search."""
        graph, vertices = cython.address(self.graph), self.vertices.data()
        count: cython.int = self.vertices.size()
        self.stack.clear()
        for number in range(count - 1, 0, -1):
            node, semi = vertices[number].node, vertices[number].parent
            first, end = first_link(graph, node, INWARD), end_link(graph, node, INWARD)
            store.tick(FILTER_STEPS, 8 + 2 * (end - first))
            for place in range(first, end):
                tail = self.numbers[graph.links[place].node]
                if tail != NONE and not store.is_false(graph.links[place].literal):
                    semi = min(semi, tail if tail <= number else self.least_semi(tail, number))
            vertices[number].semi = vertices[number].least = semi
        for number in range(1, count):
            vertex = vertices + number
            while vertex.dominator > vertex.semi:
                vertex.dominator = vertices[vertex.dominator].dominator
        for number in range(count - 1, 0, -1):
            vertex = vertices + number
            if store.is_true(self.nodes[vertex.node]):
                vertex.dependant = vertex.node
            vertices[vertex.dominator].size += vertex.size
            if vertex.dependant != NONE:
                vertices[vertex.dominator].dependant = vertex.dependant
        vertices[0].start, vertices[0].next_start = 0, 1
        for number in range(1, count):
            vertex = vertices + number
            vertex.start = vertices[vertex.dominator].next_start
            vertex.next_start = vertex.start + 1
            vertices[vertex.dominator].next_start += vertex.size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose_dominators(self, store: Store) -> cython.bint:
        graph, vertices = cython.address(self.graph), self.vertices.data()
        for number in range(self.vertices.size() - 1, 0, -1):
            vertex = vertices + number
            if vertex.dependant == NONE:
                continue
            if not self.choose(store, vertex.node, self.nodes[vertex.node], vertex.dependant):
                return False
            if vertex.dominator != vertex.parent:
                continue
            # An edge dominates its head if every other way in comes from below the head.
            ways: cython.int = 0
            only: cython.int = 0
            for place in range(
                first_link(graph, vertex.node, INWARD), end_link(graph, vertex.node, INWARD)
            ):
                tail = self.numbers[graph.links[place].node]
                if (
                    tail != NONE
                    and not store.is_false(graph.links[place].literal)
                    and not 0 <= vertices[tail].start - vertex.start < vertex.size
                ):
                    ways, only = ways + 1, place
            link = graph.links[only]
            if ways == 1 and not self.choose(
                store, self.nodes.size() + link.edge, link.literal, vertex.node
            ):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def choose(
        self, store: Store, item: cython.int, literal: Literal, dependant: cython.int
    ) -> cython.bint:
        if store.is_true(literal):
            return True
        reward(cython.address(self.throttle))
        self.dependants[item] = dependant
        return store.set_true(literal, self.lazy(item))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        """Apart from the item, no edge led into the nodes that could reach the dependant."""
        graph = cython.address(self.graph)
        target = ~payload if payload < 0 else self.dependants[payload]
        avoided_edge: cython.int = payload - self.nodes.size()
        if payload >= 0:
            store.because_true(self.nodes[target])
        self.stamp += 2
        inside, blamed = self.stamp, self.stamp + 1
        self.stack.clear()
        self.stack.push_back(target)
        self.marks[target] = inside
        done: cython.long = 0
        while done < self.stack.size():
            node = self.stack[done]
            done += 1
            first, end = first_link(graph, node, INWARD), end_link(graph, node, INWARD)
            store.tick(FILTER_STEPS, 4 + 2 * (end - first))
            for place in range(first, end):
                link = graph.links[place]
                if (
                    self.marks[link.node] != inside
                    and link.node != payload
                    and link.edge != avoided_edge
                    and not store.was_true(link.literal ^ 1)
                ):
                    self.marks[link.node] = inside
                    self.stack.push_back(link.node)
        for i in range(self.stack.size()):
            node = self.stack[i]
            for place in range(first_link(graph, node, INWARD), end_link(graph, node, INWARD)):
                link = graph.links[place]
                if (
                    self.marks[link.node] >= inside
                    or link.node == payload
                    or link.edge == avoided_edge
                ):
                    continue
                # One dropped node stands for all its edges.
                dropped = self.nodes[link.node] ^ 1
                if store.position(holds(dropped)) <= store.position(holds(link.literal ^ 1)):
                    self.marks[link.node] = blamed
                    store.because_true(dropped)
                else:
                    store.because_true(link.literal ^ 1)
        self.because_chosen_outside(store, payload)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_chosen_outside(self, store: Store, avoided: cython.int) -> cython.void:
        """Name the node beyond the cut that was chosen first."""
        earliest, witness = store.moment, self.nodes[0]
        for node in range(self.nodes.size()):
            store.tick(FILTER_STEPS, 1)
            literal = self.nodes[node]
            if self.marks[node] != self.stamp and node != avoided and store.is_true(literal):
                position = store.position(holds(literal))
                if position < earliest:
                    earliest, witness = position, literal
                if position == 0:
                    break
        store.because_true(witness)
