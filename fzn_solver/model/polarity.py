# cython: infer_types=True
"""Decides which of the comparisons that MiniZinc would half-reify can safely be.

Every version of the compiler takes some uses of a Boolean for positive that are not, as under `abs`
or `xorall`. So our library passes its choice on as a proposal, a name that ends in `_implied`, and
the flat model has the last word. A proposal becomes `_imp` if making its Boolean true can break no
other constraint, and otherwise `_reif`.
"""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.fzn_solver.flatzinc.items import Constraint, Variable

from fzn_solver.flatzinc.model import Model

#: The builtin that each proposal is about.
PROPOSALS = {f"fzn_solver_int_lin_{op}_implied": f"int_lin_{op}" for op in ("eq", "ne", "le")}
#: Their last argument is a result, which rises with the Booleans of their first.
CONNECTIVES = frozenset(["array_bool_and", "array_bool_or", "bool_clause_reif"])


def with_proposals_settled(model: Model, checkpoint: Callable[[], None]) -> Model:
    constraint: Constraint
    for constraint in model.constraints:
        if constraint.name in PROPOSALS:
            break
    else:
        return model
    uses = Uses(model, checkpoint)
    # Imported here so that a model with no such constraint starts without it.
    from copy import copy

    settled = copy(model)
    settled.constraints = []
    for constraint in model.constraints:
        stem = PROPOSALS.get(constraint.name)
        if stem is not None:
            is_safe = constraint.args and uses.may_rise(constraint.args[-1])
            name = stem + ("_imp" if is_safe else "_reif")
            constraint = Constraint(name, constraint.args, constraint.consistency, constraint.line)
        settled.constraints.append(constraint)
    return settled


@cython.final
@cython.cclass
class Uses:
    """Finds the Booleans that are *pinned*: something relies on their being false."""

    pinned: set[Variable]
    #: For each result, the operands that it rises with.
    inputs: dict[Variable, Any]

    def __init__(self, model: Model, checkpoint: Callable[[], None]) -> None:
        self.pinned, self.inputs = set(), {}
        self.pin(model.output_operands())
        # An array that many constraints share is looked at once.
        seen: set[int] = set()
        constraint: Constraint
        for number, constraint in enumerate(model.constraints):
            if number % 2048 == 0:
                checkpoint()
            arguments = constraint.args
            if constraint.name == "bool_clause":
                arguments = arguments[1:]
            elif constraint.name in CONNECTIVES and len(arguments) > 1:
                self.define(arguments[-1], arguments[0])
                arguments = arguments[1:-1]
            elif constraint.name in PROPOSALS and arguments:
                self.define(arguments[-1], [])
                arguments = arguments[:-1]
            for argument in arguments:
                if type(argument) is list and len(argument) > 32:
                    if id(argument) in seen:
                        continue
                    seen.add(id(argument))
                self.pin(argument)
        self.spread()

    @cython.ccall
    def may_rise(self, operand: object) -> cython.bint:
        if type(operand) is not Variable:
            return operand is True
        domain = cython.cast(Variable, operand).domain
        return operand not in self.pinned and (domain is None or 1 in domain)

    @cython.cfunc
    def define(self, result: Any, operands: object) -> None:  # noqa: ANN401
        if result is True:
            return
        if type(result) is Variable and result not in self.inputs:
            self.inputs[result] = operands
        else:  # Two definitions make their operands agree.
            self.pin(result)
            self.pin(operands)

    @cython.cfunc
    def pin(self, argument: Any) -> None:  # noqa: ANN401
        for operand in argument if type(argument) is list else [argument]:
            if type(operand) is Variable and cython.cast(Variable, operand).is_bool:
                self.pinned.add(operand)

    @cython.cfunc
    def spread(self) -> None:
        """What a pinned result rises with is pinned too."""
        pending = [result for result in self.inputs if not self.may_rise(result)]
        while pending:
            operands = self.inputs.pop(pending.pop(), None)
            if type(operands) is list:
                self.pin(operands)
                pending += [operand for operand in operands if type(operand) is Variable]
