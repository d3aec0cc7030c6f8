"""Search annotations on floats and sets, as annotations on their integers and Booleans."""

from collections.abc import Mapping
from math import isfinite
from typing import TYPE_CHECKING, Any

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import INFINITY, IntSet
from fzn_solver.flatzinc.model import Annotation, FloatVariable, SetVariable
from fzn_solver.flatzinc.translation.cells import Cell, Members, Scaled

if TYPE_CHECKING:
    from fzn_solver.flatzinc.translation.arithmetic import Arithmetic

#: They choose among the sets. Any other choice is made among all their Booleans.
SET_CHOICES = ("input_order", "first_fail", "anti_first_fail", "smallest", "largest")
ELEMENT_CHOICES = ("min", "max", "median", "random")


class Searches:
    def __init__(
        self, cells: Mapping[FloatVariable | SetVariable, Cell], arithmetic: "Arithmetic | None"
    ) -> None:
        self.cells = cells
        self.arithmetic = arithmetic

    def translated(self, term: Any) -> Any:  # noqa: ANN401 (any FlatZinc expression)
        if isinstance(term, list):
            return [x for each in term for x in self.operands(each)]
        if not isinstance(term, Annotation):
            return term
        name, arguments = term
        if name == "float_search":
            return self.float_search(*self.parts(term, (4, 5), FloatVariable | float | int))
        if name == "set_search":
            return self.set_search(*self.parts(term, (3, 4), SetVariable | IntSet))
        match name, arguments:
            case "warm_start", (list(xs), list(values)) if any(
                isinstance(x, FloatVariable | float | SetVariable | IntSet) for x in xs
            ):
                return self.warm_start(xs, values)
        return Annotation(name, tuple(map(self.translated, arguments)))

    def operands(self, term: object) -> list[Any]:
        if isinstance(term, FloatVariable | SetVariable):
            return self.cells[term].operands
        return [self.translated(term)]

    def parts(self, search: Annotation, counts: tuple[int, int], kind: Any) -> list[Any]:  # noqa: ANN401
        """The cells of its variables, and its two choices."""
        name, arguments = search
        if len(arguments) not in counts:
            raise InputError(f"{name} has the wrong number of arguments")
        if not isinstance(arguments[0], list) or not all(isinstance(x, kind) for x in arguments[0]):
            wanted = name.removesuffix("_search")
            raise InputError(f"argument 1 of {name} must be an array of {wanted}s")
        cells = [self.cells[x] for x in arguments[0] if isinstance(x, FloatVariable | SetVariable)]
        return [[cell for cell in cells if cell.operands], *arguments[counts[0] - 2 : counts[0]]]

    def float_search(self, xs: list[Scaled], variable: object, value: object) -> Annotation:
        operands: list[Any] = [x.variable for x in xs]
        if xs and _word(variable) in ("smallest", "largest", "max_regret"):
            assert self.arithmetic is not None
            operands = self.arithmetic.aligned(xs).operands
        return Annotation("int_search", (operands, variable, value))

    def set_search(self, sets: list[Members], variable: object, value: object) -> Annotation:
        word = _word(value)
        side, _, end = ("indomain_min" if word == "indomain" else word).partition("_")
        if side not in ("indomain", "outdomain") or end not in ELEMENT_CHOICES:
            side, end = "indomain", "min"
        first = Annotation("indomain_max" if side == "indomain" else "indomain_min")
        rows = [list(x.booleans.items())[:: -1 if end == "max" else 1] for x in sets]
        booleans = [boolean for row in rows for _, boolean in row]
        is_static = _word(variable) == "input_order" and end in ("min", "max")
        if is_static or _word(variable) not in SET_CHOICES:
            return Annotation("bool_search", (booleans, variable, first))
        elements = [[element for element, _ in row] for row in rows]
        return Annotation("set_search", (booleans, variable, first, elements, end))

    def warm_start(self, xs: list[Any], values: list[Any]) -> Annotation:
        hints: list[tuple[object, int]] = []
        for x, value in zip(xs, values, strict=False):
            cell = self.cells[x] if isinstance(x, FloatVariable | SetVariable) else None
            if isinstance(cell, Members) and isinstance(value, IntSet):
                hints += [(boolean, e in value) for e, boolean in cell.booleans.items()]
            elif isinstance(cell, Scaled) and isinstance(value, float | int) and isfinite(value):
                scaled = cell.nearest(value)
                hints += [(cell.variable, scaled)] if abs(scaled) < INFINITY else []
        return Annotation("warm_start", ([x for x, _ in hints], [value for _, value in hints]))


def _word(choice: object) -> str:
    return choice.name if isinstance(choice, Annotation) else ""
