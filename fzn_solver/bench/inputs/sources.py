"""What can be told from the text of a MiniZinc model without running MiniZinc."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

_STRING = r'"(?:\\.|[^"\\\n])*"'
_STRING_OR_COMMENT = re.compile(rf"({_STRING})|%[^\n]*|/\*.*?\*/", re.DOTALL)


def with_includes(model: Path) -> list[Path]:
    """The model, then the files near it that it includes, directly or not."""
    return list(dict.fromkeys([model, *(path.resolve() for path in include_paths(model))]))


def include_paths(model: Path) -> list[Path]:
    """As MiniZinc spells them: from the real folder of the including file, with links left in."""
    files, paths = [model.resolve()], []
    for file in files:
        for name in re.findall(r'\binclude\s*"([^"\n]+)"', _code(file)):
            places = (folder / name for folder in (file.parent, files[0].parent))
            if included := next(filter(os.path.isfile, places), None):
                paths.append(included)
                if included.resolve() not in files:
                    files.append(included.resolve())
    return paths


def has_solve_item(model: Path) -> bool:
    return any(re.search(r"\bsolve\b", _bare_code(file)) for file in with_includes(model))


def output_only_names(files: Iterable[Path]) -> set[str]:
    """Parameters that are computed from a solution, and that no constraint may mention."""
    declaration = r"(\w+|'[^'\n]+')\s*(?:::\s*\w+\s*(?:\([^()]*\)\s*)?)*::\s*output_only\b"
    return {name for file in files for name in re.findall(declaration, _bare_code(file))}


def _code(file: Path) -> str:
    text = file.read_text(encoding="utf-8", errors="replace")
    return _STRING_OR_COMMENT.sub(lambda match: match[1] or " ", text)


def _bare_code(file: Path) -> str:
    return re.sub(_STRING, '""', _code(file))
