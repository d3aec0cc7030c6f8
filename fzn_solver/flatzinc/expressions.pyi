from fzn_solver.flatzinc.lexer import Lexer

MAX_NESTING: int
MAX_ARRAY: int
LONG_ARRAY: str

class Expressions:
    def __init__(self, lexer: Lexer) -> None: ...
