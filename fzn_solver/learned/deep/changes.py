"""Learns from each better solution which variables change, and which change together."""

from fzn_solver.heuristics.candidates import Candidates
from fzn_solver.learned.deep.names import Names
from fzn_solver.learned.deep.predictor import Predictor, Training
from fzn_solver.learned.deep.table import Table
from fzn_solver.learned.deep.ties import Ties
from fzn_solver.learned.deep.traits import OWN_FEATURES, PAIR_FEATURES, Traits
from fzn_solver.strategies.lns.kinds import STEP, Kinds

#: A round has up to so many variables that changed, and as many that did not.
ROUND = 16
#: A solution gives a round of pairs for each of so many changed variables.
SEEDS_BY_SOLUTION = 4
#: Between two lessons the solve does so many times the work of one.
LESSON_PAYBACK = 20
#: Bounds the memory of the remembered spreads, in candidates.
MOST_REMEMBERED = 1_000_000
#: Work units to give one candidate its place in a ranking.
RANK_STEP = 1.2e-7
#: Companions are ranked nearly as predicted, so that one seed gives several neighbourhoods.
COMPANION_NOISE = 0.15
SEEDS_BY_DRAW = 8


class Changes:
    def __init__(
        self, kinds: Kinds, names: Names, named: list[int], times: list[int], training: Training
    ) -> None:
        """Seeds are drawn among the `named` candidates. The `times` are starts of tasks."""
        self.kinds = kinds
        self.named = named
        self.search = search = kinds.network.search
        self.random = kinds.random
        self.count = len(kinds.handles)
        self.ties = Ties(search.store, kinds.handles)
        self.spreads: dict[int, Table] = {}
        costs = self.ties.spread(list(kinds.costs), list(kinds.costs.values()))
        coordinates = [names.coordinates(place) for place in range(self.count)]
        search.spend(10 * STEP * self.count)
        candidates = Candidates(search.store, kinds.views, [], 0, kinds.incumbent)
        self.traits = Traits(search, candidates, self.ties, coordinates, costs, times)
        search.observe(self.traits)
        self.likely = Predictor(OWN_FEATURES, training, search, self.random)
        self.together = Predictor(PAIR_FEATURES, training, search, self.random)
        self.version, self.next_lesson_work = -1, 0.0
        self.payback = LESSON_PAYBACK * training.payback
        self.seeds: list[int] = []

    def follow(self) -> None:
        """At the root. Solutions that come too fast to learn from singly count as one."""
        before, version = self.search.work_units, self.kinds.incumbent.version
        if version == self.version or before < self.next_lesson_work:
            return
        changed = self.traits.changed()
        if 0 < len(changed) < self.count:
            self.learn(changed)
        self.traits.adopt(changed, self.excesses())
        self.traits.refresh()
        self.version, self.seeds = version, []
        self.next_lesson_work = before + self.payback * (self.search.work_units - before)

    def learn(self, changed: list[int]) -> None:
        """The features are still those from before the change."""
        highs, lows = self.round(changed, changed)
        self.likely.learn(self.traits.rows.picked(highs + lows))
        if len(changed) > 1:
            for seed in self.random.sample(changed, min(len(changed), SEEDS_BY_SOLUTION)):
                highs, lows = self.round([each for each in changed if each != seed], changed)
                self.together.learn(self.traits.paired(seed, self.closeness(seed), highs + lows))

    def round(self, highs: list[int], changed: list[int]) -> tuple[list[int], list[int]]:
        """As many that changed as did not, so that only a difference between them can be learnt."""
        size, excluded = min(len(highs), self.count - len(changed), ROUND), set(changed)
        drawn = self.random.sample(range(self.count), size + len(changed))
        self.search.spend(4 * STEP * (len(drawn) + size))
        lows = [place for place in drawn if place not in excluded]
        return self.random.sample(highs, size), lows[:size]

    def excesses(self) -> Table:
        """By candidate, how much the costs near it add to their least."""
        kinds = self.kinds
        costs = list(kinds.costs)
        self.search.spend(2 * STEP * len(costs))
        values = kinds.incumbent.values_of(costs)
        triples = zip(kinds.costs.values(), values, kinds.least_costs, strict=True)
        return self.ties.spread(costs, [weight * (x - least) for weight, x, least in triples])

    def closeness(self, seed: int) -> Table:
        if seed not in self.spreads:
            if len(self.spreads) * self.count > MOST_REMEMBERED:
                self.spreads.clear()
            self.spreads[seed] = self.ties.spread([self.kinds.handles[seed]], [1])
        return self.spreads[seed]

    def likeliest(self, count: int, noise: float) -> list[int]:
        """Of the named candidates, by their chance to change next."""
        rows = self.likely.predict(self.traits.rows.picked(self.named))
        return [self.named[place] for place in self.draw(rows, count, noise)]

    def next_seed(self) -> int:
        """Only in proportion to its chance: the likeliest have just been worked on."""
        if not self.likely.is_trusted:
            return self.random.choice(self.named)
        if not self.seeds:
            self.traits.refresh()
            self.seeds = self.likeliest(min(SEEDS_BY_DRAW, 1 + len(self.named) // 8), 1)
        return self.seeds.pop()

    def companions(self, seed: int) -> list[int]:
        """The seed, and then all the other candidates by their chance to change with it."""
        pairs = self.together.predict(self.traits.paired(seed, self.closeness(seed)))
        ranking = self.draw(pairs, self.count, COMPANION_NOISE)
        ranking.remove(seed)
        return [seed, *ranking]

    def draw(self, table: Table, count: int, noise: float) -> list[int]:
        self.search.spend(RANK_STEP * (len(table) / 4 + count))
        return table.draw(count, noise, self.random.getrandbits(64))
