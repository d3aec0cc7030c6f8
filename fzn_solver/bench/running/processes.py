"""The processes of one run: MiniZinc leads a session, and all that it starts belongs to it."""

import os
import signal
from contextlib import suppress

import psutil


def session_members(leader: int) -> list[int]:
    members = []
    for pid in psutil.pids():
        with suppress(OSError):
            if pid and os.getsid(pid) == leader:
                members.append(pid)
    return members


def resident_bytes(pid: int) -> int:
    try:
        return int(psutil.Process(pid).memory_info().rss)
    except psutil.Error:
        return 0


def kill_session(leader: int) -> None:
    """Kill the session, and descendants that have left it, until no new one turns up."""
    killed: set[int] = set()
    while victims := set(session_members(leader)) - killed:
        for pid in list(victims):
            with suppress(psutil.Error):
                victims.update(child.pid for child in psutil.Process(pid).children(recursive=True))
        for pid in victims:
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
        killed |= victims
