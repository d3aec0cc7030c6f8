"""The progress bar on standard error, and the summary on standard output."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich import box, progress
from rich.console import Console
from rich.table import Table

from fzn_solver.bench.analysis.duels import Duel
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.standings import Standing
from fzn_solver.bench.output import tables

_LISTED_FAILURES = 10
# A pipe or a log file has no edge to wrap at.
_PIPE_WIDTH = 400


@contextmanager
def show_progress(title: str, done: int, total: int) -> Iterator[Callable[[str], None]]:
    """Yields a function to call with a line about each finished job. A log gets those lines."""
    console = _console(stderr=True)
    bar = progress.Progress(
        progress.TextColumn(title),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=console,
        refresh_per_second=2,
        speed_estimate_period=3600,
        disable=not console.is_terminal or done == total,
    )
    task = bar.add_task(title, completed=done, total=total)

    def advance(line: str) -> None:
        bar.advance(task)
        if not console.is_terminal:
            console.print(_printable(f"{title} {bar.tasks[0].completed:.0f}/{total} {line}"))

    bar.start()
    try:
        yield advance
    finally:
        if not bar.disable:
            bar.stop()


def print_summary(grid: Grid, standings: Sequence[Standing], duels: Sequence[Duel]) -> None:
    console = _console(stderr=False)

    def say(line: str, style: str | None = None) -> None:
        console.print(_printable(line), style=style, soft_wrap=True)

    for line in tables.wrong_answers(grid):
        say(f"WRONG: {line}", "bold red")
    for line in tables.refuted_answers(grid):
        say(f"Correct the list: {line}", "yellow")
    say(tables.headline(grid), "bold")
    console.print(_render(tables.standings_table(standings)))
    for duel in duels:
        say("")
        say(f"{duel.first} against {duel.second}", "bold")
        for name, value in tables.duel_facts(duel):
            say(f"  {name:<28}{value}")
    failures = tables.failed_runs(grid)
    remarks = [f"Failed: {line}" for line in failures[:_LISTED_FAILURES]]
    if len(failures) > _LISTED_FAILURES:
        remarks.append(f"Failed: {len(failures) - _LISTED_FAILURES} more; see results.csv.")
    for line in ["", *remarks, *tables.caveats(grid)]:
        say(line)


def _console(*, stderr: bool) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _PIPE_WIDTH
    return console


def _render(table: tables.Table) -> Table:
    rendered = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, title in enumerate(table.header):
        words = position in table.text_columns
        rendered.add_column(
            title, justify="left" if words else "right", overflow="fold", no_wrap=not words
        )
    for row in table.rows:
        rendered.add_row(*map(_printable, row))
    return rendered


def _printable(text: str) -> str:
    """File names and solvers' messages must not steer the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
