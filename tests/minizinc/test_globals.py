"""Each global, through MiniZinc, has the solutions of its standard decomposition."""

import re

import pytest

from tests.minizinc.test_decimals_and_sets import SET_CASES
from tests.support.commands import ROOT

#: `X` is an index set of four, and `B` its least index. Both vary.
VARIABLES = """
    include "globals.mzn";
    set of int: X = B..B + 3;
    array[1..0] of var 0..1: none;
    function array[int] of var int: on_x(array[int] of var int: a) = array1d(X, a);
"""
NODES = "array[X] of var B - 1..B + 3: x;"
SMALL = "array[X] of var -1..2: x;"
PAIRS = "array[X] of var bool: p; array[1..3] of var bool: q;"
TASKS = "var 0..2: a; var -1..2: b; var 0..3: c; var 0..2: d; var 0..2: r;"
OPTIONAL = "var opt 0..2: a; var opt -1..2: b; var 0..3: c; var 0..2: d; var 0..2: r;"
BINS = "array[1..3] of var B - 1..B + 2: x;"
AUTOMATON = "[| 2, 1, 0 | 3, 0, 2 | 1, 3, 3 |]"
#: A graph with a loop and a repeated edge, on the nodes `X`, on 1..4, and on an enum.
GRAPH = """
    array[1..6] of int: tails = [1, 2, 3, 3, 4, 2];
    array[1..6] of int: heads = [2, 3, 4, 3, 2, 3];
    array[1..6] of var bool: es;
"""
ON_X = GRAPH + "array[X] of var bool: ns; var B - 1..B + 3: s; var B + 2..B + 4: t;"
ON_X_ENDS = "[v - 1 + B | v in tails], [v - 1 + B | v in heads]"
COUNTED = GRAPH + "array[1..4] of var bool: ns; var 1..2: s; var {2, 4}: t;"
NAMED = GRAPH + "enum N = {n1, n2, n3, n4}; array[N] of var bool: ns;"
NAMED += "var n1..n2: s; var {n2, n4}: t;"
NAMED_ENDS = "[to_enum(N, v) | v in tails], [to_enum(N, v) | v in heads]"
#: A global on graphs, a native that it comes to, and its arguments that are nodes.
GRAPH_GLOBALS = [
    ("connected", "connected", ""),
    ("dconnected", "reachable", ""),
    ("dag", "acyclic", ""),
    ("reachable", "connected", "s,"),
    ("dreachable", "reachable", "s,"),
    ("tree", "forest", "s,"),
    ("dtree", "acyclic", "s,"),
    ("path", "reachable", "s, t,"),
    ("dpath", "reachable", "s, t,"),
]

#: The native constraint that must come out, the variables, and a call.
CASES = [
    ("fzn_all_different_int", SMALL, "all_different([x[B], x[B + 1] + 1, 2 * x[B + 2], 0])"),
    ("fzn_all_different_int", SMALL, "all_different(x) :: domain /\\ all_different(none)"),
    ("fzn_all_different_int", SMALL, "all_different(x) :: bounds"),
    ("fzn_alldifferent_except", SMALL, "alldifferent_except_0(x ++ [x[B], 2])"),
    ("fzn_alldifferent_except", SMALL, "alldifferent_except(x, {-1, 2}) :: domain"),
    (
        "fzn_solver_inverse",
        NODES + "array[5..8] of var B..B + 3: y;",
        "inverse(y, on_x([v + 5 - B | v in x]))",
    ),
    ("fzn_solver_inverse", NODES, "inverse(x, x) /\\ inverse(none, none)"),
    ("fzn_solver_circuit", NODES, "circuit(x)"),
    ("fzn_solver_subcircuit", NODES, "subcircuit(x)"),
    ("fzn_solver_subcircuit", NODES, "subcircuit(on_x([x[B], B + 2, x[B + 2], x[B + 3]]))"),
    (
        "fzn_solver_table",
        SMALL,
        "table([x[B], 1, x[B], x[B + 1]], [| 0, 1, 0, 2 | 1, 1, 2, 0 | 2, 1, 2, 9 |])",
    ),
    ("fzn_solver_bool_table", PAIRS, "table(q, [| true, false, true | false, false, true |])"),
    ("fzn_solver_regular", "array[X] of var 0..3: x;", f"regular(x, 3, 3, {AUTOMATON}, 1, 2..3)"),
    (
        "fzn_solver_regular",
        SMALL,
        f"regular(x ++ [x[B]], 3, 0..2, array2d(1..3, 0..2, {AUTOMATON}), 1, {{3}})",
    ),
    (
        "fzn_mdd",
        SMALL,
        "mdd([x[B], x[B + 1]], 3, [1, 2, 2], 4, [1, 1, 2, 3],"
        " [{-1, 1}, {2}, 0..5, {-1}], [2, 3, 0, 0])",
    ),
    (
        "fzn_solver_cost_regular",
        "array[X] of var 0..3: x; var -1..5: c;",
        f"cost_regular(x, 3, 3, {AUTOMATON}, 1, 2..3, [| 1, -2, 9 | 0, 9, 3 | 2, 1, 4 |], c)",
    ),
    *[
        (f"fzn_solver_{native}", ON_X, f"{name}({ON_X_ENDS}, {ends} ns, es)")
        for name, native, ends in GRAPH_GLOBALS
    ],
    ("fzn_cumulative", TASKS, "cumulative([a, b, c, a, 1], [d, 2, 1, 0, 1], [2, r, 1, 9, 1], 3)"),
    (
        "fzn_cumulative",
        TASKS,
        "cumulative([a, b, c], [2, 2, d], [1, 1, 2], r) /\\ cumulative(none, none, none, 0)",
    ),
    ("fzn_solver_cumulative_opt", OPTIONAL, "cumulative([a, b, c], [2, 2, d], [1, r, 2], 2)"),
    ("fzn_disjunctive", TASKS, "disjunctive([a, b, c, 1], [d, 2, r, 0])"),
    ("fzn_disjunctive_strict", TASKS, "disjunctive_strict([a, b, c, 1], [d, 2, r, 0])"),
    ("fzn_solver_disjunctive_opt", OPTIONAL, "disjunctive([a, b, c], [d, 2, r])"),
    ("fzn_solver_disjunctive_strict_opt", OPTIONAL, "disjunctive_strict([a, b, c], [d, 2, r])"),
    ("fzn_diffn", TASKS, "diffn([a, b, 1], [c, a, 1], [2, d, 0], [r, 2, 1])"),
    ("fzn_diffn_nonstrict", TASKS, "diffn_nonstrict([a, b, 1], [c, a, 1], [2, d, 0], [r, 2, 1])"),
    ("fzn_bin_packing", BINS, "bin_packing(3, x ++ [B], [2, 0, 2, 1])"),
    (
        "fzn_solver_bin_packing_capa",
        BINS,
        "bin_packing_capa(array1d(B..B + 1, [3, 4]), x, [2, 0, 3])",
    ),
    (
        "fzn_solver_bin_packing_load",
        BINS + "array[B..B + 1] of var 0..4: load;",
        "bin_packing_load(load, x, [2, 1, 3])",
    ),
    ("fzn_count_eq", SMALL, "count(x ++ [1], x[B], x[B + 1])"),
    *[
        (f"fzn_count_{kind}", SMALL, f"count_{kind}(x, 1, x[B])")
        for kind in ("neq", "lt", "leq", "gt", "geq")
    ],
    ("fzn_among", SMALL, "among(x[B], x ++ [2], {-1, 2})"),
    ("fzn_nvalue", SMALL, "nvalue(x[B] + 1, x ++ [0])"),
    ("fzn_global_cardinality", SMALL, "global_cardinality(x, [0, 1, 2], [x[B], 1, x[B + 1]])"),
    (
        "fzn_global_cardinality_closed",
        SMALL,
        "global_cardinality_closed(x, [2, 0, 1], [1, x[B], x[B + 1]])",
    ),
    (
        "fzn_global_cardinality_low_up",
        SMALL,
        "global_cardinality(x, [2, -1, 0], [0, 1, 0], [1, 2, 9])",
    ),
    (
        "fzn_global_cardinality_low_up_closed",
        SMALL,
        "global_cardinality_closed(x, [2, -1, 0], [0, 1, 0], [1, 2, 9])",
    ),
    ("fzn_lex_less_int", SMALL, "lex_less([x[B], x[B + 1], 1], x)"),
    ("fzn_lex_lesseq_int", SMALL, "lex_lesseq(x, [x[B + 3], 0, x[B + 1]])"),
    ("fzn_lex_less_bool", PAIRS, "lex_less(p, q)"),
    ("fzn_lex_lesseq_bool", PAIRS, "lex_lesseq(q, p)"),
    ("fzn_value_precede_int", SMALL, "value_precede(2, -1, x)"),
    ("fzn_value_precede_chain_int", SMALL, "value_precede_chain([2, -1, 0], x)"),
    ("fzn_seq_precede_chain_int", "array[X] of var -1..3: x;", "seq_precede_chain(x)"),
    ("fzn_increasing_int", SMALL, "increasing(x ++ [1])"),
    ("fzn_increasing_bool", PAIRS, "increasing(p)"),
    *[
        (f"fzn_solver_arg_{end}", variables + "var B - 1..B + 4: i;", f"i = arg_{end}({array})")
        for end in ("max", "min")
        for variables, array in ((SMALL, "x"), (PAIRS, "p"))
    ],
]


def model(variables, constraint, base):
    return f"int: B = {base}; {VARIABLES} {variables} constraint {constraint};"


@pytest.mark.parametrize(("native", "variables", "call"), CASES)
def test_global(minizinc, assert_matches_decomposition, native, variables, call):
    text = model(variables, call, 0)
    flat = minizinc(text, "-c", "--output-fzn-to-stdout", "--no-output-ozn").stdout
    assert f"constraint {native}(" in flat
    assert assert_matches_decomposition(text)
    assert assert_matches_decomposition(model(variables, call, -2), "--nogoods", "none")


@pytest.mark.parametrize(("name", "ends"), [(name, ends) for name, _, ends in GRAPH_GLOBALS])
def test_other_forms_of_a_graph(minizinc, assert_matches_decomposition, name, ends):
    """The standard library of MiniZinc 2.6 refuses some enums, so only their count is compared."""
    call = f"{name}({'4, 6,' if ends else ''} tails, heads, {ends} ns, es)"
    count = assert_matches_decomposition(model(COUNTED, call, 0))
    named = minizinc(model(NAMED, f"{name}({NAMED_ENDS}, {ends} ns, es)", 0), "-a")
    assert len(named.solutions) == count > 0


def test_the_cases_cover_the_library():
    library = "".join(path.read_text() for path in (ROOT / "mznlib").glob("fzn_*.mzn"))
    natives = re.findall(r"predicate (\w+)(?<!_implied)\([^)]*\);", library)
    on_sets = {f"fzn_solver_set_{name}" for names, _ in SET_CASES for name in names}
    # Those of on_restart steer the search, and have no decomposition to compare with.
    constraints = {name for name in natives if not name.startswith("fzn_solver_restart_")}
    assert constraints == {case[0] for case in CASES} | on_sets


@pytest.mark.parametrize("annotation", ["bounds", "domain"])
def test_consistency_annotations_are_honoured(minizinc, annotation):
    """Three variables share three values, so the fourth has none of them without any search."""
    values = "1..3" if annotation == "bounds" else "{1, 3, 5}"
    text = f"""
        include "all_different.mzn";
        array[1..3] of var {values}: x; var 1..6: y;
        constraint all_different([y] ++ x) :: {annotation};
        solve :: int_search([y], input_order, indomain_min) satisfy;
    """
    assert minizinc(text, "-s").statistics["failures"] == 0
    assert minizinc(text.replace(f":: {annotation}", ":: value_propagation"), "-s").statistics[
        "failures"
    ]


def test_native_predicates_take_flat_arrays():
    """Recent MiniZinc versions refuse the whole library otherwise."""
    library = "".join(path.read_text() for path in (ROOT / "mznlib").glob("*.mzn"))
    natives = re.findall(r"predicate \w+\([^)]*\);", library)
    assert natives
    assert not [native for native in natives if re.search(r"array\[int,", native)]
