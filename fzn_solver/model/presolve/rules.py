"""Runs the rules that only free search gets, as they may change which solution comes first."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from fzn_solver.flatzinc.model import Model
from fzn_solver.model.domains import ModelDomains
from fzn_solver.model.forms import Form
from fzn_solver.model.presolve.draft import Draft
from fzn_solver.model.presolve.rounds import presolve, propagate

if TYPE_CHECKING:
    from fzn_solver.model.presolve.audit import Audit


class Rule(NamedTuple):
    #: `module:function` in this package. It is imported only if the model may have a use for it.
    function: str
    may_fire: Callable[[Draft], int]
    loses_solutions: bool = False
    #: Whether what it replaces may have had definitions, which are then unused.
    leaves_definitions: bool = False


RULES = {
    "coefficients": Rule("coefficients:strengthen_coefficients", lambda d: d.inequalities),
    "equivalences": Rule("binary_clauses:merge_equivalent_literals", lambda d: d.binary_clauses),
    "all_different": Rule("recovery:recover_all_different", lambda d: d.disequalities),
    "disjunctive": Rule("recovery:recover_disjunctive", lambda d: d.conditional_sums),
    "element": Rule(
        "recovery:recover_element", lambda d: d.conditional_sums, leaves_definitions=True
    ),
    "dominance": Rule("dominance:fix_by_dominance", lambda d: len(d.forms), loses_solutions=True),
    "booleans": Rule("elimination:eliminate_booleans", lambda d: d.binary_clauses),
    "integers": Rule("elimination:eliminate_integers", lambda d: d.equations),
    "at_most_one": Rule("binary_clauses:gather_at_most_ones", lambda d: d.binary_clauses),
}


def apply_rules(
    source: Model,
    forms: list[Form],
    domains: ModelDomains,
    kept: list[object],
    checkpoint: Callable[[], None],
    audit: "Audit | None",
    may_lose_solutions: bool,
) -> Draft:
    draft = Draft(source, forms, domains, kept, checkpoint, audit)
    draft.index()
    for name, rule in RULES.items():
        if rule.loses_solutions and not may_lose_solutions:
            continue
        if draft.has_changed:
            draft.index()
        if not rule.may_fire(draft):
            continue
        module, function = rule.function.split(":")
        clock = domains.clock
        draft.renew_budget()
        getattr(import_module(f"{__package__}.{module}"), function)(draft)
        if not draft.has_changed:
            continue
        if audit is not None:
            check = audit.accept_change if rule.loses_solutions else audit.check
            check(forms, f"the presolve rule {name}")
        if domains.clock != clock or rule.leaves_definitions:
            presolve(forms, domains, kept, checkpoint, audit)
        else:
            propagate(forms, domains, checkpoint, audit)
        if domains.is_contradictory:
            break
    return draft
