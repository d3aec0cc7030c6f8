from fzn_solver.engine.search import Search

class Sharing:
    #: The other engines have those below it too.
    handles: int
    #: Equal networks have equal ones.
    fingerprint: int
    def __init__(self, search: Search, share: float) -> None:
        """Before the first run. It gives that share of the nogoods, and all of up to two atoms."""

    def export_batch(self, with_bounds: bool) -> bytes:
        """What is new since the last call. Bounds are read only at the root, and take a scan."""

    def import_batch(self, batch: bytes) -> None:
        """At the root."""
