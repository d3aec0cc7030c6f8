from collections.abc import Callable, Sequence

from fzn_solver.flatzinc.items import Constraint
from fzn_solver.model.domains import ModelDomains
from fzn_solver.model.forms import Form

class Rows:
    #: By the place of its row, each constraint that has no normal form.
    globals: dict[int, Constraint]
    def __init__(
        self,
        forms: list[Form],
        domains: ModelDomains,
        checkpoint: Callable[[], None],
        added_sources: Sequence[int] = (),
    ) -> None:
        """Empties `forms` as it goes, to keep the peak memory low.

        `added_sources` has the source of each form that presolve has appended.
        """

    def forms(self) -> list[Form]:
        """A form for each row, for reading. Only a global's has an origin."""

    def __len__(self) -> int: ...
    def source_of(self, place: int) -> int:
        """The row's place among the FlatZinc's constraints."""

class SumIndex:
    """The unconditional sums of three terms or more, by the integers that they hold."""

    def __init__(self, rows: Rows, domains: ModelDomains) -> None: ...
    def places_of(self, root: int) -> list[int]: ...
    def inequalities(self, place: int) -> list[tuple[list[tuple[int, int]], int]]:
        """Each `sum(weight * x) <= constant`, where x is twice a root, plus 1 for its negation.

        The terms that can vary most come first.
        """
