"""One call of MiniZinc under limits of time and memory, with nothing left behind."""

import asyncio
import fcntl
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from fzn_solver.bench.errors import Interrupted
from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.toolchain import minizinc
from fzn_solver.bench.running import adapter, processes
from fzn_solver.bench.running.transcript import Transcript
from fzn_solver.bench.units import MEGABYTE

_PROBE = Path(__file__).with_name("probe.py")
POLL_SECONDS = 0.05
# MiniZinc itself gives a solver up to two seconds more before it kills it.
GRACE_SECONDS = 3.0
SILENT_FAILURE = "the solver failed"
_LONGEST_MESSAGE = 300


@dataclass(frozen=True)
class Call:
    configuration: Configuration
    files: Sequence[Path]
    flags: Sequence[str]
    seed: int
    time_limit: float
    memory_limit_mb: int | None
    #: As in `Transcript`.
    allowance: float = 0
    ends_at_solution: bool = False


@dataclass
class Outcome:
    transcript: Transcript
    wall_seconds: float = 0.0
    # None if the solver never started, or is built into MiniZinc.
    solver_started: float | None = None
    peak_bytes: int | None = None
    error: str = ""
    out_of_memory: bool = False
    overran: bool = False


def supervise(call: Call, stop: threading.Event) -> Outcome:
    with scratch_folder() as scratch:
        return asyncio.run(_supervise(call, scratch, stop))


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """For one run, whose probe kills the solver if this block or this process ends."""
    with (
        tempfile.TemporaryDirectory(prefix="fzn-bench-", ignore_cleanup_errors=True) as folder,
        open(f"{folder}/lifeline", "w") as lifeline,
    ):
        fcntl.flock(lifeline, fcntl.LOCK_EX)
        yield Path(folder)


def probe_command(scratch: Path) -> list[str]:
    return [sys.executable, "-I", "-S", str(_PROBE), str(scratch)]


async def _supervise(call: Call, scratch: Path, stop: threading.Event) -> Outcome:
    wrapper = probe_command(scratch)
    solver = adapter.as_solver(call.configuration, call.configuration.selector(scratch, wrapper))
    transcript = Transcript(call.time_limit, call.allowance)
    outcome = Outcome(transcript)
    driver = adapter.SessionDriver(call.flags, transcript, scratch)
    solving = asyncio.create_task(adapter.solve(driver, solver, call.files, call.seed, transcript))
    try:
        while not (solving.done() or stop.is_set() or outcome.out_of_memory or outcome.overran):
            await asyncio.wait([solving], timeout=POLL_SECONDS)
            outcome.wall_seconds = transcript.elapsed()
            outcome.overran = transcript.is_overdue(GRACE_SECONDS)
            if call.ends_at_solution and transcript.solution is not None:
                break
            if call.memory_limit_mb and driver.process and not solving.done():
                watch_memory(driver.process.pid, call.memory_limit_mb, scratch, outcome)
    finally:
        killed = not solving.done()
        if driver.process:
            processes.kill_session(driver.process.pid)
    try:
        await asyncio.wait_for(solving, GRACE_SECONDS)
    except (minizinc.MiniZincError, OSError, ValueError, TimeoutError) as error:
        # MiniZinc sometimes words its own time-out during flattening as an error.
        if not killed and str(error) != "time limit reached":
            outcome.error = summarise(str(error)) or type(error).__name__
    if stop.is_set():
        raise Interrupted
    add_probe_report(scratch, call.memory_limit_mb, outcome)
    return outcome


def watch_memory(leader: int, limit_mb: int, scratch: Path, outcome: Outcome) -> None:
    """The limit holds for the solver's processes together, and for MiniZinc by itself."""
    harness = (leader, _read_probe(scratch).get("pid"))
    solver = [pid for pid in processes.session_members(leader) if pid not in harness]
    used = sum(map(processes.resident_bytes, solver))
    if used > limit_mb * MEGABYTE:
        outcome.peak_bytes = used
    outcome.out_of_memory = max(used, processes.resident_bytes(leader)) > limit_mb * MEGABYTE


def _read_probe(scratch: Path) -> dict[str, float]:
    log = scratch / "probe"
    words = log.read_text().split() if log.exists() else []
    return dict(zip(words[::2], map(float, words[1::2]), strict=False))


def add_probe_report(scratch: Path, limit_mb: int | None, outcome: Outcome) -> None:
    report = _read_probe(scratch)
    if "started" in report:
        outcome.solver_started = report["started"] - outcome.transcript.started
    if "peak_bytes" in report:
        outcome.peak_bytes = max(outcome.peak_bytes or 0, int(report["peak_bytes"]))
        outcome.out_of_memory |= bool(limit_mb and outcome.peak_bytes > limit_mb * MEGABYTE)
    code = int(report.get("exit_code", 0))
    if outcome.error and code:
        ending = f"exit code {code}" if code > 0 else signal.strsignal(-code)
        silent = outcome.error.startswith((SILENT_FAILURE, "MiniZinc stopped with a non-zero"))
        outcome.error = f"the solver failed ({ending})" + ("" if silent else f": {outcome.error}")


def summarise(message: str) -> str:
    """The end of the message: the cause comes after warnings and tracebacks."""
    text = " ".join(message.partition("File fragment:")[0].split())
    return text if len(text) <= _LONGEST_MESSAGE else "..." + text[-_LONGEST_MESSAGE:]
