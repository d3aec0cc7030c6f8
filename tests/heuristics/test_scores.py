"""The compiled, incremental scores against the papers' formulas, worked out from scratch."""

import random
from collections import Counter
from itertools import combinations
from math import prod

import pytest

from fzn_solver.engine.inspector import Inspector, Spy
from fzn_solver.engine.outcome import Outcome
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.heuristics.catalogue import Catalogue
from fzn_solver.heuristics.completion import search_candidates
from tests.support.networks import Network
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, plan_of, posted


class Posted:
    def __init__(self, network, name, **settings):
        network.show(network.variables)
        engine, plan = posted(network.flatzinc(), presolve=False, **settings), plan_of(**settings)
        self.search, self.builder = engine.search, engine.builder
        self.inspector = Inspector(engine.search)
        candidates = search_candidates(engine, [], 0, None)
        self.handles = [view[0] for view in candidates.views]
        annotated = AnnotatedSearch(engine, plan.annotations, 0, print)
        catalogue = Catalogue(annotated, candidates, plan.chs, plan.last_conflict)
        self.heuristic = catalogue.arm(name, always_learns=True).brancher

    def scores(self):
        scores = self.heuristic.scores(self.search.store)
        return {self.handles[place]: score for place, score in scores.items()}


def chain(name, **settings):
    """x != y and y != z, over 2, 4 and 5 values."""
    network = Network()
    x, y, z = (network.integer(range(size)) for size in (2, 4, 5))
    network.post("int_ne", x, y)
    network.post("int_ne", y, z)
    posted = Posted(network, name, **settings)
    scopes = [sorted(scope) for scope in posted.inspector.scopes()]
    x, y, z = posted.handles
    return posted, scopes.index([x, y]), scopes.index([y, z])


def assert_chs_scores(posted, first, second, delta=1e-4):
    expected = [(first + delta) / 2, (first + second + 2 * delta) / 4, (second + delta) / 5]
    assert list(posted.scores().values()) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("smooths", [True, False])
@pytest.mark.parametrize("resets", [True, False])
def test_chs_over_a_script(smooths, resets):
    posted, first, second = chain("chs", chs_smooths=smooths, chs_resets_step=resets)
    assert_chs_scores(posted, 0, 0)
    for constraint in (first, second, second, first, second):
        posted.inspector.feign_failure(posted.heuristic, constraint)
    step = [0.4 - conflicts * 1e-6 for conflicts in range(6)]
    q1 = (1 - step[3]) * (step[0] * 1) + step[3] / (3 - 0 + 1)
    q2 = (1 - step[2]) * (step[1] / (1 - 0 + 1)) + step[2] / (2 - 1 + 1)
    q2 = (1 - step[4]) * q2 + step[4] / (4 - 2 + 1)
    assert_chs_scores(posted, q1, q2)

    posted.inspector.feign_restart(posted.heuristic)
    if smooths:
        q1, q2 = q1 * 0.995 ** (5 - 3), q2 * 0.995 ** (5 - 4)
    assert_chs_scores(posted, q1, q2)
    posted.inspector.feign_failure(posted.heuristic, first)
    last_step = 0.4 if resets else step[5]
    assert_chs_scores(posted, (1 - last_step) * q1 + last_step / (5 - 3 + 1), q2)


def test_the_chs_step_stops_falling():
    posted, first, _ = chain("chs", chs_step_fall=0.3, chs_delta=0.5)
    for _ in range(3):
        posted.inspector.feign_failure(posted.heuristic, first)
    assert_chs_scores(posted, 0.94 * (0.9 * 0.4 + 0.1 / 2) + 0.06 / 2, 0, delta=0.5)


def tight_network(rng):
    """Hard enough to fail often, with constraints of two, three and four variables."""
    network = Network()
    variables = [network.integer(range(rng.randint(5, 6))) for _ in range(12)]
    # Seven variables with six values between them: no solution, and no short proof of that.
    for pair in combinations(rng.sample(variables, 7), 2):
        network.post("int_ne", *pair)
    for _ in range(25):
        scope = rng.sample(variables, rng.choice([2, 2, 3, 4]))
        weights = [1, -1, 1, -1][: len(scope)]
        network.post("int_lin_ne", weights, scope, rng.randint(-1, 2))
    return network


class FromScratch:
    """Keeps only what the definitions name, and sums over the network for every score."""

    def __init__(self, posted, name):
        self.posted, self.name = posted, name
        self.scopes = posted.inspector.scopes()
        self.failures, self.cacd, self.last_conflict = Counter(), Counter(), Counter()
        self.q, self.step, self.conflicts = Counter(), 0.4, 0
        self.failed, self.tried, self.last_failure = Counter(), Counter(), Counter()
        self.compared, self.mismatches, self.latest = 0, [], {}

    def size(self, x):
        return len(self.posted.builder.values(x))

    def on_failure(self, blamed, emptied):
        for c in blamed:
            self.failures[c] += 1
            sizes = {x: 0.5 if x == emptied else self.size(x) for x in self.scopes[c]}
            unfixed = [x for x, size in sizes.items() if size != 1]
            for x in unfixed:
                self.cacd[c, x] += 1 / (len(unfixed) * sizes[x])
            reward = 1 / (self.conflicts - self.last_conflict[c] + 1)
            self.q[c] = (1 - self.step) * self.q[c] + self.step * reward
            self.last_conflict[c] = self.conflicts
        self.conflicts += 1
        self.step -= 1e-6

    def on_restart(self):
        self.step, self.latest = 0.4, {}
        for c in self.q:
            self.q[c] *= 0.995 ** (self.conflicts - self.last_conflict[c])

    def on_node(self, branch, is_refutation, failed):
        if not is_refutation:
            if self.latest and max(self.latest, key=self.latest.get) != branch[0]:
                self.mismatches.append((branch, self.latest))
            self.tried[branch[0]] += 1
            if failed:
                self.failed[branch[0]] += 1
                self.last_failure[branch[0]] = self.failed.total()
        if not failed:
            expected = {x: self.score(x) for x in self.posted.handles if self.size(x) > 1}
            self.compared += 1
            self.latest = self.posted.scores()
            # An exception could not pass through the compiled search.
            if self.latest != pytest.approx(expected, rel=1e-6, abs=1e-12):
                self.mismatches.append((self.latest, expected))

    def score(self, x):
        live = [
            c
            for c, scope in enumerate(self.scopes)
            if x in scope and sum(self.size(y) > 1 for y in scope) > 1
        ]
        wdeg = sum(1 + self.failures[c] for c in live)
        rate = (1 + self.failed[x]) / (2 + self.tried[x])
        recency = 1 / (self.failed.total() - self.last_failure[x] + 1)
        return {
            "dom": 1 / self.size(x),
            "dom_ddeg": len(live) / self.size(x),
            "wdeg": wdeg,
            "dom_wdeg": wdeg / self.size(x),
            "cacd": sum(self.cacd[c, x] for c in live),
            "chs": sum(self.q[c] + 1e-4 for c in live) / self.size(x),
            "frba": (rate + recency) / self.size(x),
        }[self.name]


@pytest.mark.parametrize("seed", seeds(2))
@pytest.mark.parametrize("nogoods", NOGOODS)
@pytest.mark.parametrize("name", ["dom", "dom_ddeg", "wdeg", "dom_wdeg", "cacd", "chs", "frba"])
def test_incremental_scores_equal_scores_from_scratch(name, nogoods, seed):
    posted = Posted(tight_network(random.Random(seed)), name, nogoods=nogoods)
    reference, search = FromScratch(posted, name), posted.search
    if seed % 2:
        search.blame_analysis()
    search.observe(Spy(reference))
    while search.nodes < 150:
        outcome = search.run(posted.heuristic, search.failures + 10, 150)
        if outcome is Outcome.EXHAUSTED:
            break
        if outcome is Outcome.CUTOFF:
            search.restart()
    assert reference.compared > 10
    assert reference.conflicts > 5
    assert not reference.mismatches


class ByReductions:
    """Plain search only: it mirrors the stack of domains to see what each decision removed."""

    def __init__(self, posted, name):
        self.posted, self.name = posted, name
        self.stack = [self.sizes()]
        self.activity, self.impacts = Counter(), {x: [1] for x in posted.handles}
        self.compared, self.mismatches = 0, []

    def sizes(self):
        return {x: len(self.posted.builder.values(x)) for x in self.posted.handles}

    def on_failure(self, blamed, emptied):
        pass

    def on_restart(self):
        pass

    def on_node(self, branch, is_refutation, failed):
        sizes = self.sizes()
        if is_refutation:
            self.stack.pop()
            self.stack[-1] = sizes
        else:
            before = self.stack[-1]
            self.stack.append(sizes)
            for x in sizes:
                old = self.activity[x]
                self.activity[x] = old + 1 if sizes[x] < before[x] else old * 0.999
            left = 0 if failed else prod(sizes.values()) / prod(before.values())
            self.impacts[branch[0]].append(1 - left)
        if not failed:
            self.compared += 1
            unit = getattr(self.posted.heuristic, "unit", 1)
            scores = {x: score / unit for x, score in self.posted.scores().items()}
            expected = {x: self.score(x, size) for x, size in sizes.items() if size > 1}
            if scores != pytest.approx(expected):
                self.mismatches.append((scores, expected))

    def score(self, x, size):
        if self.name == "activity":
            return self.activity[x] / size
        return sum(self.impacts[x]) / len(self.impacts[x])


@pytest.mark.parametrize("seed", seeds(3))
@pytest.mark.parametrize("name", ["activity", "impact"])
def test_scores_by_reductions_equal_scores_from_scratch(name, seed):
    posted = Posted(tight_network(random.Random(seed)), name, nogoods="none")
    assert posted.inspector.propagate()
    reference = ByReductions(posted, name)
    posted.search.observe(Spy(reference))
    posted.search.run(posted.heuristic, None, 200)
    assert reference.compared > 5
    assert not reference.mismatches


def test_chb_rewards_the_variables_that_a_node_reduces():
    posted, _, _ = chain("chb", nogoods="none")
    posted.search.run(posted.heuristic, None, 1)
    # x = 0 takes a value from y, with no failure yet: a reward of 0.9 / 1.
    _, y, z = posted.handles
    assert posted.scores() == pytest.approx({y: (0.6 * 0.05 + 0.4 * 0.9) / 3, z: 0.05 / 5})
