from itertools import islice

import pytest

from fzn_solver.settings import Settings
from fzn_solver.strategies.restarts import Scheme, cutoffs


@pytest.mark.parametrize(
    ("scheme", "settings", "sizes"),
    [
        (Scheme("luby", 3), {}, [3, 3, 6, 3, 3, 6, 12]),
        (Scheme("luby", 3), {"restart": "linear"}, [3, 6, 9, 12]),
        (Scheme("luby", 4), {"restart_base": 1.5}, [4, 6, 9, 13]),
        (Scheme("none"), {"restart_scale": 2}, [2, 2, 4]),
        (Scheme("constant", 200), {}, [200, 200, 200]),
        (Scheme("constant", 200), {"nogoods": "none"}, [200, 202, 204]),
        (Scheme("constant", 200), {"restart_unit": "nodes"}, [200, 202, 204]),
    ],
)
def test_sizes(scheme, settings, sizes):
    made = islice(cutoffs(scheme, Settings(**settings)), len(sizes))
    assert [cutoff.size for cutoff in made] == sizes


def test_restarts_can_be_turned_off():
    assert next(cutoffs(Scheme("luby"), Settings(restart="none"))) is None
