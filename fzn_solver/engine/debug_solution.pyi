class DebugSolution:
    #: False once the search has found it, or one as good, and so may exclude it.
    is_sought: bool
    checks: int
    #: The engine's number for the constraint that is to blame for the fault, or -1.
    constraint: int
    @property
    def fault(self) -> str | None:
        """The first wrong step, in words."""

    def define(self, x: int, value: int) -> None:
        """Give a handle its value in the solution."""

    def value(self, x: int) -> int: ...
