from collections.abc import Iterable

from fzn_solver.engine.brancher import Brancher, Observer

VALUE_CHOICES: dict[str, int]

class Incumbent(Observer):
    """Remembers the last solution."""

    @property
    def exists(self) -> bool: ...
    def dump(self) -> bytes: ...
    def values_of(self, handles: list[int]) -> list[int]: ...
    @property
    def version(self) -> int: ...
    def load(self, values: bytes, handles: int | None = None) -> None:
        """What the incumbent of an equal network dumped."""

class VariableBrancher(Brancher):
    def __init__(
        self,
        views: Iterable[tuple[int, int, int]],
        value_choice: str | list[str | None] | None = None,
        seed: int = 0,
        incumbent: Incumbent | None = None,
    ) -> None:
        """`views` are as `Builder.view` gives them. An incumbent's value goes first.

        `value_choice` is for all the views, or a list of one for each. None means small values.
        """
