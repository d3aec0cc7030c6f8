"""Copy the models of a list, with another variable choice in each `int_search`.

Usage: python scripts/set_variable_choice.py LIST.tsv CHOICE FOLDER

It writes FOLDER/list.tsv, for `fzn-solver bench`.
"""

import re
import sys
from dataclasses import replace
from pathlib import Path

from racing import write_list

from fzn_solver.bench.inputs.entry import Entry
from fzn_solver.bench.inputs.lists import read_list


def rewritten(entry: Entry, folder: Path, choice: str) -> Entry:
    choices = r",\s*\w+\s*,\s*indomain\w*\s*,\s*complete"
    text, count = re.subn(choices, f", {choice}, indomain_min, complete", entry.model.read_text())
    if not count:
        sys.exit(f"{entry.model} has no int_search")
    model = folder / entry.model.parent.name / entry.model.name
    if model.resolve() == entry.model.resolve():
        sys.exit(f"that would overwrite {entry.model}: choose another folder")
    model.parent.mkdir(parents=True, exist_ok=True)
    model.write_text(text)
    return replace(entry, model=model)


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    listing, choice, folder = Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])
    write_list([rewritten(entry, folder, choice) for entry in read_list(listing)], folder)


if __name__ == "__main__":
    main()
