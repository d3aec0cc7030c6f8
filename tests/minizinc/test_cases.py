"""Small models that once got a wrong answer or none. The first line of each gives the right one.

`% expect:` is followed by `count N`, `optimum V`, `sat` or `unsat`, and by `| newest` if the model
needs MiniZinc 2.10.
"""

import re

import pytest

from tests.support.commands import COMPLETE, ROOT, UNSATISFIABLE

CASES = sorted((ROOT / "tests" / "minizinc" / "cases").glob("*/*.mzn"))
EXPECTATION = re.compile(r"% expect: (sat|unsat|count|optimum)(?: (-?[\d.]+))?( \| newest)?")
#: Ends a stall, long after a sound solve would have finished on a busy machine.
LIMIT = ("--time-limit", "20000")


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.parent.name}/{case.stem}")
def test_case(minizinc, minizinc_version, case):
    expectation = EXPECTATION.fullmatch(case.read_text("utf-8").splitlines()[0].strip())
    assert expectation, f"{case.name} does not start with what to expect"
    kind, number, needs_newest = expectation.groups()
    if needs_newest and minizinc_version < (2, 10):
        pytest.skip("needs MiniZinc 2.10")
    if kind == "count":
        run = minizinc(case, *LIMIT, "-a")
        assert (len(run.solutions), run.status) == (int(number), COMPLETE)
    elif kind == "optimum":
        run = minizinc(case, *LIMIT, "--output-mode", "dzn", "--output-objective")
        # An optimum that has been rounded is given to nine places.
        best = pytest.approx(float(number), abs=1e-9) if "." in number else int(number)
        assert (run.values("_objective"), run.status) == ([best], COMPLETE)
    elif kind == "sat":
        assert len(minizinc(case, *LIMIT).solutions) == 1
    else:
        assert minizinc(case, *LIMIT).status == UNSATISFIABLE
