"""Small models built in memory: how to make them, write them as FlatZinc, and brute-force them."""

from fzn_solver.definitions import holds
from fzn_solver.flatzinc.intset import ALL_INTEGERS, BOOLEANS, IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import Model, Output


class Network(Model):
    """A model under construction."""

    def __init__(self):
        super().__init__()
        #: For a variable declared as `= other`, that other variable or constant.
        self.aliases = {}
        #: The variables to mark `var_is_introduced`.
        self.introduced = set()
        #: The solve item's annotations, as FlatZinc text.
        self.annotations = []

    def integer(self, domain=ALL_INTEGERS):
        """`domain` is an `IntSet` or any collection of values."""
        return self._variable(domain if isinstance(domain, IntSet) else IntSet.of(domain), False)

    def boolean(self):
        return self._variable(BOOLEANS, True)

    def _variable(self, domain, is_bool):
        index = len(self.variables)
        self.variables.append(Variable(f"{'b' if is_bool else 'x'}{index}", index, domain, is_bool))
        return self.variables[-1]

    def post(self, name, *args):
        self.constraints.append(Constraint(name, args))
        return self.constraints[-1]

    def show(self, variables):
        """Chooses the output variables. They are printed in the order of their declaration."""
        ordered = sorted(variables, key=lambda variable: variable.index)
        self.outputs = [Output(variable.name, [variable]) for variable in ordered]

    def flatzinc(self):
        lines = [self._declaration(variable) for variable in self.variables]
        lines += [
            f"constraint {c.name}({', '.join(map(literal, c.args))})"
            + (f" :: {c.consistency};" if c.consistency else ";")
            for c in self.constraints
        ]
        annotations = "".join(f":: {annotation} " for annotation in self.annotations)
        objective = "" if self.objective is None else f" {literal(self.objective)}"
        return "\n".join([*lines, f"solve {annotations}{self.sense}{objective};\n"])

    def _declaration(self, variable):
        domain = "int" if variable.domain == ALL_INTEGERS else literal(variable.domain)
        text = f"var {'bool' if variable.is_bool else domain}: {variable.name}"
        if variable in self.output_operands():
            text += " :: output_var"
        if variable in self.introduced:
            text += " :: var_is_introduced"
        if variable in self.aliases:
            text += f" = {literal(self.aliases[variable])}"
        return text + ";"

    def brute_force(self, candidates=None):
        """Every solution, as a dict by variable. `candidates` replaces some variables' domains."""
        candidates = candidates or {}
        equalities = [Constraint("int_eq", pair) for pair in self.aliases.items()]
        checks = [[] for _ in range(len(self.variables) + 1)]
        for constraint in [*self.constraints, *equalities]:
            last = max((x.index for x in variables_of(constraint)), default=-1)
            checks[last + 1].append(constraint)
        assignment = {}

        def extend(depth):
            if not all(is_satisfied(constraint, assignment) for constraint in checks[depth]):
                return
            if depth == len(self.variables):
                yield dict(assignment)
                return
            variable = self.variables[depth]
            for value in candidates.get(variable, variable.domain):
                assignment[variable] = value
                yield from extend(depth + 1)

        return list(extend(0))


def literal(argument):
    """The FlatZinc text of a constraint's argument."""
    if isinstance(argument, Variable):
        return argument.name
    if isinstance(argument, list):
        return f"[{', '.join(map(literal, argument))}]"
    if isinstance(argument, IntSet):
        if len(argument.ranges) == 1:
            return f"{argument.low}..{argument.high}"
        return f"{{{', '.join(map(str, argument))}}}"
    return str(argument).lower()


def variables_of(constraint):
    nested = (x if isinstance(x, list) else [x] for x in constraint.args)
    return [x for operands in nested for x in operands if isinstance(x, Variable)]


def value_of(argument, assignment):
    if isinstance(argument, list):
        return [value_of(x, assignment) for x in argument]
    return assignment[argument] if isinstance(argument, Variable) else argument


def is_satisfied(constraint, assignment):
    return holds(constraint.name, [value_of(x, assignment) for x in constraint.args])


def is_solution(network, row):
    assignment = dict(zip(network.variables, row, strict=True))
    return all(value in x.domain for x, value in assignment.items()) and all(
        is_satisfied(constraint, assignment) for constraint in network.constraints
    )
