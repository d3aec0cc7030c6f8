# cython: infer_types=True
"""Recovers all_different, disjunctive and element where a model spells them out."""

from typing import Any

import cython
from cython.cimports.fzn_solver.engine.base import Value, vector
from cython.cimports.fzn_solver.model.forms import (
    DIFFERENT,
    EQUAL_TO,
    LESS_EQUAL,
    Form,
    Linear,
)
from cython.cimports.fzn_solver.model.presolve.cliques import cover_by_cliques
from cython.cimports.fzn_solver.model.presolve.draft import NOWHERE, OPAQUE, SUM, Draft, new_global

from fzn_solver.flatzinc.intset import IntSet

#: Below these sizes a global prunes little more than its parts, and costs more.
FEWEST_DIFFERENT = 5
FEWEST_TASKS = 5
FEWEST_ENTRIES = 3
#: An element's array may be this many times as long as its index has values.
MOST_SPARSITY = 4

#: `first + extra + gap <= second`, in roots. Which of the two addends is the start is not known.
Precedence = cython.struct(first=cython.int, extra=cython.int, gap=Value, second=cython.int)
#: Two tasks that cannot overlap, and the forms that say so. `clause` may be NOWHERE.
Pair = cython.struct(
    forward=cython.int,
    backward=cython.int,
    clause=cython.int,
    is_forward=cython.int,
    is_backward=cython.int,
    is_exclusive=cython.bint,
)


@cython.cfunc
def replace(draft: Draft, places: list[int], name: str, arguments: tuple[Any, ...]) -> None:
    for place in places:
        draft.drop(place)
    first: Form = draft.forms[min(places)]
    draft.put(min(places), new_global(name, arguments, first.origin.line))


@cython.cfunc
@cython.exceptval(check=False)
def compares_two_integers(draft: Draft, form: Linear) -> cython.bint:
    """Whether the sum is `x - y` against zero."""
    return (
        form.terms.size() == 2
        and form.constant == 0
        and form.terms[0].coefficient == -form.terms[1].coefficient
        and not draft.domains.is_boolean(form.terms[0].node)
        and not draft.domains.is_boolean(form.terms[1].node)
    )


@cython.cfunc
def is_tight(draft: Draft, roots: list[int]) -> cython.bint:
    """Whether they must use most of their values."""
    values = IntSet.covering([r for root in roots for r in draft.domains.domain(root).ranges])
    return values.size <= len(roots) + len(roots) // 4


def recover_all_different(draft: Draft) -> None:
    """A loose clique within a larger graph, as in colouring, is faster as it is."""
    ends = cython.declare(vector[cython.int])
    places = cython.declare(vector[cython.int])
    for place in range(draft.shapes.size()):
        if draft.shapes[place] == SUM:
            form = cython.cast(Linear, draft.forms[place])
            is_edge = form.comparison == DIFFERENT and draft.is_hard(form)
            if is_edge and compares_two_integers(draft, form):
                ends.push_back(form.terms[0].node)
                ends.push_back(form.terms[1].node)
                places.push_back(place)
    degrees = cython.declare(vector[cython.int])
    degrees.resize(draft.usage.size())
    for i in range(ends.size()):
        degrees[ends[i]] += 1
    for roots, edges in cover_by_cliques(draft, ends, FEWEST_DIFFERENT):
        is_alone: cython.bint = True
        for root in roots:
            is_alone &= degrees[root] < len(roots)
        if not is_alone and not is_tight(draft, roots):
            continue
        operands = [draft.variables[root] for root in roots]
        replace(draft, [places[edge] for edge in edges], "fzn_all_different_int", (operands,))
        draft.note("all_different")


# Disjunctive.


@cython.cfunc
@cython.exceptval(check=False)
def read_precedence(
    draft: Draft, place: cython.int, proposition: cython.int, found: cython.pointer[Precedence]
) -> cython.bint:
    """Whether the form at `place` makes the proposition imply a precedence."""
    if place == NOWHERE or draft.shapes[place] != SUM:
        return False
    form = cython.cast(Linear, draft.forms[place])
    sign: cython.int = 1 if form.condition == proposition else -1
    if form.comparison != LESS_EQUAL or form.condition >> 1 != proposition >> 1:
        return False
    if sign < 0 and not form.is_equivalence:
        return False
    found.first = found.extra = found.second = NOWHERE
    found.gap = -form.constant if sign > 0 else form.constant + 1
    for i in range(form.terms.size()):
        root = form.terms[i].node
        if draft.domains.is_boolean(root):
            return False
        if sign * form.terms[i].coefficient == -1 and found.second == NOWHERE:
            found.second = root
        elif sign * form.terms[i].coefficient == 1 and found.extra == NOWHERE:
            found.extra, found.first = found.first, root
        else:
            return False
    return found.first != NOWHERE and found.second != NOWHERE


@cython.cfunc
@cython.exceptval(check=False)
def starts_at(precedence: cython.pointer[Precedence], start: cython.int) -> cython.bint:
    if precedence.extra == start:
        precedence.first, precedence.extra = start, precedence.first
    return precedence.first == start


@cython.cfunc
@cython.exceptval(check=False)
def shortest(draft: Draft, precedence: cython.pointer[Precedence]) -> Value:
    extra = precedence.extra
    return precedence.gap + (0 if extra == NOWHERE else draft.domains.nodes[extra].low)


@cython.cfunc
@cython.exceptval(check=False)
def is_task(draft: Draft, precedence: cython.pointer[Precedence]) -> cython.bint:
    return shortest(draft, precedence) >= 0 and (precedence.extra == NOWHERE or not precedence.gap)


@cython.cfunc
@cython.exceptval(check=False)
def find_pair(draft: Draft, place: cython.int, pair: cython.pointer[Pair]) -> cython.bint:
    """A clause over two conditions, or one Boolean that is the condition of both orders."""
    either = cython.declare(cython.int[2])
    if draft.read_binary_clause(place, either):
        pair.clause, pair.is_forward, pair.is_backward = place, either[0], either[1]
        pair.forward = draft.usage[either[0] >> 1].definition
        pair.backward = draft.usage[either[1] >> 1].definition
        return True
    if draft.shapes[place] != SUM:
        return False
    form = cython.cast(Form, draft.forms[place])
    usage = draft.usage[form.condition >> 1]
    if usage.definition != place or usage.count != 2 or form.is_equivalence:
        return False
    pair.clause, pair.is_forward, pair.is_backward = NOWHERE, form.condition, form.condition ^ 1
    pair.forward, pair.backward = place, usage.places ^ place
    return not cython.cast(Form, draft.forms[pair.backward]).is_equivalence


def recover_disjunctive(draft: Draft) -> None:
    ends = cython.declare(vector[cython.int])
    edges = cython.declare(vector[Pair])
    pairs = cython.declare(vector[Pair])
    pair = cython.declare(Pair)
    orders = cython.declare(Precedence[2])
    task: tuple[Any, ...]
    # A task is a start with a duration, as one start may have another on another machine.
    tasks: dict[tuple[int, int, int], int] = {}
    for place in range(draft.shapes.size()):
        if not (
            find_pair(draft, place, cython.address(pair))
            and read_precedence(draft, pair.forward, pair.is_forward, orders)
            and read_precedence(draft, pair.backward, pair.is_backward, orders + 1)
            and starts_at(orders, orders[1].second)
            and starts_at(orders + 1, orders[0].second)
        ):
            continue
        draft.spend(20)
        pair.is_exclusive = shortest(draft, orders) + shortest(draft, orders + 1) > 0
        pairs.push_back(pair)
        if (
            draft.is_private(pair.is_forward >> 1, 2)
            and draft.is_private(pair.is_backward >> 1, 2)
            and is_task(draft, orders)
            and is_task(draft, orders + 1)
        ):
            edges.push_back(pair)
            for i in range(2):
                task = orders[i].first, orders[i].extra, orders[i].gap
                ends.push_back(tasks.setdefault(task, len(tasks)))
    listed, variables = list(tasks), draft.variables
    for members, replaced in cover_by_cliques(draft, ends, FEWEST_TASKS):
        chosen = [listed[member] for member in members]
        starts = [variables[start] for start, _, _ in chosen]
        durations = [gap if extra == NOWHERE else variables[extra] for _, extra, gap in chosen]
        places = []
        for edge in replaced:
            pair = edges[edge]
            places += [pair.forward, pair.backward, pair.clause][: 2 + (pair.clause != NOWHERE)]
        replace(draft, places, "fzn_disjunctive_strict", (starts, durations))
        draft.note("disjunctive")
    for i in range(pairs.size()):
        share_order_literal(draft, cython.address(pairs[i]))


@cython.cfunc
def share_order_literal(draft: Draft, pair: cython.pointer[Pair]) -> cython.void:
    """Exactly one of two orders holds, so one Boolean serves for both."""
    if pair.clause == NOWHERE or not pair.is_exclusive:
        return
    if draft.shapes[pair.forward] != SUM or draft.shapes[pair.backward] != SUM:
        return
    forward = cython.cast(Linear, draft.forms[pair.forward])
    backward = cython.cast(Linear, draft.forms[pair.backward])
    if backward.condition != pair.is_backward:
        backward.negate()
    backward.condition, backward.is_equivalence = pair.is_backward, False
    draft.drop(pair.clause)
    draft.put(pair.forward, forward)
    draft.put(pair.backward, backward)
    draft.domains.merge(pair.is_forward, pair.is_backward ^ 1)
    draft.note("order_literals")


# Element.


@cython.cfunc
def equation_of(draft: Draft, proposition: cython.int) -> Linear:
    """The form whose equality the proposition is equivalent to, or None."""
    place = draft.usage[proposition >> 1].definition
    if place == NOWHERE or draft.shapes[place] != SUM:
        return None
    form = cython.cast(Linear, draft.forms[place])
    wanted = EQUAL_TO if form.condition == proposition else DIFFERENT
    if form.comparison != wanted or draft.domains.is_boolean(form.terms[0].node):
        return None
    return form if form.is_equivalence else None


@cython.cfunc
@cython.exceptval(check=False)
def value_in(form: Linear) -> Value:
    """That of the only variable."""
    return form.constant * form.terms[0].coefficient


@cython.cfunc
def array_of(draft: Draft, index: cython.int, entries: dict[int, Any], other: Any) -> Any:  # noqa: ANN401
    """The entries over the index's bounds, or None if they are too sparse."""
    low, high = draft.domains.nodes[index].low, draft.domains.nodes[index].high
    if len(entries) < FEWEST_ENTRIES or high - low >= MOST_SPARSITY * len(entries):
        return None
    return [entries.get(value, other) for value in range(low, high + 1)]


@cython.cfunc
def replace_by_element(
    draft: Draft, places: list[int], index: cython.int, array: list[Any], result: cython.int
) -> None:
    variables = draft.variables
    arguments = variables[index], draft.domains.nodes[index].low, array, variables[result]
    replace(draft, places, "fzn_solver_element", arguments)
    draft.note("element")


def recover_element(draft: Draft) -> None:
    either = cython.declare(cython.int[2])
    key: tuple[Any, ...]
    # By index and result, and then by the index's value: the entry, and its clause.
    cases: dict[tuple[int, int], dict[int, tuple[Any, int]]] = {}
    for place in range(draft.shapes.size()):
        if not draft.read_binary_clause(place, either):
            if draft.shapes[place] == SUM and draft.starts[place + 1] - draft.starts[place] > 3:
                recover_from_sum(draft, place)
            continue
        for side in range(2):
            case = equation_of(draft, either[side] ^ 1)
            if case is None or case.terms.size() != 1:
                continue
            outcome = equation_of(draft, either[1 - side])
            if outcome is None:
                continue
            draft.spend(40)
            index = case.terms[0].node
            if outcome.terms.size() == 1:
                key = index, outcome.terms[0].node
                cases.setdefault(key, {})[value_in(case)] = value_in(outcome), place
            elif compares_two_integers(draft, outcome):
                for i in range(2):
                    key = index, outcome.terms[i].node
                    entry = draft.variables[outcome.terms[1 - i].node]
                    cases.setdefault(key, {})[value_in(case)] = entry, place
    for (root, result), found in cases.items():
        if len(found) < FEWEST_ENTRIES or root == result:
            continue
        entries = {value: entry for value, (entry, _) in found.items()}
        array = array_of(draft, root, entries, next(iter(entries.values())))
        if array is not None and set(draft.domains.domain(root)) <= entries.keys():
            places = [clause for _, clause in found.values()]
            if min([draft.shapes[clause] for clause in places]) > OPAQUE:
                replace_by_element(draft, places, root, array, result)


@cython.cfunc
def recover_from_sum(draft: Draft, place: cython.int) -> cython.void:
    """`y = sum(a[k] * (i = k))` is `y = a[i]`."""
    form = cython.cast(Linear, draft.forms[place])
    if form.comparison != EQUAL_TO or not draft.is_hard(form):
        return
    index: cython.int = NOWHERE
    result: cython.long = NOWHERE
    for i in range(form.terms.size()):
        case = equation_of(draft, 2 * form.terms[i].node)
        if case is not None and case.terms.size() == 1 and index in (NOWHERE, case.terms[0].node):
            index = case.terms[0].node
        elif result == NOWHERE and form.terms[i].coefficient in (1, -1):
            result = i
        else:
            return
    if result == NOWHERE or form.terms[result].node == index:
        return
    sign: Value = form.terms[result].coefficient
    other: Value = sign * form.constant
    entries: dict[int, int] = {}
    for i in range(form.terms.size()):
        if i != result:
            value = value_in(equation_of(draft, 2 * form.terms[i].node))
            step: Value = sign * form.terms[i].coefficient
            entries[value] = entries.get(value, other) - step
    array = array_of(draft, index, entries, other)
    if array is not None:
        replace_by_element(draft, [place], index, array, form.terms[result].node)
