"""How many random cases to try. FZN_SOLVER_TEST_SCALE=50 tries fifty times as many."""

import os


def seeds(count):
    return range(max(1, round(count * float(os.environ.get("FZN_SOLVER_TEST_SCALE", "1")))))
