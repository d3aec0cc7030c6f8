"""A FlatZinc model with its names resolved. It knows nothing of the engine."""

from typing import Any, Literal, NamedTuple

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.origin import Origin

#: What stands where FlatZinc says `var int` or `var bool`. A Boolean constant is a `bool`.
Operand = Variable | int
Sense = Literal["satisfy", "minimize", "maximize"]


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

    def note_origin(self, field: str, arguments: tuple[object, ...]) -> None:
        """For the constraint that is being read."""
        if len(arguments) == 1 and isinstance(arguments[0], str):
            self.origins.setdefault(len(self.constraints), {})[field] = arguments[0]

    def origin(self, place: int) -> Origin:
        constraint = self.constraints[place]
        return Origin(constraint.name, constraint.line, **self.origins.get(place, {}))

    def user_objective(self, value: int) -> int | float:
        """A value or a bound of `objective`, as the user's model has it. The order is kept."""
        return value if self.objective_scale is None else value / self.objective_scale

    def output_operands(self) -> list[Operand]:
        """Everything that a solution prints, in the order of a solution's values."""
        return [operand for output in self.outputs for operand in output.operands]
