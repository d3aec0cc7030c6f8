"""Compare the first solver of `bench --stream` folders with each of the others, by family.

Usage: python scripts/measure_streams.py RESULTS ...

Every figure but the points is the first solver's total over the rival's, so below 1 is better.
A run that did not close counts as twice the limit in work. "Time to match" is the median time that
the first solver took to reach the rival's last objective, as a share of the time limit.
"""

import sys
from collections import defaultdict
from math import inf
from pathlib import Path
from statistics import median

from fzn_solver.bench.analysis.judging import Row, judge
from fzn_solver.bench.analysis.quality import quality
from fzn_solver.bench.analysis.scoring import complete_points as points
from fzn_solver.bench.analysis.uncertainty import Estimate, ratio_of_sums
from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.journal import read_journal
from fzn_solver.bench.records import is_better

Pair = tuple[Row, Row]
COLUMNS = ("Family", "Against", "Runs", "Closed", "Points", "Work", "Integral", "Time to match")


def written(estimate: Estimate | None) -> str:
    if estimate is None:
        return ""
    interval = estimate.interval
    return f"{estimate.value:.2f}" + (
        f" [{interval[0]:.2f}, {interval[1]:.2f}]" if interval else ""
    )


def time_to_match(own: Row, rival: Row) -> float:
    matches = (
        seconds
        for seconds, objective in own.run.progress
        if not is_better(own.goal, rival.run.objective, objective)
    )
    return inf if own.faulty else next(matches, inf)


def figures(pairs: list[Pair], limit: float) -> list[str]:
    sides = list(zip(*pairs, strict=True))
    closed = [sum(row.closed for row in side) for side in sides]
    works = [[(row.run.work or 0) if row.closed else 2 * limit for row in side] for side in sides]
    integrals = [[quality(row, limit).time_integral or 0 for row in side] for side in sides]
    won = [points(own, rival, limit) for own, rival in pairs]
    lost = [points(rival, own, limit) for own, rival in pairs]
    times = [time_to_match(*pair) / limit for pair in pairs if pair[1].run.objective is not None]
    return [
        str(len(pairs)),
        f"{closed[0]}, {closed[1]}",
        written(ratio_of_sums(won, [a + b for a, b in zip(won, lost, strict=True)])),
        written(ratio_of_sums(*works)) if any(closed) else "",
        written(ratio_of_sums(*integrals)),
        f"{median(times):.2f}".replace("inf", "never") if times else "",
    ]


def report(folder: Path) -> None:
    journal = read_journal(folder)
    if journal.settings is None or len(journal.competitors) < 2:
        raise BenchError(f"{folder} holds no race")
    rows = judge(journal.instances, journal.runs.values(), journal.checks, False)
    first, *rivals = journal.competitors
    print(f"{folder}: {first}\n\n| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
    for rival in rivals:
        groups: dict[str, list[Pair]] = defaultdict(list)
        for key, row in rows.items():
            # The warm-up is what some solver has not run.
            keys = [key._replace(label=label) for label in rivals]
            if key.label == first and all(each in rows for each in keys):
                groups[row.instance.family].append((row, rows[key._replace(label=rival)]))
        if len(groups) > 1:
            groups["All"] = [pair for pairs in groups.values() for pair in pairs]
        for family, pairs in groups.items():
            cells = [family, rival, *figures(pairs, journal.settings.time_limit)]
            print(f"| {' | '.join(cells)} |")


def main() -> None:
    if not sys.argv[1:] or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    try:
        for folder in sys.argv[1:]:
            report(Path(folder))
    except BenchError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
