# cython: infer_types=True
"""Folds constants, tightens bounds, makes views, and drops what is entailed."""

from collections.abc import Callable

import cython
from cython.cimports.fzn_solver.engine.base import Wide
from cython.cimports.fzn_solver.model.domains import ModelDomains
from cython.cimports.fzn_solver.model.forms import (
    DIFFERENT,
    EQUAL_TO,
    LESS_EQUAL,
    Disjunction,
    Form,
    Linear,
    Membership,
    Term,
)
from cython.cimports.libcpp.algorithm import sort

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet


def simplify(forms: list[Form], domains: ModelDomains, checkpoint: Callable[[], None]) -> None:
    """One pass over the forms that a change has reached since they were last seen."""
    form: Form
    count: cython.long = 0
    for form in forms:
        count += 1
        if count % 2048 == 0:
            checkpoint()
        if domains.is_contradictory:
            return
        if form.is_dropped or not is_stale(form, domains):
            continue
        form.simplified_at = domains.clock + 1
        form.condition = domains.canonical(form.condition)
        if form.condition == domains.true_proposition:
            form.is_equivalence = False
        if form.condition == domains.true_proposition ^ 1 and not form.is_equivalence:
            form.is_dropped = True
        elif type(form) is Linear:
            try:
                simplify_linear(cython.cast(Linear, form), domains)
            except InputError as error:
                raise error.about(form.origin.name, form.origin.line) from None
        elif type(form) is Disjunction:
            simplify_disjunction(cython.cast(Disjunction, form), domains)
        else:
            simplify_membership(cython.cast(Membership, form), domains)


@cython.cfunc
def is_stale(form: Form, domains: ModelDomains) -> cython.bint:
    since = form.simplified_at
    if type(form) is Form:
        return False
    if domains.nodes[form.condition >> 1].changed_at >= since:
        return True
    if type(form) is Linear:
        linear = cython.cast(Linear, form)
        for i in range(linear.terms.size()):
            if domains.nodes[linear.terms[i].node].changed_at >= since:
                return True
        return False
    if type(form) is Disjunction:
        disjunction = cython.cast(Disjunction, form)
        for i in range(disjunction.propositions.size()):
            if domains.nodes[disjunction.propositions[i] >> 1].changed_at >= since:
                return True
        return False
    return domains.nodes[cython.cast(Membership, form).node].changed_at >= since


@cython.cfunc
def settle(form: Form, domains: ModelDomains, holds: cython.bint) -> None:
    """The form's truth is known, which leaves only its condition to fix."""
    form.is_dropped = True
    if not holds:
        domains.assume(form.condition ^ 1)
    elif form.is_equivalence:
        domains.assume(form.condition)


@cython.cfunc
def reduce_to(form: Form, domains: ModelDomains, proposition: cython.int) -> None:
    """The form says no more than one proposition."""
    if form.is_equivalence or form.condition == domains.true_proposition:
        form.is_dropped = True
        domains.merge(form.condition, proposition)


@cython.cfunc
def simplify_linear(form: Linear, domains: ModelDomains) -> None:
    if form.condition == domains.true_proposition ^ 1:
        form.negate()
        form.condition ^= 1
        form.is_equivalence = False
    form.normalise(domains)
    least: Wide = 0
    most: Wide = 0
    count: cython.long = form.terms.size()
    for i in range(count):
        term = form.terms[i]
        at_low = term.coefficient * domains.nodes[term.node].low
        at_high = term.coefficient * domains.nodes[term.node].high
        least += min(at_low, at_high)
        most += max(at_low, at_high)

    if form.comparison == LESS_EQUAL:
        if most <= form.constant or least > form.constant:
            settle(form, domains, most <= form.constant)
            return
    elif not least <= form.constant <= most or (
        count == 1
        and not domains.contains(form.terms[0].node, form.constant * form.terms[0].coefficient)
    ):
        settle(form, domains, form.comparison == DIFFERENT)
        return
    elif count == 0:
        settle(form, domains, form.comparison == EQUAL_TO)
        return

    if count == 1 and domains.is_boolean(form.terms[0].node):
        holds_at_zero = (
            form.constant >= 0
            if form.comparison == LESS_EQUAL
            else (form.constant == 0) == (form.comparison == EQUAL_TO)
        )
        reduce_to(form, domains, 2 * form.terms[0].node + holds_at_zero)
        return
    if form.condition == domains.true_proposition:
        enforce_linear(form, domains, least, most)


@cython.cfunc
def enforce_linear(form: Linear, domains: ModelDomains, least: Wide, most: Wide) -> None:
    count: cython.long = form.terms.size()
    if form.comparison == DIFFERENT:
        if count == 1:
            value: Wide = form.constant * form.terms[0].coefficient
            domains.restrict(form.terms[0].node, IntSet.between(value, value).complement())
            form.is_dropped = True
        return
    if count == 2 and form.comparison == EQUAL_TO:
        first, second = form.terms[0], form.terms[1]
        if make_view(domains, second, first, form.constant) or make_view(
            domains, first, second, form.constant
        ):
            form.is_dropped = True
            return
    for i in range(count):
        term = form.terms[i]
        low: Wide = domains.nodes[term.node].low
        high: Wide = domains.nodes[term.node].high
        spend_slack(domains, term.node, term.coefficient, low, high, form.constant - least)
        if form.comparison == EQUAL_TO:
            spend_slack(domains, term.node, -term.coefficient, low, high, most - form.constant)
    form.is_dropped = count == 1


@cython.cfunc
def make_view(domains: ModelDomains, term: Term, other: Term, constant: Wide) -> cython.bint:
    sign = term.coefficient
    return sign in (1, -1) and domains.link(
        term.node, -sign * other.coefficient, other.node, sign * constant
    )


@cython.cfunc
def spend_slack(
    domains: ModelDomains, root: cython.int, coefficient: Wide, low: Wide, high: Wide, slack: Wide
) -> None:
    if coefficient * (high - low) > slack:
        domains.narrow(root, low, low + slack // coefficient)
    elif -coefficient * (high - low) > slack:
        domains.narrow(root, high - slack // -coefficient, high)


@cython.cfunc
def simplify_disjunction(form: Disjunction, domains: ModelDomains) -> None:
    count: cython.long = form.propositions.size()
    propositions = form.propositions.data()
    for i in range(count):
        propositions[i] = domains.canonical(propositions[i])
    sort(propositions, propositions + count)
    kept: cython.long = 0
    for i in range(count):
        proposition = propositions[i]
        previous: cython.int = propositions[kept - 1] if kept else -1
        if proposition in (domains.true_proposition, previous ^ 1):
            settle(form, domains, True)
            return
        if proposition not in (domains.true_proposition ^ 1, previous):
            propositions[kept] = proposition
            kept += 1
    form.propositions.resize(kept)
    if kept == 0:
        settle(form, domains, False)
    elif kept == 1:
        reduce_to(form, domains, propositions[0])
    elif form.condition == domains.true_proposition ^ 1:
        form.is_dropped = True
        for i in range(kept):
            domains.assume(propositions[i] ^ 1)


@cython.cfunc
def simplify_membership(form: Membership, domains: ModelDomains) -> None:
    form.values = domains.preimage(form.node, form.values)
    form.node = domains.resolve(form.node).parent
    domain = domains.domain(form.node)
    allowed = domain & form.values
    if not allowed or allowed == domain:
        settle(form, domains, bool(allowed))
    elif domains.is_boolean(form.node):
        reduce_to(form, domains, 2 * form.node + (0 in allowed))
    elif form.condition >> 1 == domains.true_proposition >> 1:
        form.is_dropped = True
        domains.restrict(form.node, allowed.complement() if form.condition & 1 else allowed)
