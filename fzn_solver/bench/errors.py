"""The ways in which a benchmark ends early."""


class BenchError(Exception):
    """Something that the user can put right. The message says what."""


class Interrupted(Exception):
    """A stop was requested. Runs in progress are dropped; finished ones are already saved."""
