"""Random schedules, large enough for the arm `schedule` to have work."""

import random

from tests.support.limits import AT_ONCE, tiny_limits
from tests.support.schedules import random_shop
from tests.support.solving import solve


def check_schedule(seed, tally):
    """Each solution is held to the definitions, and the optimum to that of activity alone."""
    rng = random.Random(f"schedule {seed}")
    text = random_shop(seed, rng.randint(4, 6)).flatzinc()
    settings = {
        "seed": seed,
        "presolve": rng.random() < 0.7,
        "restart_scale": 1,
        "threads": rng.choice([1, 1, 1, 2]),
        "limits": tiny_limits(rng) if rng.random() < 0.2 else AT_ONCE,
    }
    plain, result = (
        solve(text, heuristic="vsids"),
        solve(text, free_search=True, check=True, **settings),
    )
    assert plain.is_exhausted
    assert result.is_exhausted, f"{settings}\n{text}"
    assert result.objectives[-1:] == plain.objectives[-1:], f"{settings}\n{text}"
    tally.update(schedules=1, schedules_found=result.statistics.get("arm_schedule_solutions", 0))
