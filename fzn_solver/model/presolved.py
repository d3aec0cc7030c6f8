"""A model as presolve leaves it. It is built once, and never changed."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Final

from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.origin import Origin
from fzn_solver.model.domains import ModelDomains
from fzn_solver.model.forms import Form
from fzn_solver.model.lowering import lower
from fzn_solver.model.objective import Objective, objective_of
from fzn_solver.model.polarity import with_proposals_settled
from fzn_solver.model.presolve.rounds import presolve
from fzn_solver.model.rows import Rows

if TYPE_CHECKING:
    from fzn_solver.model.bounds.ranges import Ranges


class PresolvedModel:
    def __init__(
        self,
        source: Model,
        domains: ModelDomains,
        constraints: Rows,
        objective: Objective | None,
        ranges: "Ranges | None",
        known_solution: list[int] | None,
    ) -> None:
        #: The FlatZinc, whose variables the rest speaks of.
        self.source: Final = source
        self.domains: Final = domains
        self.constraints: Final = constraints
        self.objective: Final = objective
        #: What was inferred for the unbounded variables, if there are any.
        self.ranges: Final = ranges
        #: By variable, a solution that every step is to be checked against.
        self.known_solution: Final = known_solution

    def origin(self, row: int) -> Origin:
        return self.source.origin(self.constraints.source_of(row))


def build(
    source: Model,
    signatures_of: Callable[[str], list[str]],
    checkpoint: Callable[[], None],
    *,
    simplifies: bool,
    keeps_every_variable: bool,
    known_solution: list[int] | None,
) -> PresolvedModel:
    """`signatures_of` knows the constraints that have no normal form."""
    audit = _trust
    if known_solution is not None:
        from fzn_solver.model.presolve.audit import Audit

        audit = Audit(source.variables, known_solution).check
    source = with_proposals_settled(source, checkpoint)
    domains = ModelDomains(source.variables)
    forms = lower(source, domains, signatures_of, checkpoint)
    ranges = None
    if domains.has_unbounded and not domains.is_contradictory:
        from fzn_solver.model.bounds.ranges import bound_domains

        ranges = bound_domains(source, domains, checkpoint)
    audit(forms, domains, "inferring bounds")
    if simplifies:
        wanted = source.variables if keeps_every_variable else source.output_operands()
        presolve(forms, domains, [wanted, source.objective, source.search], checkpoint, audit)
    rows = Rows(forms, domains, checkpoint)
    objective = None
    if source.objective is not None:
        objective = objective_of(source.sense, source.objective, rows, domains, checkpoint)
    return PresolvedModel(source, domains, rows, objective, ranges, known_solution)


def _trust(forms: list[Form], domains: ModelDomains, step: str) -> None:
    """The audit when no solution is known."""
