"""A solve inside the caller's process."""

import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from functools import partial
from queue import Empty, Queue
from typing import Unpack

from fzn_solver.api.inputs import Data, Path, minizinc_inputs
from fzn_solver.api.keywords import request_of
from fzn_solver.api.minizinc_model import MiniZincModel
from fzn_solver.api.options import Options
from fzn_solver.api.results import Result, Solution, Values, named, status_of
from fzn_solver.cli.trace import TraceFile
from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import Stopped
from fzn_solver.flatzinc.loading import as_plain_bytes, load_text
from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.output import SolutionFormat
from fzn_solver.solving import session
from fzn_solver.solving.progress import Progress, Table
from fzn_solver.strategies.strategy import Context, Statistics


class Solve:
    """Iterate over it, once, for the solutions as they come; then read `result`.

    The search has a thread of its own, so that the caller's stays free to see Ctrl-C.
    """

    def __init__(
        self,
        path: Path | None = None,
        *data_paths: Path,
        text: str | bytes | None = None,
        data: Data | None = None,
        **options: Unpack[Options],
    ) -> None:
        if (path is None) == (text is None):
            raise TypeError("give either a path or text=")
        self._path, self._text = path, text
        self._minizinc_inputs = minizinc_inputs(path, data_paths, data)
        self._request = request_of(options)
        self._stop = StopFlag()
        self._has_started = False
        self._last: Solution | None = None
        self._is_exhausted = False
        self._statistics: Statistics = {}
        self._warnings: list[str] = []
        # Solutions, and last None or the exception that ended the search.
        self._messages: Queue[Solution | BaseException | None] = Queue(1)

    def cancel(self) -> None:
        """Safe from any thread, at any time."""
        self._stop.request()

    @property
    def result(self) -> Result:
        """As far as the iteration has come. The statistics are there once it has ended."""
        last = self._last
        values, objective = ({}, None) if last is None else (last.values, last.objective)
        status = status_of(last, self._is_exhausted)
        return Result(status, values, objective, self._statistics, tuple(self._warnings))

    def __iter__(self) -> Iterator[Solution]:
        if self._has_started:
            raise RuntimeError("a Solve can be iterated over only once")
        self._has_started = True
        proofs: list[bool] = []
        thread = threading.Thread(target=self._work, args=(proofs,), daemon=True)
        thread.start()
        try:
            while (message := self._messages.get()) is not None:
                if isinstance(message, BaseException):
                    raise message
                self._last = message
                yield message
            # Only now is the last solution that was given out the one that the proof is about.
            self._is_exhausted = any(proofs)
        finally:
            self.cancel()
            while thread.is_alive():
                with suppress(Empty):
                    self._messages.get_nowait()
                thread.join(0.001)

    def _work(self, proofs: list[bool]) -> None:
        ending = None
        try:
            with ExitStack() as stack, suppress(Stopped):
                proofs.append(self._search(stack))
        except BaseException as error:
            ending = error
        self._messages.put(ending)

    def _search(self, stack: ExitStack) -> bool:
        request, started = self._request, time.monotonic()
        settings, warn = request.settings, self._warnings.append
        deadline = trace = None
        if request.time_limit_ms is not None:
            seconds = min(request.time_limit_ms / 1000, threading.TIMEOUT_MAX)
            deadline, timer = started + seconds, threading.Timer(seconds, self.cancel)
            timer.daemon = True
            timer.start()
            stack.callback(timer.cancel)
        if request.trace_path:
            trace = stack.enter_context(closing(TraceFile(request.trace_path, warn))).write
        context = Context(self._stop, warn, _log if request.verbose else None, deadline)
        inputs = self._minizinc_inputs
        minizinc = None if inputs is None else MiniZincModel(*inputs, stack, self._stop, warn)
        contents = self._contents() if minizinc is None else as_plain_bytes(minizinc.flatzinc)
        model, context = session.read(contents, settings, context)
        values_of = partial(named, model) if minizinc is None else _through(minizinc, model)
        solver = session.make_solver(model, settings, context, trace)
        if request.verbose:
            progress = Progress(started, Table(_log))
            progress.follow(solver)
            stack.callback(lambda: progress.end(solver.is_exhausted))
        searching = time.monotonic()
        try:
            for found in solver.solutions():
                best = None if found.objective is None else model.user_objective(found.objective)
                self._messages.put(Solution(values_of(found.values), best))
        finally:
            times = {"initTime": searching - started, "solveTime": time.monotonic() - searching}
            self._statistics = {**times, **solver.statistics()}
        session.conclude(solver, context)
        return solver.is_exhausted

    def _contents(self) -> bytes:
        if self._path is not None:
            return load_text(self._path)
        text = self._text or b""
        return as_plain_bytes(text.encode(errors="replace") if isinstance(text, str) else text)


def solve(
    path: Path | None = None,
    *data_paths: Path,
    text: str | bytes | None = None,
    data: Data | None = None,
    **options: Unpack[Options],
) -> Result:
    """Solve a MiniZinc model with its data, or FlatZinc, to the end.

    The options are the long flags, as `free_search=True`.
    """
    search = Solve(path, *data_paths, text=text, data=data, **options)
    for _ in search:
        pass
    return search.result


def _through(minizinc: MiniZincModel, model: Model) -> Callable[[Sequence[int]], Values]:
    layout = SolutionFormat(model)
    return lambda numbers: minizinc.values(layout.render(numbers))


def _log(line: str) -> None:
    print(line, file=sys.stderr)
