"""What a solve can be asked to do."""

from typing import Literal, NamedTuple

Nogoods = Literal["conflict", "restart", "none"]


class Settings(NamedTuple):
    #: How many solutions of a satisfaction problem to find; 0 means all.
    solution_limit: int = 1
    free_search: bool = False
    seed: int = 0
    nogoods: Nogoods = "conflict"
    presolve: bool = True
    node_limit: int | None = None
    fail_limit: int | None = None
