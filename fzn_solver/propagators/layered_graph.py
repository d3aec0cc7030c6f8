# cython: infer_types=True
"""regular and mdd: the variables spell a path through a layered graph.

A node needs a live edge in and one out, and a label needs a live edge. Each need watches one
edge, so only deaths are undone on backtracking (after Gange, Stuckey and Szymanek, 2011).
"""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import CHEAP, Store
from cython.cimports.fzn_solver.propagators.pending import (
    Pending,
    add_pending,
    clear_pending,
    start_with_all,
    take_pending,
)

# Nodes and labels are *items*. Need `2 * item` is for a node's edges out or a label's edges,
# and `2 * item + 1` for a node's edges in. An edge, as a need sees it, is its two other needs.
Edge = cython.struct(first=cython.int, second=cython.int, id=cython.int)
Need = cython.struct(start=cython.int, end=cython.int, place=cython.int, watched=cython.int)
Label = cython.struct(layer=cython.int, start=cython.int, end=cython.int, witness=cython.int)
# `need` is the one that lost its last edge, or -1 for a label that lost its last value.
Death = cython.struct(rank=cython.int, need=cython.int, explained_in=Value)


@cython.final
@cython.cclass
class LayeredGraph(Propagator):
    """Labels are `(layer, values)`, in order of layer, and divide each variable's domain.

    Edges are `(source, label, target)`, in order of layer; each lies on a path from node 0 to
    the last node. A payload is the label that lost its edges, or -1 when no path is left.
    """

    xs: vector[Var]
    label_count: cython.int
    labels: vector[Label]
    first_labels: vector[cython.int]  # by layer
    values: vector[Value]
    needs: vector[Need]
    edges: vector[Edge]
    is_dead: vector[cython.char]  # by item: the labels, then the nodes
    dead: vector[cython.int]
    dead_count: Value
    changed: Pending
    deaths: vector[Death]  # by item
    root_deaths: Value
    reasons: Value
    to_explain: vector[cython.int]

    def __init__(
        self,
        store: Store,
        xs: list[int],
        labels: list[tuple[int, list[int]]],
        node_count: cython.int,
        edges: list[tuple[int, int, int]],
    ) -> None:
        Propagator.__init__(self, store, CHEAP)
        store.slots[self.id].has_long_reasons = True
        self.xs, self.label_count = xs, len(labels)
        for layer, values in labels:
            if self.first_labels.size() == layer:
                self.first_labels.push_back(self.labels.size())
            start: cython.int = self.values.size()
            for value in values:
                self.values.push_back(value)
            self.labels.push_back(Label(layer, start, self.values.size(), start))
        self.first_labels.push_back(self.label_count)
        self.is_dead.resize(self.label_count + node_count)
        if store.learning:
            self.deaths.resize(self.is_dead.size())
        self.link(edges)
        start_with_all(cython.address(self.changed), len(xs))
        for layer, x in enumerate(xs):
            store.watch_domain(x, self.id, layer)

    @cython.cfunc
    def link(self, edges: list[tuple[int, int, int]]) -> None:
        ends = cython.declare(vector[cython.int])
        source: cython.int
        label: cython.int
        target: cython.int
        for source, label, target in edges:
            ends.push_back(2 * label)
            ends.push_back(2 * (self.label_count + source))
            ends.push_back(2 * (self.label_count + target) + 1)
        self.needs.resize(2 * self.is_dead.size())
        for i in range(ends.size()):
            self.needs[ends[i]].end += 1
        total: cython.int = 0
        for i in range(self.needs.size()):
            size = self.needs[i].end
            self.needs[i] = Need(total, total, total, -1)
            total += size
        self.edges.resize(total)
        for i in range(ends.size()):
            need, base = cython.address(self.needs[ends[i]]), i - i % 3
            self.edges[need.end] = Edge(ends[base + (i + 1) % 3], ends[base + (i + 2) % 3], base)
            need.end += 1
            need.watched = self.edges[need.start].id

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def notify(self, store: Store, tag: cython.int) -> cython.bint:
        """Runs only if a label has lost its last value."""
        self.revive()
        for label in range(self.first_labels[tag], self.first_labels[tag + 1]):
            if not self.is_dead[label] and not self.has_value(store, label):
                add_pending(cython.address(self.changed), tag)
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def cancel(self) -> cython.void:
        clear_pending(cython.address(self.changed))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def revive(self) -> cython.void:
        while cython.cast(Value, self.dead.size()) > self.dead_count:
            self.is_dead[self.dead.back()] = 0
            self.dead.pop_back()

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def has_value(self, store: Store, index: cython.int) -> cython.bint:
        label = cython.address(self.labels[index])
        x = self.xs[label.layer]
        if store.contains(x, self.values[label.witness]):
            return True
        for place in range(label.start, label.end):
            if store.contains(x, self.values[place]):
                label.witness = place
                return True
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        self.revive()
        while not self.changed.tags.empty():
            layer = take_pending(cython.address(self.changed))
            store.tick(FILTER_STEPS, 32)
            for label in range(self.first_labels[layer], self.first_labels[layer + 1]):
                if not self.is_dead[label] and not self.has_value(store, label):
                    self.kill(label, -1)
        first_unsupported: Value = self.dead.size()
        done = self.dead_count
        while done < cython.cast(Value, self.dead.size()):
            self.spread(store, self.dead[done])
            done += 1
            if self.is_dead[self.label_count] or self.is_dead.back():
                return store.fail(self.lazy(-1))
        store.write(cython.address(self.dead_count), done)
        if store.level == 0:
            self.root_deaths = done
        for i in range(first_unsupported, done):
            item = self.dead[i]
            if item < self.label_count:
                x = self.xs[self.labels[item].layer]
                for place in range(self.labels[item].start, self.labels[item].end):
                    if not store.remove(x, self.values[place], self.lazy(item)):
                        return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def spread(self, store: Store, item: cython.int) -> cython.void:
        needs = self.needs.data()
        store.tick(FILTER_STEPS, 12 + 6 * (needs[2 * item + 1].end - needs[2 * item].start))
        for place in range(needs[2 * item].start, needs[2 * item + 1].end):
            edge = self.edges[place]
            if needs[edge.first].watched == edge.id:
                self.rewatch(edge.first)
            if needs[edge.second].watched == edge.id:
                self.rewatch(edge.second)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def rewatch(self, index: cython.int) -> cython.void:
        is_dead = self.is_dead.data()
        if is_dead[index >> 1]:
            return
        need = cython.address(self.needs[index])
        place = need.place
        for _ in range(need.end - need.start - 1):
            place = place + 1 if place + 1 < need.end else need.start
            edge = cython.address(self.edges[place])
            if not (is_dead[edge.first >> 1] | is_dead[edge.second >> 1]):
                need.place, need.watched = place, edge.id
                return
        self.kill(index >> 1, index)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def kill(self, item: cython.int, need: cython.int) -> cython.void:
        if not self.deaths.empty():
            self.deaths[item].rank, self.deaths[item].need = self.dead.size(), need
        self.is_dead[item] = 1
        self.dead.push_back(item)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        """Follows each death back to the labels that lost their values."""
        if payload < 0:
            root_is_dead: cython.bint = self.is_dead[self.label_count]
            payload = self.label_count if root_is_dead else self.is_dead.size() - 1
        self.reasons += 1
        self.to_explain.push_back(payload)
        while not self.to_explain.empty():
            item = self.to_explain.back()
            self.to_explain.pop_back()
            death = self.deaths[item]
            if death.need < 0:
                label = self.labels[item]
                for place in range(label.start, label.end):
                    store.because_not_equal(self.xs[label.layer], self.values[place])
                continue
            need = self.needs[death.need]
            store.tick(FILTER_STEPS, 12 + 8 * (need.end - need.start))
            for place in range(need.start, need.end):
                self.blame_edge(place, death.rank)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def blame_edge(self, place: cython.int, before: cython.int) -> cython.void:
        """Queue whichever of its items died first, unless one is accounted for already."""
        edge = self.edges[place]
        culprit: cython.int = -1
        earliest = before
        for side in range(2):
            item = (edge.second if side else edge.first) >> 1
            death = cython.address(self.deaths[item])
            if self.is_dead[item] and death.rank < before:
                if death.explained_in == self.reasons or death.rank < self.root_deaths:
                    return
                if death.rank < earliest:
                    culprit, earliest = item, death.rank
        self.deaths[culprit].explained_in = self.reasons
        self.to_explain.push_back(culprit)
