"""Our decompositions of `span` and `alternative` mean what the standard ones do, and stay small."""

import pytest

VARIABLES = """
    include "span.mzn"; include "alternative.mzn";
    var opt 0..2: s; var -1..3: d; array[0..1] of var opt 0..2: t; var 0..2: e;
"""


@pytest.mark.parametrize("name", ["span", "alternative"])
@pytest.mark.parametrize(
    "arguments", ["s, d, t, array1d(0..1, [e, 1])", "e, d, [t[0], t[1], t[0]], [2, 0, 1]"]
)
def test_the_solutions_are_the_standard_ones(assert_matches_decomposition, name, arguments):
    assert assert_matches_decomposition(f"{VARIABLES} constraint {name}({arguments});")


@pytest.mark.parametrize("name", ["span", "alternative"])
def test_an_absent_task_changes_nothing(minizinc, name):
    with_absent = minizinc(f"{VARIABLES} constraint {name}(s, d, [t[0], <>], [e, 1]);", "-a")
    without = minizinc(f"{VARIABLES} constraint {name}(s, d, [t[0]], [e]);", "-a")
    assert sorted(map(str, with_absent.solutions)) == sorted(map(str, without.solutions)) != []


@pytest.mark.parametrize("name", ["span", "alternative"])
def test_a_long_horizon_is_not_listed(minizinc, name):
    model = VARIABLES.replace("opt 0..2", "opt 0..1000000")
    call = f"constraint {name}(s, d, [t[0], t[1]], [2, 3]);"
    assert len(minizinc(model + call, "-c", "--output-fzn-to-stdout").stdout) < 20_000
