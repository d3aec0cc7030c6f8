"""How many random cases to try. FZN_SOLVER_TEST_SCALE=50 tries fifty times as many."""

import os


def seeds(count, least=1):
    return range(max(least, round(count * float(os.environ.get("FZN_SOLVER_TEST_SCALE", "1")))))
