class StopFlag:
    def request(self) -> None:
        """Ask for a stop. Safe from any thread."""

    @property
    def requested(self) -> bool: ...
    def check(self) -> None:
        """Let other threads run, then raise `Stopped` if a stop was requested."""
