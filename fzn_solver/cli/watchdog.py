"""Stopping on time and on signals, whatever the main thread is doing.

Python runs signal handlers only between the main thread's bytecodes, so never during a search.
The wake-up descriptor is written at once, and a second thread waits on it.
"""

import os
import select
import signal
import sys
import threading
import time
from collections.abc import Callable

from fzn_solver.cli.streams import EXIT_FAILURE

#: How long the main thread gets to finish by itself. MiniZinc kills 200 ms after its signal.
GRACE_SECONDS = 0.08
#: How long a signal waits for output that nobody is reading.
STALLED_OUTPUT_SECONDS = 2.0

_LONGEST_WAIT_SECONDS = 3600.0
# A thread that waits for the GIL insists on it only after this long without a release. Releases
# that come more often, as at checkpoints, could keep it waiting for good.
_SWITCH_INTERVAL_SECONDS = 0.0001


def start_watchdog(
    deadline: float | None, request_stop: Callable[[], None], finish: Callable[[], None]
) -> None:
    """Call `request_stop` at `deadline` (by `time.monotonic`), on SIGINT or on SIGTERM.

    If the process outlives the grace period, call `finish`, which must end it.
    """
    sys.setswitchinterval(_SWITCH_INTERVAL_SECONDS)
    signals, wake_up = os.pipe()
    os.set_blocking(wake_up, False)
    signal.set_wakeup_fd(wake_up, warn_on_full_buffer=False)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)
    if deadline is not None and deadline <= time.monotonic():
        request_stop()

    def watch() -> None:
        _wait_for_signal(signals, deadline)
        request_stop()
        time.sleep(GRACE_SECONDS)
        threading.Thread(target=_exit_if_stalled, args=(signals,), daemon=True).start()
        finish()

    threading.Thread(target=watch, daemon=True).start()


def _wait_for_signal(signals: int, deadline: float | None) -> None:
    """Return at the deadline or once a signal has come. The signal stays to be seen again."""
    while deadline is None or time.monotonic() < deadline:
        wait = _LONGEST_WAIT_SECONDS if deadline is None else deadline - time.monotonic()
        if select.select([signals], [], [], max(0.0, min(wait, _LONGEST_WAIT_SECONDS)))[0]:
            return


def _exit_if_stalled(signals: int) -> None:
    """A time limit waits for a slow reader, but Ctrl-C must work even on a full pipe."""
    _wait_for_signal(signals, None)
    time.sleep(STALLED_OUTPUT_SECONDS)
    os._exit(EXIT_FAILURE)
