# cython: infer_types=True
"""Folds constants, tightens bounds, makes views, and drops what is entailed."""

from collections.abc import Callable

import cython
from cython.cimports.fzn_solver.engine.base import Wide
from cython.cimports.fzn_solver.network.forms import (
    DIFFERENT,
    EQUAL_TO,
    LESS_EQUAL,
    Disjunction,
    Form,
    Linear,
    Membership,
    Term,
)
from cython.cimports.fzn_solver.network.views import Views
from cython.cimports.libcpp.algorithm import sort

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet


def simplify(forms: list[Form], views: Views, checkpoint: Callable[[], None]) -> None:
    """One pass over the forms that a change has reached since they were last seen."""
    form: Form
    count: cython.long = 0
    for form in forms:
        count += 1
        if count % 2048 == 0:
            checkpoint()
        if views.is_contradictory:
            return
        if form.is_dropped or not is_stale(form, views):
            continue
        form.simplified_at = views.clock + 1
        form.condition = views.canonical(form.condition)
        if form.condition == views.true_proposition:
            form.is_equivalence = False
        if form.condition == views.true_proposition ^ 1 and not form.is_equivalence:
            form.is_dropped = True
        elif type(form) is Linear:
            try:
                simplify_linear(cython.cast(Linear, form), views)
            except InputError as error:
                raise error.about(form.origin.name, form.origin.line) from None
        elif type(form) is Disjunction:
            simplify_disjunction(cython.cast(Disjunction, form), views)
        else:
            simplify_membership(cython.cast(Membership, form), views)


@cython.cfunc
def is_stale(form: Form, views: Views) -> cython.bint:
    since = form.simplified_at
    if type(form) is Form:
        return False
    if views.nodes[form.condition >> 1].changed_at >= since:
        return True
    if type(form) is Linear:
        linear = cython.cast(Linear, form)
        for i in range(linear.terms.size()):
            if views.nodes[linear.terms[i].node].changed_at >= since:
                return True
        return False
    if type(form) is Disjunction:
        disjunction = cython.cast(Disjunction, form)
        for i in range(disjunction.propositions.size()):
            if views.nodes[disjunction.propositions[i] >> 1].changed_at >= since:
                return True
        return False
    return views.nodes[cython.cast(Membership, form).node].changed_at >= since


@cython.cfunc
def settle(form: Form, views: Views, holds: cython.bint) -> None:
    """The form's truth is known, which leaves only its condition to fix."""
    form.is_dropped = True
    if not holds:
        views.assume(form.condition ^ 1)
    elif form.is_equivalence:
        views.assume(form.condition)


@cython.cfunc
def reduce_to(form: Form, views: Views, proposition: cython.int) -> None:
    """The form says no more than one proposition."""
    if form.is_equivalence or form.condition == views.true_proposition:
        form.is_dropped = True
        views.merge(form.condition, proposition)


@cython.cfunc
def simplify_linear(form: Linear, views: Views) -> None:
    if form.condition == views.true_proposition ^ 1:
        form.negate()
        form.condition ^= 1
        form.is_equivalence = False
    form.normalise(views)
    least: Wide = 0
    most: Wide = 0
    count: cython.long = form.terms.size()
    for i in range(count):
        term = form.terms[i]
        at_low = term.coefficient * views.nodes[term.node].low
        at_high = term.coefficient * views.nodes[term.node].high
        least += min(at_low, at_high)
        most += max(at_low, at_high)

    if form.comparison == LESS_EQUAL:
        if most <= form.constant or least > form.constant:
            settle(form, views, most <= form.constant)
            return
    elif not least <= form.constant <= most or (
        count == 1
        and not views.contains(form.terms[0].node, form.constant * form.terms[0].coefficient)
    ):
        settle(form, views, form.comparison == DIFFERENT)
        return
    elif count == 0:
        settle(form, views, form.comparison == EQUAL_TO)
        return

    if count == 1 and views.is_boolean(form.terms[0].node):
        holds_at_zero = (
            form.constant >= 0
            if form.comparison == LESS_EQUAL
            else (form.constant == 0) == (form.comparison == EQUAL_TO)
        )
        reduce_to(form, views, 2 * form.terms[0].node + holds_at_zero)
        return
    if form.condition == views.true_proposition:
        enforce_linear(form, views, least, most)


@cython.cfunc
def enforce_linear(form: Linear, views: Views, least: Wide, most: Wide) -> None:
    count: cython.long = form.terms.size()
    if form.comparison == DIFFERENT:
        if count == 1:
            value: Wide = form.constant * form.terms[0].coefficient
            views.restrict(form.terms[0].node, IntSet.between(value, value).complement())
            form.is_dropped = True
        return
    if count == 2 and form.comparison == EQUAL_TO:
        first, second = form.terms[0], form.terms[1]
        if make_view(views, second, first, form.constant) or make_view(
            views, first, second, form.constant
        ):
            form.is_dropped = True
            return
    for i in range(count):
        term = form.terms[i]
        low: Wide = views.nodes[term.node].low
        high: Wide = views.nodes[term.node].high
        spend_slack(views, term.node, term.coefficient, low, high, form.constant - least)
        if form.comparison == EQUAL_TO:
            spend_slack(views, term.node, -term.coefficient, low, high, most - form.constant)
    form.is_dropped = count == 1


@cython.cfunc
def make_view(views: Views, term: Term, other: Term, constant: Wide) -> cython.bint:
    sign = term.coefficient
    return sign in (1, -1) and views.link(
        term.node, -sign * other.coefficient, other.node, sign * constant
    )


@cython.cfunc
def spend_slack(
    views: Views, root: cython.int, coefficient: Wide, low: Wide, high: Wide, slack: Wide
) -> None:
    if coefficient * (high - low) > slack:
        views.narrow(root, low, low + slack // coefficient)
    elif -coefficient * (high - low) > slack:
        views.narrow(root, high - slack // -coefficient, high)


@cython.cfunc
def simplify_disjunction(form: Disjunction, views: Views) -> None:
    count: cython.long = form.propositions.size()
    propositions = form.propositions.data()
    for i in range(count):
        propositions[i] = views.canonical(propositions[i])
    sort(propositions, propositions + count)
    kept: cython.long = 0
    for i in range(count):
        proposition = propositions[i]
        previous: cython.int = propositions[kept - 1] if kept else -1
        if proposition in (views.true_proposition, previous ^ 1):
            settle(form, views, True)
            return
        if proposition not in (views.true_proposition ^ 1, previous):
            propositions[kept] = proposition
            kept += 1
    form.propositions.resize(kept)
    if kept == 0:
        settle(form, views, False)
    elif kept == 1:
        reduce_to(form, views, propositions[0])
    elif form.condition == views.true_proposition ^ 1:
        form.is_dropped = True
        for i in range(kept):
            views.assume(propositions[i] ^ 1)


@cython.cfunc
def simplify_membership(form: Membership, views: Views) -> None:
    form.values = views.preimage(form.node, form.values)
    form.node = views.resolve(form.node).parent
    domain = views.domain(form.node)
    allowed = domain & form.values
    if not allowed or allowed == domain:
        settle(form, views, bool(allowed))
    elif views.is_boolean(form.node):
        reduce_to(form, views, 2 * form.node + (0 in allowed))
    elif form.condition >> 1 == views.true_proposition >> 1:
        form.is_dropped = True
        views.restrict(form.node, allowed.complement() if form.condition & 1 else allowed)
