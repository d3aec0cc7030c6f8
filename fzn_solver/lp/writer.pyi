from collections.abc import Iterable

from fzn_solver.flatzinc.model import Operand
from fzn_solver.lp.matrix import Matrix
from fzn_solver.model.presolved import PresolvedModel
from fzn_solver.posting.builder import Builder

#: The forms that are constants.
ONE_FORM: int
ZERO_FORM: int

class LeftOut(Exception):
    """The rest of a constraint gets no rows."""

class Writer:
    """Writes rows at the root. A *form* is twice a column, and `form ^ 1` is 1 minus that."""

    #: For each circuit, its arcs: a tail, a head and a form.
    circuits: list[tuple[int, list[tuple[int, int, int]]]]
    def __init__(self, matrix: Matrix, model: PresolvedModel, builder: Builder) -> None: ...
    def bounds(self, operand: Operand) -> tuple[int, int]: ...
    def size(self, operand: Operand) -> int: ...
    def equals(self, operand: Operand, value: int) -> int:
        """The form that is 1 when the operand has the value, and else 0."""

    def indicators(self, operand: Operand) -> dict[int, int]:
        """`equals`, for each of its values. Do not change the result."""

    def count(self, items: int) -> None:
        """The work of going through so many in the interpreter."""

    def can_afford(self, auxiliaries: int) -> bool: ...
    def auxiliary(self) -> int:
        """A new form. Every solution must extend to a value of 0 or 1 for it."""

    def add(
        self,
        forms: Iterable[tuple[int, int]],
        operands: Iterable[tuple[int, Operand]],
        low: int | None,
        high: int | None,
        condition: int = 0,
    ) -> None:
        """If the condition's form is 1, the weighted sum of both lists is in `low..high`."""

    def define(self, result: Operand, forms: Iterable[tuple[int, int]]) -> None:
        """The result is this sum, and the engine holds the forms to the result's bounds."""

    def add_pairs(self, x: Operand, y: Operand, allowed: list[int]) -> None:
        """A table of two columns."""

    def add_model_rows(self, first: int, last: int) -> None:
        """The sums, disjunctions and memberships among these rows of the model."""

    def finish(self, gain: int | None) -> None:
        """Tie each integer to its indicators, and set the handle to maximise."""
