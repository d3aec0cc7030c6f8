"""A change of search is seen here. If it is meant, run `make pins`, and say why in the commit."""

import pytest

from fzn_solver.posting import registry
from tests.pinned.runs import GLOBALS, RUNS, counts_of, pinned_counts


@pytest.mark.parametrize("name", RUNS)
def test_the_search_is_as_pinned(name):
    assert counts_of(name) == pinned_counts()[name]


def test_every_global_is_pinned():
    natives = {name for name in registry.all_entries() if name.startswith("fzn_")}
    assert {name for name in natives if not name.endswith("_imp")} <= set(GLOBALS)
