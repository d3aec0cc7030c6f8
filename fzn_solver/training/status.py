"""What a store holds, in words."""

import os
import sqlite3
from collections import Counter

from fzn_solver.learned.continuous.predictor import Predictor
from fzn_solver.learned.continuous.store import classifiers, examples, instances
from fzn_solver.learned.continuous.store.classifiers import Classifier
from fzn_solver.learned.continuous.store.database import FORMAT, MOST_BYTES, Location
from fzn_solver.options.methods import CONTINUOUS_DEFAULT
from fzn_solver.training.plans.status import model_lines

RECENT_EXAMPLES = 400


def status(location: Location, database: sqlite3.Connection) -> list[tuple[str, str]]:
    size, (queued, queued_bytes) = os.path.getsize(location.path), instances.queue_size(database)
    count, positive, sources = examples.totals(database)
    lines = [
        ("Store", f"{location.path}, format {FORMAT}, {size / 2**20:.1f} of {MOST_BYTES >> 20} MB"),
        *model_lines(database),
    ]
    if not (queued or count):
        return lines if lines[1:] else [*lines, ("Models", "none yet")]
    lines += [
        ("As published", "the rest is for --as-published and --pool"),
        ("Instances queued", f"{queued} ({queued_bytes / 2**20:.1f} MB)"),
        ("Instances learnt", str(sources)),
        ("Examples", f"{count} ({positive} positive)"),
    ]
    classifier = classifiers.load(database)
    if classifier is None:
        return [*lines, ("Classifier", f"none yet, so solves use {CONTINUOUS_DEFAULT}")]
    is_stale = classifier.newest_example < examples.newest(database)
    fitted = f"fitted on {classifier.examples} examples{'; there are newer ones' * is_stale}"
    return [
        *lines,
        ("Classifier", fitted),
        ("Accuracy", _accuracy(classifier)),
        ("Chooses", _choices(classifier, examples.latest(database, RECENT_EXAMPLES))),
    ]


def _accuracy(classifier: Classifier) -> str:
    if classifier.accuracy is None:
        return "not measured yet" if classifier.instances > 1 else "needs two instances"
    return (
        f"{classifier.accuracy:.0%}, cross-validated by instance"
        f" (always giving the commoner label: {classifier.majority:.0%})"
    )


def _choices(classifier: Classifier, recent: list[examples.Example]) -> str:
    predictor = Predictor(classifier)
    checkpoints = {(each.trial.features, each.nogoods) for each in recent}
    counts = Counter(predictor.choose(*each, classifier.heuristics) for each in sorted(checkpoints))
    shares = (f"{name} {count / len(checkpoints):.0%}" for name, count in counts.most_common())
    return f"{', '.join(shares)} at the latest {len(checkpoints)} checkpoints"
