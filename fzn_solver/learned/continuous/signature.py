"""Tells models apart by their structure, and instances of one model by their numbers."""

import re
from collections import Counter
from collections.abc import Collection
from heapq import nsmallest
from typing import NamedTuple
from zlib import crc32

from fzn_solver.flatzinc.model import Model

#: Two instances are of one model if they share so much of their outputs, of their kinds of
#: constraint, and of those kinds' proportions. Data can make a kind or an output vanish.
SAME_OUTPUTS, SAME_KINDS, SAME_PROPORTIONS = 0.7, 0.5, 0.85
SKETCH_SIZE, RUN_LENGTH = 128, 5
#: A sketch reads so much from each end of the FlatZinc: its arrays, and its last constraints.
SKETCHED_BYTES = 1 << 15


class Signature(NamedTuple):
    sense: str
    #: Each name without its digits, and with a pair of brackets for each dimension.
    outputs: list[str]
    #: The share of the constraints that each kind has.
    kinds: dict[str, float]

    def likeness(self, other: "Signature") -> float:
        """0 for another model, and otherwise up to 1."""
        proportions: float = sum(
            (share * other.kinds.get(kind, 0)) ** 0.5 for kind, share in self.kinds.items()
        )
        if not (self.kinds or other.kinds):
            proportions = 1
        outputs, kinds = overlap(self.outputs, other.outputs), overlap(self.kinds, other.kinds)
        is_same = (
            self.sense == other.sense
            and outputs >= SAME_OUTPUTS
            and kinds >= SAME_KINDS
            and proportions >= SAME_PROPORTIONS
        )
        return outputs * kinds * proportions if is_same else 0


def signature_of(model: Model) -> Signature:
    outputs = {
        re.sub(r"\d+", "", output.name) + "[]" * len(output.index_sets or ())
        for output in model.outputs
        if output.name != "_objective"
    }
    counts = Counter(constraint.name for constraint in model.constraints)
    kinds = {kind: count / len(model.constraints) for kind, count in counts.items()}
    return Signature(model.sense, sorted(outputs), kinds)


def overlap(first: Collection[object], second: Collection[object]) -> float:
    either = {*first, *second}
    return (len(first) + len(second) - len(either)) / len(either) if either else 1


def sketch_of(flatzinc: bytes) -> list[int]:
    """The least hashes of each few numbers in a row: a MinHash of the data."""
    ends = flatzinc[:SKETCHED_BYTES] + flatzinc[SKETCHED_BYTES:][-SKETCHED_BYTES:]
    numbers = re.findall(rb"(?<!\w)-?\d+", ends)
    runs = set(zip(*(numbers[skip:] for skip in range(RUN_LENGTH)), strict=False))
    return nsmallest(SKETCH_SIZE, set(map(crc32, map(b",".join, runs))))


def nearness(first: list[int], second: list[int]) -> float:
    """An estimate of the share of the data that two sketched instances have in common."""
    sample = sorted({*first, *second})[:SKETCH_SIZE]
    return len(set(first).intersection(second, sample)) / len(sample) if sample else 1
