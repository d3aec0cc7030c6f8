"""The hardware that a run was measured on."""

import functools
import platform
import re
from pathlib import Path

import joblib
import psutil


@functools.cache
def describe_machine() -> str:
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{_processor()}, {joblib.cpu_count()} logical cores, {memory:.0f} GB, "
        f"{platform.system()} {platform.release()}"
    )


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    match = re.search(r"model name\s*: (.+)", info.read_text()) if info.exists() else None
    return match[1].strip() if match else platform.machine()
