import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from fzn_solver import InputError
from fzn_solver.engine.sharing import Sharing
from fzn_solver.engine.stop import StopFlag
from fzn_solver.flatzinc.loading import parse
from fzn_solver.options.plan import EngineOptions
from fzn_solver.posting.network import Network, presolved
from fzn_solver.solving.solver import Solver
from fzn_solver.strategies.strategy import Context
from tests.pinned.runs import with_global
from tests.support.solving import plan_of, solve

PATH = (
    "/models/roster.mzn|12|1|12|9|ca|forall;/models/roster.mzn|12|5|12|5|d=3;std.mzn|1|1|1|1|i=2;"
)


def model_of(text):
    return presolved(parse(text.encode()), StopFlag())


@pytest.mark.parametrize("name", ["fzn_solver_table", "fzn_alldifferent_except", "fzn_cumulative"])
def test_one_model_serves_many_engines_at_once(name):
    text = with_global(name)
    model = model_of(text)
    with ThreadPoolExecutor(4) as pool:
        networks = pool.map(lambda _: Network(model, EngineOptions(), StopFlag()), range(8))
        assert len({Sharing(network.search, 0).fingerprint for network in networks}) == 1
    for nogoods in ("conflict", "none"):
        plan = plan_of(text, nogoods=nogoods, fail_limit=300)
        solver = Solver(model, plan, Context(StopFlag(), pytest.fail))
        objectives = [solution.objective for solution in solver.solutions()]
        assert objectives == solve(text, nogoods=nogoods, fail_limit=300).objectives


def test_it_keeps_globals_and_the_objectives_sum():
    model = model_of("""var 0..5: x; var 0..5: y; var 0..5: z; var 0..99: cost;
        constraint fzn_all_different_int([x, y, z]);
        constraint int_lin_eq([2, -3, 4, -1], [x, y, z, cost], -20);
        solve minimize cost;""")
    assert [each.name for each in model.constraints.globals.values()] == ["fzn_all_different_int"]
    # In roots: -cost + 2x - 3y + 4z <= -20.
    assert (model.objective.gain, model.objective.costs) == (7, (1, {0: 2, 3: 3, 4: 4}, -20))


TEXT = f"""var 1..3: x; var 1..3: y;
    constraint int_le(x, 3);
    constraint int_lt(x, y) :: mzn_constraint_name("cover") :: domain :: mzn_path("{PATH}");
    solve satisfy;"""
JSON = json.dumps({
    "variables": {name: {"type": "int", "domain": [[1, 3]]} for name in "xy"},
    "constraints": [
        {"id": "int_le", "args": ["x", 3]},
        {"ann": [{"id": "mzn_constraint_name", "args": [{"string": "cover"}]}, "domain",
                 {"id": "mzn_path", "args": [{"string": PATH}]}],
         "id": "int_lt", "args": ["x", "y"]},
    ],
    "solve": {"method": "satisfy"},
})  # fmt: skip


@pytest.mark.parametrize("text", [TEXT, JSON])
def test_a_row_knows_its_origin(text):
    model = presolved(parse(text.encode()), StopFlag(), keeps_every_variable=True)
    assert len(model.constraints) == 1
    assert str(model.origin(0)) == 'int_lt ("cover" at roster.mzn:12, d=3)'


def test_an_error_names_the_users_constraint():
    with pytest.raises(InputError, match=r'int_less \("cover" at roster.mzn:12, d=3\): unknown'):
        solve(TEXT.replace("int_lt", "int_less"))


def test_minizinc_gives_the_origin(minizinc):
    model = """include "bin_packing.mzn"; array[1..2] of var 1..1000000: bin;
        constraint :: "fits" bin_packing(9, bin, [5, 6]);"""
    run = minizinc(model, "--keep-paths", check=False)
    assert '("fits" at model.mzn:2)' in run.stdout + run.stderr
