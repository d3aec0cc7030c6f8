"""Making a solver print its objective, which MiniZinc may work out from other outputs instead."""

import re
from pathlib import Path
from typing import NamedTuple


class Objective(NamedTuple):
    """The FlatZinc variable. It has no name if there is none, or it is a constant."""

    name: str = ""
    #: MiniZinc does not expect to be given it.
    is_added: bool = False


def expose_objective(flatzinc: Path) -> Objective:
    """Edits the file if need be. It relies on MiniZinc's own layout."""
    text = flatzinc.read_bytes()
    is_json = text.startswith(b"{")
    if is_json:
        named = re.search(rb'\n *"solve" *:.*?"objective" *: *"(\w+)"', text)
    else:
        named = re.search(rb"\nsolve\b.*\b(?:min|max)imize +(\w+) *;", text)
    if named is None:
        return Objective()
    name = named[1]
    if is_json:
        place = re.search(rb'\n *"output" *: *\[([^\]]*)', text)
        is_printed = bool(place and b'"%s"' % name in place[1])
        addition = b'"%s"%s' % (name, b", " if place and place[1].strip() else b"")
    else:
        place = re.search(rb"\nvar [^:\n]*: *%s\b(.*)" % name, text)
        is_printed = bool(place and re.search(rb":: *output_var\b", place[1]))
        addition = b" :: output_var"
    if place is None:
        return Objective()
    if not is_printed:
        flatzinc.write_bytes(text[: place.start(1)] + addition + text[place.start(1) :])
    return Objective(name.decode(), not is_printed)
