"""The violations agree with a fresh evaluation, and with the plain definitions."""

import random

import pytest

from fzn_solver.engine.stop import StopFlag
from fzn_solver.engine.store import Store
from fzn_solver.flatzinc.reader import read_model
from fzn_solver.local.global_cells import TRANSLATIONS
from fzn_solver.local.search import LocalSearch
from fzn_solver.local.translation import translate
from fzn_solver.posting.network import presolved
from tests.support.harness import Picker
from tests.support.networks import is_solution
from tests.support.random_globals import GLOBALS
from tests.support.random_networks import SmallNetwork, medium_network
from tests.support.seeds import seeds


class Case:
    def __init__(self, network, seed, simplifies=False):
        network.show(network.variables)
        self.network, self.text, stop = network, network.flatzinc(), StopFlag()
        self.model = presolved(read_model(self.text.encode()), stop, simplifies)
        self.graph, self.left_out = translate(self.model, stop.check)
        self.local = LocalSearch(self.graph, seed, Store(False, stop))
        self.state = self.local.assignment
        self.views = [self.model.domains.view(x) for x in self.model.source.variables]

    def snapshot(self):
        return self.state.values(list(range(len(self.views)))), self.state.violations()

    def check_moves(self):
        """Returns how many of the states were violated."""
        violated = 0
        for _ in range(6):
            self.local.start_afresh()
            self.local.run(1500)
            kept = self.snapshot()
            self.state.load(self.state.values(self.graph.free_roots()))
            assert self.snapshot() == kept, self.text
            violated += bool(kept[1])
        return violated

    def check_meaning(self, solutions, rng):
        """Returns how many assignments had no violation."""
        if self.left_out or self.model.domains.is_contradictory:
            return 0
        # An alias is no variable of its own.
        named = [{x.name: value for x, value in each.items()} for each in solutions]
        rows = [[each[x.name] for x in self.model.source.variables] for each in named]
        free = self.graph.free_roots()
        # A half-reified Boolean is true whenever it can be, which a solution need not follow.
        for row in [] if self.graph.implied_roots() else rng.sample(rows, min(len(rows), 20)):
            self.state.load([row[root] for root in free])
            assert not self.state.violations(), f"{row}\n{self.text}"
        accepted = 0
        for attempt in range(40):
            self.local.start_afresh()
            self.local.run(attempt % 2 * 2000)
            if not self.state.violations():
                accepted += 1
                found = self.row()
                assert any(_agree(found, row) for row in rows), f"{found}\n{self.text}"
        return accepted

    def row(self):
        """None for a variable that is in no constraint."""
        roots = self.state.values([root for root, _, _ in self.views])
        pairs = zip(roots, self.views, strict=True)
        return [None if x is None else scale * x + offset for x, (_, scale, offset) in pairs]


def _agree(found, row):
    return all(value in (None, other) for value, other in zip(found, row, strict=True))


@pytest.mark.parametrize("name", [name for name in GLOBALS if name in TRANSLATIONS])
def test_globals(name):
    accepted = 0
    for seed in seeds(15):
        pick = Picker(seed)
        pick.network.post(name, *GLOBALS[name](pick))
        case = Case(pick.network, seed)
        case.check_moves()
        accepted += case.check_meaning(pick.network.brute_force(), pick.rng)
    assert accepted


def test_small_networks():
    accepted = 0
    for seed in seeds(150):
        network = SmallNetwork(seed)
        case = Case(network, seed)
        case.check_moves()
        accepted += case.check_meaning(network.solutions(), random.Random(seed))
    assert accepted


def test_medium_networks():
    violated = solved = 0
    for seed in seeds(30):
        network = medium_network(seed)
        violated += Case(network, seed, simplifies=True).check_moves()
        case = Case(network, seed)
        if case.local.run(500_000) and not case.left_out and None not in case.row():
            solved += 1
            assert is_solution(network, case.row()), case.text
    assert violated
    assert solved
