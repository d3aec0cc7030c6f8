from collections.abc import Iterable, Sequence

FEATURE_NAMES: tuple[str, ...]

class ProbeTree:
    """Arrays come back as bytes, so that probing need not wait for numpy to be imported."""

    def __len__(self) -> int: ...
    def append(self, parent: int, score: float, values: Sequence[float]) -> None:
        """Nodes must come in depth-first order. The parent of a top node is -1."""

    def rows(self, nodes: Iterable[int]) -> bytes:
        """The features of these nodes, as float32."""

    def heights(self) -> bytes:
        """For each node, the levels of its subtree with its own, as int32."""

    def mean_scores(self, depth: int) -> bytes:
        """For each node, the mean score over `depth` levels of its subtree, as float64."""

    def log_sizes(self) -> bytes:
        """For each node, the logarithm of Knuth's estimate of the leaves under its variable.

        That is the product of the domain sizes along a path down. The children are averaged.
        """
