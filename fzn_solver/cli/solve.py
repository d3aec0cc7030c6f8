"""One solve, from the file to the end of the process."""

import gc
import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn

from fzn_solver.cli.options import Request
from fzn_solver.cli.original_input import original_input
from fzn_solver.cli.streams import print_error, reserve_output
from fzn_solver.cli.transcript import Transcript
from fzn_solver.cli.watchdog import start_watchdog
from fzn_solver.engine.allocation import on_failed_allocation
from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError, Stopped, Untranslatable
from fzn_solver.flatzinc.loading import STANDARD_INPUT, load_text
from fzn_solver.flatzinc.output import SolutionFormat, Statistics

if TYPE_CHECKING:
    from fzn_solver.solving.progress import Progress

#: On a terminal, a solve that takes longer than this shows its progress.
_QUIET_SECONDS = 1.0
#: Address space given back when memory runs out, to print the best solution with. Never touched.
_RESERVE_BYTES = 16 << 20


def solve_and_exit(request: Request, started: float) -> NoReturn:
    """`started` is when the process began, by `time.monotonic`."""
    _Solve(request, started).run()


class _Solve:
    def __init__(self, request: Request, started: float) -> None:
        self._request = request
        self._path = original_input(request.paths[0])
        self._started = started
        self._search_started: float | None = None
        self._solver_statistics: Callable[[], Statistics] = dict
        self._stop = StopFlag()
        self._transcript = Transcript(self._statistics if request.statistics else None)
        self._reserve = bytes(_RESERVE_BYTES)

    def run(self) -> NoReturn:
        self._end_process_by(self._solve)

    def _finish_from_watchdog(self) -> NoReturn:
        self._end_process_by(self._transcript.finish)

    def _end_process_by(self, action: Callable[[], NoReturn]) -> NoReturn:
        try:
            action()
        except Stopped:
            # The exception keeps the half-built model alive, so no time goes on freeing it.
            self._transcript.finish()
        except InputError as error:
            self._transcript.fail(f"{self._place(error)}: error: {self._message(error)}")
        except MemoryError:
            self._fail_for_memory()
        except ImportError as error:
            cause = "for want of memory, or because the installation is damaged"
            self._transcript.fail(f"fzn-solver: error: a module did not load, {cause}: {error}")
        except Exception as error:
            self._transcript.fail(self._describe_bug(error))

    def _fail_for_memory(self) -> NoReturn:
        self._reserve = b""
        self._transcript.fail("fzn-solver: error: out of memory")

    def _solve(self) -> NoReturn:
        request = self._request
        limit = request.time_limit_ms
        deadline = None if limit is None else self._started + limit / 1000
        if request.settings.plugins.score or request.settings.plugins.neighbourhood:
            reserve_output()
        on_failed_allocation(self._fail_for_memory)
        start_watchdog(deadline, self._stop.request, self._finish_from_watchdog)
        # A model is millions of objects without garbage: collecting would only walk them.
        gc.disable()
        # Imported only once the watchdog is running.
        from fzn_solver.solving import session
        from fzn_solver.strategies.strategy import Context

        trace = None
        if request.trace_path:
            from fzn_solver.cli.trace import TraceFile

            try:
                trace = TraceFile(request.trace_path, self._warn).write
            except InputError as error:
                self._transcript.fail(f"fzn-solver: error: {error.message}")
        log = self._log if request.verbose else None
        context = Context(self._stop, self._warn, log, deadline)
        progress = self._start_progress()
        model, context = session.read(load_text(self._path), request.settings, context)
        layout = SolutionFormat(model)
        solver = session.make_solver(model, request.settings, context, trace)
        gc.freeze()
        gc.enable()

        self._solver_statistics = solver.statistics
        if progress is not None:
            progress.follow(solver)
        self._transcript.epilogue = lambda: session.conclude(solver, context)
        self._search_started = time.monotonic()
        prints_each = model.sense == "satisfy" or request.all_solutions or request.intermediate
        report = self._transcript.print_solution if prints_each else self._transcript.hold_solution
        for solution in solver.solutions():
            report(layout, solution.values)
        # Ending here, while they are still referenced, keeps the model and solver from being freed.
        self._transcript.finish(solver.is_exhausted)

    def _start_progress(self) -> "Progress | None":
        request = self._request
        has_table = request.verbose or os.isatty(2)
        if not (has_table or request.statistics):
            return None
        from fzn_solver.solving.progress import Bounds, Progress, Table

        table = Table(print_error, 0 if request.verbose else _QUIET_SECONDS) if has_table else None
        bounds = Bounds(self._transcript.print_statistics) if request.statistics else None
        progress = Progress(self._started, table, bounds)
        self._transcript.before_ending = progress.end
        return progress

    def _statistics(self) -> Statistics:
        now = time.monotonic()
        search_started = self._search_started or now
        return {
            "initTime": search_started - self._started,
            "solveTime": now - search_started,
            **self._solver_statistics(),
            "peakMem": round(_peak_memory_bytes() / 2**20, 2),
        }

    def _log(self, message: str) -> None:
        print_error(f"[{time.monotonic() - self._started:8.3f} s] {message}")

    def _warn(self, message: str) -> None:
        print_error(f"fzn-solver: warning: {message}")

    @property
    def _is_temporary(self) -> bool:
        return os.path.basename(self._path).startswith("mznfile")

    def _message(self, error: InputError) -> str:
        if isinstance(error, Untranslatable) and self._is_temporary:
            from fzn_solver.cli.source_lines import with_source_line

            return with_source_line(error).message
        return error.message

    def _place(self, error: InputError) -> str:
        # MiniZinc's temporary file is gone by the time that the user reads this.
        if self._is_temporary:
            return "fzn-solver"
        name = "<stdin>" if self._path == STANDARD_INPUT else self._path
        return ":".join([name, *(str(number) for number in (error.line, error.column) if number)])

    def _describe_bug(self, error: Exception) -> str:
        if not self._request.verbose:
            return f"fzn-solver: internal error: {error!r}\nRun with -v to see where."
        import traceback

        return "fzn-solver: internal error\n" + "".join(traceback.format_exception(error)).rstrip()


def _peak_memory_bytes() -> int:
    # On Linux, getrusage would include the peak of the MiniZinc process that started this one.
    with suppress(OSError), open("/proc/self/status", "rb") as status:
        for line in status:
            if line.startswith(b"VmHWM:"):
                return int(line.split()[1]) * 1024
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024
