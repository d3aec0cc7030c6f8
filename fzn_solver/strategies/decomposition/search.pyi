from fzn_solver.engine.brancher import Brancher
from fzn_solver.engine.search import Search
from fzn_solver.heuristics.by_degree import FailureCounts
from fzn_solver.heuristics.choice import Incumbent
from fzn_solver.heuristics.focus import Focus
from fzn_solver.strategies.decomposition.goods import Goods
from fzn_solver.strategies.decomposition.tree import ClusterTree

class TreeSearch(Brancher):
    """It must be the only brancher. It finds no solution, and ends the run when it is done.

    All its methods are for the root.
    """

    def __init__(
        self, search: Search, tree: ClusterTree, focus: Focus, roots: list[tuple[int, bool]]
    ) -> None:
        """For each component, its root and whether it is to be searched."""

    @property
    def goods(self) -> Goods: ...
    @property
    def is_optimising(self) -> bool: ...
    @property
    def is_full(self) -> bool:
        """Whether the goods have used up their memory."""

    @property
    def unfinished(self) -> int:
        """The number of components that are left."""

    @property
    def bounded(self) -> int:
        """How many subtrees have been solved with no values given."""

    @property
    def nogoods(self) -> int: ...
    @property
    def merges(self) -> int: ...
    def start(self, is_optimising: bool) -> None:
        """Begin again, to find the cheapest assignments or any. Goods without costs are dropped."""

    def prepare_run(self, brancher: Brancher, weights: FailureCounts) -> None:
        """The brancher must be confined to the focus. Components take turns."""

    def agrees_with(self, incumbent: Incumbent) -> bool:
        """On the model's variables that are fixed."""

    def learn_from(self, incumbent: Incumbent) -> None:
        """Record its part in each subtree as a good."""

    def best_cost(self) -> int | None:
        """That of the goods for all the components together."""

    def best_values(self) -> list[tuple[int, int]]: ...
    def raise_bounds(self) -> None:
        """Add the bounds of the subtrees' costs up, from the leaves to the roots."""
