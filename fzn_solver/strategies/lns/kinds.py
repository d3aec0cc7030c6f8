"""The kinds of neighbourhood that need only the variables, their values and their graph."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from random import Random
from typing import NamedTuple

from fzn_solver.heuristics.candidates import Candidates
from fzn_solver.posting.costs import find_costs
from fzn_solver.posting.network import Network
from fzn_solver.strategies.lns.graph import Graph

#: Work units for each variable that Python goes through.
STEP = 1.2e-7


class Selection(NamedTuple):
    #: Places of candidates. Those after the first `count` are kept, but are the first to give way.
    nearest: list[int]
    count_free: int
    #: Literals to keep as well.
    orders: Sequence[int] = ()


#: Given about how many candidates to free.
Kind = Callable[[int], Selection]


class Kinds:
    def __init__(self, network: Network, candidates: Candidates, random: Random) -> None:
        assert candidates.incumbent is not None
        self.network = network
        self.views = candidates.views
        self.handles = [x for x, _, _ in self.views]
        self.incumbent = candidates.incumbent
        self.random = random
        self.graph = Graph(network.search, self.handles, random.getrandbits(64))
        self.integers = [
            place for place, x in enumerate(self.handles) if not network.builder.is_literal(x)
        ]
        costs = find_costs(network)
        self.costs = {} if costs is None else costs.weights
        self.least_costs = [network.builder.lb(x) for x in self.costs]
        self.version = -1

    def available(self) -> dict[str, Kind]:
        kinds: dict[str, Kind] = {
            "random": self.scattered,
            "graph": self.connected,
            "segment": self.segment,
            "conflicts": self.in_conflict,
        }
        if len(self.integers) > 3:
            kinds |= {"window": self.window, "values": self.same_values}
        if self.graph.has_rows:
            kinds["rows"] = self.rows
        if len(self.costs) > 3:
            kinds["costs"] = self.costly
        return kinds

    def refresh(self) -> None:
        """Forget what was worked out from an earlier solution."""
        if self.version != self.incumbent.version:
            self.version = self.incumbent.version
            for name in ("values", "by_value", "bins", "excesses"):
                self.__dict__.pop(name, None)

    @cached_property
    def values(self) -> list[int]:
        """By candidate, in the model's own terms."""
        self.network.search.spend(STEP * len(self.views))
        pairs = zip(self.views, self.incumbent.values_of(self.handles), strict=True)
        return [scale * value + offset for (_, scale, offset), value in pairs]

    @cached_property
    def by_value(self) -> list[int]:
        return sorted(self.integers, key=self.values.__getitem__)

    @cached_property
    def bins(self) -> list[list[int]]:
        bins = defaultdict(list)
        for place in self.integers:
            bins[self.values[place]].append(place)
        return list(bins.values())

    @cached_property
    def excesses(self) -> list[float]:
        """Running totals of what each cost adds to its least."""
        self.network.search.spend(STEP * len(self.costs))
        values = self.incumbent.values_of(list(self.costs))
        triples = zip(self.costs.values(), values, self.least_costs, strict=True)
        return list(accumulate(max(weight * (x - least), 0) + 1e-3 for weight, x, least in triples))

    def with_margin(self, wanted: int) -> int:
        return min(2 * wanted, len(self.handles))

    def scattered(self, wanted: int) -> Selection:
        self.network.search.spend(4 * STEP * wanted)
        return Selection(self.random.sample(range(len(self.handles)), wanted), wanted)

    def connected(self, wanted: int) -> Selection:
        return Selection(self.graph.around([], self.with_margin(wanted)), wanted)

    def in_conflict(self, wanted: int) -> Selection:
        conflict = self.graph.last_conflict()
        seeds = self.random.sample(conflict, min(len(conflict), wanted))
        return Selection(self.graph.around(seeds, self.with_margin(wanted)), wanted)

    def costly(self, wanted: int) -> Selection:
        count = self.random.randint(1, min(1 + wanted // 3, 6))
        seeds = self.random.choices(list(self.costs), cum_weights=self.excesses, k=count)
        return Selection(self.graph.around(seeds, self.with_margin(wanted)), wanted)

    def rows(self, wanted: int) -> Selection:
        found = self.graph.in_rows(wanted)
        return Selection(found, min(len(found), 2 * wanted))

    def segment(self, wanted: int) -> Selection:
        """Neighbours in the array, which wraps round."""
        count = len(self.handles)
        start = self.random.randrange(count)
        return Selection([(start + i) % count for i in range(wanted)], wanted)

    def window(self, wanted: int) -> Selection:
        """Integers whose values are close, as the tasks of a time window are."""
        wanted = min(wanted, len(self.integers))
        start = self.random.randint(-wanted // 2, len(self.integers) - wanted // 2)
        start = min(max(start, 0), len(self.integers) - wanted)
        found = self.by_value[start : start + wanted]
        return Selection(found, wanted)

    def same_values(self, wanted: int) -> Selection:
        """Whole bins, and at least two, so that they can trade."""
        found: list[int] = []
        bins = self.random.sample(self.bins, min(len(self.bins), wanted + 1))
        for taken, members in enumerate(bins):
            if taken > 1 and len(found) >= wanted:
                break
            found += members
        self.network.search.spend(4 * STEP * (len(bins) + len(found)))
        self.random.shuffle(found)
        return Selection(found, min(len(found), 2 * wanted))
