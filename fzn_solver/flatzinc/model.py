"""A FlatZinc model with its names resolved. It knows nothing of the engine."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from fzn_solver.flatzinc.intset import INFINITY, IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.origin import Origin

if TYPE_CHECKING:
    from fzn_solver.flatzinc.translation.cells import Cell
    from fzn_solver.flatzinc.translation.record import Translation

#: What stands where FlatZinc says `var int` or `var bool`. A Boolean constant is a `bool`.
Operand = Variable | int
Sense = Literal["satisfy", "minimize", "maximize"]


class FloatSet:
    """A float's domain. Its ranges are inclusive, and as they were written."""

    __slots__ = ("ranges",)

    def __init__(self, ranges: Iterable[tuple[float, float]]) -> None:
        self.ranges = tuple((_as_float(low), _as_float(high)) for low, high in ranges)

    def ends(self) -> list[float]:
        """As `float_dom` takes them."""
        return [end for pair in self.ranges for end in pair]

    def __contains__(self, value: float) -> bool:
        return any(low <= value <= high for low, high in self.ranges)

    def __repr__(self) -> str:
        return f"FloatSet({self.ranges})"


def _as_float(end: float) -> float:
    return end * float("inf") if type(end) is int and abs(end) == INFINITY else float(end)


class FloatVariable:
    """Only a model that has just been read has these: `translation/` makes them integers."""

    __slots__ = ("domain", "is_introduced", "line", "name")

    def __init__(self, name: str, domain: FloatSet | None, is_introduced: bool, line: int) -> None:
        self.name, self.domain, self.is_introduced, self.line = name, domain, is_introduced, line

    def __repr__(self) -> str:
        return self.name


class SetVariable:
    """A subset of its domain. `translation/` makes it Booleans."""

    __slots__ = ("domain", "is_introduced", "line", "name")

    def __init__(self, name: str, domain: IntSet, is_introduced: bool, line: int) -> None:
        self.name, self.domain, self.is_introduced, self.line = name, domain, is_introduced, line

    def __repr__(self) -> str:
        return self.name


class Annotation(NamedTuple):
    """An annotation of the solve item. An atom such as `first_fail` has no arguments.

    Arguments are as in `Constraint.args`, or strings, annotations, and lists of annotations.
    """

    name: str
    args: tuple[Any, ...] = ()


class Output(NamedTuple):
    """An `output_var` (one operand, no index sets) or an `output_array`."""

    name: str
    operands: list[Operand]
    index_sets: tuple[IntSet, ...] | None = None
    #: For floats and sets: what the user sees, each taking the next few operands.
    cells: "list[Cell] | None" = None


class Model:
    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []
        self.outputs: list[Output] = []
        self.sense: Sense = "satisfy"
        self.objective: Operand | None = None
        #: If the user's objective is a float, `objective` is that times this.
        self.objective_scale: int | None = None
        self.search: list[Annotation] = []
        self.solve_line = 0
        #: By the place of a constraint, the fields of `Origin` that its annotations give.
        self.origins: dict[int, dict[str, str]] = {}
        self.float_variables: list[FloatVariable] = []
        self.set_variables: list[SetVariable] = []
        #: Whether a float or a set stands where only a translation can deal with it.
        self.needs_translation = False
        self.translation: Translation | None = None

    def note_origin(self, field: str, arguments: tuple[object, ...]) -> None:
        """For the constraint that is being read."""
        if len(arguments) == 1 and isinstance(arguments[0], str):
            self.origins.setdefault(len(self.constraints), {})[field] = arguments[0]

    def origin(self, place: int) -> Origin:
        constraint = self.constraints[place]
        return Origin(constraint.name, constraint.line, **self.origins.get(place, {}))

    def note_predicates(self, names: Iterable[str]) -> None:
        """Those of all the constraints. The solver itself has `set_in`, for a constant set."""
        for name in set(names).difference(("set_in", "set_in_reif", "set_in_imp")):
            self.needs_translation |= "float" in name or "set_" in name

    def user_objective(self, value: int) -> int | float:
        """A value or a bound of `objective`, as the user's model has it. The order is kept."""
        return value if self.objective_scale is None else value / self.objective_scale

    def output_operands(self) -> list[Operand]:
        """Everything that a solution prints, in the order of a solution's values."""
        return [operand for output in self.outputs for operand in output.operands]

    def printed_decisions(self) -> list[Operand]:
        """Without the floats that others define: few values of their wide domains can be met."""
        return [
            x
            for output in self.outputs
            for x in output.operands
            if not (output.cells and isinstance(x, Variable) and x.is_introduced and not x.is_bool)
        ]
