from collections.abc import Callable

from fzn_solver.flatzinc.model import Model

def read_json_model(data: bytes, checkpoint: Callable[[], None] | None = None) -> Model: ...
