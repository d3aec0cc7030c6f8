"""Seeded random models under every strategy, against brute force and Gecode.

Usage: python -m tests.trust.random_models [--first SEED] [--count N] [--jobs N]
"""

import argparse
import random
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise

import joblib

from fzn_solver.flatzinc.intset import IntSet
from tests.support.harness import Picker
from tests.support.networks import is_solution, literal
from tests.support.presolve_networks import FAMILIES, RuleNetwork
from tests.support.puzzles import RESTARTS, VALUE_CHOICES, VARIABLE_CHOICES, search
from tests.support.random_clusters import ClusteredNetwork
from tests.support.random_globals import GLOBALS
from tests.support.random_networks import SmallNetwork, medium_network
from tests.support.solving import NODE_LIMIT, solve, solve_debugged
from tests.trust.gecode import gecode_solutions
from tests.trust.random_schedules import check_schedule
from tests.trust.strategies import STRATEGIES, draw_settings

#: One model in this many is too large for brute force, and takes hundreds of conflicts.
MEDIUM_EVERY = 200
#: One in this many has a graph that splits.
CLUSTERED_EVERY = 25
#: One in this many is followed by a schedule.
SCHEDULE_EVERY = 5
#: One in this many is made for a rule of free search's presolve.
RULES_EVERY = 7
BATCH = 100


def network_of_globals(seed):
    pick = Picker(seed)
    rng, network = pick.rng, pick.network
    pick.integer(-1, 2)
    for name in rng.sample(list(GLOBALS), rng.choice([1, 1, 2])):
        network.post(name, *GLOBALS[name](pick))
    xs = [x for x in network.variables if not x.is_bool]
    choices = rng.choice(VARIABLE_CHOICES), rng.choice(VALUE_CHOICES)
    network.annotations = [search(rng.sample(xs, len(xs)), *choices), rng.choice(RESTARTS)]
    return network


def solved_network(seed, tally):
    """A network and its solutions, as rows of all its variables."""
    if seed % MEDIUM_EVERY == 1:
        network = medium_network(seed)
        rows = gecode_solutions(network, {})
        assert all(is_solution(network, row) for row in rows), network.flatzinc()
        tally.update(["medium", "compared with Gecode"])
        return network, rows
    if seed % CLUSTERED_EVERY == 2:
        network = ClusteredNetwork(seed)
        tally["clustered"] += 1
        return network, network.rows()
    if seed % RULES_EVERY == 2:
        network = RuleNetwork(list(FAMILIES)[seed // RULES_EVERY % len(FAMILIES)], seed)
        network.sense, network.objective = "satisfy", None
        tally["presolve rules"] += 1
        return network, {tuple(solution.values()) for solution in network.brute_force()}
    network = SmallNetwork(f"trust {seed}") if seed % 2 else network_of_globals(seed)
    candidates = network.candidates if seed % 2 else {}
    rows = {tuple(solution.values()) for solution in network.brute_force(candidates)}
    tally["builtins" if seed % 2 else "globals"] += 1
    if (rivals := gecode_solutions(network, candidates)) is not None:
        tally["compared with Gecode"] += 1
        assert rivals == rows, f"Gecode differs from brute force on\n{network.flatzinc()}"
    return network, rows


def add_objective(network, rows, rng):
    """A weighted sum, as cores need one. Returns the rows with its value added."""
    xs = [x for x in network.variables if not x.is_bool and x.domain.size < 100]
    weights = [rng.randint(-4, 4) for _ in xs]
    network.sense = rng.choice(["minimize", "maximize"])
    network.objective = network.integer(IntSet.between(-(10**15), 10**15))
    network.post("int_lin_eq", [*weights, -1], [*xs, network.objective], 0)
    if rng.random() < 0.2:
        network.annotations.append(f"relax_and_reconstruct({literal(xs)}, {rng.randint(0, 100)})")
    totals = (sum(w * row[x.index] for w, x in zip(weights, xs, strict=True)) for row in rows)
    return {(*row, total) for row, total in zip(rows, totals, strict=True) if abs(total) <= 10**15}


def check_result(network, rows, result):
    places = [x.index for x in network.output_operands()]
    shown = {row: tuple(row[place] for place in places) for row in rows}
    assert result.is_exhausted, "the search did not end"
    if network.objective is None:
        assert sorted(result.rows) == sorted(set(shown.values())), "other solutions"
        return
    sign = 1 if network.sense == "maximize" else -1
    outcomes = {(outputs, row[-1]) for row, outputs in shown.items()}
    assert set(zip(result.rows, result.objectives, strict=True)) <= outcomes, "a wrong solution"
    assert all(sign * a < sign * b for a, b in pairwise(result.objectives)), "no improvement"
    best = sorted((row[-1] for row in rows), key=lambda value: sign * value)[-1:]
    assert result.objectives[-1:] == best, "another optimum"


def solve_model(network, rows, rng, **settings):
    """Now and then, with every step checked against one of the solutions."""
    if not rows or "threads" in settings or rng.random() < 0.8:
        return solve(network.flatzinc(), **settings)
    known = rng.choice(sorted(rows))
    shown = [known[x.index] for x in network.output_operands()]
    with tempfile.TemporaryDirectory() as folder:
        return solve_debugged(network.flatzinc(), shown, folder, **settings)


def check_model(seed, tally):
    rng = random.Random(f"settings {seed}")
    network, rows = solved_network(seed, tally)
    if rng.random() < 0.5:
        rows = add_objective(network, rows, rng)
    share = rng.choice([0.4, 1])
    network.show([x for x in network.variables if rng.random() < share])
    text = network.flatzinc()
    tally.update(models=1, satisfiable=bool(rows))
    for strategy in STRATEGIES:
        settings = draw_settings(strategy, rng)
        try:
            result = solve_model(network, rows, rng, node_limit=NODE_LIMIT, **settings)
            check_result(network, rows, result)
        except Exception as error:
            settings.pop("classifier", None)
            error.add_note(f"{settings}\n{text}")
            raise
        tally.update(solves=1, conflicts=result.statistics["failures"])


def check_batch(seeds):
    tally = Counter()
    for seed in seeds:
        try:
            check_model(seed, tally)
            if seed % SCHEDULE_EVERY == 0:
                check_schedule(seed, tally)
        except Exception as error:
            tally["faults"] += 1
            print(f"Seed {seed}: {error!r}", *getattr(error, "__notes__", []), sep="\n", flush=True)
    return tally


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--jobs", type=int, default=joblib.cpu_count())
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.count)
    batches = [seeds[start : start + BATCH] for start in range(0, len(seeds), BATCH)]
    total = Counter(faults=0)
    with ProcessPoolExecutor(options.jobs) as pool:
        for done, tally in enumerate(pool.map(check_batch, batches), 1):
            total.update(tally)
            if done % 10 == 0:
                print(dict(total), flush=True)
    print(f"{options.count - total['faults']} passed, {total['faults']} failed: {dict(total)}")
    sys.exit(total["faults"] > 0)


if __name__ == "__main__":
    main()
