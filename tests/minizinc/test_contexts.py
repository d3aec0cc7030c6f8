"""Each global means the same whether it is plain, negated, reified or implied.

The meaning is that of the plain call under the standard library. Where that library aborts or is
wrong, a case is a pair, whose second half says the same in other words.
"""

import pytest

from tests.support.solution_sets import OURS, STANDARD, assignments, names_in, solution_sets

#: How a call is used, and whether that is satisfied, given the call's truth and that of `holds`.
CONTEXTS = {
    "{}": lambda truth, holds: truth,
    "not ({})": lambda truth, holds: not truth,
    "holds <-> ({})": lambda truth, holds: truth == holds,
    "holds -> ({})": lambda truth, holds: truth or not holds,
    "({}) -> holds": lambda truth, holds: holds or not truth,
}
MOVES = "[| 2, 0 | 1, 2 |]"
DIAGRAM = "3, [1, 2, 2], 4, [1, 1, 2, 3], [{-1, 1}, {2}, 0..5, {-1}], [2, 3, 0, 0]"
FORKED = "3, [1, 2, 2], 4, [1, 1, 2, 3], [{0, 1}, {1, 2}, {0}, {1}], [2, 3, 0, 0]"
TASKS = ("disjunctive", "disjunctive_strict")

FAMILIES = {
    "all_different": [
        "all_different(at(-3, [x, 1, y]))",
        "all_different([x, y, x])",
        "all_different(none) /\\ all_different([x])",
        "all_different([p, x < y])",
        "all_different([s, <>, t, 1])",
        "alldifferent_except_0(at(0, [x, y, x, 1]))",
        "alldifferent_except([x, 2, y, 2], {2, -1})",
        "alldifferent_except([x, y], {})",
        ("alldifferent_except(none, {1}) /\\ alldifferent_except_0(none)", "true"),
        "symmetric_all_different(at(0, [x, y, z]))",
    ],
    "inverse": [
        "inverse(at(0, [x, y]), at(1, [z, w]))",
        "inverse(at(-1, [x, y, z]), at(-1, [x, y, z]))",
        "inverse(at(0, [x, 1]), at(1, [y, y - 1]))",
        "inverse([x, y], [z])",
        "inverse(none, none)",
        ("inverse([x], none)", "false"),
        "inverse([s, t], [t, s])",
    ],
    "circuit": [
        f"{name}({nodes})"
        for name in ("circuit", "subcircuit")
        for nodes in (
            *("at(-1, [w, x, y, z])", "at(0, [x, 2, y])", "at(0, [x, y, x])", "[x, y]"),
            *("[x]", "[2, 1]"),
        )
    ]
    + [("subcircuit(none)", "true")],
    "table": [
        "table([x, 1, x, y], [| 0, 1, 0, 2 | 1, 1, 2, 0 | 2, 1, 2, 9 | -1, 1, -1, 1 |])",
        "table(at(0, [x, y]), array2d(5..6, 0..1, [0, 1, 2, 2]))",
        "table([x, y, z, x, y, z], [| 0, 1, 2, 0, 1, 2 | 1, 1, 1, 1, 1, 0 |])",
        "table([x], [| 1 | 1 | 7 |])",
        "table([1, 2], [| 1, 2 |])",
        ("table([x, y], array2d(1..0, 1..2, nothing))", "false"),
        "table([p, true, p, q], [| true, true, true, false | false, true, true, true |])",
        "table(at(0, [p, q]), array2d(5..6, 0..1, [true, false, false, true]))",
    ],
    "regular": [
        f"regular(at(-2, [x, y, z]), 2, 2, {MOVES}, 1, {{2}})",
        f"regular([x, 2, x], 2, 2, {MOVES}, 2, 1..2)",
        f"regular([x, 3], 2, 2, {MOVES}, 2, 1..2)",
        f"regular([x, y], 2, 2, {MOVES}, 1, {{}})",
        f"regular([x, y, x], 2, -1..0, array2d(1..2, -1..0, {MOVES}), 1, {{2}})",
        f"regular([x, y], 2, 1..2, {MOVES}, 1, {{2}})",
        (f"regular(none, 2, 2, {MOVES}, 1, {{1}})", "true"),
        (f"regular(none, 2, 0..1, array2d(1..2, 0..1, {MOVES}), 1, {{2}})", "false"),
    ],
    "mdd": [
        f"mdd([x, y], {DIAGRAM})",
        f"mdd([x, x], {DIAGRAM})",
        f"mdd([2, y], {DIAGRAM})",
        (f"mdd_nondet([x, y], {FORKED})", "(x in 0..1 /\\ y = 0) \\/ (x in 1..2 /\\ y = 1)"),
    ],
    "cumulative": [
        "cumulative(at(0, [x, y, 1]), at(0, [d, 2, 1]), at(0, [1, e, 1]), 2)",
        "cumulative([x, x, y], [2, d, 0], [1, 1, 9], z)",
        "cumulative([x, y], [d, d], [e, 0], z)",
        "cumulative([0, 1, 1], [2, 2, 1], [1, 1, 1], z + 1)",
        "cumulative([2000 * x, 2000 * y], [d, 2], [1, e], z)",
        "cumulative(none, none, none, x)",
    ],
    "optional cumulative": [
        "cumulative(at(0, [s, t, 1]), at(0, [d, 2, 1]), at(0, [1, 2, 1]), 2)",
        "cumulative([s, s, t], [1, d, 2], [1, 1, 1], z)",
        (
            "cumulative([s, <>, t], [2, 2, d], [1, 9, 1], z)",
            "cumulative([s, t], [2, d], [1, 1], z)",
        ),
        "cumulative([3000 * s, 3000 * t], [d, 2], [1, 1], z)",
        ("cumulative(no_options, none, none, x)", "true"),
    ],
    "disjunctive": [
        case
        for name in TASKS
        for case in (
            f"{name}(at(0, [x, y, 1]), at(0, [d, 2, 0]))",
            f"{name}([x, x, y], [z, d, 1])",
            f"{name}([x], [z])",
        )
    ],
    "optional disjunctive": [
        case
        for name in TASKS
        for case in (
            f"{name}(at(0, [s, t, 1]), at(0, [d, 2, 0]))",
            f"{name}([s, s, t], [z, d, 1])",
            (f"{name}([s, <>, t], [2, z, d])", f"{name}([s, t], [2, d]) /\\ z >= 0"),
            (f"{name}([s, <>, t], [2, 1, 1])", f"{name}([s, t], [2, 1])"),
        )
    ],
    "diffn": [
        case
        for name in ("diffn", "diffn_nonstrict")
        for case in (
            f"{name}(at(0, [x, 1]), at(0, [0, y]), at(0, [2, d]), at(0, [e, 2]))",
            f"{name}([x, x, 1], [y, 0, 1], [z, 2, 0], [1, z, 1])",
            f"{name}(none, none, none, none)",
        )
    ],
    "bin_packing": [
        "bin_packing(3, at(0, [x, y, x, 1]), at(0, [1, 2, 1, 0]))",
        "bin_packing(0, [x, y], [0, 0])",
        "bin_packing_capa(at(-1, [2, 0, 3]), at(0, [x, y, x, 1]), at(0, [1, 2, 1, 0]))",
        "bin_packing_load(at(0, [z, w]), at(3, [x, y, 1]), at(3, [1, 2, 0]))",
        "bin_packing_load(at(0, [x, x]), [x, y], [1, 1])",
        ("bin_packing_load(none, [x], [0])", "false"),
    ],
    "count": [
        f"count_{relation}({arguments})"
        for relation in ("eq", "neq", "lt", "leq", "gt", "geq")
        for arguments in ("at(-1, [x, 1, x, y]), y, z", "[x, y, x], 1, 2", "none, x, y")
    ],
    "among": [
        "among(x, at(0, [x, y, 2, y]), {-1, 2})",
        "among(z, [x, y], {})",
        "among(x, none, 1..2)",
        "nvalue(x, at(0, [x, y, 2, y]))",
        "nvalue(2, [x, y, z])",
        ("nvalue(x, none)", "x = 0"),
        "at_least(2, [x, y, x], 1) \\/ at_most(0, [x, y], 2) \\/ exactly(1, [x, 0], 0)",
    ],
    "global_cardinality": [
        case
        for name in ("global_cardinality", "global_cardinality_closed")
        for case in (
            f"{name}(at(0, [x, y, 1, x]), at(3, [1, 0]), at(3, [z, y]))",
            f"{name}([x, y], [1, 1, 0], [z, w, 1])",
            f"{name}(at(0, [x, y, 1, x]), at(3, [1, 0]), at(3, [1, -1]), at(3, [3, 2]))",
            f"{name}([x, y], [1, 1, 0], [0, 1, 0], [1, 2, 1])",
            f"{name}([x, y], [1, 0], [1, 2], [2, 1])",
            (f"{name}(none, [1], [x])", "x = 0"),
            (f"{name}(none, [1], [0], [1])", "true"),
            (f"{name}([x], nothing, none)", str("closed" not in name).lower()),
        )
    ],
    "lex": [
        case
        for name, if_equal in (("lex_less", "false"), ("lex_lesseq", "true"))
        for case in (
            f"{name}(at(0, [x, 1, y]), at(5, [y, z, x]))",
            f"{name}([x, y], [x, z, 0])",
            f"{name}([x, y, 0], [z, y])",
            f"{name}(at(0, [p, true, q]), at(5, [q, r, p]))",
            f"{name}([p, q], [r])",
            (f"{name}(none, [x]) /\\ {name}(no_bools, [p])", "true"),
            (f"{name}([x], none) \\/ {name}([p], no_bools)", "false"),
            (f"{name}(none, none)", if_equal),
        )
    ],
    "precedence": [
        "value_precede(2, -1, at(0, [x, y, x, z]))",
        "value_precede(1, 0, [x, 0, y])",
        "value_precede(1, 1, [x, y])",
        ("value_precede(1, 2, none)", "true"),
        "value_precede_chain(at(0, [2, -1, 0]), at(3, [x, y, x, z]))",
        "value_precede_chain([1, 2], [x, 2, y])",
        ("value_precede_chain([1, 7, 2], [x, y])", "x != 2 /\\ y != 2"),
        ("value_precede_chain(nothing, [x]) /\\ value_precede_chain([1, 2], none)", "true"),
        "seq_precede_chain(at(0, [x, y, x, z + 1]))",
        "seq_precede_chain([x, 2, y])",
        ("seq_precede_chain([-d - 1, x])", "x <= 1"),
        ("seq_precede_chain(none)", "true"),
    ],
    "increasing": [
        "increasing(at(-1, [x, 1, y, y]))",
        "decreasing(at(-1, [x, y, x]))",
        "increasing(at(0, [p, q, true, r]))",
        "strictly_increasing([x, y, 2])",
        ("increasing(none) /\\ increasing([x])", "true"),
        ("increasing(no_bools)", "true"),
    ],
    "extremes": [
        case
        for end in ("max", "min")
        for case in (
            f"{end}imum(z, at(0, [x, 1, y, x]))",
            f"{end}imum(x, [x, y, z])",
            f"{end}imum_arg(at(-1, [x, 1, y, x]), z)",
            f"{end}imum_arg([x, y], x)",
            f"{end}imum_arg(at(0, [p, q, p]), z)",
            f"z = arg_{end}(at(0, [x, y, 0]))",
            (f"{end}imum_arg(none, z)", "false"),
        )
    ],
    "element": [
        "at(0, [x, 1, y])[x] = z",
        "at(0, [p, true])[x]",
        "array2d(0..1, -1..0, [x, 1, z, 0])[x, y] = z",
        "array2d(1..2, 0..1, [p, q, true, p])[x, y]",
        "element(x, at(0, [y, 2]), z)",
        "member([x, 1, y], z)",
        "pow(x, 2) = y",
    ],
    "sliding_sum": [
        "sliding_sum(1, 2, 2, at(-1, [x, y, 1, x]))",
        "sliding_sum(0, 1, 1, [x, y])",
        "sliding_sum(1, 1, 3, [x, y])",
        "sliding_sum(1, 1, 0, [x, y])",
    ],
    "span": [
        case
        for name in ("span", "alternative")
        for case in (
            f"{name}(s, d, [t, if p then 1 else <> endif], [1, 2])",
            f"{name}(s, d, [t, 1], [2, e])",
            f"{name}(s, d, [1, t], [2, e])",
            f"{name}(s, x, at(0, [t, t]), at(0, [1, e]))",
            f"{name}(1, d, [s, t], [2, e])",
            f"{name}(s, d, [t], [x])",
            (f"{name}(s, d, [t, <>], [e, 1])", f"{name}(s, d, [t], [e])"),
            (f"{name}(<>, d, [s, t], [1, 1])", "d = 0 /\\ absent(s) /\\ absent(t)"),
        )
    ],
    "built on ours": [
        "sort([x, y, 1], [z, w, w])",
        "arg_sort([x, y], [z, w])",
        "lex2([| x, y | z, w |])",
        "lex_chain_less([| x, y | z, x |])",
        "all_equal([x, y, 1])",
        "distribute([z, w], [1, x], [x, y])",
        "write([x, y], z, 1, [w, 1])",
    ],
    "others": [
        "inverse_in_range(at(0, [x, y]), [z, w])",
        "knapsack([1, 2], [2, 1], [x, y], z, w)",
        "network_flow([| 1, 2 | 2, 1 |], [1, -1], [x, y])",
        "network_flow_cost([| 1, 2 | 2, 1 |], [1, -1], [1, 2], [x, y], z)",
        "sum_pred(x, [{1}, {1, 2}], [1, 1], y)",
        "writes([x, 1], [y, z], [0, 2], [w, 2])",
        "writes_seq([x, 1], [y, z], [0, 2], [w, 2])",
        "strict_lex2([| x, y | z, w |])",
        "lex_greater([x, y], [z, w])",
        "strictly_decreasing([x, y, z])",
        "diffn_k([| x, y | 0, 1 |], [| d, 1 | 2, e |])",
        "diffn_nonstrict_k([| x, y | 0, 1 |], [| d, 1 | 2, e |])",
        "geost(1, [| 2 | 1 |], [| 0 | 0 |], [{1}, {2}], [| x | y |], [p + 1, 1])",
        "geost_bb(1, [| 2 | 1 |], [| 0 | 0 |], [{1}, {2}], [| x | y |], [p + 1, 1], [z], [2])",
        "range([x, y], 1..2, {0, 1})",
        "roots([x, y], {1}, {0, 1})",
        "int_set_channel([x, y], [{1}, {2}])",
        "link_set_to_booleans({1}, [p, q])",
        "inverse_set([if p then {1} else {} endif], [if q then {1} else {} endif])",
        "partition_set([if p then {1} else {2} endif, if q then {2} else {} endif], 1..2)",
        "at_most1([if p then {1} else 1..2 endif, if q then 1..2 else {} endif])",
        "all_disjoint([if p then {1} else {2} endif, if q then {2} else {} endif])",
        "sum_set([1, 2], [1, 1], if p then {1} else 1..2 endif, x)",
        "subgraph([1], [2], [p, q], [r])",
        "arg_max([s, t]) = x",
    ],
    # MiniZinc 2.6 refuses these before it comes to any solver's library.
    "newest": [
        ("circuit(none)", "true"),
        ("cumulative([<>, <>] ++ no_options, [1, d], [1, 1], z)", "z >= 0"),
        ("disjunctive_strict([<>, <>] ++ no_options, [1, d])", "true"),
        ("disjunctive_strict(none, none)", "true"),
        ("disjunctive_strict(no_options, none)", "true"),
        ("bin_packing(1, none, nothing)", "true"),
        ("bin_packing_capa([1], none, nothing)", "true"),
        ("bin_packing_load([x], none, nothing)", "x = 0"),
        "increasing([s, <>, t])",
        "strictly_increasing([s, <>, t, x])",
        "circuit([s, t, <>])",
        "cumulatives([x, y], [d, 2], [1, 1], [p + 1, 1], [1, z], true)",
        "bin_packing(2, [s, <>, t], [2, 1, 1])",
        "global_cardinality([s, <>, t], [0, 1], [x, y])",
        "value_precede(1, 0, [s, <>, t])",
        "sliding_among(1, 1, 2, [x, y, z], {0, 2})",
    ],
}


@pytest.mark.parametrize("family", FAMILIES)
def test_every_context(minizinc, minizinc_version, family):
    if family == "newest" and minizinc_version < (2, 10):
        pytest.skip("needs MiniZinc 2.10")
    cases = [(case, case) if isinstance(case, str) else case for case in FAMILIES[family]]
    meanings = [(names_in(call), meaning) for call, meaning in cases]
    satisfiable, unsatisfiable, faults = [], [], []
    for (call, _), rows in zip(cases, solution_sets(minizinc, meanings, **STANDARD), strict=True):
        assert isinstance(rows, set), f"{call}: {rows}"
        names = names_in(call)
        for context, is_satisfied in CONTEXTS.items():
            expected = {
                (*row, holds)
                for row in assignments(names)
                for holds in (0, 1)
                if is_satisfied((*row, 0) in rows, holds)
            }
            uses = satisfiable if expected else unsatisfiable
            uses.append(((names, context.format(call)), expected))
    # One constraint without solutions would leave none to the others in its model.
    for batch in (satisfiable, *([use] for use in unsatisfiable)):
        found = solution_sets(minizinc, [constraint for constraint, _ in batch], **OURS)
        for ((names, text), expected), rows in zip(batch, found, strict=True):
            if isinstance(rows, str):
                faults.append(f"{text}: {rows}")
            elif rows != expected:
                extra, lost = sorted(rows - expected)[:2], sorted(expected - rows)[:2]
                faults.append(f"{text}: over {names} and holds, allows {extra} and loses {lost}")
    assert not faults, "\n".join(faults)
