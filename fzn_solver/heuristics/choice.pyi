from collections.abc import Iterable

from fzn_solver.engine.brancher import Brancher, Observer

VALUE_CHOICES: dict[str, int]

class Incumbent(Observer):
    """Remembers the last solution."""

class VariableBrancher(Brancher):
    def __init__(
        self,
        views: Iterable[tuple[int, int, int]],
        value_choice: str | None = None,
        seed: int = 0,
        incumbent: Incumbent | None = None,
    ) -> None:
        """`views` are as `Builder.view` gives them. An incumbent's value goes first."""
