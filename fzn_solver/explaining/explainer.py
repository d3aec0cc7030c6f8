"""From a model's files to an explanation, step by step."""

import os
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

from fzn_solver.engine.stop import StopFlag
from fzn_solver.errors import InputError, Stopped
from fzn_solver.explaining.compiler import Compiler
from fzn_solver.explaining.dropping import Dropping
from fzn_solver.explaining.flat_models import settle, varied
from fzn_solver.explaining.oracle import Oracle
from fzn_solver.explaining.results import Explanation, SourceConstraint
from fzn_solver.explaining.shrinking import Shrinking
from fzn_solver.explaining.sources import File
from fzn_solver.explaining.switching import Switched, Switching
from fzn_solver.explaining.syntax import one_line
from fzn_solver.flatzinc.loading import parse
from fzn_solver.strategies.strategy import Context

#: The work units in which the model as it stands may show a solution.
GLANCE = 0.1
#: After this share of a time limit, a conflict that is not yet minimal waits for the set to drop.
SHRINKING_SHARE = 0.7
POLL_SECONDS = 0.05
DEPENDS_ON_ORDER = (
    "the model has no solution as it stands, but has one if its constraints may be dropped. "
    "Does it use lb, ub, dom or is_fixed on a variable that a constraint narrows?"
)


class Problem(NamedTuple):
    #: Of models and of data.
    paths: Sequence[str]
    #: A model besides those files.
    text: str | None = None
    #: Assignments, as `-D` takes them.
    assignments: Sequence[str] = ()
    json_data: str | None = None
    #: To look for included files in.
    folders: Sequence[str] = ()


class Explainer:
    def __init__(self, problem: Problem, configuration: str, seconds: float | None) -> None:
        """`configuration` is the text of our `.msc`."""
        self.problem, self.configuration = problem, configuration
        self.started, self.seconds = time.monotonic(), inf if seconds is None else seconds
        self.stop = StopFlag()
        self.context = Context(self.stop, lambda _: None)
        #: The best so far.
        self.explanation = Explanation()
        self.progress = "flattening"
        self.error: BaseException | None = None
        self.has_ended = threading.Event()

    def watch(self) -> Generator[None, None, None]:
        """Works on another thread, so that the caller's stays free to see Ctrl-C. Yields often."""
        threading.Thread(target=self._work, daemon=True).start()
        # Not `join`: once Ctrl-C has interrupted that, it no longer waits.
        try:
            while not self.has_ended.is_set():
                yield
                if time.monotonic() - self.started >= self.seconds:
                    self.stop.request()
                self.has_ended.wait(POLL_SECONDS)
        finally:
            self.stop.request()
            self.has_ended.wait()
        if self.error is not None:
            raise self.error

    def _work(self) -> None:
        try:
            with suppress(Stopped):
                with tempfile.TemporaryDirectory(prefix="fzn-solver-") as folder:
                    model = self._prepare(Path(folder))
                if model is not None:
                    self._search(model)
        except InputError as error:
            # Its line would be one of a temporary file.
            self.error = InputError(error.message)
        except BaseException as error:
            self.error = error
        self.has_ended.set()

    def _note(self, **fields: Any) -> None:  # noqa: ANN401
        self.explanation = replace(self.explanation, **fields)

    def _warn(self, *messages: str) -> None:
        self._note(warnings=tuple(dict.fromkeys([*self.explanation.warnings, *messages])))

    def _prepare(self, folder: Path) -> Switched | None:
        """None if the model has a solution. It is flattened as it stands first, for its errors."""
        files, arguments = _inputs(self.problem, folder)
        compiler = Compiler(self.configuration, arguments, folder, self.stop)
        flat, self.compiler_warnings = compiler.flatten([file.path for file in files])
        self._warn(*(text for text in self.compiler_warnings if "inconsistency" not in text))
        self.progress = "looking for a solution"
        answer = settle(varied(parse(flat, self.stop.check), []), GLANCE, self.context)
        if answer is not None:
            self._note(has_solution=answer is not False)
        if self.explanation.has_solution:
            return None
        self.progress = "flattening again, with a switch for each constraint"
        folders = [Path(each) for each in self.problem.folders]
        return Switching(files, folders, compiler).model(self.context)

    def _search(self, model: Switched) -> None:
        marks = model.marks
        self.progress = f"looking for a conflict among {len(marks)} constraints"
        if model.model.translation is not None and (caveat := model.model.translation.caveat()):
            self._warn(caveat)
        oracle = Oracle(model.model, self.context)
        conflict = oracle.ask(range(len(marks)))
        if not isinstance(conflict, list):
            if self.explanation.has_solution is False:
                raise InputError(DEPENDS_ON_ORDER)
            self._note(has_solution=True)
            return
        unbounded = oracle.network.unbounded
        if unbounded is not None and (unbounded.open_ended or unbounded.ranges.overflow):
            self._warn("some values lack tight bounds: only 64-bit values were searched")
        ways = [tuple(map(id, mark.parts)) for mark in marks]
        items = [mark.parts[0].item for mark in marks]
        shrinking = Shrinking(oracle, conflict, [items, ways])
        steps = self._shrink(model, shrinking)
        for _ in steps:
            if time.monotonic() - self.started > SHRINKING_SHARE * self.seconds:
                break
        if shrinking.conflict:
            # An item with few members, late in the model, is more often a wish than a rule.
            sizes = Counter(items[k] for k in shrinking.conflict)
            order = sorted(shrinking.conflict, key=lambda k: (sizes[items[k]], -items[k]))
            self._drop(model, Dropping(oracle, order, shrinking.first_work_units))
        for _ in steps:
            pass
        if not shrinking.conflict:
            self._warn(*self.compiler_warnings)

    def _shrink(self, model: Switched, shrinking: Shrinking) -> Iterator[None]:
        steps, noted = shrinking.steps(), None
        while True:
            conflict, needed = shrinking.conflict, shrinking.needed_count
            if conflict is not noted:
                noted, given = conflict, _given(model, conflict)
                self._note(has_solution=False, conflict=_constraints(model, conflict), given=given)
            if needed == len(conflict):
                self._note(is_minimal=True)
                return
            self.progress = f"shrinking a conflict of {len(conflict)}, of which {needed} are needed"
            yield
            next(steps)

    def _drop(self, model: Switched, dropping: Dropping) -> None:
        self.progress = "looking for a set to drop"
        for drop in dropping.ever_smaller():
            self._note(drop=_constraints(model, drop))
            self.progress = f"looking for a set to drop of fewer than {len(drop)}"
        self._note(is_smallest=dropping.is_smallest)


def _inputs(problem: Problem, folder: Path) -> tuple[list[File], list[str]]:
    """The models, and MiniZinc's arguments for all else."""
    files, arguments = [], []
    for name in problem.paths:
        suffix = os.path.splitext(name)[1]
        if suffix not in (".mzn", ".dzn", ".json"):
            raise InputError(f"{name}: expected a model (.mzn) or data (.dzn or .json)")
        try:
            if suffix == ".mzn":
                files.append(File(Path(name), name))
            else:
                open(name, "rb").close()
                arguments.append(os.path.abspath(name))
        except OSError as error:
            raise InputError(f"{name}: cannot read the file: {error.strerror}") from None
    if problem.text is not None:
        (folder / "text.mzn").write_text(problem.text, "utf-8")
        files.append(File(folder / "text.mzn", "text.mzn"))
    if not files:
        raise InputError("no model (.mzn) is given")
    if problem.json_data is not None:
        (folder / "data.json").write_text(problem.json_data, "utf-8")
        arguments.append(str(folder / "data.json"))
    for flag, values in (("-D", problem.assignments), ("-I", problem.folders)):
        arguments += [word for value in values for word in (flag, value)]
    return files, arguments


def _constraints(model: Switched, places: Sequence[int]) -> tuple[SourceConstraint, ...]:
    """In the order of the model."""
    marks = [model.marks[k] for k in sorted(places)]
    marks.sort(key=lambda mark: [(part.item, part.nodes[0].start) for part in mark.parts])
    return tuple(mark.constraint for mark in marks)


def _given(model: Switched, conflict: Sequence[int]) -> tuple[SourceConstraint, ...]:
    rewriting, source = model.rewriting, model.rewriting.source
    parts = {id(part): part for k in conflict for part in model.marks[k].parts}.values()
    pieces = [(part.file, nodes) for part in parts for nodes in part.locals]
    pieces += [(part.file, part.nodes) for part in rewriting.held]
    variables = source.variables_behind([*(part.nodes for part in parts), *(n for _, n in pieces)])
    if not conflict:
        variables = [item for item in source.items if item.is_variable]
    given = [(item.file.name, item.line, rewriting.as_given(item)) for item in variables]
    given += [(file.name, file.line_of(n[0]), one_line(file.text, n)) for file, n in pieces]
    return tuple(SourceConstraint(*fields) for fields in dict.fromkeys(given))
