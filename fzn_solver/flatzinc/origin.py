"""Where a constraint came from in the user's model, as far as MiniZinc says."""

import os
import re
from typing import NamedTuple

#: By the name of an annotation, the field that its string goes to.
ORIGIN_ANNOTATIONS = {"mzn_constraint_name": "name", "mzn_path": "path"}


class Origin(NamedTuple):
    predicate: str = ""
    #: In the FlatZinc.
    line: int = 0
    #: The string that the user annotated it with.
    name: str = ""
    #: MiniZinc's way from the user's item to it, which `--keep-paths` keeps.
    path: str = ""

    @property
    def place(self) -> str:
        """The file, the line and the loop indices, or nothing if there is no path."""
        steps = [step.split("|") for step in self.path.split(";")]
        if len(steps[0]) < 2:
            return ""
        file, line = steps[0][:2]
        indices = [step[-1] for step in steps if step[0] == file and re.match(r"\w+=", step[-1])]
        return ", ".join([f"{os.path.basename(file)}:{line}", *indices])

    def __str__(self) -> str:
        known = " at ".join(filter(None, [self.name and f'"{self.name}"', self.place]))
        return f"{self.predicate} ({known})" if known else self.predicate
