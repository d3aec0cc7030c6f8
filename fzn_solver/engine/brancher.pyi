class Observer:
    """Hears of the `events` that it asks for, once it is given to `Search.observe`."""

    events: int

class Brancher(Observer):
    """Makes the decisions of a run."""
