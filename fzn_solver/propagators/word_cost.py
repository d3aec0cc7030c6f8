# cython: infer_types=True
"""cost_regular: the total lies between the shortest and the longest path of the unrolled automaton.

A reason names only the lost symbols that would open a path within the bound (after Gange, Stuckey
and Van Hentenryck, 2013).
"""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Var, not_equal, vector
from cython.cimports.fzn_solver.engine.domains import FILTER_STEPS
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.store import COSTLY, NO_TAG, Store
from cython.cimports.fzn_solver.propagators.shifted import Shifted, load_shifted

# A path and the total are within 2**59 of zero, so a length that includes NO_PATH exceeds FAR.
NO_PATH = cython.declare(Value, 1 << 61)
FAR = cython.declare(Value, 1 << 60)

Move = cython.struct(cost=Value, target=cython.int)


@cython.final
@cython.cclass
class WordCost(Propagator):
    """Symbols count from 0 and states from 1; state 0 rejects. Side 1 negates costs and total.

    A payload is a side, plus twice this: 0 for the total's bound, or 1 plus the removed symbol's
    place among those of all layers.
    """

    xs: vector[Shifted]
    total: Var
    states: cython.int  # with state 0
    width: cython.int
    start: cython.int
    moves: vector[Move]  # by side, symbol and state
    # The states that can occur, layer by layer. Distances are kept for those alone.
    live: vector[cython.int]
    live_starts: vector[cython.int]
    ahead: vector[Value]  # by layer and state: the shortest way on to the end
    here: vector[Value]  # by state: the shortest way from the start to the current layer
    following: vector[Value]  # the same for the next layer

    def __init__(
        self,
        store: Store,
        xs: list[tuple[int, int]],
        width: cython.int,
        transitions: list[int],
        costs: list[int],
        layers: list[list[int]],
        total: Var,
    ) -> None:
        """`layers` has the states on accepting paths, before each symbol and after the last."""
        Propagator.__init__(self, store, COSTLY)
        store.slots[self.id].has_long_reasons = True
        load_shifted(cython.address(self.xs), xs)
        self.total, self.width, self.start = total, width, layers[0][0]
        self.states = len(transitions) // width + 1
        for sign in (1, -1):
            for symbol in range(width):
                self.moves.push_back(Move(0, 0))
                for place in range(symbol, len(transitions), width):
                    self.moves.push_back(Move(sign * costs[place], transitions[place]))
        for states in layers:
            self.live_starts.push_back(self.live.size())
            for state in states:
                self.live.push_back(state)
        self.live_starts.push_back(self.live.size())
        self.ahead.assign(len(layers) * self.states, NO_PATH)
        for state in layers[len(xs)]:
            self.ahead[len(xs) * self.states + state] = 0
        self.here.resize(self.states)
        self.following.resize(self.states)
        for x, _ in xs:
            store.watch_domain(x, self.id, NO_TAG)
        store.watch_bounds(total, self.id, NO_TAG)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        shortest = self.measure(store, 0, -1)
        if not store.set_lb(self.total, min(shortest, FAR), self.lazy(0)):
            return False
        longest = -self.measure(store, 1, -1)
        if not store.set_ub(self.total, max(longest, -FAR), self.lazy(1)):
            return False
        if shortest < store.lb(self.total) and not self.filter(store, 1):
            return False
        if longest > store.ub(self.total):
            self.measure(store, 0, -1)
            return self.filter(store, 0)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def moves_on(self, side: cython.int, symbol: cython.long) -> cython.pointer[Move]:
        return self.moves.data() + (side * self.width + symbol) * self.states

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure(self, store: Store, side: cython.int, assumed: cython.int) -> Value:
        """Fill `ahead`, and return the shortest path.

        With `assumed` below 0 it reads today's domains. Otherwise it reads those of a reason, and
        takes the symbol that `assumed` stands for, as in a payload, for chosen.
        """
        for layer in range(self.xs.size() - 1, -1, -1):
            x = self.xs[layer]
            first, end = self.live_starts[layer], self.live_starts[layer + 1]
            ahead = self.ahead.data() + layer * self.states
            beyond = ahead + self.states
            for i in range(first, end):
                ahead[self.live[i]] = NO_PATH
            only = assumed - 1 - layer * self.width
            steps: Value = 2 + self.width
            for symbol in range(self.width):
                if assumed < 0:
                    is_open: cython.bint = store.contains(x.var, symbol - x.offset)
                elif 0 <= only < self.width:
                    is_open = symbol == only
                else:
                    is_open = store.contained_then(x.var, symbol - x.offset)
                if not is_open:
                    continue
                moves = self.moves_on(side, symbol)
                steps += 1 + (end - first) // 2
                for i in range(first, end):
                    state = self.live[i]
                    length = moves[state].cost + beyond[moves[state].target]
                    ahead[state] = min(ahead[state], length)
            store.tick(FILTER_STEPS, steps)
        return self.ahead[self.start]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def enter(self, layer: cython.long) -> cython.void:
        self.here.swap(self.following)
        for i in range(self.live_starts[layer + 1], self.live_starts[layer + 2]):
            self.following[self.live[i]] = NO_PATH

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def shortest_through(
        self, store: Store, layer: cython.long, moves: cython.pointer[Move]
    ) -> Value:
        beyond = self.ahead.data() + (layer + 1) * self.states
        shortest = NO_PATH
        store.tick(FILTER_STEPS, 2 + self.live_starts[layer + 1] - self.live_starts[layer])
        for i in range(self.live_starts[layer], self.live_starts[layer + 1]):
            state = self.live[i]
            length = self.here[state] + moves[state].cost + beyond[moves[state].target]
            shortest = min(shortest, length)
        return shortest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def advance(self, layer: cython.long, moves: cython.pointer[Move]) -> cython.void:
        following = self.following.data()
        for i in range(self.live_starts[layer], self.live_starts[layer + 1]):
            state = self.live[i]
            move = moves[state]
            following[move.target] = min(following[move.target], self.here[state] + move.cost)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def filter(self, store: Store, side: cython.int) -> cython.bint:
        self.following[self.start] = 0
        for layer in range(self.xs.size()):
            x = self.xs[layer]
            self.enter(layer)
            for symbol in range(self.width):
                if not store.contains(x.var, symbol - x.offset):
                    continue
                moves = self.moves_on(side, symbol)
                if self.shortest_through(store, layer, moves) <= store.ub(self.total ^ side):
                    self.advance(layer, moves)
                    continue
                payload: cython.int = side + 2 * (1 + layer * self.width + symbol)
                if not store.remove(x.var, symbol - x.offset, self.lazy(payload)):
                    return False
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def explain(self, store: Store, payload: cython.int) -> cython.void:
        """Every path, through the removed symbol if there is one, is longer than a limit."""
        side, assumed = payload & 1, payload >> 1
        total = self.total ^ side
        self.measure(store, side, assumed)
        if assumed:
            limit = store.ub_then(total)
            store.because_at_most(total, limit)
        else:
            limit = store.wanted_lb(total) - 1
        self.following[self.start] = 0
        for layer in range(self.xs.size()):
            x = self.xs[layer]
            self.enter(layer)
            only = assumed - 1 - layer * self.width
            if 0 <= only < self.width:
                self.advance(layer, self.moves_on(side, only))
                continue
            for symbol in range(self.width):
                moves, lost = self.moves_on(side, symbol), not_equal(x.var, symbol - x.offset)
                position = store.position(lost)
                if position == 0:
                    continue
                if position < store.moment and self.shortest_through(store, layer, moves) <= limit:
                    store.because(lost)
                else:
                    self.advance(layer, moves)
