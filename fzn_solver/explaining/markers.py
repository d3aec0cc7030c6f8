"""Reads the switches of a rewritten model off its FlatZinc."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fzn_solver.explaining.results import SourceConstraint
from fzn_solver.explaining.rewriting import MARKER, SEPARATOR, Part

_MARK = re.compile(rf'^constraint {MARKER}\((\w+),(\w+),"((?:[^"\\]|\\.)*)"\).*;$'.encode(), re.M)
_ESCAPES = {"n": "\n", "t": "\t"}


class Mark(NamedTuple):
    #: The name of a Boolean, or `false` if MiniZinc has seen that the constraint cannot hold.
    switch: str
    constraint: SourceConstraint
    #: From the call in an item down to the constraint itself.
    parts: tuple[Part, ...]


def take_marks(flat: bytes, parts: Sequence[Part]) -> tuple[bytes, list[Mark]]:
    """The FlatZinc without its markers, and the innermost switches. These imply the others."""
    found = [[text.decode(errors="replace") for text in each] for each in _MARK.findall(flat)]
    outers = {outer for _, outer, _ in found} - {"false"}
    passes: Counter[tuple[str, ...]] = Counter()
    marks = []
    for switch, outer, trail in found:
        if switch in outers or outer == "false":
            continue
        fields = re.sub(r"\\(.)", lambda m: _ESCAPES.get(m[1], m[1]), trail).split(SEPARATOR)[1:]
        passes[tuple(fields)] += 1
        marks.append(Mark(switch, *_follow(fields, parts, passes[tuple(fields)])))
    return _MARK.sub(b"", flat), marks


def _follow(
    fields: list[str], parts: Sequence[Part], count: int
) -> tuple[SourceConstraint, tuple[Part, ...]]:
    """A loop over variables has no values to show, so its passes are counted."""
    constraint, way = None, []
    while fields:
        part = parts[int(fields[0])]
        name, *values = fields[1 : 2 + len(part.indices)]
        fields = fields[2 + len(part.indices) :]
        indices = {i: value or f"#{count}" for i, value in zip(part.indices, values, strict=True)}
        name = name or (constraint.name if constraint else "")
        constraint = SourceConstraint(
            part.file.name, part.line, part.text, name, indices, constraint
        )
        way.append(part)
    assert constraint is not None
    return constraint, tuple(way)
