"""The forms that users write. `test_random_models.py` holds the answers to brute force."""

import re
from pathlib import Path

import pytest

from fzn_solver import InputError, explain
from fzn_solver.explaining import guarded_globals
from fzn_solver.explaining.explainer import Explainer
from fzn_solver.explaining.shrinking import Shrinking
from tests.test_doc_examples import blocks

pytestmark = pytest.mark.usefixtures("minizinc_environment")


def worded(constraints):
    return [" ".join(filter(None, [c.name, c.text, *c.indices.values()])) for c in constraints]


def test_a_roster_that_is_short_of_nurses():
    explanation = explain(Path(__file__).with_name("short_staffed.mzn"))
    names = [member.name for member in explanation.conflict]
    # 41 pairs of nurses make 82 shifts, where 80 can be worked.
    assert names == ["cover"] * 41 + ["days off"] * 8
    assert (explanation.is_minimal, explanation.is_smallest) == (True, True)
    assert [member.name for member in explanation.drop] == ["days off"]


CASES = {
    "a constant that is false": ("int: n = 3; constraint n > 5;", ["n > 5"]),
    "names on expressions": (
        """array[1..3] of var 1..9: x;
        constraint forall(i in 1..3)((x[i] > 3) :: "big \\"\\(i)\\";");
        constraint x[1] > 1 /\\ (x[2] < 2) :: "small";""",
        ['big "2"; x[i] > 3 2', "small x[2] < 2"],
    ),
    "enums, and a comprehension": (
        """enum Day = {Mon, 'Tue day'}; array[Day, Day] of var 0..1: x;
        constraint forall([x[d, e] = 0 | d, e in Day where d != e]);
        constraint x['Tue day', Mon] = 1;""",
        ["x[d, e] = 0 Tue day Mon", "x['Tue day', Mon] = 1"],
    ),
    "a loop over variables": (
        "array[1..3] of var 1..9: x; constraint forall(v in x)(v > 3); constraint x[2] < 2;",
        ["v > 3 #2", "x[2] < 2"],
    ),
    "conditions on variables": (
        """var 1..3: y; array[1..3] of var 0..1: x;
        constraint forall(i in 1..3 where i <= y)(x[i] = 1);
        constraint if y > 1 then x[1] = 1 /\\ x[2] = 0 else x[1] = 0 endif;""",
        ["x[i] = 1 1", "x[i] = 1 2", "x[2] = 0", "x[1] = 0"],
    ),
    "comments, and other spellings": (
        """var 1..9: x; /* constraint false; */ % constraint false;
        constraint \N{FOR ALL}(i \N{ELEMENT OF} 1..2)(x > % why
          i) \N{LOGICAL AND} x < 3""",
        ["x > i 2", "x < 3"],
    ),
    "a let that reaches to the end": (
        "var 1..9: x; constraint x > 4 /\\ let { int: k = 2 } in x < k \\/ x = 3;",
        ["x > 4", "let { int: k = 2 } in x < k \\/ x = 3"],
    ),
    "a predicate that calls itself": (
        """var 1..3: x;
        predicate above(int: k) = if k = 0 then true else x != k /\\ above(k - 1) endif;
        constraint :: "high" above(3);""",
        ["high x != k"] * 3,
    ),
    "the domain of a defined array": (
        """enum E = {A, B}; array[E, 1..2] of var 0..9: x; array[E, 1..2] of var 0..5: y;
        y = array2d(E, 1..2, [v + 1 | v in x]); constraint x[B, 1] = 5;""",
        ["y[i, j] in 0..5 B 1", "x[B, 1] = 5"],
    ),
    "symmetry breaking": (
        """var 1..3: x; var 1..3: y;
        constraint symmetry_breaking_constraint(x < y /\\ x < 3); constraint y = 1;""",
        ["x < y", "y = 1"],
    ),
    "pigeons, which need the propagator": (
        """include "all_different.mzn"; array[1..30] of var 1..29: x; var bool: b;
        constraint b -> all_different(x); constraint b;""",
        ["b -> all_different(x)", "b"],
    ),
    "a global that MiniZinc will not reify": (
        """include "regular_nfa.mzn"; array[1..2] of var 1..2: x;
        constraint regular_nfa(x, 1, 2, [|{1}, {}|], 1, {1}); constraint x[2] = 2;""",
        ["regular_nfa(x, 1, 2, [|{1}, {}|], 1, {1})", "x[2] = 2"],
    ),
    "optional variables": (
        """include "all_different.mzn"; array[1..3] of var opt 1..2: x;
        constraint all_different(x); constraint forall(i in 1..3)(occurs(x[i]));""",
        ["all_different(x)", "occurs(x[i]) 1", "occurs(x[i]) 2", "occurs(x[i]) 3"],
    ),
    "decimals": (
        """var 0..5: a; var 0..5: b; var 0.0..4.0: c = 1.5 * a + 0.5 * b;
        constraint 0.1 * a >= 0.2; constraint b >= 3; solve minimize c;""",
        ["c in 0.0..4.0", "0.1 * a >= 0.2", "b >= 3"],
    ),
    "floats that constraints define": (
        """array[1..2] of var 0..5: a; array[1..2] of var float: c; var float: top;
        constraint forall(i in 1..2)(c[i] = 1.5 * a[i] /\\ a[i] >= i);
        constraint max(c) = top; constraint top <= 2.0;""",
        ["a[i] >= i 2", "top <= 2.0"],
    ),
    "a float that is defined by cases": (
        """var bool: b; var 0..3: k; var 0.0..3.0: y;
        constraint (b -> y = 1.5) /\\ (not b -> y = 2.5); constraint y + k <= 4.0;
        constraint k > 1; constraint not b;""",
        ["k > 1", "not b"],
    ),
    "a partition": (
        """include "partition_set.mzn"; array[1..2] of var set of 1..3: s;
        constraint partition_set(s, 1..3); constraint forall(i in 1..2)(card(s[i]) = 2);""",
        ["partition_set(s, 1..3)", "card(s[i]) = 2 1", "card(s[i]) = 2 2"],
    ),
    "sets": (
        """var set of 1..4: a; var set of 1..4: b; constraint 1 in a;
        constraint card(a) = 3; constraint card(b) = 2; constraint a intersect b = {};""",
        ["card(a) = 3", "card(b) = 2", "a intersect b = {}"],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_conflict_is_named(case):
    model, conflict = CASES[case]
    explanation = explain(text=model)
    assert worded(explanation.conflict) == conflict
    assert (explanation.is_minimal, explanation.is_smallest, len(explanation.drop)) == (1, 1, 1)


def test_the_declarations_behind_a_conflict_are_given():
    explanation = explain(
        text="""var 1..5: x; var 1..5: other; function var int: twice() = 2 * x;
        constraint other > 1; constraint let { var 11..12: t } in twice() >= t /\\ t > 0;"""
    )
    assert worded(explanation.conflict) == ["twice() >= t"]
    assert worded(explanation.given) == ["var 1..5: x", "var 11..12: t"]


def test_declarations_that_conflict_by_themselves():
    explanation = explain(text="int: n = 0;\nvar 1..n: x; constraint x > 0;")
    assert (explanation.has_solution, explanation.conflict, explanation.drop) == (False, (), None)
    assert "text.mzn:2:  var 1..n: x" in str(explanation)
    assert "text.mzn:2" in explanation.warnings[0]


def test_a_constraint_that_cannot_be_conditional_is_given():
    explanation = explain(
        text="""var 1..5: x; predicate p(var int: y) = y > 3;
        predicate p_reif(var int: y, var bool: b) = abort("not here");
        constraint p(x); constraint x < 3;"""
    )
    assert worded(explanation.conflict) == worded(explanation.drop) == ["x < 3"]
    assert worded(explanation.given) == ["var 1..5: x", "p(x)"]


def test_bounds_that_minizinc_needs_are_given():
    explanation = explain(
        text="""var int: x; var 0..2: y; constraint x >= 0 /\\ x <= 2;
        constraint forall(v in lb(x)..ub(x))(y != v);"""
    )
    assert worded(explanation.conflict) == ["y != v 0", "y != v 1", "y != v 2"]
    assert worded(explanation.given)[2:] == ["x >= 0", "x <= 2"]


def test_a_model_that_relies_on_narrowed_bounds_is_refused():
    with pytest.raises(InputError, match="lb, ub, dom"):
        explain(text="var 1..9: x; var 1..3: y; constraint x > 5; constraint y >= lb(x);")


def test_an_error_behind_an_inconsistency_is_reported():
    with pytest.raises(InputError, match=r"too few(?s:.*)text.mzn:3"):
        explain(text='var 1..2: x;\nconstraint x > 5;\nconstraint assert(1 > 2, "too few");')


def test_rounding_is_mentioned():
    explanation = explain(text="var 0..5: a; constraint sqrt(2) * a >= 3.0; constraint a < 3;")
    assert worded(explanation.conflict) == ["sqrt(2) * a >= 3.0", "a < 3"]
    assert "floats are rounded" in explanation.warnings[0]


def test_values_that_may_overflow_once_their_bounds_are_dropped():
    explanation = explain(
        text="""var 0..100: x; var 0..9: y; constraint x < 10;
        constraint pow(3, x) > y; constraint forall(i in 1..3)(y = i);"""
    )
    assert (len(explanation.conflict), len(explanation.drop)) == (2, 2)
    # Recent versions of MiniZinc refuse the overflow, and so the bound keeps no switch.
    assert "64-bit" in "".join(explanation.warnings) or "x < 10" in worded(explanation.given)


def test_a_witness_may_lie_outside_the_domains(monkeypatch):
    answers = iter([lambda *_: None])
    settle = guarded_globals.settle
    monkeypatch.setattr(guarded_globals, "settle", lambda *given: next(answers, settle)(*given))
    explanation = explain(
        text='include "all_different.mzn"; array[1..4] of var 1..3: x; constraint all_different(x);'
    )
    assert worded(explanation.conflict) == worded(explanation.drop) == ["all_different(x)"]


@pytest.mark.parametrize("glance", [0.1, 0])
def test_a_model_with_a_solution(glance, monkeypatch):
    monkeypatch.setattr("fzn_solver.explaining.explainer.GLANCE", glance)
    explanation = explain(text="var 1..9: x; var 1..9: y; constraint x + y = 7; solve minimize x;")
    assert (explanation.has_solution, explanation.conflict, explanation.drop) == (True, None, None)


def test_a_stop_while_shrinking_keeps_the_conflict(monkeypatch):
    def steps(shrinking):
        shrinking.oracle.context.stop.request()
        yield shrinking.oracle.ask(shrinking.conflict)

    monkeypatch.setattr(Shrinking, "steps", steps)
    explanation = explain(text="var 1..9: x; constraint x < 3; constraint x > 3;")
    assert (len(explanation.conflict), explanation.is_minimal, explanation.drop) == (2, False, None)
    assert "not proved minimal" in str(explanation)


def test_a_stop_while_dropping_keeps_the_set(monkeypatch):
    note = Explainer._note

    def note_and_stop(explainer, **fields):
        note(explainer, **fields)
        if "drop" in fields:
            explainer.stop.request()

    monkeypatch.setattr(Explainer, "_note", note_and_stop)
    explanation = explain(text="var 1..9: x; constraint forall(i in 1..9)(x = i);")
    assert (explanation.is_minimal, explanation.is_smallest) == (True, False)
    assert len(explanation.drop) >= 8
    assert "not proved smallest" in str(explanation)


def test_data_from_python():
    told = []
    explanation = explain(
        text="set of int: S; array[1..2] of int: a; var S: x; constraint forall(v in a)(x != v);",
        data={"S": range(4, 6), "a": [4, 5]},
        progress=told.append,
    )
    assert worded(explanation.conflict) == ["x != v 4", "x != v 5"]
    assert told


def test_the_examples_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (model,), (code,) = blocks("docs/explain.md", "minizinc"), blocks("docs/explain.md", "python")
    exec(code)
    Path("roster.mzn").write_text(model)
    (shown,) = re.findall(r"\$ .*\n((?s:.*))", "".join(blocks("docs/explain.md", "console")))
    assert str(explain("roster.mzn")) == shown
