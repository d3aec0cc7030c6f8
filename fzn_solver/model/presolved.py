"""A model as presolve leaves it. It is built once, and never changed."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Final, Literal

from fzn_solver.flatzinc.model import Model
from fzn_solver.flatzinc.origin import Origin
from fzn_solver.model.domains import ModelDomains
from fzn_solver.model.lowering import lower
from fzn_solver.model.objective import Objective, objective_of
from fzn_solver.model.polarity import with_proposals_settled
from fzn_solver.model.presolve.rounds import presolve
from fzn_solver.model.rows import Rows

if TYPE_CHECKING:
    from fzn_solver.model.bounds.ranges import Ranges

#: What presolve must keep besides the optimum: the search's order, every solution, or nothing.
Keeps = Literal["order", "solutions", "optimum"]


class PresolvedModel:
    def __init__(
        self,
        source: Model,
        domains: ModelDomains,
        constraints: Rows,
        objective: Objective | None,
        ranges: "Ranges | None",
        known_solution: list[int] | None,
        rule_counts: dict[str, int],
        keeps: Keeps | None,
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
        #: How often each rule of free search's presolve fired, if it did.
        self.rule_counts: Final = rule_counts
        #: What a search must keep if it simplifies further. None if presolve is off.
        self.keeps: Final = keeps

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
    keeps: Keeps = "order",
) -> PresolvedModel:
    """`signatures_of` knows the constraints that have no normal form."""
    source = with_proposals_settled(source, checkpoint)
    domains = ModelDomains(source.variables)
    forms = lower(source, domains, signatures_of, checkpoint)
    audit = ranges = None
    if domains.has_unbounded and not domains.is_contradictory:
        from fzn_solver.model.bounds.ranges import bound_domains

        ranges = bound_domains(source, domains, checkpoint)
    if known_solution is not None:
        from fzn_solver.model.presolve.audit import Audit

        audit = Audit(source, known_solution, domains)
        audit.check(forms, "inferring bounds")
    added_sources: list[int] = []
    counts: dict[str, int] = {}
    # A domain that was cut to the engine's range has bounds that the model lacks.
    if keeps == "optimum" and ranges is not None and (domains.open_sides or ranges.overflow):
        keeps = "solutions"
    may_lose = simplifies and keeps == "optimum"
    if simplifies:
        wanted = source.variables if keeps_every_variable else source.output_operands()
        kept: list[object] = [wanted, source.objective, source.search]
        presolve(forms, domains, kept, checkpoint, audit)
        if keeps != "order" and not domains.is_contradictory:
            from fzn_solver.model.presolve.rules import apply_rules

            draft = apply_rules(source, forms, domains, kept, checkpoint, audit, may_lose)
            added_sources, counts = draft.sources, draft.counts
            del draft
    rows = Rows(forms, domains, checkpoint, added_sources)
    objective = None
    if source.objective is not None:
        objective = objective_of(source.sense, source.objective, rows, domains, checkpoint)
    known = None if audit is None else audit.solution()
    level = keeps if simplifies else None
    model = PresolvedModel(source, domains, rows, objective, ranges, known, counts, level)
    if audit is None or not may_lose:
        return model
    # Free search may break symmetries later, when the known solution can no longer change.
    from fzn_solver.model.symmetry.detection import find_orderings

    find_orderings(model, checkpoint, audit)
    audit.accept_change(rows.forms(), "a symmetry")
    known = audit.solution()
    return PresolvedModel(source, domains, rows, objective, ranges, known, counts, level)
