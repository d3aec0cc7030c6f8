"""Seeded random models that split, searched by clusters, against brute force.

Usage: python -m tests.trust.random_clusters [--first SEED] [--count N]
"""

import argparse
import random
import sys
from collections import Counter

from tests.support.limits import tiny_limits
from tests.support.random_clusters import ClusteredNetwork
from tests.support.solving import NODE_LIMIT
from tests.trust.random_models import check_result, solve_model
from tests.trust.strategies import draw_settings

COUNTED = ("goods", "separatorNogoods", "merges", "debugChecks", "arm_clusters_solutions")


def check_model(seed, tally):
    rng, network = random.Random(f"settings {seed}"), ClusteredNetwork(seed)
    if rng.random() < 0.7:
        network.add_objective()
    rows = network.rows()
    # With few outputs, enumeration has to keep repeats out, and is short.
    share = 0.3 if network.objective is None else 1
    network.show([x for x in network.variables if rng.random() < share])
    for strategy in ("decomposed", "decomposed", "free", "free"):
        settings = draw_settings(strategy, rng) | {"limits": tiny_limits(rng)}
        if strategy == "free":
            settings["free_without"] = rng.choice(["", "local,lns,cores,greedy"])
        if rng.random() < 0.1:
            settings["threads"] = 2
        try:
            result = solve_model(network, rows, rng, node_limit=NODE_LIMIT, **settings)
            check_result(network, rows, result)
        except Exception as error:
            error.add_note(f"seed {seed}: {settings}\n{network.flatzinc()}")
            raise
        statistics = result.statistics
        tally.update(
            {"solves": 1, "satisfiable": bool(rows), "split": statistics.get("clusters", 0) > 1}
        )
        tally.update({name: statistics.get(name, 0) for name in COUNTED})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=1000)
    options, tally = parser.parse_args(), Counter(faults=0)
    for seed in range(options.first, options.first + options.count):
        try:
            check_model(seed, tally)
        except Exception as error:
            tally["faults"] += 1
            print(repr(error), *getattr(error, "__notes__", []), sep="\n", flush=True)
    print(dict(tally))
    sys.exit(tally["faults"] > 0)


if __name__ == "__main__":
    main()
