"""An explanation in words."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from fzn_solver.explaining.results import Explanation, SourceConstraint

LONGEST_TEXT = 100
#: Of the lines that list one constraint's indices, and of the values in one list.
MOST_LINES, MOST_VALUES = 20, 40

Row = tuple[str, ...]


def conflict_text(explanation: Explanation) -> str:
    conflict, given = explanation.conflict, _listed(explanation.given)
    if explanation.has_solution:
        return "The model has a solution, so there is no conflict to explain.\n"
    if explanation.has_solution is None:
        return "Stopped before it was known whether the model has a solution.\n"
    if conflict is None:
        return "The model has no solution. Stopped before a conflict was found.\n"
    if not conflict:
        return (
            f"The model has no solution, whatever is dropped. The cause lies in these:\n\n{given}"
        )
    if len(conflict) == 1:
        head = "This constraint cannot hold"
    else:
        head = f"These {len(conflict)} constraints cannot all hold"
    if not explanation.is_minimal:
        head += ".\nStopped early: the conflict is not proved minimal, and fewer may conflict too"
    elif len(conflict) > 1:
        head += ", and none can be left out"
    text = f"The model has no solution. {head}:\n\n{_listed(conflict)}"
    return text + (f"\nThat takes these as given:\n\n{given}" if given else "")


def drop_text(explanation: Explanation) -> str:
    drop = explanation.drop
    if not explanation.conflict:
        return ""
    if drop is None:
        return "\nStopped before a set to drop was found.\n"
    head = "this constraint" if len(drop) == 1 else f"these {len(drop)} constraints"
    head = f"The rest can hold if you drop {head}"
    if not explanation.is_smallest:
        head += ".\nThe set is not proved smallest, and fewer may do"
    elif len(drop) > 1:
        head += ", and no fewer will do"
    return f"\n{head}:\n\n{_listed(drop)}"


def _listed(constraints: Iterable[SourceConstraint]) -> str:
    """Those that differ only in their indices share an entry."""
    entries: dict[tuple[tuple[str, Row], ...], list[Row]] = {}
    for constraint in constraints:
        chain = _chain(constraint)
        headings = [_heading(chain[0], chain[-1].name), *(f"in {_heading(c)}" for c in chain[1:])]
        key = tuple(zip(headings, (tuple(each.indices) for each in chain), strict=True))
        values = tuple(value for each in chain for value in each.indices.values())
        entries.setdefault(key, []).append(values)
    lines = []
    for key, rows in entries.items():
        lines += [f"{'    ' if depth else '  '}{heading}" for depth, (heading, _) in enumerate(key)]
        names = [name for _, indices in key for name in indices]
        products = _products(rows) if names else []
        for product in products[:MOST_LINES]:
            lines.append("      for " + ", ".join(map("{} = {}".format, names, product)))
        if len(products) > MOST_LINES:
            lines.append(f"      and more: {len(rows)} in all")
    return "".join(f"{line}\n" for line in lines)


def _chain(constraint: SourceConstraint) -> list[SourceConstraint]:
    return [*(_chain(constraint.caller) if constraint.caller else []), constraint]


def _heading(constraint: SourceConstraint, name: str = "") -> str:
    text = constraint.text
    if len(text) > LONGEST_TEXT:
        text = text[: LONGEST_TEXT - 4] + " ..."
    label = f'"{name}" at ' if name else ""
    return f"{label}{constraint.file}:{constraint.line}:  {text}"


def _products(rows: Sequence[Row]) -> list[Row]:
    """The rows as a union of products, each with a list of values for each column."""
    if not rows[0]:
        return [()]
    tails: dict[str, list[Row]] = {}
    for row in rows:
        tails.setdefault(row[0], []).append(row[1:])
    heads: dict[tuple[Row, ...], list[str]] = {}
    for head, rest in tails.items():
        heads.setdefault(tuple(_products(rest)), []).append(head)
    return [(_values(firsts), *rest) for rests, firsts in heads.items() for rest in rests]


def _values(values: list[str]) -> str:
    pieces = values
    if all(value.removeprefix("-").isdecimal() for value in values):
        pieces = []
        for _, pairs in groupby(enumerate(sorted(map(int, values))), lambda p: p[1] - p[0]):
            run = [str(number) for _, number in pairs]
            pieces += [f"{run[0]}..{run[-1]}"] if len(run) > 2 else run
    if len(pieces) > MOST_VALUES:
        pieces = [*pieces[:MOST_VALUES], f"and more: {len(values)} in all"]
    return pieces[0] if len(pieces) == 1 else f"{{{', '.join(pieces)}}}"
