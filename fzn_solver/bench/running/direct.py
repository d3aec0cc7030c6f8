"""One run of a solver on cached FlatZinc. MiniZinc then translates its last solution."""

import json
import os
import re
import select
import signal
import subprocess
import threading
from pathlib import Path

from fzn_solver.bench.errors import BenchError, Interrupted
from fzn_solver.bench.inputs.toolchain import ask_minizinc
from fzn_solver.bench.records import Goal
from fzn_solver.bench.running import processes, supervisor
from fzn_solver.bench.running.flat_cache import Flat
from fzn_solver.bench.running.solver_output import SolverOutput
from fzn_solver.bench.running.supervisor import Call, Outcome
from fzn_solver.bench.running.transcript import Transcript

_CHUNK_BYTES = 1 << 20


def run_directly(call: Call, flat: Flat, stop: threading.Event) -> Outcome:
    """The call's flags are the solver's own."""
    with supervisor.scratch_folder() as scratch:
        outcome = Outcome(Transcript(call.time_limit, call.allowance, goal=flat.goal))
        output = SolverOutput(outcome.transcript, flat.objective)
        with (
            open(scratch / "errors", "wb") as errors,
            subprocess.Popen(
                [*supervisor.probe_command(scratch), *_command(call, flat)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=errors,
                env={**os.environ, "TMPDIR": str(scratch)},
                start_new_session=True,
            ) as process,
        ):
            try:
                was_stopped = _follow(process, call, scratch, output, outcome, stop)
                has_failed = bool(process.poll()) and not was_stopped
            finally:
                processes.kill_session(process.pid)
        if stop.is_set():
            raise Interrupted
        if has_failed:
            complaint = (scratch / "errors").read_text("utf-8", errors="replace")
            outcome.error = supervisor.summarise(complaint) or supervisor.SILENT_FAILURE
        supervisor.add_probe_report(scratch, call.memory_limit_mb, outcome)
    if output.solution and not (outcome.error or outcome.out_of_memory):
        _translate(output.solution, flat, outcome)
    return outcome


def _command(call: Call, flat: Flat) -> list[str]:
    declared = call.configuration.fields.get("stdFlags", [])
    limit_ms = round(1000 * (call.time_limit + call.allowance))
    wanted = [["-s"], ["-r", str(call.seed)], ["-t", str(limit_ms)]]
    if flat.goal is not Goal.SATISFY:
        wanted.append(["-i" if "-i" in declared else "-a"])
    standard = [word for flag in wanted if flag[0] in declared for word in flag]
    return [*call.configuration.command, *standard, *call.flags, str(flat.flatzinc)]


def _follow(
    process: subprocess.Popen[bytes],
    call: Call,
    scratch: Path,
    output: SolverOutput,
    outcome: Outcome,
    stop: threading.Event,
) -> bool:
    """Whether it had to be told that its time was up."""
    assert process.stdout
    keeps_time = "-t" in call.configuration.fields.get("stdFlags", [])
    was_stopped = False
    pipe, poll, watched = process.stdout.fileno(), select.poll(), 0.0
    poll.register(pipe, select.POLLIN)
    while not (stop.is_set() or outcome.out_of_memory or outcome.overran):
        # The solver's children may hold the pipe open after it has ended.
        has_ended = process.poll() is not None
        is_ready = poll.poll(0 if has_ended else 1000 * supervisor.POLL_SECONDS)
        data = os.read(pipe, _CHUNK_BYTES) if is_ready else b""
        output.feed(data)
        if is_ready and not data:
            # The probe holds the pipe too, so it is ending.
            process.wait()
            has_ended = True
        now = outcome.wall_seconds = outcome.transcript.elapsed()
        if has_ended and not data:
            output.feed(b"\n")
            break
        if now > call.time_limit and not (keeps_time or was_stopped or has_ended):
            # MiniZinc's own CP-SAT is such a solver, and prints its bound only when it is stopped.
            os.killpg(process.pid, signal.SIGINT)
            was_stopped = True
        outcome.overran = outcome.transcript.is_overdue(supervisor.GRACE_SECONDS)
        if call.memory_limit_mb and now - watched >= supervisor.POLL_SECONDS:
            supervisor.watch_memory(process.pid, call.memory_limit_mb, scratch, outcome)
            watched = now
    return was_stopped


def _translate(solution: str, flat: Flat, outcome: Outcome) -> None:
    # MiniZinc 2.6 can ask a solver for an output that its saved output model does not declare.
    declared = set(
        re.findall(r"X_INTRODUCED_\d+_", flat.output_model.read_text("utf-8", "replace"))
    )
    solution = re.sub(
        r"(?m)^(X_INTRODUCED_\d+_) = .*\n", lambda line: line[0] * (line[1] in declared), solution
    )
    try:
        answer = ask_minizinc("--ozn-file", flat.output_model, "--json-stream", text=solution)
    except BenchError as error:
        outcome.error = f"its solution cannot be read: {error}"
        return
    reason = answer.stderr
    for line in answer.stdout.split("\n"):
        message = json.loads(line, strict=False) if line.startswith("{") else {}
        if message.get("type") == "solution":
            outcome.transcript.restate(message["output"].get("dzn", ""))
            return
        reason = message.get("message", reason)
    outcome.error = f"its solution cannot be read: {supervisor.summarise(reason)}"
