import pytest

from fzn_solver.learned.continuous.predictor import Predictor
from fzn_solver.learned.continuous.store import classifiers, examples
from fzn_solver.training import fitting
from fzn_solver.training.labels import MINUTE_OF_WORK, Ending, improves, losing_work, was_right
from tests.learned.continuous.support import invent_examples, open_store

POOL = ("wdeg", "dom", "impact")


@pytest.fixture
def database(tmp_path):
    with open_store(tmp_path) as database:
        invent_examples(database, 20)
        yield database


def test_predictions_from_the_store_equal_scikit_learns(database):
    fitted = examples.sample(database, 1000)
    classifiers.save(database, fitting.fit(fitted))
    predictor, svm = Predictor(classifiers.load(database)), fitting.Svm(fitting.table_of(fitted))
    invent_examples(database, 5, seed=1)
    unseen = [
        each._replace(trial=each.trial._replace(features=[9 * x for x in each.trial.features]))
        for each in examples.latest(database, 30)
    ]
    asked = fitted + unseen
    ours = [predictor.scores(e.trial.features, e.nogoods)[e.trial.heuristic] for e in asked]
    theirs = svm.svc.decision_function(svm.points(fitting.table_of(asked)))
    assert ours == pytest.approx(theirs.tolist(), abs=1e-6)
    assert predictor.classifier.scaling.kept == list(range(35))


def test_the_highest_positive_score_in_the_pool_wins(database):
    sample = examples.sample(database, 1000)
    predictor = Predictor(fitting.fit(sample))
    high = next(each.trial.features for each in sample if each.trial.features[0])
    low = next(each.trial.features for each in sample if not each.trial.features[0])
    assert predictor.choose(high, "conflict", POOL) == "wdeg"
    assert predictor.choose(low, "conflict", POOL) == "dom"
    assert predictor.choose(low, "conflict", ("wdeg", "impact", "chs")) == "dom_wdeg"


@pytest.mark.parametrize("label", [False, True])
def test_examples_of_one_label_leave_the_default(database, label):
    alike = [each for each in examples.sample(database, 1000) if each.trial.improved == label]
    assert Predictor(fitting.fit(alike)).choose(alike[0].trial.features, "none", POOL) == "dom_wdeg"
    assert fitting.cross_validate(alike) == (1, 1)


def test_validation_holds_out_whole_instances(database):
    sample = examples.sample(database, 1000)
    assert fitting.cross_validate(sample) == (1, pytest.approx(2 / 3))
    # Two instances that contradict each other: each is easy to learn, and no guide to the other.
    split = [
        each._replace(digest=str(each.trial.improved))._replace(id=number)
        for number, each in enumerate(sample)
    ]
    assert fitting.cross_validate(split)[0] == 0


def test_a_sample_is_half_recent_and_spans_the_rest(database):
    numbers = sorted(each.id for each in examples.sample(database, 40))
    assert numbers == [*range(5, 101, 5), *range(101, 121)]


def test_a_sample_leaves_out_the_checkpoints_where_the_choice_did_not_matter(database):
    database.execute("UPDATE examples SET improved = 1 WHERE checkpoint = 1")
    assert [each.trial.checkpoint for each in examples.sample(database, 1000)] == [2] * 60
    database.execute("UPDATE examples SET improved = 1")
    assert len(examples.sample(database, 1000)) == 120


@pytest.mark.parametrize(
    ("baseline", "is_beaten", "expected"),
    [
        ((True, 100, None), True, True),
        ((False, 100, None), False, False),
        ((False, 100, 7), False, True),
        ((False, 100, 7), True, False),
    ],
)
def test_the_label_of_the_classifiers_own_choice(baseline, is_beaten, expected):
    assert was_right(Ending(*baseline), is_beaten) is expected


@pytest.mark.parametrize(
    ("trial", "baseline", "expected"),
    [
        ((True, 50, None), (True, 100, None), True),
        ((True, 199, None), (True, 100, None), True),
        ((True, 200, None), (True, 100, None), False),
        ((False, 200, 7), (True, 100, 7), False),
        ((True, 90, None), (False, 100, None), True),
        ((False, 100, None), (False, 100, None), False),
        ((False, 100, -5), (False, 100, -6), True),
        ((False, 100, -6), (False, 100, -6), False),
        ((False, 100, 0), (False, 100, None), True),
    ],
)
def test_labels(trial, baseline, expected):
    assert improves(Ending(*trial), Ending(*baseline)) is expected


def test_the_tolerance_is_the_solves_own_work_up_to_a_minute():
    assert losing_work(Ending(True, 100, None)) == 200
    assert losing_work(Ending(True, 5 * MINUTE_OF_WORK, None)) == 6 * MINUTE_OF_WORK
    assert losing_work(Ending(False, 100, 3)) == 100
