"""The `minizinc` package, adapted to measuring. Only this file relies on its private hooks."""

import asyncio
import functools
import os
import time
import warnings
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

from minizinc.error import MiniZincWarning

from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.toolchain import find_driver, minizinc
from fzn_solver.bench.running.processes import kill_session
from fzn_solver.bench.running.transcript import Transcript

# Warnings about a model would be repeated for each solver and seed, across the progress bar.
warnings.filterwarnings("ignore", category=MiniZincWarning)

#: The package always gives these, and MiniZinc refuses them when it only compiles.
_ONLY_FOR_SOLVING = ("--output-time", "--intermediate-solutions")


class SessionDriver(minizinc.Driver):
    """Starts MiniZinc in a session of its own, which Ctrl-C does not reach and a kill can empty."""

    def __init__(self, flags: Sequence[str], transcript: Transcript, scratch: Path) -> None:
        self._executable = find_driver().executable
        self._flags = flags
        self._transcript = transcript
        self._scratch = scratch
        self.process: asyncio.subprocess.Process | None = None

    async def _create_process(
        self, args: list[str | Path], solver: str | None = None
    ) -> asyncio.subprocess.Process:
        if "-c" in self._flags:
            args = [word for word in args if word not in _ONLY_FOR_SOLVING]
        self._transcript.started = time.monotonic()
        self.process = await asyncio.create_subprocess_exec(
            self._executable,
            *("--solver", str(solver), "--json-stream", *args, *self._flags),
            stdin=asyncio.subprocess.DEVNULL,
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.PIPE,
            # A killed MiniZinc cannot remove its FlatZinc file.
            env={**os.environ, "TMPDIR": str(self._scratch)},
            start_new_session=True,
            limit=2**24,
        )
        # The package terminates MiniZinc on reading an error. asyncio's way of doing that races
        # with MiniZinc's own exit, and then hides the error or logs a warning.
        kill = functools.partial(kill_session, self.process.pid)
        self.process.terminate = kill  # type: ignore[method-assign]
        return self.process


class _RecordingInstance(minizinc.Instance):
    """Hands messages on as they come, and skips the analysis that costs a process for each run."""

    transcript: Transcript

    def analyse(self) -> None:
        self._method_cache = minizinc.Method.SATISFY
        self._has_output_item_cache = False
        self.output_type = dict

    def _parse_stream_obj(self, obj: dict[str, Any], statistics: object) -> tuple[Any, ...]:
        self.transcript.add(obj)
        return None, None, statistics


def as_solver(configuration: Configuration, selector: str) -> minizinc.Solver:
    return minizinc.Solver(
        name=configuration.name,
        version=configuration.version,
        id=configuration.id,
        stdFlags=list(configuration.fields.get("stdFlags", [])),
        _identifier=selector,
    )


async def solve(
    driver: SessionDriver,
    solver: minizinc.Solver,
    files: Sequence[Path],
    seed: int,
    transcript: Transcript,
) -> None:
    """Fill the transcript. Raises `minizinc.MiniZincError` if MiniZinc or the solver fails."""
    instance = _RecordingInstance(solver, driver=driver)
    instance.transcript = transcript
    for file in files:
        instance.add_file(file, parse_data=False)
    # Unlike JSON, dzn keeps index sets and enums, so that a solution can be given back as it is.
    flags: dict[str, Any] = {"output-mode": "dzn"}
    # Given a time limit, the package asks for improving solutions if the solver has them.
    limit = timedelta(seconds=transcript.time_limit + transcript.allowance)
    await instance.solve_async(time_limit=limit, random_seed=seed, **flags)
