"""`--check`: holds a solution to the plain definitions, which share no code with the engine."""

from fzn_solver.definitions import holds
from fzn_solver.errors import SolverFault
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Model
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.readout import Readout


class Verifier:
    def __init__(self, model: Model, builder: Builder) -> None:
        self.model = model
        self.readout = Readout(builder.store, [builder.view(x) for x in model.variables])

    def verify(self) -> None:
        """While the domains hold the solution."""
        values = self.readout.values()

        def value_of(argument: object) -> object:
            if isinstance(argument, list):
                return [value_of(element) for element in argument]
            return values[argument.index] if isinstance(argument, Variable) else argument

        for x, value in zip(self.model.variables, values, strict=True):
            if value not in x.domain:
                raise SolverFault(f"--check found a solution with {x.name} = {value}", x.line)
        for constraint in self.model.constraints:
            if not holds(constraint.name, [value_of(argument) for argument in constraint.args]):
                message = f"--check found a solution that breaks {constraint.name}"
                raise SolverFault(message, constraint.line)
        if self.model.translation is not None:
            from fzn_solver.posting.verification_as_written import verify_as_written

            verify_as_written(self.model.translation, values)
