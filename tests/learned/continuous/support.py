"""A family that one heuristic solves at once, and stores to test with."""

import random
import sqlite3
import subprocess
from contextlib import closing
from itertools import combinations

from fzn_solver import solve
from fzn_solver.learned.continuous.store import examples, instances
from fzn_solver.learned.continuous.store.database import locate, opened
from fzn_solver.learned.continuous.store.examples import FEATURE_COUNT, Trial
from fzn_solver.options.settings import Settings
from tests.support.commands import SOLVER_COMMAND, TIMEOUT_SECONDS, Run
from tests.support.networks import Network

PUBLISHED = ["--continuous", "--as-published"]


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


def assignment(size, seed, changed=0):
    """Each of the tasks gets a worker of its own. `changed` costs are drawn again."""
    rng = random.Random(seed)
    costs = [[rng.randint(0, 99) for _ in range(size)] for _ in range(size)]
    for _ in range(changed):
        rng.choice(costs)[rng.randrange(size)] = rng.randint(0, 99)
    workers, paid = (",".join(f"{name}{i}" for i in range(size)) for name in "wc")
    return "\n".join(
        [
            *(f"array [1..{size}] of int: row{i} = {row};" for i, row in enumerate(costs)),
            *(f"var 1..{size}: w{i}; var 0..99: c{i};" for i in range(size)),
            "var 0..9999: total :: output_var;",
            f"array [1..{size}] of var int: worker :: output_array([1..{size}]) = [{workers}];",
            *(f"constraint array_int_element(w{i}, row{i}, c{i});" for i in range(size)),
            f"constraint fzn_all_different_int([{workers}]);",
            f"constraint int_lin_eq({[1] * size + [-1]}, [{paid},total], 0);",
            "solve minimize total;",
        ]
    )


def solve_with(folder, text, **options):
    """With continuous search, in this process."""
    result = solve(text=text, continuous=True, store=str(folder), **{"work_limit": 0.02, **options})
    assert result.warnings == ()
    return result


def first_objective(result):
    return int(result.statistics["objectiveTrace"].split()[0].partition(":")[2])


def rows(folder, *tables):
    """Read as any SQLite client would, so that nothing is migrated."""
    with closing(sqlite3.connect(locate(str(folder)).path)) as database:
        return [database.execute(f"SELECT * FROM {table}").fetchall() for table in tables]
