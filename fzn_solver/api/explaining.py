"""`fzn-solver explain`, inside the caller's process."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from datetime import timedelta

from fzn_solver.api.json_data import json_data
from fzn_solver.cli.configuration import solver_configuration
from fzn_solver.explaining.results import Explanation

Path = str | os.PathLike[str]


def explain(
    *paths: Path,
    text: str | None = None,
    data: Mapping[str, object] | str | None = None,
    include: Iterable[Path] | Path = (),
    time_limit: float | timedelta | None = None,
    progress: Callable[[str], None] | None = None,
) -> Explanation:
    """Why a MiniZinc model has no solution. `paths` name its files and those of its data.

    `data` is a mapping, or assignments as `-D` takes them. `time_limit` is in milliseconds.
    """
    from fzn_solver.explaining.explainer import Explainer, Problem

    if isinstance(time_limit, timedelta):
        time_limit = time_limit / timedelta(milliseconds=1)
    if time_limit is not None and not time_limit > 0:
        raise ValueError(f"time_limit must be above 0, not {time_limit!r}")
    folders = [include] if isinstance(include, str | os.PathLike) else include
    problem = Problem(
        paths=[os.fspath(path) for path in paths],
        text=text,
        assignments=[data] if isinstance(data, str) else [],
        json_data=json_data(data) if isinstance(data, Mapping) else None,
        folders=[os.fspath(folder) for folder in folders],
    )
    seconds = None if time_limit is None else time_limit / 1000
    explainer, told = Explainer(problem, solver_configuration(), seconds), None
    with closing(explainer.watch()) as ticks:
        for _ in ticks:
            if progress is not None and told != explainer.progress:
                progress(told := explainer.progress)
    return explainer.explanation
