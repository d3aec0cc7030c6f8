from collections.abc import Callable

class Lexer:
    def __init__(self, data: bytes, checkpoint: Callable[[], None] | None) -> None: ...
