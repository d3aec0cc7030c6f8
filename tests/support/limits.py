"""Limits so small that tiny models reach the engine's housekeeping."""

from fzn_solver.engine.limits import Limits

#: Every arm may have work from the start.
AT_ONCE = Limits(lone_work=0, payback=0)


def tiny_limits(rng):
    return Limits(
        first_clause_capacity=rng.choice([1, 2, 10]),
        clause_capacity_step=rng.choice([0, 1]),
        widest_dense_domain=rng.choice([0, 0, 128]),
        longest_walk=rng.choice([0, 1]),
        least_cycle_window=rng.choice([1, 4, 16]),
        most_creeping_steps=rng.choice([0, 1 << 14]),
        most_level_entries=rng.choice([0, 5, 1000]),
        level_entries_by_handle=0,
        lone_work=0,
        payback=0,
        least_cluster=1,
        widest_kept_separator=rng.choice([0, 10]),
        merge_failures=rng.choice([0, 1]),
        most_good_values=rng.choice([-100, 1000, 1000, 1000]),
    )
