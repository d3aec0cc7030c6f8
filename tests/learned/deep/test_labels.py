import math
import random

import numpy as np
import pytest

from fzn_solver.learned.deep import samples
from fzn_solver.learned.deep.tree import ProbeTree
from tests.support.seeds import seeds


def tree_of(nodes):
    """Takes (parent, score). A node's first feature is its score, and its second its number."""
    tree = ProbeTree()
    for number, (parent, score) in enumerate(nodes):
        tree.append(parent, score, [score, number, 0, 0, 0, 0, 0, 0])
    return tree


def labelled(drawn):
    return dict(zip(drawn.features[:, 1].astype(int).tolist(), drawn.labels.tolist(), strict=True))


def random_nodes(rng):
    nodes, path = [], []
    for number in range(rng.randint(1, 120)):
        while path and rng.random() < 0.35:
            path.pop()
        nodes.append((path[-1] if path else -1, rng.randint(1, 50)))
        path.append(number)
    return nodes


def children(nodes, node):
    return [child for child, (parent, _) in enumerate(nodes) if parent == node]


def scores_below(nodes, node, depth):
    """Equation 1, term by term."""
    if depth == 0:
        return []
    deeper = [scores_below(nodes, child, depth - 1) for child in children(nodes, node)]
    return [nodes[node][1], *(score for scores in deeper for score in scores)]


def height(nodes, node):
    return 1 + max((height(nodes, child) for child in children(nodes, node)), default=0)


def test_the_papers_worked_values():
    x, y, z = 1, 2, 3
    # The paper's sums give z the score 1 under y, and 3 at the top.
    nodes = [(-1, y), (0, x), (0, 1), (-1, z), (3, x), (3, y), (5, x)]
    found = labelled(samples.by_score(tree_of(nodes), 2, 100, 0))
    assert found == {0: pytest.approx(1.33, abs=0.005), 3: 2, 5: 1.5}


@pytest.mark.parametrize("seed", seeds(30))
def test_labels_equal_the_naive_recursion(seed):
    rng = random.Random(seed)
    nodes, depth = random_nodes(rng), rng.randint(1, 6)
    expected = {
        node: np.mean(scores_below(nodes, node, depth))
        for node in range(len(nodes))
        if height(nodes, node) >= depth
    }
    assert labelled(samples.by_score(tree_of(nodes), depth, 1000, seed)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", seeds(5))
def test_sizes_equal_the_naive_recursion(seed):
    nodes = random_nodes(random.Random(seed))

    def log_size(node):
        below = [log_size(child) for child in children(nodes, node)]
        return math.log(nodes[node][1]) + (np.mean(below) if below else 0)

    expected = {node: log_size(node) for node in range(len(nodes))}
    assert labelled(samples.by_size(tree_of(nodes), 1000, seed)) == pytest.approx(expected)


def test_a_long_path_and_a_great_depth_take_no_recursion_and_no_quadratic_time():
    length, depth = 300_000, 150_000
    tree = tree_of((node - 1, node) for node in range(length))
    means = np.frombuffer(tree.mean_scores(depth))
    assert means[[0, depth, length - 1]].tolist() == [74_999.5, 224_999.5, length - 1]


def test_the_depth_is_lowered_until_a_tenth_of_a_small_tree_has_it():
    chains = [(node - 1 if node % 50 else -1, 1) for node in range(500)]
    assert samples.usable_depth(tree_of(chains), 25) == 25
    assert samples.usable_depth(tree_of(chains), 60) == 46
    assert samples.usable_depth(tree_of([(-1, 1)]), 25) == 1


def test_the_samples_are_bounded():
    tree = tree_of([(-1, 1)] * 500)
    assert len(labelled(samples.by_score(tree, 1, 40, 0))) == 40
