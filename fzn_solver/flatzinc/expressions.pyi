from fzn_solver.flatzinc.lexer import Lexer

MAX_NESTING: int
NO_FLOATS: str

class Expressions:
    def __init__(self, lexer: Lexer) -> None: ...
