"""Keeps the engine's finite range from turning into a wrong claim about unbounded variables."""

from collections.abc import Callable

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Model
from fzn_solver.model.bounds.ranges import Ranges, infer_ranges
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.readout import Readout

#: An optimum with a value this large was probably held back by the range, not by the model.
SUSPECT = 2**58


class Unbounded:
    def __init__(self, model: Model, ranges: Ranges, builder: Builder) -> None:
        self.model = model
        self.ranges = ranges
        self.suspect: Variable | None = None
        self.open_ended = [
            x for x, bounds in ranges.bounds.items() if None in bounds and builder.is_posted(x)
        ]
        self.readout = Readout(builder.store, [builder.view(x) for x in self.open_ended])

    def note_solution(self) -> None:
        values = zip(self.open_ended, self.readout.values(), strict=True)
        self.suspect = next((x for x, value in values if abs(value) > SUSPECT), None)

    def confirm_exhaustion(self, best: int | None, warn: Callable[[str], None]) -> None:
        """Raise `InputError` if the search may have missed solutions beyond the range."""
        ranges, objective = self.ranges, self.model.objective
        if ranges.overflow is None and not self.open_ended:
            return
        if best is not None:
            if not isinstance(objective, Variable):
                return
            low, high = (None, best - 1) if self.model.sense == "minimize" else (best + 1, None)
            better = infer_ranges(self.model, lambda: None, (objective, low, high))
            if better is None:
                return
            ranges = better
        if ranges.overflow is not None:
            error = InputError("its values may overflow 64 bits, so the search is not complete")
            raise error.about(ranges.overflow.name, ranges.overflow.line)
        if best is not None and self.suspect is not None:
            raise InputError(
                f"{self.suspect.name} would overflow 64 bits: is the objective unbounded?",
                self.suspect.line,
            )
        for variable, bounds in ranges.bounds.items():
            if None in bounds:
                warn(f"{variable.name} has no bounds: only 64-bit values were searched")
                return
