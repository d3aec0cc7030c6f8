"""What `explain` gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class SourceConstraint:
    """A constraint of the user's model: one pass of its loops, and one operand of its `/\\`."""

    file: str
    line: int
    text: str
    #: The string that it is annotated with, or that its item or its caller is.
    name: str = ""
    #: The values of the loops around it, as MiniZinc shows them, from the outermost.
    indices: Mapping[str, str] = field(default_factory=dict, hash=False)
    #: The call, if it stands in a predicate.
    caller: "SourceConstraint | None" = None


@dataclass(frozen=True)
class Explanation:
    #: None if the search was stopped before it knew.
    has_solution: bool | None = None
    #: Constraints that cannot all hold. Empty if what is given has no solution by itself.
    conflict: tuple[SourceConstraint, ...] | None = None
    #: Whether no member of the conflict can be left out.
    is_minimal: bool = False
    #: Without these, the other constraints have a solution.
    drop: tuple[SourceConstraint, ...] | None = None
    #: Whether no fewer will do.
    is_smallest: bool = False
    #: What is never dropped: the declarations that the conflict is about, and any constraint that
    #: MiniZinc cannot make conditional.
    given: tuple[SourceConstraint, ...] = ()
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        from fzn_solver.explaining.report import conflict_text, drop_text

        return conflict_text(self) + drop_text(self)
