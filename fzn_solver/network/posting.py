# cython: infer_types=True
"""Takes a model's constraints to normal forms, and those to the engine."""

from collections.abc import Callable

import cython
from cython.cimports.fzn_solver.engine.base import Literal, Var
from cython.cimports.fzn_solver.flatzinc.items import Constraint
from cython.cimports.fzn_solver.network.builder import Builder
from cython.cimports.fzn_solver.network.forms import Disjunction, Form, Linear, Membership
from cython.cimports.fzn_solver.network.sums import Sum
from cython.cimports.fzn_solver.network.views import Views

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.network import registry
from fzn_solver.network.signatures import Checker


def lower(
    constraints: list[Constraint], views: Views, checkpoint: Callable[[], None]
) -> list[Form]:
    """Check each constraint, and give it its form."""
    find_entry = Checker().entry
    forms: list[Form] = []
    constraint: Constraint
    for constraint in constraints:
        if len(forms) % 2048 == 0:
            checkpoint()
        try:
            _, function, lowers = find_entry(constraint)
            forms.append(function(views, constraint) if lowers else Form(constraint))
        except InputError as error:
            raise error.about(constraint.name, constraint.line) from None
    return forms


def post(
    forms: list[Form],
    builder: Builder,
    checkpoint: Callable[[], None],
    origins: list[Constraint] | None,
) -> None:
    """Empties `forms` as it goes, to keep the peak memory low."""
    total = Sum(builder)
    form: Form = None
    try:
        # First, so that a Boolean which only names an atom becomes that atom's own literal.
        for place in range(len(forms)):
            if place % 2048 == 0:
                checkpoint()
            form = forms[place]
            if not form.is_dropped and type(form) is Linear:
                bind_comparison(cython.cast(Linear, form), builder, total)
            elif type(form) is Form and form.origin.name == "fzn_alldifferent_except":
                from fzn_solver.network.post.exemptions import Exemptions

                builder.shared["exemptions"] = Exemptions(builder)
        for place in range(len(forms)):
            form = forms[place]
            forms[place] = None
            if form.is_dropped:
                continue
            if place % 256 == 0 or type(form) is Form:
                checkpoint()
            builder.store.begin_constraint()
            if origins is not None:
                origins.append(form.origin)
            builder.consistency = form.origin.consistency
            post_form(form, builder, total)
        if "exemptions" in builder.shared:
            builder.shared["exemptions"].post()
    except InputError as error:
        raise error.about(form.origin.name, form.origin.line) from None


@cython.cfunc
def post_form(form: Form, builder: Builder, total: Sum) -> None:
    if type(form) is Linear:
        linear = cython.cast(Linear, form)
        load_sum(linear, builder, total)
        total.post(linear.comparison, builder.literal_of(form.condition), form.is_equivalence)
    elif type(form) is Disjunction:
        post_disjunction(cython.cast(Disjunction, form), builder)
    elif type(form) is Membership:
        post_membership(cython.cast(Membership, form), builder)
    else:
        registry.find(form.origin.name)[0].function(builder, *form.origin.args)


@cython.cfunc
def load_sum(form: Linear, builder: Builder, total: Sum) -> None:
    total.reset(form.constant)
    for i in range(form.terms.size()):
        term = form.terms[i]
        x = builder.handle(term.node)
        total.constant -= term.coefficient * (x & 1)  # an odd literal is one below its Boolean
        total.add(term.coefficient, x)


@cython.cfunc
def bind_comparison(form: Linear, builder: Builder, total: Sum) -> None:
    form.normalise(builder.views)
    if form.is_equivalence and form.terms.size() == 1:
        load_sum(form, builder, total)
        form.is_dropped = builder.bind(form.condition, total.unary_literal(form.comparison))


@cython.cfunc
def post_disjunction(form: Disjunction, builder: Builder) -> None:
    condition = builder.literal_of(form.condition)
    count: cython.long = form.propositions.size()
    # In place, as making a handle can itself post a clause.
    literals = form.propositions.data()
    for i in range(count):
        literals[i] = builder.literal_of(literals[i])
    builder.pending_clause.push_back(condition ^ 1)
    for i in range(count):
        builder.pending_clause.push_back(literals[i])
    builder.post_pending_clause()
    if form.is_equivalence:
        for i in range(count):
            builder.pending_clause.push_back(condition)
            builder.pending_clause.push_back(literals[i] ^ 1)
            builder.post_pending_clause()


@cython.cfunc
def post_membership(form: Membership, builder: Builder) -> None:
    values = builder.views.preimage(form.node, form.values)
    x = builder.handle(builder.views.resolve(form.node).parent)
    condition = builder.literal_of(form.condition)
    exclude(builder, condition, x, values.complement())
    if form.is_equivalence:
        exclude(builder, condition ^ 1, x, values)


@cython.cfunc
def exclude(builder: Builder, condition: Literal, x: Var, values: IntSet) -> None:
    shift = x & 1
    bounds = IntSet.between(builder.store.lb(x) + shift, builder.store.ub(x) + shift)
    if "exemptions" in builder.shared and not shift:
        builder.shared["exemptions"].hear_implication(condition, x, values.complement())
    for low, high in (values & bounds).ranges:
        if builder.store.is_true(condition):
            builder.restrict(x, IntSet.between(low - shift, high - shift).complement())
        elif low == high:
            builder.clause([condition ^ 1, builder.value_literal(x, low - shift) ^ 1])
        else:
            below = builder.bound_literal(x, low - shift) ^ 1
            builder.clause([condition ^ 1, below, builder.bound_literal(x, high - shift + 1)])
