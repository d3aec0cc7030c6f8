from fzn_solver.engine.store import Store

class ConstraintGraph:
    def __init__(self, store: Store) -> None: ...
    @property
    def size(self) -> int: ...
    def vertex_of(self, x: int) -> int:
        """A literal counts as its integer."""

    def edges_of(self, vertex: int) -> dict[int, int]:
        """The size of each, by its constraint's number in the engine."""

    def remove_edge(self, edge: int) -> list[int]:
        """Returns its vertices."""

    def remove_vertex(self, vertex: int) -> None: ...
