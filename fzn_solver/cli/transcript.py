"""What a solve prints, when either of two threads may be the one to end it."""

import os
import threading
from collections.abc import Callable, Sequence
from typing import NoReturn

from fzn_solver.cli.streams import EXIT_FAILURE, print_error, print_output
from fzn_solver.flatzinc.output import SolutionFormat, Statistics, format_outcome, format_statistics


class Transcript:
    """Prints whole solutions, each at most once, and then one ending.

    An ending takes the lock for good and leaves by `os._exit`, which also spares the time that
    freeing a large model would take.
    """

    def __init__(self, statistics: Callable[[], Statistics] | None) -> None:
        self._statistics = statistics
        # Re-entrant, so that an ending that runs out of memory can still be followed by `fail`.
        self._lock = threading.RLock()
        #: Called as the solve ends in good order, with whether the search is exhausted.
        self.before_ending: Callable[[bool], None] | None = None
        self._has_solution = False
        #: Called when all has been printed, so that the answer does not wait for it.
        self.epilogue: Callable[[], None] = lambda: None
        self._unprinted: tuple[SolutionFormat, Sequence[int]] | None = None

    def print_solution(self, layout: SolutionFormat, values: Sequence[int]) -> None:
        with self._lock:
            print_output(layout.render(values))
            self._has_solution = True

    def hold_solution(self, layout: SolutionFormat, values: Sequence[int]) -> None:
        """Keep a solution for the ending, in place of any earlier one."""
        with self._lock:
            self._unprinted = layout, values
            self._has_solution = True

    def print_statistics(self, statistics: Statistics) -> None:
        with self._lock:
            print_output(format_statistics(statistics))

    def finish(self, is_exhausted: bool = False) -> NoReturn:
        self._lock.acquire()
        if self.before_ending is not None:
            self.before_ending(is_exhausted)
        self._print_held_solution()
        print_output(format_outcome(has_solution=self._has_solution, is_exhausted=is_exhausted))
        if self._statistics:
            print_output(format_statistics(self._statistics()))
        self.epilogue()
        os._exit(0)

    def fail(self, message: str) -> NoReturn:
        self._lock.acquire()
        try:
            self._print_held_solution()
        finally:
            print_error(message)
            os._exit(EXIT_FAILURE)

    def _print_held_solution(self) -> None:
        if self._unprinted:
            layout, values = self._unprinted
            text = layout.render(values)
            self._unprinted = None
            print_output(text)
