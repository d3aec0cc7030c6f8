"""Recipes of continuous search with false memories, which no answer may depend on."""

from random import Random

from fzn_solver.learned.continuous.changes import CHANGES, PLAIN, drawn
from fzn_solver.learned.continuous.experience import Experience
from fzn_solver.learned.continuous.recipe import Recipe
from fzn_solver.learned.continuous.records import OPENINGS, Record
from fzn_solver.learned.continuous.solutions import by_name
from fzn_solver.options.arms import ARMS


def record(**fields):
    return Record(1.0, False, 0, {}, {}, {}, {})._replace(**fields)


def random_recipe(seed, model):
    rng, names = Random(seed), [*ARMS, "lns_random", "lns_graph"]

    def some(names):
        return {name: rng.random() for name in names if rng.random() < 0.5}

    def solution():
        wide = [-(2**70), 2**63, rng.randint(-999, 999)]
        count = len(model.output_operands())
        values = [
            rng.choice(wide) if rng.random() < 0.1 else rng.randint(-3, 6) for _ in range(count)
        ]
        return by_name(model, values)

    records = [
        record(
            work=rng.choice([1e-5, 1]),
            works=some(names),
            credits=some(rng.sample(names, 4)),
            sizes=some(["lns_random"]),
            opening_gaps=some(OPENINGS),
        )
        for _ in range(rng.randint(1, 4))
    ]
    changes, horizon = drawn(CHANGES, str(seed)) - PLAIN, rng.choice([None, 1e-5, 1e-4])
    return Recipe(Experience(records), [solution(), solution()], changes, horizon=horizon)
