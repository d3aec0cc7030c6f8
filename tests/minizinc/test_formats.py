"""A model has the same solutions whether MiniZinc sends it as text or as JSON."""

import pytest

from fzn_solver.cli.minizinc_version import version_on_path, writes_json

pytestmark = pytest.mark.skipif(not writes_json(version_on_path()), reason="it needs MiniZinc 2.8")

MODELS = {
    "aliases": """var 1..3: x; var 2..5: y = x; var int: z = y; var bool: p; var bool: q = p;
        var bool: r = (x > 2); var 1..9: fixed = 4; var bool: t = true; var 0..9: late;
        var bool: u; var bool: v; constraint late = 7 /\\ u /\\ not v;""",
    "arrays": """enum E = {A, B}; array [0..1, E] of var 1..2: m; array [1..0] of var int: none;
        array [1..2] of var int: mixed = [m[0, A], 5]; array [3..4] of var bool: bs;
        array [1..0] of var float: floats; constraint bs[3] = true /\\ m[1, B] < m[0, A];""",
    "sets": """include "among.mzn"; var set of 1..2: s; var opt 1..2: o; var {-1, 1, 3}: x;
        var int: y; constraint y in (-infinity..0) union (2..infinity) /\\ abs(y) < 3;
        constraint among(1, [x, y], (-infinity..-2) union {1} union (3..infinity));
        constraint x in 2..infinity \\/ card(s) = 1;""",
    "annotations": """annotation 'my note'(string: s, array [int] of float: f); annotation 'é';
        var 1..3: 'a b' :: 'my note'("\\"é\\n", [1.5e30]); var 1..3: 'int' :: 'é';
        constraint :: "a \\\\ name" ('a b' + 'int' = 4) :: domain_propagation :: 'é';
        solve :: seq_search([int_search(['a b'], input_order, indomain_max),
            warm_start(['int'], [1])]) :: restart_geometric(1.5, 9) maximize 'int';""",
    "constant objective": "var 1..2: x; int: k = 3; solve minimize k;",
    "nothing": "solve satisfy;",
}


@pytest.mark.parametrize("level", ["-O0", "-O1", "-O2"])
@pytest.mark.parametrize("name", MODELS)
def test_nothing_is_lost(minizinc, text_solver, name, level):
    as_json = minizinc(MODELS[name], "-a", level)
    as_text = minizinc(MODELS[name], "-a", level, solver=text_solver)
    assert as_json.solutions
    assert (as_json.stdout, as_json.stderr) == (as_text.stdout, as_text.stderr)
