# cython: infer_types=True
"""Coefficient strengthening, and big-M terms as conditions."""

import cython
from cython.cimports.fzn_solver.engine.base import Wide
from cython.cimports.fzn_solver.model.forms import LESS_EQUAL, Linear
from cython.cimports.fzn_solver.model.presolve.draft import SUM, Draft

#: A longer sum gains nothing from a condition, and the objective's sums must have none.
LONGEST_BIG_M = 4


def strengthen_coefficients(draft: Draft) -> None:
    for place in range(draft.shapes.size()):
        if draft.shapes[place] != SUM or draft.starts[place + 1] - draft.starts[place] < 3:
            continue
        form = cython.cast(Linear, draft.forms[place])
        if form.comparison != LESS_EQUAL:
            continue
        draft.spend(form.terms.size())
        excess: Wide = draft.range_of(form).most - form.constant
        if excess <= 0:
            continue
        if draft.is_hard(form) and make_conditional(draft, form, excess):
            draft.note("big_m")
            draft.put(place, form)
        elif cap_coefficients(draft, form, excess):
            draft.note("coefficients")
            draft.put(place, form)


@cython.cfunc
def cap_coefficients(draft: Draft, form: Linear, excess: Wide) -> cython.bint:
    """One step of a term that is heavier than the excess already satisfies the sum."""
    has_capped: cython.bint = False
    for i in range(form.terms.size()):
        term = cython.address(form.terms[i])
        if term.coefficient > excess:
            form.constant -= (term.coefficient - excess) * draft.domains.nodes[term.node].high
            term.coefficient, has_capped = excess, True
        elif term.coefficient < -excess:
            form.constant -= (term.coefficient + excess) * draft.domains.nodes[term.node].low
            term.coefficient, has_capped = -excess, True
    return has_capped


@cython.cfunc
def make_conditional(draft: Draft, form: Linear, excess: Wide) -> cython.bint:
    """A precedence that a heavy Boolean switches off becomes one that it implies."""
    switch: cython.long = -1
    if form.terms.size() > LONGEST_BIG_M:
        return False
    for i in range(form.terms.size()):
        weight: Wide = max(form.terms[i].coefficient, -form.terms[i].coefficient)
        if not draft.domains.is_boolean(form.terms[i].node):
            if weight != 1:
                return False
        elif switch >= 0 or weight < excess:
            return False
        else:
            switch = i
    if switch < 0:
        return False
    term = form.terms[switch]
    form.terms.erase(form.terms.begin() + switch)
    form.condition = 2 * term.node + (term.coefficient < 0)
    form.constant -= max(term.coefficient, 0)
    return True
