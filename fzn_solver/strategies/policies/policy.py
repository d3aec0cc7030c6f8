"""What every policy does."""

from typing import Protocol


class Policy(Protocol):
    """Each `select` is followed by one `update` for that arm."""

    def select(self) -> int: ...

    def update(self, arm: int, reward: float) -> None: ...
