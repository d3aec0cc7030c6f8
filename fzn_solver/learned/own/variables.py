"""What a user's own function is told."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

Integers: TypeAlias = "NDArray[np.int64]"
Reals: TypeAlias = "NDArray[np.float64]"


@dataclass(frozen=True, eq=False)
class Variables:
    """The variables of the search. Each array has a row for each, in an order that stays."""

    #: As in `start[3]`, and the `start` of that. Both are read-only.
    name: "NDArray[np.str_]"
    array: "NDArray[np.str_]"
    first_index: Integers
    middle_index: Integers
    last_index: Integers

    size: Integers
    lower: Integers
    upper: Integers

    degree: Reals
    long_constraints: Reals
    cost: Reals

    activity: Reals
    tight_clauses: Reals
    failures: Reals

    #: Until it is true, the five arrays that follow are zero.
    has_solution: bool
    value: Integers
    excess_cost: Reals
    changes: Reals
    unchanged_for: Reals
    from_usual_value: Reals

    #: Seeded by the solve's seed.
    random: "np.random.Generator"
    _hops: Callable[[Any], Reals] = field(repr=False)

    def __len__(self) -> int:
        return len(self.name)

    def hops(self, rows: "ArrayLike") -> Reals:
        """How many constraints lie between each variable and the nearest of these."""
        return self._hops(rows)
