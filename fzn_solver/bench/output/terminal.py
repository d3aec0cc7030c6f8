"""The summary on standard output."""

from collections.abc import Sequence

from rich import box
from rich.table import Table

from fzn_solver.bench.analysis.duels import Duel, duels
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.standings import Standing, standings
from fzn_solver.bench.output import tables
from fzn_solver.bench.output.progress import plain_console, printable

_LISTED_FAILURES = 10


def print_summary(grid: Grid, overall: Sequence[Standing], pairs: Sequence[Duel]) -> None:
    console = plain_console(stderr=False)

    def say(line: str, style: str | None = None) -> None:
        console.print(printable(line), style=style, soft_wrap=True)

    def compare(title: str, part: Grid, ranking: Sequence[Standing], pairs: Sequence[Duel]) -> None:
        say(title, "bold")
        console.print(_render(tables.standings_table(part, ranking)))
        say("")
        console.print(_render(tables.quality_table(part, ranking)))
        for duel in pairs:
            say("")
            say(tables.duel_title(part, duel), "bold")
            for name, value in tables.duel_facts(duel):
                say(f"  {name:<28}{value}")

    for line in tables.wrong_answers(grid):
        say(f"WRONG: {line}", "bold red")
    for line in tables.refuted_answers(grid):
        say(f"Correct the list: {line}", "yellow")
    compare(tables.headline(grid), grid, overall, pairs)
    for name, half in grid.halves().items():
        say("")
        compare(tables.half_title(name, half), half, standings(half), duels(half))
    failures = tables.failed_runs(grid)
    remarks = [f"Failed: {line}" for line in failures[:_LISTED_FAILURES]]
    if len(failures) > _LISTED_FAILURES:
        remarks.append(f"Failed: {len(failures) - _LISTED_FAILURES} more; see results.csv.")
    for line in ["", *remarks, *tables.caveats(grid)]:
        say(line)


def _render(table: tables.Table) -> Table:
    rendered = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, title in enumerate(table.header):
        words = position in table.text_columns
        rendered.add_column(
            title, justify="left" if words else "right", overflow="fold", no_wrap=not words
        )
    for row in table.rows:
        rendered.add_row(*map(printable, row))
    return rendered
