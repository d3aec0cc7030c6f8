from itertools import islice

import pytest

from fzn_solver.options.restarts import Restarts, adjusted
from fzn_solver.options.settings import Settings
from fzn_solver.strategies.restarts import cutoffs


@pytest.mark.parametrize(
    ("scheme", "settings", "sizes"),
    [
        (Restarts("luby", 3), {}, [3, 3, 6, 3, 3, 6, 12]),
        (Restarts("luby", 3), {"restart": "linear"}, [3, 6, 9, 12]),
        (Restarts("luby", 4), {"restart_base": 1.5}, [4, 6, 9, 13]),
        (Restarts("none"), {"restart_scale": 2}, [2, 2, 4]),
        (Restarts("constant", 200), {}, [200, 200, 200]),
        (Restarts("constant", 200), {"nogoods": "none"}, [200, 202, 204]),
        (Restarts("constant", 200), {"restart_unit": "nodes"}, [200, 202, 204]),
    ],
)
def test_sizes(scheme, settings, sizes):
    made = islice(cutoffs(adjusted(scheme, Settings(**settings))), len(sizes))
    assert [cutoff.size for cutoff in made] == sizes


def test_restarts_can_be_turned_off():
    assert next(cutoffs(adjusted(Restarts("luby"), Settings(restart="none")))) is None
