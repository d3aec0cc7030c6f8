from fzn_solver.strategies.decomposition.tree import ClusterTree

class Goods:
    def __init__(self, tree: ClusterTree) -> None: ...
    @property
    def count(self) -> int: ...
    @property
    def improvements(self) -> int:
        """How often a good was recorded or made cheaper."""
