import pytest

from fzn_solver import explain
from fzn_solver.explaining.oracle import Oracle
from tests.explaining.random_models import RandomModel, key_of
from tests.support.seeds import seeds

pytestmark = pytest.mark.usefixtures("minizinc_environment")


def check(seed):
    model = RandomModel(seed)
    explanation = explain(text=model.text)
    flags = explanation.has_solution, explanation.is_minimal, explanation.is_smallest
    assert flags == (False, True, True), model.text
    conflict, drop = set(map(key_of, explanation.conflict)), set(map(key_of, explanation.drop))
    assert not model.allowed_by(conflict), model.text
    assert all(model.allowed_by(conflict - {member}) for member in conflict), model.text
    assert model.allowed_by(set(model.members) - drop), model.text
    assert len(explanation.drop) == model.smallest_drop(), model.text


@pytest.mark.parametrize("seed", seeds(16))
def test_the_conflict_is_minimal_and_the_drop_is_smallest(seed):
    check(seed)


@pytest.mark.parametrize("method", ["by_relaxation", "by_free_search"])
@pytest.mark.parametrize("seed", seeds(4))
def test_with_one_method_alone(seed, method, monkeypatch):
    for other in {"by_activity", "by_relaxation", "by_free_search"} - {method}:
        monkeypatch.setattr(Oracle, other, lambda *_: None)
    check(1_000_000 + seed)
