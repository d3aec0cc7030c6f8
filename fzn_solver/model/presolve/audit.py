# cython: infer_types=True
"""Holds the domains and forms to a known solution, which presolve must keep."""

import cython
from cython.cimports.fzn_solver.engine.base import Value, Wide, vector
from cython.cimports.fzn_solver.model.domains import ModelDomains
from cython.cimports.fzn_solver.model.forms import (
    EQUAL_TO,
    LESS_EQUAL,
    Disjunction,
    Form,
    Linear,
    Membership,
)

from fzn_solver.errors import SolverFault
from fzn_solver.flatzinc.items import Variable


@cython.final
@cython.cclass
class Audit:
    variables: list[Variable]
    values: vector[Value]  # by node

    def __init__(self, variables: list[Variable], values: list[int]) -> None:
        self.variables = variables
        self.values = [*values, 1]

    def check(self, forms: list[Form], domains: ModelDomains, step: str) -> None:
        """No later step undoes a wrong one, so it is enough to look after each pass."""
        blame = f"--debug-solution: {step} excludes the solution"
        for node in range(len(self.variables)):
            view = domains.resolve(node)
            root: Wide = self.values[view.parent]
            if view.scale * root + view.offset != self.values[node] or not domains.contains(
                view.parent, root
            ):
                variable = self.variables[node]
                raise SolverFault(f"{blame}, at {variable.name}", variable.line)
        form: Form
        for form in forms:
            if not form.is_dropped and type(form) is not Form and not self.holds(form):
                raise SolverFault(f"{blame}, at {form.origin.name}", form.origin.line)
        if domains.is_contradictory:
            raise SolverFault(blame)

    @cython.cfunc
    def is_true(self, proposition: cython.int) -> cython.bint:
        return self.values[proposition >> 1] != proposition & 1

    @cython.cfunc
    def holds(self, form: Form) -> cython.bint:
        if self.is_true(form.condition):
            return self.is_met(form)
        return not (form.is_equivalence and self.is_met(form))

    @cython.cfunc
    def is_met(self, form: Form) -> cython.bint:
        if type(form) is Membership:
            membership = cython.cast(Membership, form)
            return self.values[membership.node] in membership.values
        total: Wide = 0
        if type(form) is Disjunction:
            disjunction = cython.cast(Disjunction, form)
            for i in range(disjunction.propositions.size()):
                total += self.is_true(disjunction.propositions[i])
            return total > 0
        linear = cython.cast(Linear, form)
        for i in range(linear.terms.size()):
            total += linear.terms[i].coefficient * self.values[linear.terms[i].node]
        if linear.comparison == LESS_EQUAL:
            return total <= linear.constant
        return (total == linear.constant) == (linear.comparison == EQUAL_TO)
