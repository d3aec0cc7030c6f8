"""A model's search annotations, checked and typed."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, cast

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Annotation, Operand
from fzn_solver.flatzinc.on_restart import SIGNATURES
from fzn_solver.options.methods import (
    DEEP_ANNOTATION,
    METHOD_ANNOTATIONS,
    Method,
    deep_of_annotation,
    method_of_annotation,
)
from fzn_solver.options.on_restart import OnRestart, read_on_restart
from fzn_solver.options.restarts import Restarts
from fzn_solver.options.settings import Restart

ARITIES: dict[str, tuple[int, ...]] = {
    "int_search": (3, 4),
    "bool_search": (3, 4),
    "int_assign": (2,),
    "priority_search": (3, 4),
    "int_default_search": (2,),
    "bool_default_search": (2,),
    "set_search": (5,),
    "warm_start": (2,),
    DEEP_ANNOTATION: (1, 2, 3),
    **{name: (1 + count,) for name, count in METHOD_ANNOTATIONS.items()},
}
#: Other names of variable choices.
SYNONYMS = {
    "dom_wdeg": "dom_w_deg",
    "afc_size_max": "dom_w_deg",
    "random": "random_order",
    **{f"activity_{end}": f"action_{end}" for end in ("min", "max", "size_min", "size_max")},
}
LISTS = ("seq_search", "warm_start_array")
RESTARTS = tuple(f"restart_{kind}" for kind in ("none", "constant", "linear", "luby", "geometric"))


class ArraySearch(NamedTuple):
    operands: list[Operand]
    variable_choice: str
    value_choice: str
    #: If the operands are the Booleans of sets: each set's elements, and which of them to take.
    sets: tuple[list[list[int]], str] | None = None


class Hint(NamedTuple):
    operands: list[Operand]
    values: list[Operand]


class PrioritySearch(NamedTuple):
    """Each selector stands for the phases at its place, which run to their end once chosen."""

    selectors: list[Operand]
    searches: "list[list[ArraySearch | Hint | PrioritySearch]]"
    variable_choice: str

    @property
    def operands(self) -> list[Operand]:
        inner = (x for phases in self.searches for phase in phases for x in phase.operands)
        return [*self.selectors, *inner]


class DefaultSearch(NamedTuple):
    """Of the integers, or the Booleans, that the other phases leave open."""

    is_bool: bool
    variable_choice: str
    value_choice: str

    @property
    def operands(self) -> list[Operand]:
        return []


class AdaptiveSearch(NamedTuple):
    operands: list[Operand]
    method: Method


class DeepSearch(NamedTuple):
    operands: list[Operand]
    base: str
    #: None leaves it to the settings.
    depth: int | None


class Relaxation(NamedTuple):
    """`relax_and_reconstruct`: each variable keeps its best value with this chance."""

    operands: list[Operand]
    percent: int


Phase = ArraySearch | Hint | PrioritySearch | DefaultSearch | AdaptiveSearch | DeepSearch


class SearchAnnotations(NamedTuple):
    phases: tuple[Phase, ...] = ()
    restarts: Restarts | None = None
    relaxation: Relaxation | None = None
    on_restart: OnRestart | None = None

    @property
    def names_variables(self) -> bool:
        searches = (phase for phase in self.phases if not isinstance(phase, Hint))
        return any(isinstance(phase, DefaultSearch) or phase.operands for phase in searches)

    @property
    def methods(self) -> list[Method]:
        return [phase.method for phase in self.phases if isinstance(phase, AdaptiveSearch)]

    @property
    def is_deep(self) -> bool:
        return any(isinstance(phase, DeepSearch) for phase in self.phases)


def read_annotations(search: list[Annotation], warn: Callable[[str], None]) -> SearchAnnotations:
    phases: list[Phase] = []
    restarts = relaxation = None
    inputs = []
    # The order of the top level is not the model's, but hints are useless unless first.
    for annotation in _flatten(sorted(search, key=lambda each: "warm_start" not in each.name)):
        if annotation.name in ARITIES:
            phases.append(_phase(annotation, warn))
        elif annotation.name in SIGNATURES:
            inputs.append(annotation)
        elif annotation.name in RESTARTS:
            restarts = _restarts(annotation)
        elif annotation.name == "relax_and_reconstruct" and _is_relaxation(annotation):
            relaxation = Relaxation(*annotation.args[:2])
            if len(annotation.args) == 3:
                phases.insert(0, Hint(relaxation.operands, _operands(annotation, 2)))
        else:
            warn(f"ignoring the search annotation {annotation.name}")
    phases.sort(key=lambda phase: 1 + phase.is_bool if isinstance(phase, DefaultSearch) else 0)
    on_restart = read_on_restart(inputs) if inputs else None
    return SearchAnnotations(tuple(phases), restarts, relaxation, on_restart)


def _flatten(annotations: Iterable[object]) -> list[Annotation]:
    """The annotations in the order in which they apply, with their lists opened."""
    flat = []
    for annotation in annotations:
        if not isinstance(annotation, Annotation):
            raise InputError(f"expected a search annotation, found {annotation!r}")
        if annotation.name in LISTS:
            if len(annotation.args) != 1 or not isinstance(annotation.args[0], list):
                raise InputError(f"{annotation.name} takes one array of annotations")
            flat += _flatten(annotation.args[0])
        else:
            flat.append(annotation)
    return flat


def _phase(annotation: Annotation, warn: Callable[[str], None]) -> Phase:
    name, arguments = annotation
    if len(arguments) not in ARITIES[name]:
        raise InputError(f"{name} has the wrong number of arguments")
    if name.endswith("_default_search"):
        is_bool = name.startswith("bool")
        return DefaultSearch(is_bool, _variable_choice(arguments[0]), _name_of(arguments[1]))
    operands = _operands(annotation, 0)
    if name == "int_assign":
        return ArraySearch(operands, "input_order", _name_of(arguments[1]))
    if name == "priority_search":
        if not isinstance(arguments[1], list) or len(arguments[1]) != len(operands):
            raise InputError("priority_search needs one search for each of its variables")
        searches = [_inner_phases(each, warn) for each in arguments[1]]
        return PrioritySearch(operands, searches, _variable_choice(arguments[2]))
    if name in METHOD_ANNOTATIONS:
        return AdaptiveSearch(operands, method_of_annotation(name, arguments[1:]))
    if name == DEEP_ANNOTATION:
        return DeepSearch(operands, *deep_of_annotation(arguments[1:]))
    if name == "set_search":  # As the translation of sets leaves it.
        choices = _name_of(arguments[1]), _name_of(arguments[2])
        return ArraySearch(operands, *choices, (arguments[3], arguments[4]))
    if name == "warm_start":
        return Hint(operands, _operands(annotation, 1))
    return ArraySearch(operands, _variable_choice(arguments[1]), _name_of(arguments[2]))


def _inner_phases(
    search: object, warn: Callable[[str], None]
) -> list[ArraySearch | Hint | PrioritySearch]:
    phases = []
    for annotation in _flatten([search]):
        phase = _phase(annotation, warn) if annotation.name in ARITIES else None
        if isinstance(phase, ArraySearch | Hint | PrioritySearch):
            phases.append(phase)
        else:
            warn(f"ignoring {annotation.name} inside priority_search")
    return phases


def _operands(annotation: Annotation, place: int) -> list[Operand]:
    array = annotation.args[place]
    if not isinstance(array, list) or not all(isinstance(x, Variable | int) for x in array):
        raise InputError(f"argument {place + 1} of {annotation.name} must be an array of variables")
    return array


def _is_relaxation(annotation: Annotation) -> bool:
    """Gecode's form has a third argument, a solution to start from."""
    match annotation.args:
        case (list(array), int(percent)) | (list(array), int(percent), list()):
            return 0 <= percent <= 100 and all(isinstance(x, Variable | int) for x in array)
    return False


def _name_of(choice: Any) -> str:  # noqa: ANN401 (any FlatZinc expression)
    return choice.name if isinstance(choice, Annotation) else repr(choice)


def _variable_choice(choice: object) -> str:
    name = _name_of(choice)
    return SYNONYMS.get(name, name)


def _restarts(annotation: Annotation) -> Restarts:
    name, arguments = annotation
    kind = cast("Restart", name.removeprefix("restart_"))
    if kind == "none":
        return Restarts(kind)
    if len(arguments) != (2 if kind == "geometric" else 1):
        raise InputError(f"{name} has the wrong number of arguments")
    scale = arguments[-1]
    if not isinstance(scale, int) or scale < 1:
        raise InputError(f"the scale of {name} must be a positive integer")
    if kind != "geometric":
        return Restarts(kind, scale)
    if not isinstance(arguments[0], int | float) or arguments[0] < 1:
        raise InputError(f"the base of {name} must be at least 1")
    return Restarts(kind, scale, base=arguments[0])
