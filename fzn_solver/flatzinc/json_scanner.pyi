from collections.abc import Callable

class Scanner:
    def __init__(self, data: bytes, checkpoint: Callable[[], None] | None) -> None: ...
