"""Which proposals to half-reify are taken."""

import pytest

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.reader import read_model
from fzn_solver.model.polarity import with_proposals_settled
from tests.support.solving import solve


def flatzinc(*constraints):
    return f"""
        var 0..2: x :: output_var; var 0..2: y :: output_var; var bool: shown :: output_var;
        var bool: b; var bool: c; var bool: r; var bool: never = false; var 0..1: i;
        {" ".join(f"constraint {constraint};" for constraint in constraints)}
        solve satisfy;
    """


def proposal(control):
    return f"fzn_solver_int_lin_le_implied([1, -1], [x, y], -1, {control})"


@pytest.mark.parametrize(
    ("control", "others", "suffix"),
    [
        ("b", ["bool_clause([b, c], [shown])"], "imp"),
        ("b", ["array_bool_and([b, c], r)", "bool_clause([r], [shown])"], "imp"),
        ("b", ["bool_clause_reif([b], [c], r)", "array_bool_or([r, shown], true)"], "imp"),
        ("true", [], "imp"),
        ("false", [], "reif"),
        ("never", [], "reif"),
        ("shown", [], "reif"),
        ("b", ["bool_clause([c], [b])"], "reif"),
        ("b", ["bool_clause_reif([c], [b], r)"], "reif"),
        ("b", ["bool2int(b, i)"], "reif"),
        ("b", ["array_bool_xor([b, c])"], "reif"),
        ("b", ["array_bool_and([b, c], false)"], "reif"),
        ("b", ["array_bool_and([b], c)", "array_bool_or([c], r)", "bool_not(r, shown)"], "reif"),
        ("b", ["array_bool_and([b], r)", "array_bool_or([c], r)"], "reif"),
        ("b", ["array_bool_and([c], b)"], "reif"),
    ],
)
def test_proposal(control, others, suffix):
    text = flatzinc(proposal(control), *others)
    settled = with_proposals_settled(read_model(text.encode()), lambda: None)
    assert settled.constraints[0].name == f"int_lin_le_{suffix}"
    whole = text.replace("fzn_solver_int_lin_le_implied", "int_lin_le_reif")
    assert sorted(solve(text, check=True).rows) == sorted(solve(whole).rows)


@pytest.mark.parametrize("arguments", ["b", "[1], [x], 0, 7", "[1], [x], 0, [b]"])
def test_a_malformed_proposal_is_an_input_error(arguments):
    with pytest.raises(InputError, match="argument"):
        solve(flatzinc(f"fzn_solver_int_lin_le_implied({arguments})"))
