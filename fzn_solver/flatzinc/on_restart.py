"""MiniZinc writes the functions of `on_restart` as constraints, though they only steer search."""

from collections.abc import Iterable
from math import isfinite

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import Annotation, FloatVariable, Model

PREFIX = "fzn_solver_restart_"
#: A letter for each argument: i is an integer constant, and v may be a variable too.
SIGNATURES = {
    f"{PREFIX}status": "v",
    f"{PREFIX}sol": "vv",
    f"{PREFIX}last_val": "vv",
    f"{PREFIX}uniform": "iiv",
    f"{PREFIX}complete": "v",
}
#: These may take two floats instead, until the translation scales them.
RECALLING = (f"{PREFIX}sol", f"{PREFIX}last_val")


def move_to_search(model: Model, names: Iterable[str]) -> None:
    """Makes them annotations of the solve item. `names` are those of all the constraints."""
    if SIGNATURES.keys().isdisjoint(names):
        return
    for place, constraint in enumerate(model.constraints):
        if constraint.name in SIGNATURES:
            annotation = Annotation(constraint.name, constraint.args)
            is_on_floats = [*map(is_float, constraint.args)] == [True, True]
            try:
                if is_on_floats and constraint.name in RECALLING:
                    model.needs_translation = True
                else:
                    check_arguments(annotation)
            except InputError as error:
                raise error.about(constraint.name, constraint.line) from None
            model.search.append(annotation)
            # Origins go by place, so something must stand here.
            model.constraints[place] = Constraint("int_eq", (0, 0), "", constraint.line)


def check_arguments(annotation: Annotation) -> None:
    signature, arguments = SIGNATURES[annotation.name], annotation.args
    if len(arguments) != len(signature):
        raise InputError(f"expected {len(signature)} arguments, found {len(arguments)}")
    for number, (kind, argument) in enumerate(zip(signature, arguments, strict=True), 1):
        if not isinstance(argument, int if kind == "i" else Variable | int):
            wanted = "an integer constant" if kind == "i" else "an integer"
            raise InputError(f"argument {number} must be {wanted}")
    if signature == "iiv" and arguments[0] > arguments[1]:
        raise InputError("there is no value to draw")


def is_float(argument: object) -> bool:
    return isinstance(argument, FloatVariable) or (type(argument) is float and isfinite(argument))
