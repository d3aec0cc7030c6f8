# cython: infer_types=True
"""Collects the integer variables and constraints that a translation makes."""

from collections.abc import Callable

import cython
from cython.cimports.fzn_solver.flatzinc.items import Constraint, Variable

from fzn_solver.flatzinc.intset import BOOLEANS, IntSet
from fzn_solver.flatzinc.model import Model


class Target:
    """New variables join the model at once. The constraints replace its own at the end."""

    def __init__(self, model: Model, checkpoint: Callable[[], None]) -> None:
        self.model = model
        self.checkpoint = checkpoint
        self.variables = model.variables
        self.constraints: list[Constraint] = []
        self.origins: dict[int, dict[str, str]] = {}
        #: Of what is being translated, for all that it becomes.
        self.name, self.line = "", 0
        self.origin: dict[str, str] | None = None

    def take_up(self, place: int) -> Constraint:
        constraint: Constraint = self.model.constraints[place]
        self.name, self.line = constraint.name, constraint.line
        self.origin = self.model.origins.get(place)
        return constraint

    def keep(self, place: int) -> None:
        if place in self.model.origins:
            self.origins[len(self.constraints)] = self.model.origins[place]
        self.constraints.append(self.model.constraints[place])

    def post(self, name: str, *arguments: object) -> None:
        if self.origin is not None:
            self.origins[len(self.constraints)] = self.origin
        self.define(name, *arguments)

    def define(self, name: str, *arguments: object) -> None:
        """For one that only defines a new variable. It has no origin, since others may share it."""
        constraints: list[Constraint] = self.constraints
        count: cython.Py_ssize_t = len(constraints)
        if count % 1024 == 0:
            self.checkpoint()
        constraints.append(Constraint(name, arguments, "", self.line))

    def boolean(self) -> Variable:
        return self.variable(self.name, BOOLEANS, True, True)

    def integer(self, domain: IntSet) -> Variable:
        return self.variable(self.name, domain, False, True)

    def variable(self, name: str, domain: IntSet, is_bool: bool, is_introduced: bool) -> Variable:
        variables: list[Variable] = self.variables
        count: cython.Py_ssize_t = len(variables)
        if count % 1024 == 0:
            self.checkpoint()
        variable = Variable(name, count, domain, is_bool, is_introduced, self.line)
        variables.append(variable)
        return variable

    def truth(self, suffix: str, condition: Variable | bool) -> Variable | bool:
        """What must equal the truth of a `_reif` or an `_imp` constraint."""
        if suffix == "_reif" or condition is True:
            return condition
        truth = self.boolean()
        self.post("bool_le", condition, truth)
        return truth

    def negation(self, truth: Variable | bool) -> Variable | bool:
        if isinstance(truth, bool):
            return not truth
        negation = self.boolean()
        self.define("bool_not", truth, negation)
        return negation
