"""MiniZinc text as tokens nested by their brackets. MiniZinc has checked it already."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_TOKEN = re.compile(
    r"""(?P<blank>\s+|%[^\n]*|/\*.*?\*/)
    |(?P<name>_?[A-Za-z]\w*|'[^'\n]+')
    |\d\w*|<->|->|<-|/\\|\\/|::|[<>=!]=|.""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_IN_STRING = re.compile(r'\\.|"', re.DOTALL)
_CLOSERS = {"(": ")", "[": "]", "{": "}", "if": "endif"}
_SPELLINGS = {
    "\N{FOR ALL}": "forall",
    "\N{ELEMENT OF}": "in",
    "\N{LOGICAL AND}": "/\\",
    "\N{LOGICAL OR}": "\\/",
    "\N{LEFTWARDS ARROW}": "<-",
    "\N{RIGHTWARDS ARROW}": "->",
    "\N{LEFT RIGHT ARROW}": "<->",
    "==": "=",
}
#: The `word` of every string.
STRING = '"'


class Node(NamedTuple):
    """A token, or all from an opening bracket or an `if` to its end."""

    word: str
    start: int
    end: int
    is_name: bool = False
    inner: Sequence["Node"] = ()


Nodes = Sequence[Node]


def parse(text: str) -> Nodes:
    return _nodes(text, 0, None)[0]


def split(nodes: Nodes, *separators: str) -> list[Nodes]:
    """The pieces that are not empty."""
    pieces: list[list[Node]] = [[]]
    for node in nodes:
        if node.word in separators:
            pieces.append([])
        else:
            pieces[-1].append(node)
    return [piece for piece in pieces if piece]


def words(nodes: Nodes) -> list[str]:
    return [node.word for node in nodes]


def names_in(nodes: Nodes) -> set[str]:
    """Identifiers and keywords, at any depth."""
    return {node.word for node in walk(nodes) if node.is_name}


def text_of(text: str, nodes: Nodes) -> str:
    return text[nodes[0].start : nodes[-1].end] if nodes else ""


def one_line(text: str, nodes: Nodes) -> str:
    """Without comments and line breaks."""
    pieces, place, end = [], nodes[0].start, nodes[-1].end
    while place < end:
        token = _TOKEN.match(text, place)
        assert token is not None
        after = _string_end(text, place) if token[0] == STRING else token.end()
        if token.lastgroup != "blank":
            pieces.append(text[place:after])
        elif pieces[-1] != " ":
            pieces.append(" ")
        place = after
    return "".join(pieces)


def walk(nodes: Nodes) -> Iterator[Node]:
    for node in nodes:
        yield node
        yield from walk(node.inner)


def _nodes(text: str, place: int, closer: str | None) -> tuple[Nodes, int]:
    """Those from `place` to `closer`, and where that ends."""
    nodes = []
    while token := _TOKEN.match(text, place):
        word, start, place = _SPELLINGS.get(token[0], token[0]), place, token.end()
        if word == closer:
            break
        if word in _CLOSERS:
            inner, place = _nodes(text, place, _CLOSERS[word])
            nodes.append(Node(word, start, place, False, inner))
        elif word == STRING:
            place = _string_end(text, start)
            nodes.append(Node(word, start, place))
        elif token.lastgroup != "blank":
            nodes.append(Node(word, start, place, token.lastgroup == "name" or word == "forall"))
    return nodes, place


def _string_end(text: str, start: int) -> int:
    place = start + 1
    while mark := _IN_STRING.search(text, place):
        place = mark.end()
        if mark[0] == STRING:
            return place
        if mark[0] == "\\(":
            place = _nodes(text, place, ")")[1]
    return len(text)
