"""What the fuzzer does with an input. Only a clear refusal may come of a bad one."""

import zlib
from contextlib import suppress

from fzn_solver import InputError, solve
from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.lists import read_list

OPTIONS = [
    {},
    {"free_search": True},
    {"nogoods": "none"},
    {"no_presolve": True},
    {"nogoods": "restart", "no_presolve": True, "restart_scale": 1},
]


def try_flatzinc(data):
    try_with(OPTIONS[zlib.crc32(data) % len(OPTIONS)], data)


def try_with(options, data):
    try:
        solve(text=data, check=True, num_solutions=5, node_limit=100, time_limit=200, **options)
    except InputError as error:
        assert "--check found" not in error.message, error.message


def try_list(folder, data):
    for name in ("a.mzn", "a.dzn"):
        (folder / name).touch()
    (folder / "list.csv").write_bytes(data)
    with suppress(BenchError):
        read_list(folder / "list.csv")
