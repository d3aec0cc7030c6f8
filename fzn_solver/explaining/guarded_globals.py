"""Turns `NAME_reif` into the native constraint on copies of its variables.

While the condition holds, the copies equal the originals. Otherwise they take the values of a
*witness*, a solution of that constraint alone.
"""

from collections.abc import Collection, Hashable
from itertools import count
from typing import Any

from fzn_solver.explaining.flat_models import settle, varied
from fzn_solver.flatzinc.intset import BOOLEANS, INFINITY, IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import Model
from fzn_solver.model.polarity import PROPOSALS, Uses
from fzn_solver.solving.solutions import Solution
from fzn_solver.strategies.strategy import Context

WITNESS_WORK = 0.1
_SUFFIX = "_reif"


def needing_negation(model: Model, natives: Collection[str], context: Context) -> set[str]:
    """The natives of which some condition may have to be false, which the copies cannot give."""
    guarded = [each for each in model.constraints if _native(each) in natives]
    if not guarded:
        return set()
    # To `Uses`, a proposal is any constraint whose last argument might be a one-way condition.
    proposal, trial = next(iter(PROPOSALS)), varied(model, [])
    trial.constraints = [
        Constraint(proposal, each.args) if _native(each) in natives else each
        for each in model.constraints
    ]
    uses = Uses(trial, context.stop.check)
    return {_native(each) for each in guarded if not uses.may_rise(each.args[-1])}


def post_on_copies(model: Model, natives: Collection[str], context: Context) -> None:
    witnesses: dict[Hashable, list[int] | None] = {}
    for place, guarded in enumerate(list(model.constraints)):
        if (name := _native(guarded)) not in natives:
            continue
        context.stop.check()
        *arguments, condition = guarded.args
        plain = Constraint(name, tuple(arguments), guarded.consistency, guarded.line)
        if condition is True:
            model.constraints[place] = plain
            continue
        originals = _variables(plain)
        shapes = {x: (k, x.is_bool, x.domain) for k, x in enumerate(originals)}
        shape = (name, *(tuple(a) if type(a) is list else a for a in _replaced(plain, shapes).args))
        if shape not in witnesses:
            witnesses[shape] = _witness(plain, originals, context)
        if (witness := witnesses[shape]) is None:
            model.constraints[place] = Constraint("bool_clause", ([], [condition]))
            continue
        is_off = _add_variable(model, BOOLEANS, True)
        model.constraints.append(Constraint("bool_not", (condition, is_off)))
        copies = {}
        for x, value in zip(originals, witness, strict=True):
            domain = IntSet.covering([*x.domain.ranges, (value, value)])
            copies[x] = copy = _add_variable(model, domain, x.is_bool)
            equality = "bool_eq_imp" if x.is_bool else "int_eq_imp"
            model.constraints += [
                Constraint(equality, (copy, x, condition)),
                Constraint(equality, (copy, bool(value) if x.is_bool else value, is_off)),
            ]
        model.constraints[place] = _replaced(plain, copies)


def _native(constraint: Constraint) -> str:
    return constraint.name.removesuffix(_SUFFIX) if constraint.name.endswith(_SUFFIX) else ""


def _witness(plain: Constraint, originals: list[Variable], context: Context) -> list[int] | None:
    """Any values will do, so a constraint that is hard by itself gets wider domains."""
    for attempt in count():
        alone, is_widened = Model(), attempt % 2
        copies = {
            x: _add_variable(alone, _wider(x) if is_widened else x.domain, x.is_bool)
            for x in originals
        }
        alone = varied(alone, list(copies.values()), [_replaced(plain, copies)])
        answer = settle(alone, WITNESS_WORK * 2 ** (attempt // 2), context)
        if isinstance(answer, Solution):
            return answer.values
        if answer is False:
            break
    return None


def _wider(x: Variable) -> IntSet:
    low, high = x.domain.low, x.domain.high
    if x.is_bool or max(-low, high) > INFINITY >> 32:
        return x.domain
    return IntSet.between(low, high + 3 * (high - low))


def _add_variable(model: Model, domain: IntSet, is_bool: bool) -> Variable:
    index = len(model.variables)
    model.variables.append(Variable(f"copy_{index}", index, domain, is_bool, True))
    return model.variables[-1]


def _variables(constraint: Constraint) -> list[Variable]:
    operands = (x for each in constraint.args for x in (each if type(each) is list else [each]))
    return list(dict.fromkeys(x for x in operands if type(x) is Variable))


def _replaced(constraint: Constraint, others: dict[Variable, Any]) -> Constraint:
    def replace(argument: object) -> object:
        if type(argument) is list:
            return [replace(element) for element in argument]
        return others[argument] if type(argument) is Variable else argument

    arguments = tuple(map(replace, constraint.args))
    return Constraint(constraint.name, arguments, constraint.consistency, constraint.line)
