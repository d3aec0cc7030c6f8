"""Write streams of instances of a roster, routes and a job shop, with lists for `bench --stream`.

Usage: python scripts/make_streams.py FOLDER [--seed N] [--suite stream.tsv]

`unrelated.tsv` has 20 instances of each model, drawn afresh and in a few sizes. In `changing.tsv`
each instance is the one before it, with a tenth of the data drawn again. With `--suite`,
`suite.tsv` has 20 instances of each family of that list, in a random order.
"""

import argparse
import csv
import json
import os
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from typing import Any

MODELS = Path(__file__).with_name("streams")
LENGTH, CHANGE = 20, 0.1

Data = dict[str, Any]


class Days:
    """Data whose items each remember how they were drawn."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.drawn: list[tuple[list[Any], Callable[[], Any]]] = []

    def items(self, count: int, draw: Callable[[], Any]) -> list[Any]:
        items = [draw() for _ in range(count)]
        self.drawn.append((items, draw))
        return items

    def change(self) -> None:
        for items, draw in self.drawn:
            # Rounded at random, so that a short list changes by a tenth on average.
            count = int(CHANGE * len(items) + self.random.random())
            for place in self.random.sample(range(len(items)), count):
                items[place] = draw()


def rows(items: list[Any], width: int) -> list[list[Any]]:
    return [items[start : start + width] for start in range(0, len(items), width)]


def roster(days: Days) -> Callable[[], Data]:
    random = days.random
    nurses, length = random.randint(22, 26), 28
    demand = days.items(3 * length, lambda: nurses // 5 + random.randint(-1, 1))
    most_shifts = days.items(nurses, lambda: random.randint(18, 21))
    dislike = days.items(4 * nurses * length, lambda: random.randint(0, 9))
    return lambda: {
        "nurses": nurses,
        "days": length,
        "demand": rows(demand, 3),
        "most_shifts": most_shifts,
        "dislike": rows(rows(dislike, 4), length),
    }


def routes(days: Days) -> Callable[[], Data]:
    random = days.random
    count = random.randint(45, 55)
    places = days.items(count, lambda: (random.randint(-500, 500), random.randint(-500, 500)))
    demand = days.items(count, lambda: random.randint(1, 19))
    return lambda: {
        "customers": count,
        "vans": count // 7,
        "capacity": 100,
        "east": [east for east, _ in places],
        "north": [north for _, north in places],
        "demand": demand,
    }


def job_shop(days: Days) -> Callable[[], Data]:
    random = days.random
    jobs, machines = random.randint(18, 22), 15
    orders = days.items(jobs, lambda: random.sample(range(1, machines + 1), machines))
    minutes = days.items(jobs * machines, lambda: random.randint(1, 99))
    return lambda: {
        "jobs": jobs,
        "machines": machines,
        "machine": orders,
        "minutes": rows(minutes, machines),
    }


FAMILIES = {"roster": roster, "routes": routes, "job_shop": job_shop}


def stream(name: str, is_changing: bool, seed: int) -> Iterator[Data]:
    random = Random(f"{name} {is_changing} {seed}")
    days = Days(random)
    today = FAMILIES[name](days)
    for _ in range(LENGTH):
        yield today()
        if is_changing:
            days.change()
        else:
            today = FAMILIES[name](Days(random))


def write_streams(folder: Path, seed: int) -> None:
    for kind in ("unrelated", "changing"):
        lines = ["model\tdata\n"]
        for name in FAMILIES:
            family = f"{name}-{kind}"
            (folder / family).mkdir(parents=True, exist_ok=True)
            shutil.copyfile(MODELS / f"{name}.mzn", folder / family / f"{name}.mzn")
            for day, data in enumerate(stream(name, kind == "changing", seed), 1):
                path = f"{family}/{day:02}.json"
                (folder / path).write_text(json.dumps(data) + "\n")
                lines.append(f"{family}/{name}.mzn\t{path}\n")
        (folder / f"{kind}.tsv").write_text("".join(lines))


def write_sample(folder: Path, suite: Path, seed: int) -> None:
    families: dict[Path, list[list[str]]] = {}
    with suite.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            paths = [row["model"], row["data"]]
            moved = [path and os.path.relpath(suite.parent / path, folder) for path in paths]
            families.setdefault(Path(row["model"]).parent, []).append(moved)
    with (folder / "suite.tsv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(["model", "data"])
        for members in families.values():
            writer.writerows(Random(seed).sample(members, min(LENGTH, len(members))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--suite", type=Path, metavar="LIST.tsv")
    arguments = parser.parse_args()
    try:
        write_streams(arguments.folder, arguments.seed)
        if arguments.suite:
            write_sample(arguments.folder, arguments.suite, arguments.seed)
    except OSError as error:
        parser.error(f"{error.filename}: {error.strerror}")
    except KeyError as error:
        parser.error(f"{arguments.suite} has no column {error}")


if __name__ == "__main__":
    main()
