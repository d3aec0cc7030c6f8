"""The process that explores one instance: the paper's algorithm 1.

It follows the classifier, and leaves a forked copy of itself waiting at each checkpoint. On the way
back, each copy tries the other heuristics from where it stands. So no prefix is searched twice, and
the late checkpoints, whose runs are long enough to matter, come first.
"""

import json
import os
import pickle
import sys
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError
from fzn_solver.flatzinc.loading import parse
from fzn_solver.learned.continuous.store.classifiers import Classifier
from fzn_solver.learned.continuous.store.instances import Instance
from fzn_solver.learned.continuous.strategy import Continuous
from fzn_solver.solving.session import make_solver
from fzn_solver.solving.solver import Solver
from fzn_solver.strategies.strategy import Context, Run
from fzn_solver.training.copies import Copies
from fzn_solver.training.labels import Ending, improves, losing_work, was_right

MOST_CHECKPOINTS = 10
#: The *baseline* is the classifier's own solve. It ends at the first checkpoint after this share of
#: the budget, and at the latest after twice that.
BASELINE_SHARE = 0.15
#: Each is a waiting process. Only unusually short cutoffs give this many.
MOST_WAITING = 40
#: For a propagation that outlasts the budget.
GRACE_SECONDS = 5
OVERRUN = "it overran the budget"


class Task(NamedTuple):
    instance: Instance
    classifier: Classifier | None
    #: The checkpoints and heuristics that an interrupted exploration has already tried.
    tried: frozenset[tuple[int, str]]
    #: Of processor time, so that a busy machine slows the learning but does not spoil it.
    budget_seconds: float


class Explorer:
    def __init__(self, task: Task, report: Callable[[dict[str, object]], None]) -> None:
        self.task = task
        self.report = report
        self.end = task.budget_seconds
        self.copies = Copies(task.budget_seconds + GRACE_SECONDS)
        model, settings = parse(task.instance.flatzinc), task.instance.settings
        context = Context(StopFlag(), lambda _: None, classifier=task.classifier)
        solver = make_solver(model, settings, context)
        assert isinstance(solver, Solver)
        self.worker = solver.worker
        assert isinstance(self.worker.strategy, Continuous)
        self.strategy = self.worker.strategy
        self.baseline_seconds = BASELINE_SHARE * task.budget_seconds
        self.baseline_end = self.copies.seconds() + self.baseline_seconds

    def explore(self) -> tuple[Ending, int]:
        """From the next checkpoint on. Gives the baseline, and its last checkpoint."""
        strategy = self.strategy
        features = strategy.next_checkpoint()
        chosen, checkpoint = strategy.choose(features), strategy.checkpoint
        baseline, last = self.copies.perform(lambda: self.follow(chosen))
        if checkpoint > last - MOST_CHECKPOINTS:
            self.try_others(chosen, features, baseline)
        return baseline, last

    def follow(self, name: str) -> tuple[Ending, int]:
        strategy, latest = self.strategy, self.baseline_end + self.baseline_seconds
        is_over = self.perform(strategy.run_with(name), latest)
        while not is_over and self.copies.seconds() < self.baseline_end:
            if strategy.checkpoint < MOST_WAITING:
                return self.explore()
            is_over = self.perform(strategy.next_run(None), latest)
        self.report({"answered": self.ending().has_answer})
        # Where the search made no choice, no heuristic could have done otherwise.
        last = min(strategy.checkpoint, MOST_WAITING) if self.worker.search.nodes else sys.maxsize
        return self.ending(), last

    def try_others(self, chosen: str, features: list[float], baseline: Ending) -> None:
        checkpoint, labels = self.strategy.checkpoint, []
        due = [name for name in self.strategy.arms if (checkpoint, name) not in self.task.tried]
        for name in due:
            if name != chosen and self.copies.seconds() < self.end:
                trial = self.copies.perform(partial(self.solve_from, name, losing_work(baseline)))
                if trial is not None:
                    labels.append(improves(trial, baseline))
                    fields = checkpoint, name, labels[-1], features
                    self.report({"answered": trial.has_answer, "trial": fields})
        if labels and chosen in due:
            self.report({"trial": (checkpoint, chosen, was_right(baseline, any(labels)), features)})

    def solve_from(self, name: str, most_work: int) -> Ending | None:
        """None if the budget ran out before the trial had won or lost."""
        search, run = self.worker.search, self.strategy.run_with(name)
        while not self.perform(run._replace(most_work=most_work - search.work), self.end):
            if search.work >= most_work:
                break
            if self.copies.seconds() >= self.end:
                return None
            run = self.strategy.next_run(None)
        return self.ending()

    def perform(self, run: Run, end: float) -> bool:
        """Whether the instance is closed."""
        timed = run._replace(seconds_left=lambda: end - self.copies.seconds())
        for _ in self.worker.take_turn(timed):
            pass
        return self.ending().is_closed

    def ending(self) -> Ending:
        worker = self.worker
        is_closed = worker.is_exhausted or worker.solution_filter.is_full
        return Ending(is_closed, worker.search.work, worker.objective_value)


def main() -> None:
    """Takes a pickled `Task` on standard input, and prints a line of JSON for each finding."""
    os.nice(19)

    def report(line: dict[str, object]) -> None:
        print(json.dumps(line), flush=True)

    try:
        Explorer(pickle.load(sys.stdin.buffer), report).explore()
    except InputError as error:
        report({"unusable": error.message})
    except TimeoutError:
        report({"unusable": OVERRUN})
    except MemoryError:
        report({"unusable": "out of memory"})
    os._exit(0)
