"""The progress bar on standard error, and a console that shows text as it is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console

# A pipe or a log file has no edge to wrap at.
_PIPE_WIDTH = 400


@contextmanager
def show_progress(title: str, done: int, total: int) -> Iterator[Callable[[str], None]]:
    """Yields a function to call with a line about each finished job. A log gets those lines."""
    console = plain_console(stderr=True)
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
            console.print(printable(f"{title} {bar.tasks[0].completed:.0f}/{total} {line}"))

    bar.start()
    try:
        yield advance
    finally:
        if not bar.disable:
            bar.stop()


def warn(text: str) -> None:
    plain_console(stderr=True).print(printable(f"Warning: {text}"), soft_wrap=True)


def plain_console(*, stderr: bool) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = _PIPE_WIDTH
    return console


def printable(text: str) -> str:
    """File names and solvers' messages must not steer the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
