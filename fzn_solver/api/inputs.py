"""Tells a MiniZinc model and its data from FlatZinc."""

import os
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fzn_solver.api.json_data import json_data

Path = str | os.PathLike[str]
#: Values by name, assignments as `-D` takes them, or a file.
Data = Mapping[str, object] | Path


class MiniZincInputs(NamedTuple):
    paths: list[str]
    #: The texts of data that is in no file yet, by the names to give those.
    texts: dict[str, str]


def minizinc_inputs(
    path: Path | None, data_paths: Sequence[Path], data: Data | None
) -> MiniZincInputs | None:
    """None for FlatZinc."""
    if path is None or not os.fspath(path).lower().endswith(".mzn"):
        if data_paths or data is not None:
            raise TypeError("only a MiniZinc model takes data: give the path of its .mzn first")
        return None
    paths, texts = [os.fspath(each) for each in (path, *data_paths)], {}
    if isinstance(data, Mapping):
        texts["data.json"] = json_data(data)
    elif isinstance(data, str) and not data.endswith((".dzn", ".json")):
        texts["data.dzn"] = data
    elif isinstance(data, str | os.PathLike):
        paths.append(os.fspath(data))
    elif data is not None:
        raise TypeError(f"data takes a mapping, assignments or a path, not a {type(data).__name__}")
    return MiniZincInputs(paths, texts)
