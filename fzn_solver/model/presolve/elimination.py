# cython: infer_types=True
"""Eliminates a variable that nobody wants, and that has one use besides its definition."""

import cython
from cython.cimports.fzn_solver.engine.base import Wide
from cython.cimports.fzn_solver.model.forms import EQUAL_TO, LESS_EQUAL, Disjunction, Linear, Term
from cython.cimports.fzn_solver.model.presolve.draft import CLAUSE, NOWHERE, SUM, Draft

#: A variable that stands for a longer sum is worth having in learnt clauses.
LONGEST_SUBSTITUTED = 3
LARGEST_FACTOR = 2**20


def eliminate_booleans(draft: Draft) -> None:
    """By resolution, where that leaves fewer literals."""
    for root in range(draft.usage.size()):
        place = draft.usage[root].definition
        if place == NOWHERE or not draft.is_private(root, 2):
            continue
        other = draft.usage[root].places ^ place
        if draft.shapes[place] != CLAUSE or draft.shapes[other] != CLAUSE:
            continue
        gate = cython.cast(Disjunction, draft.forms[place])
        user = cython.cast(Disjunction, draft.forms[other])
        draft.spend(gate.propositions.size() + user.propositions.size())
        for i in range(user.propositions.size()):
            if user.propositions[i] == gate.condition:
                if gate.is_equivalence or not user.is_equivalence:
                    inline_disjunction(user, i, gate)
                    draft.put(other, user)
                    draft.drop(place)
                    draft.note("eliminated_booleans")
                break
            if user.propositions[i] == gate.condition ^ 1:
                if gate.is_equivalence and draft.is_hard(user) and user.propositions.size() == 2:
                    distribute(draft, other, user.propositions[1 - i], gate)
                    draft.drop(place)
                    draft.note("eliminated_booleans")
                break


@cython.cfunc
def inline_disjunction(user: Disjunction, position: cython.long, gate: Disjunction) -> cython.void:
    user.propositions[position] = gate.propositions[0]
    for i in range(1, gate.propositions.size()):
        user.propositions.push_back(gate.propositions[i])


@cython.cfunc
def distribute(draft: Draft, place: cython.int, rest: cython.int, gate: Disjunction) -> cython.void:
    """Each of the gate's propositions implies `rest`."""
    draft.drop(place)
    for i in range(gate.propositions.size()):
        clause: Disjunction = Disjunction.__new__(Disjunction)
        clause.condition = draft.domains.true_proposition
        clause.propositions.push_back(rest)
        clause.propositions.push_back(gate.propositions[i] ^ 1)
        draft.add(place, clause)


def eliminate_integers(draft: Draft) -> None:
    """A slack leaves an inequality. A total that its bounds do not limit is substituted."""
    for place in range(draft.shapes.size()):
        if draft.shapes[place] != SUM:
            continue
        form = cython.cast(Linear, draft.forms[place])
        if form.comparison != EQUAL_TO or not draft.is_hard(form):
            continue
        draft.spend(form.terms.size())
        total = draft.range_of(form)
        for i in range(form.terms.size()):
            term = form.terms[i]
            root = cython.address(draft.domains.nodes[term.node])
            if term.coefficient not in (1, -1) or root.has_holes:
                continue
            # Whether the term can balance the others at their least, and at their most.
            width: Wide = root.high - root.low
            can_rise = total.least + width >= form.constant
            can_fall = total.most - width <= form.constant
            if can_rise != can_fall and draft.is_private(term.node, 1):
                drop_slack(draft, form, i, can_rise)
                draft.put(place, form)
            elif can_rise and can_fall and substitute(draft, place, form, term):
                draft.drop(place)
            else:
                continue
            draft.note("eliminated_integers")
            break


@cython.cfunc
def drop_slack(
    draft: Draft, form: Linear, position: cython.long, can_rise: cython.bint
) -> cython.void:
    if not can_rise:
        form.flip_signs()
    slack = form.terms[position]
    root = draft.domains.nodes[slack.node]
    form.constant -= min(slack.coefficient * root.low, slack.coefficient * root.high)
    form.comparison = LESS_EQUAL
    form.terms.erase(form.terms.begin() + position)


@cython.cfunc
def substitute(draft: Draft, place: cython.int, equation: Linear, term: Term) -> cython.bint:
    if equation.terms.size() > LONGEST_SUBSTITUTED or not draft.is_private(term.node, 2):
        return False
    other = draft.usage[term.node].places ^ place
    if draft.shapes[other] != SUM:
        return False
    user = cython.cast(Linear, draft.forms[other])
    # A shorter sum is posted as a literal or a difference, which is cheaper than any propagator.
    if user.terms.size() < 3 or equation.origin.consistency or user.origin.consistency:
        return False
    for i in range(user.terms.size()):
        if user.terms[i].node == term.node:
            factor: Wide = -user.terms[i].coefficient * term.coefficient
            if not -LARGEST_FACTOR <= factor <= LARGEST_FACTOR:
                return False
            for j in range(equation.terms.size()):
                added = equation.terms[j]
                added.coefficient *= factor
                user.terms.push_back(added)
            user.constant += factor * equation.constant
            draft.put(other, user)
            return True
    return False
