from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.model.domains import ModelDomains
from fzn_solver.model.rows import Rows

def opposed_roots(rows: Rows, domains: ModelDomains) -> set[int]:
    """The integers that two conditional rows compare with the same other, in both directions."""

def sums_and_clauses(
    rows: Rows, domains: ModelDomains
) -> tuple[
    list[tuple[tuple[tuple[int, int], ...], str, int, int, bool]],
    list[tuple[tuple[int, ...], int, bool]],
]:
    """A sum has its (coefficient, root) terms, its relation and its constant.

    A clause has its propositions. Both end with the condition, and whether they also imply it.
    """

def operand_count(rows: Rows) -> int: ...
def domain_of(domains: ModelDomains, root: int) -> IntSet: ...
