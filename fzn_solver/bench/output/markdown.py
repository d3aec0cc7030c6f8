"""Tables as GitHub's Markdown, in which no name can become markup."""

import re
from collections.abc import Iterable, Sequence

from fzn_solver.bench.output.progress import printable
from fzn_solver.bench.output.tables import Section, Table

# Inline markup, and what would start a link to an address.
_INLINE = re.compile(r"[\\`*_\[\]<>|&~$@]|:(?=//)|(?<=www)\.", re.IGNORECASE)
_BLOCK_START = re.compile(r"^(\d*)([-+#.)])")


def document(sections: Sequence[Section], notes: Sequence[str]) -> str:
    blocks = []
    for title, table, legend in sections:
        blocks += [f"## {title}", _paragraph(legend), _table(table)]
    if notes:
        blocks += ["## Notes", "\n".join(f"- {_paragraph(note)}" for note in notes)]
    return "\n\n".join(filter(None, blocks)) + "\n"


def _table(table: Table) -> str:
    # A header cannot span columns, so each says whose it is.
    owners = [title for title, width in table.groups for _ in range(width)]
    header = [
        f"{owners[column]}: {title}" if owners and owners[column] else title
        for column, title in enumerate(table.header)
    ]
    lines = [
        _line(map(_escape, header)),
        _line("---" if column in table.text_columns else "---:" for column in range(len(header))),
    ]
    for place, row in enumerate(table.rows):
        cells = enumerate(map(_escape, row))
        lines.append(_line(f"**{x}**" if (place, at) in table.bold else x for at, x in cells))
    return "\n".join(lines)


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _paragraph(text: str) -> str:
    return _BLOCK_START.sub(r"\1\\\2", _escape(text.strip()))


def _escape(text: str) -> str:
    return _INLINE.sub(r"\\\g<0>", printable(text))
