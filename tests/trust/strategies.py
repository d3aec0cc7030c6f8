"""Every strategy, each with settings drawn at random and small enough to matter on tiny models."""

import tempfile
from functools import cache, partial
from typing import get_args

from fzn_solver.engine.limits import Limits
from fzn_solver.options import settings
from fzn_solver.options.arms import defaults
from fzn_solver.options.methods import TOLERANCES
from fzn_solver.options.own_functions import OwnFunction
from tests.learned.continuous.recipes import random_recipe
from tests.support.limits import tiny_limits


def one_of(rng, literal):
    return rng.choice(get_args(literal))


def some_of(rng, names):
    return ",".join(name for name in names if rng.random() < 0.3)


def free(rng):
    added = some_of(rng, [name for name, is_on in defaults().items() if not is_on])
    taken = some_of(rng, [name for name, is_on in defaults().items() if is_on])
    return {"free_search": True, "free_with": added, "free_without": taken}


def placing(rng):
    """As in its paper, in its practical form, or as an arm of free search."""
    return rng.choice([{"as_published": True}, {}, {"free_search": True}])


def perturbation(rng):
    heuristic, policy = one_of(rng, settings.Heuristic), one_of(rng, settings.Perturbation)
    is_refused = heuristic == "vsids" and policy in TOLERANCES
    return {"heuristic": "chs" if is_refused else heuristic, "perturb": policy, **placing(rng)}


def bandit(rng):
    return {
        "bandit": one_of(rng, settings.Bandit),
        "pool": some_of(rng, (*get_args(settings.Heuristic), "model")),
        "reward": one_of(rng, settings.Reward),
        "ast_m": 1,
        **placing(rng),
    }


def decomposed(rng):
    method = rng.choice(["heuristic", "heuristic", "perturbation", "bandit"])
    return {"decompose": True, **STRATEGIES[method](rng)}


def deep(rng):
    if rng.random() < 0.5:
        # Only a control is used on as few samples as a tiny model gives.
        flags = {"free_search": rng.random() < 0.5, "control": True, "limits": tiny_limits(rng)}
        return {"deep": one_of(rng, settings.DeepBase), **flags}
    return {
        "deep": one_of(rng, settings.DeepBase),
        "deep_labels": one_of(rng, settings.DeepLabels),
        "deep_probe": str(rng.randint(2, 20)),
        "deep_job": str(rng.choice([30, 3000])),
        "deep_trees": 1,
        "deep_independent": rng.random() < 0.2,
    }


@cache
def classifier():
    """It switches among the heuristics."""
    from fzn_solver.learned.continuous.store import examples
    from fzn_solver.training import fitting
    from tests.learned.continuous.support import invent_examples, open_store

    with tempfile.TemporaryDirectory() as folder, open_store(folder) as database:
        invent_examples(database, 20)
        return fitting.fit(examples.sample(database, 1000))


def continuous(rng):
    if rng.random() < 0.3:
        return {"continuous": True, "as_published": True, "classifier": classifier()}
    return {"continuous": True, "recipe": partial(random_recipe, rng.getrandbits(64))}


def own_functions(rng):
    """They answer at random, as no answer may change a result."""

    def score(variables):
        return variables.random.choice([0, 1, 1e300, float("inf")], len(variables))

    def neighbourhood(variables, count):
        return variables.hops(variables.random.choice(len(variables), count)) < 2

    plugins = rng.choice(
        [{"score": score}, {"neighbourhood": neighbourhood}]
        + [{"score": score, "neighbourhood": neighbourhood}] * 2
    )
    return {
        "plugins": settings.Plugins(**{role: OwnFunction(role, f) for role, f in plugins.items()}),
        "score_per_value": rng.random() < 0.5,
        "free_search": rng.random() < 0.3,
        "lns": rng.random() < 0.2,
        **rng.choice([{}, {}, {"bandit": "ast"}, {"perturb": "equiv-30"}]),
    }


STRATEGIES = {
    "model": lambda rng: {},
    "free": free,
    "neighbourhoods": lambda rng: {"lns": True, "free_search": rng.random() < 0.5},
    "heuristic": lambda rng: {"heuristic": one_of(rng, settings.Heuristic)},
    "perturbation": perturbation,
    "bandit": bandit,
    "own": own_functions,
    "decomposed": decomposed,
    "deep": deep,
    "continuous": continuous,
    "parallel": lambda rng: {
        "threads": rng.choice([2, 2, 4]),
        "free_search": rng.random() < 0.5,
        "deterministic": rng.random() < 0.5,
    },
}


def draw_settings(strategy, rng):
    """Keywords for `solve`."""
    return {
        "seed": rng.getrandbits(64),
        "nogoods": rng.choice(["conflict", *get_args(settings.Nogoods)]),
        "presolve": rng.random() < 0.7,
        "restart_scale": rng.choice([0, 1, 1, 3]),
        "last_conflict": rng.choice([0, 0, 0, 2]),
        "control": rng.random() < 0.1,
        "limits": tiny_limits(rng) if rng.random() < 0.5 else Limits(),
        **STRATEGIES[strategy](rng),
    }
