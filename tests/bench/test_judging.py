import pytest

from fzn_solver.bench.analysis.judging import judge
from fzn_solver.bench.records import Check, Verdict
from tests.bench.support import instance, run


def judged(claims, known=None, best=None):
    """Each claim is a status, an objective, and what its check said, if it had one."""
    runs = [run(f"s{n}", status, objective) for n, (status, objective, _) in enumerate(claims)]
    checks = {
        each.key: Check(each.key, Verdict(check))
        for each, (_, _, check) in zip(runs, claims, strict=True)
        if check
    }
    return list(judge({"i": instance(known=known, best=best)}, runs, checks).values())


def verdicts(*arguments):
    return [f"{row.solution_check or '-'} {row.proof_check or '-'}" for row in judged(*arguments)]


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        ([("optimal", 5, "passed")], ["passed unchecked"]),
        ([("optimal", 5, "passed")] * 2, ["passed passed"] * 2),
        ([("optimal", 5, "passed"), ("sat", 4, "passed")], ["passed wrong", "passed -"]),
        ([("unsat", None, ""), ("sat", 4, "passed")], ["- wrong", "passed -"]),
        ([("unsat", None, ""), ("sat", 4, "wrong")], ["- unchecked", "wrong -"]),
        ([("unsat", None, ""), ("sat", 4, "")], ["- disputed", "disputed -"]),
        ([("optimal", 5, "passed"), ("optimal", 5, "wrong")], ["passed unchecked", "wrong wrong"]),
        # A proof that is already refuted casts no doubt on anything.
        (
            [("unsat", None, ""), ("sat", 4, ""), ("sat", 9, "passed")],
            ["- wrong", "unchecked -", "passed -"],
        ),
    ],
)
def test_claims_against_each_other(claims, expected):
    assert verdicts(claims) == expected


@pytest.mark.parametrize(
    ("claim", "known", "best", "expected"),
    [
        (("optimal", 5, "passed"), "optimal", 5, "passed passed"),
        (("optimal", 6, "passed"), "optimal", 5, "passed wrong"),
        (("optimal", 6, "passed"), "sat", 5, "passed wrong"),
        (("optimal", 4, "passed"), "sat", 5, "passed unchecked"),
        (("sat", 4, ""), "optimal", 5, "wrong -"),
        (("sat", 4, ""), "unsat", None, "wrong -"),
        (("unsat", None, ""), "sat", None, "- wrong"),
        (("unsat", None, ""), "unsat", None, "- passed"),
    ],
)
def test_claims_against_known_answers(claim, known, best, expected):
    assert verdicts([claim], known, best) == [expected]


def test_a_checked_solution_outranks_the_list():
    better, agreeing = judged([("sat", 4, "passed"), ("optimal", 5, "passed")], "optimal", 5)
    assert better.refutes_list
    assert not better.faulty
    assert agreeing.faulty
