from collections.abc import Callable

from fzn_solver.flatzinc.model import Model
from fzn_solver.model.domains import ModelDomains
from fzn_solver.model.forms import Form
from fzn_solver.model.presolve.audit import Audit

class Draft:
    forms: list[Form]
    domains: ModelDomains
    #: For each form beyond the FlatZinc's constraints, the constraint that it came from.
    sources: list[int]
    #: By rule, how often it fired.
    counts: dict[str, int]
    #: Whether a rule has fired since the forms were indexed.
    has_changed: bool
    # Upper bounds on the forms of each kind, by which a rule that cannot fire is left unloaded.
    binary_clauses: int
    inequalities: int
    equations: int
    disequalities: int
    conditional_sums: int
    def __init__(
        self,
        source: Model,
        forms: list[Form],
        domains: ModelDomains,
        kept: list[object],
        checkpoint: Callable[[], None],
        known: Audit | None,
    ) -> None: ...
    def index(self) -> None:
        """Find each form's shape, and each root's uses."""

    def renew_budget(self, rules: int = 1) -> None: ...
