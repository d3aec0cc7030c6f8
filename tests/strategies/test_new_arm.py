"""The arm of docs/architecture.md, added as that page says."""

import re
import sys
from types import ModuleType

from fzn_solver.options import arms
from tests.support.commands import ROOT
from tests.support.limits import AT_ONCE
from tests.support.puzzles import golomb
from tests.support.solving import solve


def test_the_manuals_arm_gets_work(monkeypatch):
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    source, line = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    module = ModuleType("fzn_solver.strategies.arms.tenth")
    exec(source, vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(arms.ARMS, "tenth", None)
    exec(line, vars(arms))

    result = solve(golomb(7).flatzinc(), limits=AT_ONCE)
    assert (result.objectives[-1], result.is_exhausted) == (25, True)
    assert result.statistics["arm_tenth_runs"] > 0
    without = solve(golomb(7).flatzinc(), limits=AT_ONCE, free_without="tenth")
    assert "arm_tenth_runs" not in without.statistics
