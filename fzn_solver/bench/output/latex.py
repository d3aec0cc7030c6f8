"""Tables as LaTeX to `\\input`, in which no name can become a command."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from fzn_solver.bench.output.progress import printable
from fzn_solver.bench.output.tables import Section, Table

_PREAMBLE = r"% Needs \usepackage{array,booktabs,longtable} and \usepackage[T1]{fontenc}."
_ESCAPES = {
    **{char: rf"\{char}" for char in "#$%&_{}"},
    # After a row's end, these would be read as its arguments.
    **{char: f"{{{char}}}" for char in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "\N{EN DASH}": "--",
    "\N{HORIZONTAL ELLIPSIS}": r"\dots{}",
}
#: So that a table of instances fits the width of a page.
_GROUPS_ACROSS = 2
#: A column of longer words is wrapped.
_LONGEST_UNWRAPPED = 20


def fragment(sections: Sequence[Section], notes: Sequence[str]) -> str:
    blocks = [_PREAMBLE]
    for title, table, legend in sections:
        blocks += [_table(part, f"{title}. {legend}".strip()) for part in _page_wide(table)]
    if notes:
        items = [rf"\item {_escape(note)}" for note in notes]
        blocks.append("\n".join([r"\begin{itemize}", *items, r"\end{itemize}"]))
    return "\n\n".join(blocks) + "\n"


def _page_wide(table: Table) -> Iterator[Table]:
    """Each part repeats the first group of columns."""
    if len(table.groups) <= 1 + _GROUPS_ACROSS:
        yield table
        return
    ends = list(accumulate(width for _, width in table.groups))
    for first in range(1, len(ends), _GROUPS_ACROSS):
        groups = table.groups[first : first + _GROUPS_ACROSS]
        kept = [*range(ends[0]), *range(ends[first - 1], ends[first + len(groups) - 1])]
        yield replace(
            table,
            header=[table.header[column] for column in kept],
            rows=[[row[column] for column in kept] for row in table.rows],
            groups=[table.groups[0], *groups],
            bold={(row, kept.index(column)) for row, column in table.bold if column in kept},
        )


def _table(table: Table, caption: str) -> str:
    head = [r"\toprule", *_group_lines(table), _line(list(map(_escape, table.header))), r"\midrule"]
    lines = [
        r"\begingroup\scriptsize\setlength{\tabcolsep}{2.5pt}",
        rf"\begin{{longtable}}{{{_columns(table)}}}",
        rf"\caption{{{_escape(caption)}}} \\",
        *(*head, r"\endfirsthead"),
        *(*head, r"\endhead"),
    ]
    for place, row in enumerate(table.rows):
        cells = [(_name if at in table.text_columns else _figure)(x) for at, x in enumerate(row)]
        marked = (
            rf"\textbf{{{x}}}" if (place, at) in table.bold else x for at, x in enumerate(cells)
        )
        lines.append(_line(list(marked)))
    return "\n".join([*lines, r"\bottomrule", r"\end{longtable}", r"\endgroup"])


def _columns(table: Table) -> str:
    def is_long(column: int) -> bool:
        return any(len(row[column]) > _LONGEST_UNWRAPPED for row in table.rows)

    kinds = []
    for column in range(len(table.header)):
        if column not in table.text_columns:
            kinds.append("r")
        else:
            kinds.append(
                r">{\raggedright\arraybackslash}p{.19\linewidth}" if is_long(column) else "l"
            )
    return "".join(["@{}", *kinds, "@{}"])


def _group_lines(table: Table) -> list[str]:
    titles, rules, end = [], [], 0
    for title, width in table.groups:
        # A box of a set width wraps a long title, which would otherwise stretch its columns.
        box = rf"\parbox[b]{{{4.5 * width}em}}{{\centering {_name(title)}}}" if title else ""
        titles.append(rf"\multicolumn{{{width}}}{{c}}{{{box}}}")
        if title:
            rules.append(rf"\cmidrule(lr){{{end + 1}-{end + width}}}")
        end += width
    return [_line(titles), " ".join(rules)] if titles else []


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _figure(text: str) -> str:
    return re.sub(r"-(?=\d)", "$-$", _escape(text))


def _name(text: str) -> str:
    """It may be broken where a path has a joint."""
    return re.sub(r"(?:[/:]|\\_)(?=\S)", r"\g<0>\\allowbreak{}", _escape(text))


def _escape(text: str) -> str:
    # A pair of these would be joined into one sign, and a flag's hyphens into a dash.
    parts = re.split(r"(?<=-)(?=-)|(?<=,)(?=,)|(?<=')(?=')", printable(text))
    return "{}".join("".join(_ESCAPES.get(char, char) for char in part) for part in parts)
