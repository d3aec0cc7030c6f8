from math import log

import pytest

from fzn_solver.engine.inspector import Inspector
from fzn_solver.learned.continuous.store.examples import FEATURE_COUNT
from tests.support.puzzles import golomb, queens
from tests.support.solving import NOGOODS, solve, solver_of

# The sizes are 3, 4 and 2, and the degrees 2, 2 and 1.
TINY = b"""
    var 1..3: x :: output_var; var 1..4: y :: output_var; var 1..2: z :: output_var;
    constraint int_ne(x, y);
    constraint int_lin_le([1, 2, 3], [x, y, z], 16);
    solve satisfy;
"""


def strategy_for(text):
    return solver_of(
        text.decode(), continuous=True, as_published=True, presolve=False, nogoods="none"
    ).worker.strategy


def test_the_first_checkpoint_of_a_tiny_network():
    assert strategy_for(TINY).next_checkpoint() == pytest.approx(
        [
            *(3, 2, 0, 3),  # variables, constraints, fixed, open
            *(log(24), 9, 2, 4, 3, 2 / 3),  # sizes
            *(1, 2, 5 / 3, 2 / 9),  # degrees
            *(1.5, 2, 11 / 6, 1 / 18),  # size over degree
            *(log(12), log(24), log(288) / 2, 2, 3, 2.5),  # the constraints' spaces and arities
            *(0, 1, 1, 0, 0, 0, 0, 0),  # one binary and one ternary
            *(log(4), 1, 2, 5 / 3, 2 / 9),  # wdeg
            *(log(6), 1.5, 2, 11 / 6, 1 / 18),  # dom over wdeg
            *(0, 1, 1, 1, 0),  # impact
            *(1, 1, 1, 0, 0, 1, 1, 0, 0, 0, 0, 0),  # weights, and their means by category
            *(0, 0, 0),  # calls
            *[0] * 33,
            *(1, 1000),
        ]
    )


def test_later_checkpoints_follow_the_search():
    strategy = strategy_for(TINY)
    describer, inspector = strategy.describer, Inspector(strategy.search)
    x, y, _ = sorted(inspector.scopes()[1])
    strategy.next_checkpoint()
    assert inspector.propagate()
    for _ in range(4):
        inspector.feign_failure(describer.counters, 1)
    # With x = 1, y is in 2..4. The weights are 1 and 5, so the weighted degrees are 6, 6 and 5.
    inspector.decide(x, "==", 1)
    assert inspector.propagate()
    describer.note_end_of_run()
    inspector.decide(y, "==", 2)
    assert inspector.propagate()
    describer.note_end_of_run()
    inspector.backtrack(0)
    features = strategy.next_checkpoint()

    first = [0, 1, 1, 0, 11, 5, 3, log(2), log(6), log(30), 0]
    second = [0, 2, 2, 1, 5, 2, 1, 0, log(2), log(5), 0]
    pairs = list(zip(first, second, strict=True))
    assert features[32:37] == pytest.approx([log(180), 5, 6, 17 / 3, 2 / 9])
    assert features[47:59] == [1, 5, 3, 4, 0, 1, 5, 0, 0, 0, 0, 0]
    assert 2 * features[61] == strategy.search.fixpoint.propagations > 0
    assert features[62:73] == pytest.approx(second)
    assert features[73:84] == pytest.approx([(a + b) / 2 for a, b in pairs])
    assert features[84:95] == pytest.approx([((a - b) / 2) ** 2 for a, b in pairs])
    assert features[95:] == [2, 1500]


@pytest.mark.parametrize(
    "text", [b"solve satisfy;", b"var int: x :: output_var; var 0..1: y; solve satisfy;"]
)
def test_features_stay_within_single_precision(text):
    features = strategy_for(text).next_checkpoint()
    assert len(features) == FEATURE_COUNT
    assert all(abs(feature) <= 1e38 for feature in features)


@pytest.mark.parametrize("nogoods", NOGOODS)
@pytest.mark.parametrize("network", [queens(10), golomb(8)], ids=["queens", "golomb"])
def test_without_a_classifier_it_is_dom_wdeg(network, nogoods):
    text = network.flatzinc()
    own = solve(text, continuous=True, as_published=True, nogoods=nogoods)
    plain = solve(text, heuristic="dom_wdeg", restart_scale=1000, restart_base=1.5, nogoods=nogoods)
    assert (own.rows, own.trace) == (plain.rows, plain.trace)
    assert [line["cutoff"] for line in own.trace[:2]] == [1000, 1500]
    assert own.statistics["arm_dom_wdeg_runs"] == len(own.trace)
    assert own.statistics["continuousExamples"] == 0
