# cython: infer_types=True
"""Holds the domains and forms to a known solution, which presolve must keep.

A rule that loses solutions must instead change it into one that survives and is as good.
"""

from math import prod
from typing import Any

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
from fzn_solver.flatzinc.model import Model


@cython.final
@cython.cclass
class Audit:
    variables: list[Variable]
    values: vector[Value]  # by node
    domains: ModelDomains
    source: Model
    first_cost: int

    def __init__(self, source: Model, values: list[int], domains: ModelDomains) -> None:
        self.source, self.variables = source, source.variables
        self.values = [*values, 1]
        self.domains = domains
        self.first_cost = self.cost()

    def solution(self) -> list[int]:
        return [self.values[node] for node in range(len(self.variables))]

    def value(self, root: cython.int) -> int:
        return int(self.values[root])

    def assign(self, root: cython.int, value: Value) -> None:
        self.values[root] = value

    def evaluate(self, operand: Any) -> int:  # noqa: ANN401
        if not isinstance(operand, Variable):
            return int(operand)
        root, scale, offset = self.domains.view(operand)
        return int(scale * self.value(root) + offset)

    def recompute(self, form: Form, root: cython.int) -> None:
        """Let a root follow the form that defines it."""
        if type(form) is Form:
            name, arguments = form.origin.name, form.origin.args
            result, inputs = arguments if len(arguments) == 2 else (arguments[2], arguments[:2])
            function: Any = max if "max" in name else min if "min" in name else prod
            self.values[root] += function(map(self.evaluate, inputs)) - self.evaluate(result)
        elif form.is_equivalence:
            self.values[root] = self.is_met(form) ^ (form.condition & 1)
        else:
            linear = cython.cast(Linear, form)
            gap: Wide = linear.constant
            sign: Wide = 0
            for i in range(linear.terms.size()):
                gap -= linear.terms[i].coefficient * self.values[linear.terms[i].node]
                sign += linear.terms[i].coefficient * (linear.terms[i].node == root)
            self.values[root] += sign * gap

    def take_least_image(self, orderings: list[Any], symmetries: list[Any]) -> None:
        """Apply any symmetry whose ordering is broken. Each time, the solution gets less."""
        has_changed = True
        while has_changed:
            has_changed = False
            for ordering, (roots, values) in zip(orderings, symmetries, strict=True):
                if ordering.holds(self.value):
                    continue
                has_changed = True
                for a, b in roots:
                    self.values[a], self.values[b] = self.values[b], self.values[a]
                for members, v, w in values:
                    for root in members:
                        self.values[root] = {v: w, w: v}.get(self.value(root), self.value(root))

    def accept_change(self, forms: list[Form], step: str) -> None:
        """After a rule has given roots other values."""
        self.values = [*[self.evaluate(variable) for variable in self.variables], 1]
        self.check(forms, step)
        if self.cost() > self.first_cost:
            raise SolverFault(f"--debug-solution: {step} keeps only a worse solution")

    def cost(self) -> int:
        objective = self.source.objective
        value = self.value(objective.index) if isinstance(objective, Variable) else 0
        return value if self.source.sense == "minimize" else -value

    def check(self, forms: list[Form], step: str) -> None:
        """No later step undoes a wrong one, so it is enough to look after each pass."""
        domains = self.domains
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
                if form.origin is None:
                    raise SolverFault(blame)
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
