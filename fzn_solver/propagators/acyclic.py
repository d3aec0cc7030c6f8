# cython: infer_types=True
"""The chosen edges of a graph close no cycle."""

import cython
from cython.cimports.fzn_solver.engine.base import Literal, Value, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import MODERATE, Store
from cython.cimports.fzn_solver.propagators.arcs import (
    INWARD,
    OUTWARD,
    Graph,
    end_link,
    first_link,
    load_graph,
)
from cython.cimports.fzn_solver.propagators.pending import (
    Pending,
    add_pending,
    clear_pending,
    start_with_all,
    take_pending,
)

Edge = cython.struct(tail=cython.int, head=cython.int, literal=Literal)
# How a search came to a node. Its start is its own parent.
Visit = cython.struct(stamp=Value, parent=cython.int, literal=Literal)


@cython.final
@cython.cclass
class Acyclic(Propagator):
    """A newly chosen edge rules out those from the nodes after it to the nodes before it.

    No edge is a loop.
    """

    graph: Graph
    edges: vector[Edge]
    chosen: Pending
    visits: vector[Visit]  # by node; the stamp is `stamp` plus the direction of the search
    stamp: Value
    queue: vector[cython.int]

    def __init__(
        self, store: Store, node_count: int, edges: list[tuple[int, int, int]], is_directed: bool
    ) -> None:
        Propagator.__init__(self, store, MODERATE)
        load_graph(cython.address(self.graph), node_count, edges, is_directed)
        self.visits.resize(node_count)
        start_with_all(cython.address(self.chosen), len(edges))
        for edge, (tail, head, literal) in enumerate(edges):
            self.edges.push_back(Edge(tail, head, literal))
            store.watch_lb(literal, self.id, edge)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        add_pending(cython.address(self.chosen), tag)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel(self) -> cython.void:
        clear_pending(cython.address(self.chosen))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        while not self.chosen.tags.empty() and not store.must_stop():
            edge = take_pending(cython.address(self.chosen))
            if store.is_true(self.edges[edge].literal) and not self.add_edge(store, edge):
                return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def add_edge(self, store: Store, index: cython.int) -> cython.bint:
        graph, edge = cython.address(self.graph), self.edges[index]
        self.stamp += 2
        self.queue.clear()
        self.search(store, edge.head, OUTWARD, index)
        if self.visits[edge.tail].stamp == self.stamp + OUTWARD:
            store.because_true(edge.literal)
            self.because_path(store, edge.tail)
            return store.fail(store.reason(self.id))
        after: cython.int = self.queue.size()
        self.search(store, edge.tail, INWARD, index)
        # The smaller side has fewer arcs to look at.
        direction: cython.int = OUTWARD if 2 * after <= self.queue.size() else INWARD
        start: cython.int = 0 if direction == OUTWARD else after
        for i in range(start, after if direction == OUTWARD else self.queue.size()):
            node = self.queue[i]
            for place in range(
                first_link(graph, node, direction), end_link(graph, node, direction)
            ):
                link = graph.links[place]
                if (
                    self.visits[link.node].stamp == self.stamp + 1 - direction
                    and link.edge != index
                    and not store.is_false(link.literal)
                ):
                    store.because_true(edge.literal)
                    self.because_path(store, node)
                    self.because_path(store, link.node)
                    if not store.set_true(link.literal ^ 1, store.reason(self.id)):
                        return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def search(
        self, store: Store, start: cython.int, direction: cython.int, avoided: cython.int
    ) -> cython.void:
        """Breadth first along the chosen edges, so that the paths in reasons are short."""
        graph, stamp = cython.address(self.graph), self.stamp + direction
        done = self.queue.size()
        self.queue.push_back(start)
        self.visits[start] = Visit(stamp, start, 0)
        while done < self.queue.size():
            node = self.queue[done]
            done += 1
            first, end = first_link(graph, node, direction), end_link(graph, node, direction)
            store.tick(FILTER_STEPS, 3 + end - first)
            for place in range(first, end):
                link = graph.links[place]
                if (
                    store.is_true(link.literal)
                    and self.visits[link.node].stamp != stamp
                    and link.edge != avoided
                ):
                    self.visits[link.node] = Visit(stamp, node, link.literal)
                    self.queue.push_back(link.node)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def because_path(self, store: Store, node: cython.int) -> cython.void:
        while store.explaining and self.visits[node].parent != node:
            store.because_true(self.visits[node].literal)
            node = self.visits[node].parent
