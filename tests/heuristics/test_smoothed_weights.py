import pytest

from tests.heuristics.test_scores import chain


@pytest.mark.parametrize("smoothing", [0.995, 0.5, 1])
def test_dom_wdeg_s_counts_failures_and_fades_them_at_a_restart(smoothing):
    posted, first, second = chain("dom_wdeg_s", chs_smoothing=smoothing)

    def assert_failures(a, b):
        expected = [(1 + a) / 2, (2 + a + b) / 4, (1 + b) / 5]
        assert list(posted.scores().values()) == pytest.approx(expected, rel=1e-9)

    for constraint in (first, first, second, second, second):
        posted.inspector.feign_failure(posted.heuristic, constraint)
    assert_failures(2, 3)
    posted.inspector.feign_restart(posted.heuristic)
    a, b = 2 * smoothing ** (5 - 1), 3 * smoothing ** (5 - 4)
    assert_failures(a, b)
    posted.inspector.feign_failure(posted.heuristic, first)
    assert_failures(a + 1, b)
