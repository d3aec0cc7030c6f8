from collections.abc import Callable

from fzn_solver.flatzinc.model import Model

MAX_UNASSIGNED_ARRAY: int

def read_model(data: bytes, checkpoint: Callable[[], None] | None = None) -> Model: ...
