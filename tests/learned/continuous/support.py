"""A family that one heuristic solves at once, and stores to test with."""

import random
import subprocess
from itertools import combinations

from fzn_solver.learned.continuous.store import examples, instances
from fzn_solver.learned.continuous.store.database import locate, opened
from fzn_solver.learned.continuous.store.examples import FEATURE_COUNT, Trial
from fzn_solver.options.settings import Settings
from tests.support.commands import SOLVER_COMMAND, TIMEOUT_SECONDS, Run
from tests.support.networks import Network


def decoyed(seed):
    """Unsatisfiable, by a core that only `dom` looks at first.

    The core's variables have the smallest domains but few constraints. The decoy, a pigeonhole
    problem, has all the constraints and takes all the failures.
    """
    rng, network = random.Random(seed), Network()
    holes = rng.randint(12, 15)
    decoy = [network.integer(range(seed, seed + holes)) for _ in range(holes + 1)]
    core = [network.integer(range(4)) for _ in range(5)]
    for group in (decoy, core):
        for pair in combinations(group, 2):
            network.post("int_ne", *pair)
    for first, second in combinations(decoy, 2):
        network.post("int_lin_ne", [1, 2], [first, second], 3 * seed + holes)
    network.show(network.variables)
    return network.flatzinc()


def learn(folder, *flags, answer=""):
    command = [*SOLVER_COMMAND, "learn", "--store", *map(str, [folder, *flags])]
    done = subprocess.run(
        command, input=answer, capture_output=True, text=True, timeout=TIMEOUT_SECONDS
    )
    return Run(done.returncode, done.stdout, done.stderr)


def open_store(folder):
    return opened(locate(str(folder)))


def queue(folder, *texts, **settings):
    with open_store(folder) as database:
        for text in texts:
            instances.enqueue(database, text.encode(), Settings(**settings))


def counts(folder):
    """The queued instances and the examples."""
    with open_store(folder) as database:
        return len(instances.waiting(database)), examples.totals(database)[0]


def invent_examples(database, count, seed=0):
    """`wdeg` improves where the first feature is high, and `dom` where it is low."""
    rng = random.Random(seed)
    for number in range(count):
        instances.enqueue(database, f"{seed} {number}".encode(), Settings())
        instance = instances.load(database, instances.waiting(database)[-1])
        trials = []
        for checkpoint in (1, 2):
            is_high = rng.random() < 0.5
            features = [1000 * is_high] * 30 + [rng.randint(-9, 9) for _ in range(5)]
            features += [7] * (FEATURE_COUNT - len(features))
            labels = {"wdeg": is_high, "dom": not is_high, "impact": False}
            trials += [Trial(checkpoint, name, label, features) for name, label in labels.items()]
        examples.add(database, instance, trials, True)
