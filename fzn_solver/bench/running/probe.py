"""Stands between MiniZinc and a solver, to see what only a parent process can see.

    python -I -S probe.py FOLDER PROGRAM [ARGUMENT...]

It appends lines of `name value` to FOLDER/probe. Its start-up counts towards every run's time, so
it imports nothing that is written in Python.
"""

import _signal  # type: ignore[import-not-found]
import _thread
import fcntl
import posix
import sys
import time

_STOP_SIGNALS = (_signal.SIGINT, _signal.SIGTERM)


def main(folder: str, command: list[str]) -> int:
    log = posix.open(f"{folder}/probe", posix.O_WRONLY | posix.O_CREAT | posix.O_APPEND, 0o600)

    def report(name: str, value: float) -> None:
        posix.write(log, f"{name} {value}\n".encode())

    def report_peak_so_far(*_: object) -> None:
        # MiniZinc's next signal is a SIGKILL for the whole group, and then nobody can tell.
        try:
            with open(f"/proc/{solver}/status", "rb") as status:
                report("peak_bytes", 1024 * int(status.read().split(b"VmHWM:")[1].split()[0]))
        except (OSError, IndexError):
            return

    if posix.getpgrp() != posix.getpid():
        posix.setpgid(0, 0)
    report("pid", posix.getpid())
    report("started", time.monotonic())
    _signal.pthread_sigmask(_signal.SIG_BLOCK, _STOP_SIGNALS)
    solver = posix.fork()
    if solver == 0:
        _become(command)
    for number in _STOP_SIGNALS:
        _signal.signal(number, report_peak_so_far)
    _thread.start_new_thread(_die_with_harness, (folder,))
    _signal.pthread_sigmask(_signal.SIG_UNBLOCK, _STOP_SIGNALS)

    _, status, usage = posix.wait4(solver, 0)
    code = posix.waitstatus_to_exitcode(status)
    report("peak_bytes", usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
    report("exit_code", code)
    _kill_rest_of_group()
    return code if code >= 0 else 128 - code


def _become(command: list[str]) -> None:
    for number in (*_STOP_SIGNALS, _signal.SIGPIPE, _signal.SIGXFSZ):
        _signal.signal(number, _signal.SIG_DFL)
    _signal.pthread_sigmask(_signal.SIG_UNBLOCK, _STOP_SIGNALS)
    try:
        posix.execv(command[0], command)
    except OSError as error:
        posix.write(2, f"cannot start {command[0]}: {error.strerror}\n".encode())
        posix._exit(127)


def _die_with_harness(folder: str) -> None:
    """The harness holds this lock for as long as it lives, however it ends."""
    fcntl.flock(posix.open(f"{folder}/lifeline", posix.O_RDONLY), fcntl.LOCK_SH)
    posix.killpg(posix.getpid(), _signal.SIGKILL)


def _kill_rest_of_group() -> None:
    """Children that outlive the solver hold its pipes open, and MiniZinc would wait for them."""
    try:
        posix.setpgid(0, posix.getsid(0))
        posix.killpg(posix.getpid(), _signal.SIGKILL)
    except OSError:
        return


if __name__ == "__main__":
    posix._exit(main(sys.argv[1], sys.argv[2:]))
