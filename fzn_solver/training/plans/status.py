"""What has been learnt of each model, in words."""

import sqlite3
from collections.abc import Iterator

from fzn_solver.learned.continuous.changes import CHANGES, PLAIN
from fzn_solver.learned.continuous.experience import Experience
from fzn_solver.learned.continuous.store import copies, models, solves
from fzn_solver.learned.continuous.store.models import KnownModel, Saving
from fzn_solver.options.arms import ARMS

SHOWN_OUTPUTS = 4
LEAST_SHOWN_SHARE = 0.1
_OPENINGS = {
    "reuse": "a past solution",
    "values": "a past solution",
    "order": "the order of a past solution",
    "cheapest": "the cheapest terms",
}


def model_lines(database: sqlite3.Connection) -> Iterator[tuple[str, str]]:
    kept = copies.every(database)
    for model in models.every(database):
        past = solves.of_model(database, model.id)
        own = [copy for copy in kept if copy.model == model.id]
        experience = Experience([each.record for each in past])
        yield f"Model {model.id}", _name(model)
        solutions, waiting = sum(p.has_solution for p in past), sum(copy.is_new for copy in own)
        counts = f"solves {len(past)}, solutions {solutions}, instances {len(own)}"
        yield "  Kept", f"{counts} ({waiting} waiting for learn)"
        if progress := _progress(experience):
            yield "  Progress", progress
        if start := _start(experience):
            yield "  Best start", start
        trials = sum(map(len, copies.gains(database, model.id).values()))
        yield "  Plan", f"{_plan(model)} ({trials} trials)"
        yield "  Saving", "none" if model.changes == PLAIN else _saving(model.saving)


def _name(model: KnownModel) -> str:
    outputs = model.signature.outputs
    names = ", ".join([*outputs[:SHOWN_OUTPUTS], *["..."][: len(outputs[SHOWN_OUTPUTS:])]])
    return f"{model.signature.sense}, printing {names or 'nothing'}"


def _progress(experience: Experience) -> str:
    credits = {name: credit for name, credit in experience.credits().items() if name in ARMS}
    total = sum(credits.values()) or 1
    return ", ".join(
        f"{credits[name] / total:.0%} from {ARMS[name].description}"
        for name in sorted(credits, key=credits.__getitem__, reverse=True)
        if credits[name] / total >= LEAST_SHOWN_SHARE
    )


def _start(experience: Experience) -> str:
    winners = [_OPENINGS[each.best_opening] for each in experience.records if each.best_opening]
    if not winners:
        return ""
    best = max(winners, key=winners.count)
    return f"{best}, in {winners.count(best)} of {len(experience.records)} solves"


def _plan(model: KnownModel) -> str:
    if model.changes == PLAIN:
        return "plain free search, which did better than what was learnt"
    words = [CHANGES[name].words for name in sorted(model.changes)]
    return f"it {', and '.join(words)}" if words else "no change has beaten going by the records"


def _saving(saving: Saving | None) -> str:
    if saving is None:
        return "not measured yet: that takes four instances, and learn"
    measures = ["work to close"] * (saving.closed > 0) + ["gap"] * (
        saving.closed < saving.instances
    )
    amount = f"{abs(1 - saving.ratio):.0%} {'less' if saving.ratio <= 1 else 'more'}"
    return f"{amount} {' or '.join(measures)} than -f, on {saving.instances} withheld instances"
