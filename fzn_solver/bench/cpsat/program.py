"""One solve: translate, search, and heed a request to stop."""

import gc
import signal
import sys
import threading
import time
from typing import NoReturn

from ortools.sat.python import cp_model_helper as sat

from fzn_solver.bench.cpsat.flags import parameters, parse_flags
from fzn_solver.bench.cpsat.reporter import Reporter, fail
from fzn_solver.bench.cpsat.terms import Unsupported
from fzn_solver.bench.cpsat.translation import translate

#: A search that stops within this reports with its statistics.
_STOPPING_SECONDS = 0.15


def main(arguments: list[str]) -> NoReturn:
    # Starting Python and importing took about as much time as processor time.
    started = time.monotonic() - time.process_time()
    flags = parse_flags(arguments)
    model, settings = sat.CpModelProto(), sat.SatParameters()
    reporter, solver = Reporter(flags), sat.SolveWrapper()
    # The search has a thread of its own, so that this one is free to handle signals.
    search = threading.Thread(target=lambda: reporter.finish(solver.solve(model)))

    def interrupt(*_: object) -> None:
        if search.is_alive():
            solver.stop_search()
            time.sleep(_STOPPING_SECONDS)
        reporter.finish()

    signal.signal(signal.SIGTERM, interrupt)
    signal.signal(signal.SIGINT, interrupt)
    gc.disable()
    try:
        text, reporter.outputs, reporter.optimises, has_search = translate(
            flags.file.read_text("utf-8", errors="replace")
        )
    except Unsupported as error:
        fail(f"the front end for CP-SAT cannot translate {error}")
    except OSError as error:
        fail(f"{flags.file}: {error.strerror}")
    if not model.parse_text_format(text):
        fail("CP-SAT cannot read the translated model; a number may be beyond 64 bits")
    del text
    elapsed = time.monotonic() - started
    settings.merge_text_format(parameters(flags, reporter.optimises, has_search, elapsed))
    if not settings.merge_text_format(flags.params):
        fail(f"CP-SAT cannot read --params {flags.params!r}")
    solver.set_parameters(settings)
    solver.add_solution_callback(reporter)
    if flags.verbose:
        solver.add_log_callback(lambda line: print(line, file=sys.stderr))
    reporter.print_statistics(translateTime=round(elapsed, 3))
    search.start()
    while search.is_alive():
        time.sleep(0.05)
    fail("CP-SAT's search failed")
