"""Input past a limit is refused by name, and a lack of memory is no crash: all under caps."""

import io
import json
import re
import resource
import subprocess
import sys

import pytest

from fzn_solver import InputError, solve
from fzn_solver.flatzinc import json_reader, loading
from tests.support.commands import ROOT, SOLVER_COMMAND, TIMEOUT_SECONDS, Run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the caps")

OUT_OF_MEMORY = "fzn-solver: error: out of memory\n"


def run_capped(path, *flags, megabytes=300):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    command = [*SOLVER_COMMAND, *flags, path]
    done = subprocess.run(
        command, capture_output=True, text=True, preexec_fn=cap, timeout=TIMEOUT_SECONDS
    )
    return Run(done.returncode, done.stdout, done.stderr)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.fzn"


PAST_A_LIMIT = {
    "integer": (f"int: n = 1{'0' * 10**6};", "the limit is 9223372036854775807"),
    "nesting": (f"solve :: {'f([' * 10**6}", "the limit of 200 levels"),
    "skipped nesting": (f"var bool: b :: {'f(' * 10**6}", "the limit of 200 levels"),
    "array": ("array [1..100000001] of int: a = [1];", "the limit of 100000000 elements"),
    "array without a value": (f"array [1..{2**62}] of var bool: a;", "the limit of 10000000 for"),
    "JSON integer": (f'{{"version": 1{"0" * 10**6}}}', "does not fit in 64 bits"),
    "JSON nesting": ('{"a":' * 10**6, "nested more than 200 deep"),
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_a_limit_is_named(path, limit):
    text, complaint = PAST_A_LIMIT[limit]
    path.write_text(text)
    run = run_capped(path)
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (1, "", 1)
    assert complaint in run.stderr


def test_too_large_a_file_is_refused_unread(path):
    with path.open("wb") as file:
        file.truncate(4 * 2**30 + 1)
    run = run_capped(path)
    assert run.returncode == 1
    assert run.stderr == f"{path}: error: the file is larger than the limit of 4294967296 bytes\n"


@pytest.mark.parametrize("size", [3 << 20, (3 << 20) + 1])
def test_a_pipe_is_read_up_to_the_limit(monkeypatch, size):
    monkeypatch.setattr(loading, "MOST_BYTES", 3 << 20)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"solve satisfy;".rjust(size))))
    if size > loading.MOST_BYTES:
        with pytest.raises(InputError, match="larger than the limit"):
            solve("-")
    else:
        assert solve("-").status == "satisfied"


def test_a_json_array_has_the_same_limit(monkeypatch):
    monkeypatch.setattr(json_reader, "MAX_ARRAY", 2)
    with pytest.raises(InputError, match="array is longer than the limit"):
        solve(text=json.dumps({"arrays": {"a": {"a": [1, 2, 3]}}}))


def permutation(size):
    declarations = f"array [1..{size}] of var 1..{size}: xs;"
    return f"{declarations} constraint fzn_solver_inverse(xs, 1, xs, 1); solve satisfy;"


@pytest.mark.parametrize("threads", ["1", "2"])
@pytest.mark.parametrize(
    "text",
    ["array [1..9000000] of var bool: bs; solve satisfy;", permutation(50_000), permutation(8000)],
    ids=["reading", "posting", "searching"],
)
def test_running_out_of_memory(path, text, threads):
    path.write_text(text)
    run = run_capped(path, "-p", threads)
    assert (run.returncode, run.stdout, run.stderr) == (1, "", OUT_OF_MEMORY)


def test_running_out_of_memory_prints_the_best_solution(path):
    """With b false all is fixed. With b true the search fills the trail with holes."""
    size = 8000
    path.write_text(f"""
        var 0..1: b :: output_var; array [1..{size}] of var 0..{size}: xs;
        constraint fzn_alldifferent_except(xs, 0..0);
        {"".join(f"constraint int_lin_le([1, -{size}], [xs[{i + 1}], b], 0);" for i in range(size))}
        solve :: seq_search([
            int_search([b], input_order, indomain_min, complete),
            int_search(xs, input_order, indomain_max, complete)]) maximize b;""")
    run = run_capped(path)
    assert (run.returncode, run.values("b"), run.status, run.stderr) == (
        1,
        [0],
        None,
        OUT_OF_MEMORY,
    )


@pytest.mark.parametrize("threads", ["12", "64"])
@pytest.mark.parametrize("megabytes", [200, 300, 400])
def test_more_threads_than_memory_allows(path, threads, megabytes):
    path.write_text(permutation(1000))
    run = run_capped(path, "-p", threads, "-n", "0", megabytes=megabytes)
    assert run.returncode == 1
    assert "memory" in run.stderr
    assert run.stderr.count("\n") == 1
    assert "internal error" not in run.stderr


def test_the_engine_swallows_no_failed_allocation():
    """Cython would print and ignore one from these, and a constraint could go unwatched."""
    containers = re.compile(r"libcpp\.(?!algorithm|utility)")
    sources = [
        source
        for source in (ROOT / "fzn_solver").rglob("*.p*")
        if source.suffix in (".py", ".pyx", ".pxd") and source.parent.name != "flatzinc"
    ]
    assert len(sources) > 100
    assert [source for source in sources if containers.search(source.read_text("utf-8"))] == []
