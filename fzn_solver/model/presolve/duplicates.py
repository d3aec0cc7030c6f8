# cython: infer_types=True
"""Drops repeated constraints, and gives repeated reified ones a single Boolean."""

from collections.abc import Callable

import cython
from cython.cimports.fzn_solver.engine.base import Word, next_random, vector
from cython.cimports.fzn_solver.flatzinc.items import Variable
from cython.cimports.fzn_solver.model.domains import ModelDomains
from cython.cimports.fzn_solver.model.forms import (
    DIFFERENT,
    LESS_EQUAL,
    Disjunction,
    Form,
    Linear,
    Membership,
)

#: Constraints whose last argument is a function of the others.
FUNCTIONS = frozenset(
    {
        "array_int_element",
        "array_var_int_element",
        "fzn_solver_element",
        "fzn_solver_element2d",
        "int_abs",
        "int_div",
        "int_max",
        "int_min",
        "int_mod",
        "int_pow",
        "int_times",
    }
)


def drop_duplicates(
    forms: list[Form], domains: ModelDomains, checkpoint: Callable[[], None]
) -> None:
    # An open-addressing table of places in `forms`: a dict of keys would double the peak memory.
    table = cython.declare(vector[cython.int])
    hashes = cython.declare(vector[Word])
    mask: Word = (1 << (2 * len(forms)).bit_length()) - 1
    table.assign(mask + 1, -1)
    hashes.resize(len(forms))
    others: dict[tuple[object, ...], Form] = {}
    for place in range(len(forms)):
        if place % 2048 == 0:
            checkpoint()
        form: Form = forms[place]
        if form.is_dropped:
            continue
        if type(form) is Form or type(form) is Membership:
            earlier: Form = others.setdefault(key_of(form, domains), form)
            if earlier is not form:
                absorb(earlier, form, domains)
            continue
        hashes[place] = hash_of(form)
        slot: Word = hashes[place] & mask
        while table[slot] >= 0 and not (
            hashes[table[slot]] == hashes[place] and are_alike(forms[table[slot]], form)
        ):
            slot = (slot + 1) & mask
        if table[slot] < 0:
            table[slot] = place
        else:
            absorb(forms[table[slot]], form, domains)


@cython.cfunc
def absorb(earlier: Form, form: Form, domains: ModelDomains) -> None:
    if form.is_equivalence:
        domains.merge(earlier.condition, form.condition)
    elif type(form) is Form and form.origin.name in FUNCTIONS:
        ours, theirs = form.origin.args[-1], earlier.origin.args[-1]
        if not (
            type(ours) is Variable and type(theirs) is Variable and equate(domains, ours, theirs)
        ):
            return
    form.is_dropped = True


@cython.cfunc
def equate(domains: ModelDomains, first: Variable, second: Variable) -> cython.bint:
    a = domains.resolve(first.index)[0]
    b = domains.resolve(second.index)[0]
    if a.parent == b.parent:
        return a.scale == b.scale and a.offset == b.offset
    return a.scale == b.scale == 1 and domains.link(a.parent, 1, b.parent, b.offset - a.offset)


@cython.cfunc
def key_of(form: Form, domains: ModelDomains) -> tuple[object, ...]:
    if type(form) is Membership:
        membership = cython.cast(Membership, form)
        return membership.node, membership.values, condition_key(form)
    arguments = form.origin.args[:-1] if form.origin.name in FUNCTIONS else form.origin.args
    keys = [argument_key(argument, domains) for argument in arguments]
    return form.origin.name, form.origin.consistency, *keys


@cython.cfunc
def argument_key(argument: object, domains: ModelDomains) -> object:
    if type(argument) is Variable:
        view = domains.resolve(cython.cast(Variable, argument).index)
        return view.parent, view.scale, view.offset
    if type(argument) is not list:
        return argument
    if len(argument) > 16:
        return id(argument)
    return tuple([argument_key(element, domains) for element in argument])


@cython.cfunc
def condition_key(form: Form) -> cython.int:
    return -1 if form.is_equivalence else form.condition


@cython.cfunc
def orient(form: Linear) -> None:
    """Of a comparison's equivalent spellings, choose one."""
    if form.is_equivalence and form.comparison == DIFFERENT:
        form.negate()
        form.condition ^= 1
    if form.terms.empty() or form.terms[0].coefficient > 0:
        return
    if form.comparison != LESS_EQUAL:
        form.flip_signs()
    elif form.is_equivalence:
        form.negate()
        form.condition ^= 1


@cython.cfunc
@cython.exceptval(check=False)
def mix(state: Word, value: Word) -> Word:
    state ^= value
    return next_random(cython.address(state))


@cython.cfunc
def hash_of(form: Form) -> Word:
    if type(form) is Disjunction:
        disjunction = cython.cast(Disjunction, form)
        state = mix(0, condition_key(form))
        for i in range(disjunction.propositions.size()):
            state = mix(state, disjunction.propositions[i])
        return state
    linear = cython.cast(Linear, form)
    orient(linear)
    state = mix(mix(linear.comparison, cython.cast(Word, linear.constant)), condition_key(form))
    for i in range(linear.terms.size()):
        state = mix(
            mix(state, linear.terms[i].node), cython.cast(Word, linear.terms[i].coefficient)
        )
    return state


@cython.cfunc
def are_alike(first: Form, second: Form) -> cython.bint:
    if type(first) is not type(second) or condition_key(first) != condition_key(second):
        return False
    if type(first) is Disjunction:
        ours = cython.address(cython.cast(Disjunction, first).propositions)
        theirs = cython.address(cython.cast(Disjunction, second).propositions)
        return ours[0] == theirs[0]
    a, b = cython.cast(Linear, first), cython.cast(Linear, second)
    if a.comparison != b.comparison or a.constant != b.constant or a.terms.size() != b.terms.size():
        return False
    for i in range(a.terms.size()):
        if a.terms[i].node != b.terms[i].node or a.terms[i].coefficient != b.terms[i].coefficient:
            return False
    return True
