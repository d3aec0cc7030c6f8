from collections.abc import Hashable, Iterable
from typing import Any

from fzn_solver.engine.search import Search
from fzn_solver.engine.store import Store
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Operand
from fzn_solver.model.objective import Inequality
from fzn_solver.model.presolved import PresolvedModel

class Builder:
    """Turns the model's operands into the engine's handles and literals, at the root.

    `x ^ 1` is minus a handle, or the negation of a literal. Literal 0 is true, and 1 is false.
    """

    store: Store
    #: Whether clauses will be learnt, which can make a decomposition the better choice.
    learning: bool
    #: The annotation of the constraint being posted: "domain", "bounds", "value" or "".
    consistency: str
    #: For posting functions to share what they build, under keys of their own.
    shared: dict[Hashable, Any]
    #: Listens while a model with `alldifferent_except` is posted; otherwise None.
    exemptions: Any
    #: The sums that globals have posted over the objective's costs.
    cost_sums: list[Inequality]
    def __init__(self, search: Search, model: PresolvedModel) -> None: ...
    def view(self, operand: Operand) -> tuple[int, int, int]:
        """`(x, scale, offset)`, with a positive scale: the operand is `scale * x + offset`."""

    def root(self, root: int) -> tuple[int, int]:
        """`(x, offset)`: the model's root is `x + offset`."""

    def is_posted(self, variable: Variable) -> bool:
        """Whether the engine has a handle for it yet."""

    def shifted(self, operand: Operand) -> tuple[int, int]:
        """`(x, offset)`. Prefer it to `var`, which must make a new variable for an offset.

        The offset is 0 unless it and x are both within +-2**59.
        """

    def var(self, operand: Operand) -> int: ...
    def vars(self, operands: Iterable[Operand]) -> list[int]: ...
    def literal(self, operand: Operand) -> int: ...
    def literals(self, operands: Iterable[Operand]) -> list[int]: ...
    def new_var(self, low: int, high: int) -> int: ...
    def new_literal(self) -> int: ...
    def constant(self, value: int) -> int: ...
    def at_least(self, x: int, bound: int) -> int:
        """The literal of `x >= bound`."""

    def at_most(self, x: int, bound: int) -> int: ...
    def equals(self, x: int, value: int) -> int: ...
    def meaning(self, literal: int) -> tuple[int, IntSet]:
        """A handle, and the values that it has exactly when the literal is true."""

    def handle_count(self) -> int: ...
    def boolean_count(self) -> int: ...
    def lb(self, x: int) -> int: ...
    def ub(self, x: int) -> int: ...
    def size(self, x: int) -> int: ...
    def is_fixed(self, x: int) -> bool: ...
    def is_literal(self, x: int) -> bool: ...
    def contains(self, x: int, value: int) -> bool: ...
    def values(self, x: int) -> list[int]:
        """The whole domain: check its `size` first."""

    def narrow(self, x: int, low: int, high: int) -> None: ...
    def restrict(self, x: int, values: IntSet) -> None:
        """An emptied domain marks the store as failed; the domain itself stays non-empty."""

    def moderate(self, x: int) -> int:
        """Return x, confined to +-2**60 if it is unbounded. Refuse a bound beyond that."""

    def clause(self, literals: Iterable[int]) -> None: ...
    def begin_constraint(self) -> None:
        """What follows counts as one more constraint, without an annotation."""

    def fail(self) -> None: ...
    def checkpoint(self) -> None:
        """Raise `Stopped` if the solve is to stop. Call it in any long loop."""
