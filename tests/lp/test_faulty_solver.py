"""Whatever HiGHS returns, or if it is missing, the answers stay right."""

import math
import random
import sys
from types import SimpleNamespace

import highspy
import numpy as np
import pytest

from tests.lp import support
from tests.lp.support import LP_FIRST, only_lp
from tests.support.seeds import seeds
from tests.support.solving import solve, solve_debugged

FAULTS = {
    "noise": lambda rng, x: x + rng.gauss(0, 0.3),
    "nonsense": lambda rng, x: rng.choice([-1, 1]) * 10 ** rng.uniform(-3, 6),
    "extremes": lambda rng, x: rng.choice([x, x, -x, 1e308, -1e30, 2.0**63, 5e-324]),
    "nan": lambda rng, x: rng.choice([x] * 20 + [math.nan, math.inf, -math.inf]),
    "error": lambda rng, x: x if rng.random() < 0.998 else 1 / 0,
    "wrong type": lambda rng, x: x if rng.random() < 0.998 else None,
}
STATUSES = ["kOptimal", "kInfeasible", "kObjectiveBound", "kIterationLimit", "kUnbounded"]


def faulty_highspy(fault, rng, calls):
    def spoil(numbers):
        return [fault(rng, number) for number in numbers]

    class Highs(highspy.Highs):
        def getSolution(self):
            calls.append(1)
            real = super().getSolution()
            values = spoil(real.col_value) if rng.random() < 0.5 else real.col_value
            return SimpleNamespace(col_value=values, row_dual=spoil(real.row_dual))

        def getModelStatus(self):
            lie = SimpleNamespace(name=rng.choice(STATUSES))
            return lie if rng.random() < 0.1 else super().getModelStatus()

        def getDualRay(self):
            return None, True, np.array(spoil(super().getSolution().row_dual))

    return SimpleNamespace(Highs=Highs)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_solver_that_lies(fault, monkeypatch, tmp_path):
    calls = []
    for seed in seeds(2):
        module = faulty_highspy(FAULTS[fault], random.Random(seed), calls)
        monkeypatch.setitem(sys.modules, "highspy", module)
        for make, size in ((support.tour, 6), (support.integer_program, 10)):
            text = make(size, seed).flatzinc()
            plain = solve(text)
            with only_lp(uses_highs=True):
                result = solve_debugged(text, plain.rows[-1], tmp_path, **LP_FIRST)
            assert (result.objectives[-1], result.is_exhausted) == (plain.objectives[-1], True)
    assert len(calls) >= 4


def test_the_solve_goes_on_without_highspy(monkeypatch):
    text = support.knapsack(15, 1).flatzinc()
    optimum = solve(text, free_without="lp").objectives[-1]
    monkeypatch.setitem(sys.modules, "highspy", None)
    with only_lp(uses_highs=True):
        result = solve(text, **LP_FIRST)
    assert (result.objectives[-1], result.is_exhausted, result.warnings) == (optimum, True, [])


@pytest.mark.parametrize("network", [support.assignment(25, 2), support.roster(8, 14, 4)])
def test_highs_gives_bounds_and_rays(network):
    with only_lp(uses_highs=True):
        assert solve(network.flatzinc(), work_limit=0.3, **LP_FIRST).is_exhausted
