"""Makes a flat model with a switch for each of the user's constraints."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from fzn_solver.errors import InputError
from fzn_solver.explaining.compiler import Compiler, CompilerError
from fzn_solver.explaining.flat_models import varied
from fzn_solver.explaining.guarded_globals import needing_negation, post_on_copies
from fzn_solver.explaining.library import Library
from fzn_solver.explaining.markers import Mark, take_marks
from fzn_solver.explaining.rewriting import Concessions, Grain, Rewriting, restricts_definition
from fzn_solver.explaining.sources import File, Source
from fzn_solver.flatzinc.loading import parse
from fzn_solver.flatzinc.model import Model, Operand
from fzn_solver.strategies.strategy import Context

_FILE_NAME = "with_switches.mzn"
_PLACE = re.compile(rf"{re.escape(_FILE_NAME)}:(\d+)[-.\d]*")


class Switched(NamedTuple):
    #: Its outputs are the switches. A constraint is known by its place among them.
    model: Model
    marks: list[Mark]
    rewriting: Rewriting


class _Refused(InputError):
    """The solver cannot read the FlatZinc."""


class Switching:
    """Gives up detail, a step at a time, until MiniZinc and the solver take the model."""

    def __init__(self, files: Sequence[File], folders: Sequence[Path], compiler: Compiler) -> None:
        self.compiler, standard = compiler, compiler.standard_library()
        self.source = source = Source(files, compiler.library, folders, standard)
        self.library = Library(compiler.library, standard)
        self.paths = [file.path for file in files]
        needs_types = any(restricts_definition(item, source) for item in source.items)
        self.types = compiler.types(self.paths) if needs_types else {}
        self.concessions = Concessions()
        #: Those that keep their propagator behind a switch.
        self.natives = self.library.native_names

    def model(self, context: Context) -> Switched:
        while True:
            rewriting = Rewriting(self.source, self.types, self.concessions)
            try:
                model, marks = self.flatten(rewriting)
            except CompilerError as error:
                self.concede(rewriting, error.message)
                continue
            except _Refused as error:
                self.concede_to_solver(rewriting, error.message)
                continue
            if not (negated := needing_negation(model, self.natives, context)):
                break
            self.natives -= negated
        post_on_copies(model, self.natives, context)
        by_name: dict[str, Operand] = {x.name: x for x in model.variables}
        by_name |= {"false": False, "true": True}
        return Switched(varied(model, [by_name[mark.switch] for mark in marks]), marks, rewriting)

    def flatten(self, rewriting: Rewriting) -> tuple[Model, list[Mark]]:
        path, folder = self.compiler.folder / _FILE_NAME, self.compiler.folder / "library"
        path.write_bytes(rewriting.text.encode(errors="surrogateescape"))
        self.library.write(folder, self.library.native_names - self.natives)
        flat, marks = take_marks(self.compiler.flatten_to_text(path, folder), rewriting.parts)
        try:
            return parse(flat, self.compiler.stop.check), marks
        except InputError as error:
            raise _Refused(error.message) from None

    def concede_to_solver(self, rewriting: Rewriting, message: str) -> None:
        concessions = self.concessions
        if not concessions.holds_float_equations:
            self.types = self.types or self.compiler.types(self.paths)
            concessions.holds_float_equations = True
        elif rewriting.open_floats and not concessions.holds_floats:
            concessions.holds_floats = True
        else:
            self.concede(rewriting, message)

    def concede(self, rewriting: Rewriting, message: str) -> None:
        concessions = self.concessions
        owners = (rewriting.owners.get(int(line)) for line in _PLACE.findall(message))
        mentioned = [place for place in owners if place is not None]
        lacks_bounds = re.search(r"\b(un)?bound(s|ed)?\b|finit", message, re.IGNORECASE)
        if suspects := self.library.natives_behind(message) & self.natives:
            self.natives -= suspects
        elif lacks_bounds and rewriting.freed:
            concessions.frees_domains = False
        elif lacks_bounds and not concessions.holds_bounds:
            concessions.holds_bounds = True
        elif not lacks_bounds and Grain.HELD in map(concessions.grains.get, mentioned):
            # The first flattening ends at an inconsistency, and may not have reached this error.
            raise _in_users_terms(rewriting, message)
        elif (place := self.culprit(rewriting, mentioned)) is not None:
            concessions.grains[place] = Grain(concessions.grains.get(place, Grain.FINE) + 1)
        elif self.natives:
            self.natives = set()
        else:
            raise _in_users_terms(rewriting, message)

    def culprit(self, rewriting: Rewriting, mentioned: list[int]) -> int | None:
        """The item whose switches are refused. The message does not always say."""
        grains = self.concessions.grains
        candidates = [
            place
            for place, item in enumerate(self.source.items)
            if item.kind == "constraint" or (item.is_variable and item.name in rewriting.freed)
            if grains.get(place) is not Grain.HELD
        ]
        for place in mentioned:
            if place in candidates:
                return place

        def fails_with_first(count: int) -> bool:
            held = dict.fromkeys(candidates[count:], Grain.HELD)
            trial = replace(self.concessions, grains=grains | held)
            try:
                self.flatten(Rewriting(self.source, self.types, trial))
            except (CompilerError, _Refused):
                return True
            return False

        count = bisect_left(range(len(candidates)), True, key=fails_with_first)
        return candidates[count - 1] if count else None


def _in_users_terms(rewriting: Rewriting, message: str) -> InputError:
    def place(found: re.Match[str]) -> str:
        if (owner := rewriting.owners.get(int(found[1]))) is None:
            return "a predicate of the model"
        item = rewriting.source.items[owner]
        return f"{item.file.name}:{item.line}"

    return InputError(_PLACE.sub(place, message))
