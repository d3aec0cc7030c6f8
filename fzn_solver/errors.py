"""The ways in which a solve ends early."""


class InputError(Exception):
    """Input that cannot be solved. `line` and `column` count from 1; 0 means unknown."""

    def __init__(self, message: str, line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.message = message
        self.line = line
        self.column = column

    def about(self, constraint: str, line: int) -> "InputError":
        return InputError(f"constraint {constraint}: {self.message}", line)


class Untranslatable(InputError):
    """A float or a set that cannot be had in integers and Booleans."""


class SolverFault(InputError):
    """A check has caught the solver itself in a wrong step."""

    def __init__(self, message: str, line: int = 0) -> None:
        apology = "This is a fault in fzn-solver; please report it with the model"
        super().__init__(f"{message}. {apology}", line)


class Stopped(Exception):
    """A stop was requested while the model was being read, presolved or posted."""
