import pytest

from tests.support.networks import Network
from tests.support.puzzles import search
from tests.support.solving import solve


@pytest.mark.parametrize("method", [{}, {"heuristic": "lex", "restart": "none"}])
def test_last_conflict_skips_the_decisions_that_do_not_matter(method):
    network = Network()
    idle = [network.integer(range(2)) for _ in range(10)]
    a, b, c = (network.integer(range(2)) for _ in range(3))
    for pair in [(a, b), (b, c), (a, c)]:
        network.post("int_ne", *pair)
    network.show(network.variables)
    network.annotations = [search([*idle, a, b, c])]

    def failures(most):
        settings = {"nogoods": "none", "presolve": False, "last_conflict": most, **method}
        return solve(network.flatzinc(), **settings).statistics["failures"]

    # Both values of a fail: under each leaf of the idle tree, or once on each level.
    assert (failures(0), failures(1)) == (2 * 2**10, 2 * 11)
