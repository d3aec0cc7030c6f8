"""What the prober records and the forest chooses, on networks whose domains are easy to follow."""

from types import SimpleNamespace

import numpy as np
import pytest
from sklearn.ensemble import RandomForestRegressor

from fzn_solver.engine.inspector import Spy
from fzn_solver.heuristics.annotations import AnnotatedSearch
from fzn_solver.learned.deep.by_forest import ByForest
from fzn_solver.learned.deep.fitting import export
from fzn_solver.learned.deep.prober import Prober
from tests.support.solving import plan_of, posted

DOMAINS = [[1, 2, 5], [0, 4, 5, 6, 9], [-3, 7], [2, 3, 4, 8], [6, 9, 11], [-8, -6, -1, 0]]


class Stage:
    """Unconstrained variables, and the decisions taken on them."""

    def __init__(self, base="smallest", sense="satisfy"):
        names = [f"x{place}" for place in range(len(DOMAINS))]
        text = "".join(
            f"var {set(domain)}: {name} :: output_var;"
            for name, domain in zip(names, DOMAINS, strict=True)
        )
        text += f'solve :: heuristic_search([{",".join(names)}], "{base}") {sense};'
        network = posted(text, nogoods="none")
        self.search, self.outputs = network.search, network.outputs
        (self.phase,) = AnnotatedSearch(
            network, plan_of(text).annotations, 0, pytest.fail
        ).deep_phases
        self.places = []
        self.search.observe(
            Spy(SimpleNamespace(on_node=self.on_node, on_restart=list, on_failure=pytest.fail))
        )

    def on_node(self, branch, is_refutation, failed):
        self.places.append([view[0] for view in self.phase.views].index(branch[0]))

    def prober(self, guidance=0):
        phase = self.phase
        prober = Prober(phase.views, phase.value_choice, 7, phase.shallow, guidance)
        self.search.observe(prober)
        return prober


def features(place, value, fixed):
    domain = DOMAINS[place]
    total = sum(1 if other in fixed else len(each) for other, each in enumerate(DOMAINS))
    regrets = domain[1] - domain[0], domain[-1] - domain[-2]
    return [len(domain), total, value, domain.index(value), domain[0], domain[-1], *regrets]


@pytest.mark.parametrize(
    ("base", "score"),
    [
        ("smallest", min),
        ("first_fail", len),
        ("anti_first_fail", len),
        ("max_regret", lambda domain: domain[1] - domain[0]),
        ("occurrence", lambda domain: 0),
    ],
)
def test_probing_records_the_features_and_the_score(base, score):
    stage = Stage(base)
    prober = stage.prober()
    stage.search.run(prober)
    values, places, tree = stage.outputs.values(), stage.places, prober.take_tree()
    rows = np.frombuffer(tree.rows(range(6)), np.float32).reshape(6, 8).tolist()
    assert rows == [features(p, values[p], places[:level]) for level, p in enumerate(places)]
    assert np.frombuffer(tree.mean_scores(1)).tolist() == [score(DOMAINS[p]) for p in places]
    assert np.frombuffer(tree.heights(), np.int32).tolist() == [6, 5, 4, 3, 2, 1]


def test_each_probe_starts_with_a_new_variable():
    stage = Stage()
    prober = stage.prober()
    for _ in range(12):
        stage.search.run(prober, node_cutoff=stage.search.nodes + 2)
        stage.search.restart()
    firsts = stage.places[::2]
    assert sorted(firsts[:6]) == sorted(firsts[6:]) == list(range(6))
    assert np.frombuffer(prober.take_tree().heights(), np.int32).tolist() == [2, 1] * 12


def test_guided_probing_follows_the_base_after_the_first_choice():
    stage = Stage()
    stage.search.run(stage.prober(guidance=1))
    first, *rest = stage.places
    assert rest == [place for place in (5, 2, 1, 0, 3, 4) if place != first]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("prefers_high", [False, True])
@pytest.mark.parametrize(("sense", "end"), [("minimize 0", 0), ("maximize 0", -1), ("satisfy", 0)])
def test_the_variable_is_the_one_that_scikit_learn_picks(sense, end, prefers_high, seed):
    rng = np.random.default_rng(seed)
    regressor = RandomForestRegressor(4, random_state=seed)
    regressor.fit(rng.integers(-8, 22, (400, 8)), rng.random(400))
    stage = Stage(sense=sense)
    phase = stage.phase
    stage.search.run(ByForest(phase.views, phase.value_choice, export(regressor), prefers_high))

    expected = []
    while left := [place for place in range(6) if place not in expected]:
        scores = regressor.predict([features(p, DOMAINS[p][end], expected) for p in left])
        expected.append(left[scores.argmax() if prefers_high else scores.argmin()])
    assert stage.places == expected
    assert stage.outputs.values() == [domain[end] for domain in DOMAINS]


def test_probing_leaves_no_holes_in_a_wide_domain():
    text = """
        var 0..1000000: x :: output_var; var 0..1000000: y :: output_var;
        constraint int_lin_eq([1009, -1013], [x, y], 7);
        solve :: heuristic_search([x, y]) satisfy;
    """
    network = posted(text, presolve=False)
    (phase,) = AnnotatedSearch(network, plan_of(text).annotations, 0, pytest.fail).deep_phases
    prober, relations = Prober(phase.views, phase.value_choice, 7, phase.shallow, 0), []
    listener = SimpleNamespace(
        on_node=lambda branch, *_: relations.append(branch[1]), on_failure=lambda *_: None
    )
    network.search.observe(Spy(listener))
    network.search.observe(prober)
    network.search.run(prober, node_cutoff=1)
    assert relations == [">="]
    network.search.run(prober)
    x, y = network.outputs.values()
    assert 1009 * x - 1013 * y == 7
    assert len(prober.take_tree()) >= 1
