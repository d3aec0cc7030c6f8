"""From a probe tree to labelled samples."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fzn_solver.learned.deep.tree import FEATURE_NAMES, ProbeTree

#: The depth is lowered until this many nodes have it, or this share of a small tree.
ENOUGH_SAMPLES = 1000
ENOUGH_SHARE = 0.1


class Samples(NamedTuple):
    """In random order."""

    features: NDArray[np.float32]
    labels: NDArray[np.float64]


def usable_depth(tree: ProbeTree, wanted: int) -> int:
    heights = np.frombuffer(tree.heights(), np.int32)
    enough = max(1, min(ENOUGH_SAMPLES, int(ENOUGH_SHARE * len(tree))))
    return min(wanted, int(np.partition(heights, -enough)[-enough]))


def by_score(tree: ProbeTree, depth: int, most: int, seed: int) -> Samples:
    """The paper's equations 1 and 2, for the nodes whose subtree has `depth` levels."""
    nodes = np.flatnonzero(np.frombuffer(tree.heights(), np.int32) >= depth)
    return _draw(tree, nodes, tree.mean_scores(depth), most, seed)


def by_size(tree: ProbeTree, most: int, seed: int) -> Samples:
    return _draw(tree, np.arange(len(tree)), tree.log_sizes(), most, seed)


def shuffled(samples: Samples, seed: int) -> Samples:
    """For a control: the same labels, with nothing left to learn from them."""
    return samples._replace(labels=np.random.default_rng([seed, 1]).permutation(samples.labels))


def _draw(tree: ProbeTree, nodes: NDArray[np.intp], labels: bytes, most: int, seed: int) -> Samples:
    drawn = np.random.default_rng(seed).choice(nodes, min(most, len(nodes)), replace=False)
    rows = np.frombuffer(tree.rows(drawn.tolist()), np.float32).reshape(-1, len(FEATURE_NAMES))
    return Samples(rows.copy(), np.frombuffer(labels, np.float64)[drawn])
