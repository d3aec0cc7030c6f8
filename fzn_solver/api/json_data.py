"""Python values as MiniZinc's JSON data, and back."""

import json
from collections.abc import Mapping
from typing import Any


def json_data(data: Mapping[str, object]) -> str:
    return json.dumps(data, default=_as_json, ensure_ascii=False)


def from_json(text: str) -> dict[str, Any]:
    """A solution. Only its values are decoded: a variable may itself be named `e` or `set`."""
    return {name: _from_json(value) for name, value in json.loads(text).items()}


def _as_json(value: object) -> object:
    if isinstance(value, set | frozenset | range):
        return {"set": sorted(value)}
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):  # numpy's arrays and numbers
        return value.tolist()
    raise TypeError(f"data cannot hold a {type(value).__name__}")


def _from_json(value: object) -> object:
    match value:
        case list():
            return [_from_json(each) for each in value]
        case {"set": list(parts), **rest} if not rest:
            return {member for part in parts for member in _members(part)}
        case {"e": str(name), **rest} if not rest:
            return name
        case {"c": str(constructor), "e": inner, **rest} if not rest:
            return f"{constructor}({_from_json(inner)})"
        case {"e": str(enum), "i": int(place), **rest} if not rest:
            return f"to_enum({enum},{place})"
        case dict():
            return {name: _from_json(each) for name, each in value.items()}
    return value


def _members(part: object) -> list[object]:
    match part:
        case [int(low), int(high)]:
            return list(range(low, high + 1))
        case list():
            return [tuple(part)]
    return [_from_json(part)]
