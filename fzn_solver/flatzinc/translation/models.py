"""Takes a model with floats or sets to one with only integers and Booleans."""

from collections.abc import Callable, Mapping
from math import isfinite
from typing import TYPE_CHECKING, Any

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import FloatVariable, Model, Operand, Output, SetVariable
from fzn_solver.flatzinc.translation.cells import Cell, Fixed, Scaled
from fzn_solver.flatzinc.translation.record import Translation
from fzn_solver.flatzinc.translation.refusals import Refusals
from fzn_solver.flatzinc.translation.searches import Searches
from fzn_solver.flatzinc.translation.sets import Sets
from fzn_solver.flatzinc.translation.signatures import ON_FLOATS, ON_SETS, Checker
from fzn_solver.flatzinc.translation.target import Target
from fzn_solver.flatzinc.translation.universes import bound_sets, is_finite

if TYPE_CHECKING:
    from fzn_solver.flatzinc.translation.floats import Floats

Cells = dict[FloatVariable | SetVariable, Cell]
#: Over all the sets. Each is a Boolean, which costs memory out of all proportion to its text.
MOST_ELEMENTS = 10_000_000


def translate(model: Model, checkpoint: Callable[[], None]) -> None:
    """In place. Raises `InputError` for what cannot be translated."""
    target, refusals = Target(model, checkpoint), Refusals(model)
    on_floats, on_sets = _sort_constraints(model, target)
    cells = _translate_sets(target, refusals, on_sets)
    arithmetic, tolerance, objective_error = None, 0.0, 0.0
    if on_floats or model.float_variables or isinstance(model.objective, float):
        floats = _translate_floats(target, refusals, on_floats)
        arithmetic = floats.arithmetic
        for x, value in floats.values.items():
            cells[x] = value if isinstance(value, Scaled) else _fixed(value)
    target.name, target.line, target.origin = "a float", model.solve_line, None
    try:
        if isinstance(model.objective, FloatVariable | float):
            objective_error = _translate_objective(model, floats)
        model.search = Searches(cells, arithmetic).translated(model.search)
    except InputError as error:
        raise InputError(error.message, model.solve_line) from None
    if arithmetic is not None:
        tolerance = max(arithmetic.tolerance, objective_error)
    model.outputs = [_translated_output(output, cells) for output in model.outputs]
    written = [model.constraints[place] for place in (*on_floats, *on_sets)]
    model.translation = Translation(written, cells, tolerance, objective_error)
    model.constraints, model.origins = target.constraints, target.origins


def _sort_constraints(model: Model, target: Target) -> tuple[list[int], list[int]]:
    """Check those on floats and on sets, and give their places. The others are kept."""
    on_floats: list[int] = []
    on_sets: list[int] = []
    check = Checker().check
    for place, constraint in enumerate(model.constraints):
        if place % 1024 == 0:
            target.checkpoint()
        name, arguments = constraint.name, constraint.args
        signature = ON_SETS.get(name) or ON_FLOATS.get(name)
        if signature is None or (
            name.startswith("set_in")
            and signature[0] == "v"
            and SetVariable not in map(type, arguments)
        ):
            target.keep(place)
            continue
        try:
            check(constraint, signature)
        except InputError as error:
            raise error.about(str(model.origin(place)), constraint.line) from None
        (on_sets if name in ON_SETS else on_floats).append(place)
    return on_floats, on_sets


def _translate_sets(target: Target, refusals: Refusals, places: list[int]) -> Cells:
    model, count = target.model, 0
    constraints = [model.constraints[place] for place in places]
    if not all(is_finite(x.domain) for x in model.set_variables):
        bound_sets(constraints, target.checkpoint)
    for x in sorted(model.set_variables, key=lambda each: each.is_introduced):
        if not is_finite(x.domain):
            raise refusals.wide_set(x, "may hold any integer")
        count += x.domain.size
    if count > MOST_ELEMENTS:
        widest = max(model.set_variables, key=lambda each: each.domain.size)
        complaint = f"takes the sets past the limit of {MOST_ELEMENTS} possible elements in all"
        raise refusals.wide_set(widest, complaint)
    sets = Sets(target, constraints)
    cells: Cells = {x: sets.declare(x) for x in model.set_variables}
    for place in places:
        constraint = target.take_up(place)
        try:
            sets.translate(constraint)
        except InputError as error:
            raise error.about(constraint.name, constraint.line) from None
    return cells


def _translate_floats(target: Target, refusals: Refusals, places: list[int]) -> "Floats":
    from fzn_solver.flatzinc.translation.floats import Floats

    floats = Floats(target, refusals)
    for place in places:
        constraint = target.take_up(place)
        if place % 256 == 0:
            target.checkpoint()
        try:
            floats.add(place, constraint)
        except InputError as error:
            raise error.about(constraint.name, constraint.line) from None
    floats.translate()
    return floats


def _translate_objective(model: Model, floats: "Floats") -> float:
    """Gives its error."""
    written: Any = model.objective
    value = floats.value(written)
    if isinstance(value, Scaled):
        model.objective, model.objective_scale, error = value
    elif isfinite(value):
        (model.objective,), model.objective_scale, error, _ = floats.arithmetic.aligned([value])
    else:
        raise InputError("the objective must be finite")
    return error


def _fixed(constant: float | IntSet) -> Fixed:
    if isinstance(constant, IntSet):
        return Fixed(constant)
    from fzn_solver.flatzinc.translation.numbers import number_of

    return Fixed(float(number_of(constant).fraction))


def _translated_output(output: Output, cells: Mapping[Any, Cell]) -> Output:
    written: list[Any] = output.operands
    if all(isinstance(x, Variable | int) for x in written):
        return output
    own: list[Cell] = []
    for x in written:
        if isinstance(x, FloatVariable | SetVariable):
            own.append(cells[x])
        elif _can_be_printed(x):
            own.append(_fixed(x))
        else:
            raise InputError(f"'{output.name}' cannot be output: it mixes types, or is too large")
    operands: list[Operand] = [x for cell in own for x in cell.operands]
    return Output(output.name, operands, output.index_sets, own)


def _can_be_printed(constant: object) -> bool:
    if isinstance(constant, IntSet):
        return is_finite(constant) and constant.size <= MOST_ELEMENTS
    return type(constant) in (int, float) and isfinite(constant)  # type: ignore[arg-type]
