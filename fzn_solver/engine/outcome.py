"""How a run ends."""

from enum import Enum


class Outcome(Enum):
    #: The domains hold a solution until the next run or restart.
    SOLUTION = 0
    CUTOFF = 1
    EXHAUSTED = 2
    STOPPED = 3
    #: The brancher ended the run.
    GIVEN_UP = 4
