"""Amounts of search, in nodes or in time."""

import re
from typing import Literal, NamedTuple

from fzn_solver.errors import InputError
from fzn_solver.options.settings import Settings

#: Each probed node is recorded, in about 100 bytes.
MOST_PROBED_NODES = 100_000_000

_SECONDS = {"ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600}


class Budget(NamedTuple):
    size: float
    unit: Literal["nodes", "seconds"]

    def times(self, factor: float) -> "Budget":
        return Budget(min(self.size * factor, 2.0**62), self.unit)


def budgets_of_settings(settings: Settings) -> tuple[Budget | None, Budget | None]:
    """Those of the probing and of the whole job. None is left to the solver."""
    probe = parse_budget("--deep-probe", settings.deep_probe)
    job = parse_budget("--deep-job", settings.deep_job)
    if probe and probe.unit == "nodes" and probe.size > MOST_PROBED_NODES:
        raise InputError(f"--deep-probe can be at most {MOST_PROBED_NODES} nodes")
    if probe and job and probe.unit == job.unit and probe.size >= job.size:
        raise InputError("--deep-probe must be less than --deep-job, which includes it")
    return probe, job


def parse_budget(flag: str, text: str) -> Budget | None:
    if not text:
        return None
    match = re.fullmatch(r"([0-9]{1,18}(\.[0-9]+)?) *([a-z]*)", text.strip().lower())
    if match and float(match[1]) > 0:
        if match[3] in _SECONDS:
            return Budget(float(match[1]) * _SECONDS[match[3]], "seconds")
        if match[3] in ("", "nodes") and not match[2]:
            return Budget(int(match[1]), "nodes")
    raise InputError(
        f"{flag} needs a positive budget such as 20000nodes, 500ms, 2s or 1m, not {text!r}"
    )
