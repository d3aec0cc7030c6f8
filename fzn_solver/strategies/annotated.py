"""The model's own search, with its own restarts."""

from collections.abc import Iterator

from fzn_solver.engine.brancher import Brancher
from fzn_solver.strategies.strategy import Report, Run


class Annotated:
    def __init__(self, brancher: Brancher, cutoffs: Iterator[int] | None) -> None:
        self.brancher = brancher
        self.cutoffs = cutoffs

    def next_run(self, last: Report | None) -> Run:
        return Run(self.brancher, None if self.cutoffs is None else next(self.cutoffs))
