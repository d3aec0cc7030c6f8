"""Packs resources side by side into 64-bit words, so that one subtraction tests several."""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

from fzn_solver.local.scheduling.problem import Problem


class Word(NamedTuple):
    """A resource has a field for what is free of it, and above that a bit that a lack clears."""

    capacities: int
    guards: int


class Use(NamedTuple):
    word: int
    offset: int
    duration: int
    demands: int


def packed(problem: Problem) -> tuple[list[Word], list[list[Use]]]:
    """The words, and what each node uses. Its uses of one word do not overlap."""
    words: list[Word] = []
    changes: dict[tuple[int, int], Counter[int]] = defaultdict(Counter)
    shift = 64
    for tasks, capacity in sorted(problem.resources, key=lambda each: -each.capacity):
        width = capacity.bit_length() + 1
        # Machines share few tasks, so together they would only cut each other's profiles up.
        if shift + width > 64 or capacity == 1:
            words.append(Word(0, 0))
            shift = 0
        capacities, guards = words[-1]
        words[-1] = Word(capacities | capacity << shift, guards | 1 << shift + width - 1)
        for node, offset, duration, demand in tasks:
            change = changes[node, len(words) - 1]
            change[offset] += demand << shift
            change[offset + duration] -= demand << shift
        shift += width
    uses: list[list[Use]] = [[] for _ in problem.releases]
    for (node, word), change in changes.items():
        demands = 0
        for start, end in pairwise(sorted(change)):
            demands += change[start]
            if demands:
                uses[node].append(Use(word, start, end - start, demands))
    return words, uses
