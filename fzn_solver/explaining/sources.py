"""The items of a user's model, from its files and from those that they include."""

import os
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from fzn_solver.explaining.syntax import Node, Nodes, names_in, parse, split, text_of, walk, words

_KEYWORDS = {"constraint", "include", "solve", "output", "enum", "type"}
_DEFINITIONS = {"predicate", "function", "test", "annotation"}
_INSPECTORS = {"lb", "ub", "dom", "lb_array", "ub_array", "dom_array", "dom_size"}


class File:
    def __init__(self, path: Path, name: str) -> None:
        self.path = path
        #: As the user would call it.
        self.name = name
        self.text = path.read_bytes().decode("utf-8-sig", "surrogateescape")

    @cached_property
    def line_ends(self) -> list[int]:
        return [place for place, letter in enumerate(self.text) if letter == "\n"]

    def line_of(self, node: Node) -> int:
        return bisect_left(self.line_ends, node.start) + 1

    def items(self) -> list["Item"]:
        return [Item(self, nodes) for nodes in split(parse(self.text), ";")]


class Item(NamedTuple):
    file: File
    nodes: Nodes

    @property
    def text(self) -> str:
        return text_of(self.file.text, self.nodes)

    @property
    def line(self) -> int:
        return self.file.line_of(self.nodes[0])

    @property
    def kind(self) -> str:
        """Its keyword, or else "definition", "assignment" or "declaration"."""
        first = self.nodes[0].word
        if first in _KEYWORDS:
            return first
        if first in _DEFINITIONS:
            return "definition"
        if words(self.nodes[1:2]) == ["="]:
            return "assignment"
        # A function needs no keyword.
        after_name = words(self.nodes[self.name_place + 1 :][:1])
        return "definition" if after_name == ["("] else "declaration"

    @property
    def name_place(self) -> int:
        """Where the name stands that it declares, defines or assigns."""
        spelt = words(self.nodes)
        if spelt[0] in ("predicate", "test", "annotation", "enum", "type"):
            return 1
        return spelt.index(":") + 1 if ":" in spelt and spelt[1] != "=" else 0

    @property
    def name(self) -> str:
        return self.nodes[self.name_place].word

    @property
    def value(self) -> Nodes:
        """What follows the `=` after its name."""
        rest = self.nodes[self.name_place :]
        return rest[words(rest).index("=") + 1 :] if "=" in words(rest) else ()

    @property
    def included(self) -> str:
        return text_of(self.file.text, self.nodes[1:])[1:-1].replace("\\\\", "\\")

    @property
    def is_variable(self) -> bool:
        return self.kind == "declaration" and "var" in names_in(self.nodes[: self.name_place])


class Source:
    """All the user's items. An `include` is left only for a file of a library."""

    def __init__(
        self, files: Sequence[File], library: Path, folders: Sequence[Path], standard: Path
    ) -> None:
        """MiniZinc looks for an included file in `library`, `folders` and `standard`, in turn."""
        self.items: list[Item] = []
        self._search_path, self._libraries = [library, *folders, standard], (library, standard)
        self._seen: set[Path] = set()
        for file in files:
            self._add(file)
        #: The declarations, definitions and assignments.
        self.by_name: dict[str, list[Item]] = {}
        for item in self.items:
            if item.kind not in _KEYWORDS:
                self.by_name.setdefault(item.name, []).append(item)

    @cached_property
    def inspected(self) -> set[str]:
        """The names in calls such as `ub(x)`, whose value depends on a domain."""
        calls = (pair for item in self.items for pair in pairwise(walk(item.nodes)))
        return {x for name, after in calls if name.word in _INSPECTORS for x in names_in([after])}

    def is_defined(self, variable: Item) -> bool:
        return any(item.value for item in self.by_name[variable.name])

    def variables_behind(self, expressions: Sequence[Nodes]) -> list[Item]:
        """Those that they mention, also by way of predicates, functions and other variables."""
        names = {name for nodes in expressions for name in names_in(nodes)}
        pending = list(names)
        while pending:
            for item in self.by_name.get(pending.pop(), ()):
                found = names_in(item.value) - _parameters(item) - names
                names |= found
                pending += found
        return [item for item in self.items if item.is_variable and item.name in names]

    def _add(self, file: File) -> None:
        if file.path.resolve() in self._seen:
            return
        self._seen.add(file.path.resolve())
        for item in file.items():
            included = self._users_file(item) if item.kind == "include" else None
            if included is None:
                self.items.append(item)
            else:
                self._add(included)

    def _users_file(self, item: Item) -> File | None:
        for folder in [*self._search_path, item.file.path.parent, Path()]:
            path = folder / item.included
            if os.path.isfile(path):
                if any(path.is_relative_to(library) for library in self._libraries):
                    return None
                return File(path, os.path.normpath(path))
        return None


def _parameters(item: Item) -> set[str]:
    place = item.name_place + 1
    if item.kind != "definition" or words(item.nodes[place : place + 1]) != ["("]:
        return set()
    return {parameter[-1].word for parameter in split(item.nodes[place].inner, ",")}
