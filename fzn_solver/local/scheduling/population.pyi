class Population:
    #: All the work so far.
    steps: int
    def start_from(self, times: list[int], cost: int) -> None:
        """Take in a schedule, and look for those that cost less. It must come before `run`."""

    def run(self, steps: int) -> bool:
        """Whether there is a better schedule by now than the last one that it started from."""

    def schedule(self) -> list[int]:
        """The best, by node."""
