"""Solver configurations (.msc), from a file or from MiniZinc's registry."""

import glob
import json
import os
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs.toolchain import ask_minizinc

_STRING = r'("(?:\\.|[^"\\])*")'


@dataclass(frozen=True)
class Configuration:
    """A solver with its paths made absolute. One built into MiniZinc has no `command`."""

    fields: Mapping[str, Any]
    command: tuple[str, ...] = ()
    library: Path | None = None

    @property
    def id(self) -> str:
        return str(self.fields["id"])

    @property
    def name(self) -> str:
        return str(self.fields["name"])

    @property
    def version(self) -> str:
        return str(self.fields["version"])

    def library_files(self) -> list[Path]:
        if self.library is None:
            return []
        # Unlike pathlib's, this search follows links to folders.
        names = glob.glob("**/*.mzn", root_dir=self.library, recursive=True, include_hidden=True)
        return [self.library / name for name in sorted(names)]

    def selector(self, folder: Path, wrapper: Sequence[str] = ()) -> str:
        """What to give to `minizinc --solver`. `wrapper` goes before the solver's command."""
        if not self.command:
            return self.id
        # Given a file, MiniZinc still prefers a registered solver with the same id.
        fields = {**self.fields, "id": f"bench.{self.id}", "executable": [*wrapper, *self.command]}
        if self.library:
            fields["mznlib"] = str(self.library)
        path = folder / "solver.msc"
        path.write_text(json.dumps(fields, ensure_ascii=False), encoding="utf-8")
        return str(path)


def from_fields(fields: Mapping[str, Any], folder: Path) -> Configuration:
    """Resolve the fields of a configuration that lives in `folder`."""
    executable = fields.get("executable") or []
    command = [executable] if isinstance(executable, str) else list(map(str, executable))
    if command:
        program = shutil.which(str(folder / command[0])) or shutil.which(command[0])
        if program is None:
            raise BenchError(f"{fields['name']}'s program {command[0]} is missing or cannot be run")
        command[0] = os.path.abspath(program)
    mznlib = str(fields.get("mznlib", ""))
    library = (folder / mznlib).resolve() if mznlib and not mznlib.startswith("-G") else None
    if library and not library.is_dir():
        raise BenchError(f"{fields['name']}'s library {library} is missing")
    return Configuration(fields, tuple(command), library)


def from_file(path: Path) -> Configuration:
    # `minizinc --solver-json` would do, but it drops all but the first word of the command.
    if not path.is_file():
        raise BenchError(f"no such solver configuration: {path}")
    try:
        text = path.read_text(encoding="utf-8-sig")
        for liberty in (r"%[^\n]*|/\*.*?\*/", r",(?=\s*[\]}])"):  # MiniZinc allows both.
            text = re.sub(f"{_STRING}|{liberty}", lambda match: match[1] or "", text, flags=re.S)
        fields = json.loads(text)
    except ValueError as error:
        raise BenchError(f"{path} is not a solver configuration: {error}") from None
    if not isinstance(fields, dict) or not {"id", "name", "version"} <= fields.keys():
        raise BenchError(f"{path} is not a solver configuration: it needs id, name and version")
    if not isinstance(fields.get("executable", ""), str | list):
        raise BenchError(f"{path} is not a solver configuration: executable must be text or a list")
    return from_fields(fields, path.absolute().parent)


def from_registry(name: str) -> Configuration | None:
    answer = ask_minizinc("--solver-json", name)
    if answer.returncode != 0:
        return None
    fields = json.loads(answer.stdout, strict=False)
    file = fields.pop("extraInfo", {}).get("configFile")
    return from_file(Path(file)) if file else Configuration(fields)


def registered_names() -> list[str]:
    solvers = json.loads(ask_minizinc("--solvers-json").stdout, strict=False)
    return sorted({solver["id"].rpartition(".")[2] for solver in solvers})


def library_folder(configuration: Configuration) -> Path | None:
    """The solver's MiniZinc library, also when it is named as a sibling of the standard one."""
    mznlib = str(configuration.fields.get("mznlib", ""))
    if configuration.library or not mznlib:
        return configuration.library
    folders = json.loads(ask_minizinc("--config-dirs").stdout)
    return Path(folders["mznStdlibDir"], mznlib.removeprefix("-G"))
