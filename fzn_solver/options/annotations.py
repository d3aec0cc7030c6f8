"""A model's search annotations, checked and typed."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, cast

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Annotation, Operand
from fzn_solver.options.methods import (
    DEEP_ANNOTATION,
    METHOD_ANNOTATIONS,
    Method,
    deep_of_annotation,
    method_of_annotation,
)
from fzn_solver.options.restarts import Restarts
from fzn_solver.options.settings import Restart

ARITIES: dict[str, tuple[int, ...]] = {
    "int_search": (3, 4),
    "bool_search": (3, 4),
    "warm_start": (2,),
    DEEP_ANNOTATION: (1, 2, 3),
    **{name: (1 + count,) for name, count in METHOD_ANNOTATIONS.items()},
}
LISTS = ("seq_search", "warm_start_array")
RESTARTS = tuple(f"restart_{kind}" for kind in ("none", "constant", "linear", "luby", "geometric"))


class ArraySearch(NamedTuple):
    operands: list[Operand]
    variable_choice: str
    value_choice: str


class Hint(NamedTuple):
    operands: list[Operand]
    values: list[Operand]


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


Phase = ArraySearch | Hint | AdaptiveSearch | DeepSearch


class SearchAnnotations(NamedTuple):
    phases: tuple[Phase, ...] = ()
    restarts: Restarts | None = None
    relaxation: Relaxation | None = None

    @property
    def names_variables(self) -> bool:
        return any(phase.operands for phase in self.phases if not isinstance(phase, Hint))

    @property
    def methods(self) -> list[Method]:
        return [phase.method for phase in self.phases if isinstance(phase, AdaptiveSearch)]

    @property
    def is_deep(self) -> bool:
        return any(isinstance(phase, DeepSearch) for phase in self.phases)


def read_annotations(search: list[Annotation], warn: Callable[[str], None]) -> SearchAnnotations:
    phases, restarts, relaxation = [], None, None
    # The order of the top level is not the model's, but hints are useless unless first.
    for annotation in _flatten(sorted(search, key=lambda each: "warm_start" not in each.name)):
        if annotation.name in ARITIES:
            phases.append(_phase(annotation))
        elif annotation.name in RESTARTS:
            restarts = _restarts(annotation)
        elif annotation.name == "relax_and_reconstruct" and _is_relaxation(annotation):
            relaxation = Relaxation(*annotation.args)
        else:
            warn(f"ignoring the search annotation {annotation.name}")
    return SearchAnnotations(tuple(phases), restarts, relaxation)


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


def _phase(annotation: Annotation) -> Phase:
    name, arguments = annotation
    if len(arguments) not in ARITIES[name]:
        raise InputError(f"{name} has the wrong number of arguments")
    operands = _operands(annotation, 0)
    if name in METHOD_ANNOTATIONS:
        return AdaptiveSearch(operands, method_of_annotation(name, arguments[1:]))
    if name == DEEP_ANNOTATION:
        return DeepSearch(operands, *deep_of_annotation(arguments[1:]))
    if name == "warm_start":
        return Hint(operands, _operands(annotation, 1))
    return ArraySearch(operands, _name_of(arguments[1]), _name_of(arguments[2]))


def _operands(annotation: Annotation, place: int) -> list[Operand]:
    array = annotation.args[place]
    if not isinstance(array, list) or not all(isinstance(x, Variable | int) for x in array):
        raise InputError(f"argument {place + 1} of {annotation.name} must be an array of variables")
    return array


def _is_relaxation(annotation: Annotation) -> bool:
    """Other forms, such as Gecode's with a first solution, are ignored."""
    match annotation.args:
        case (list(array), int(percent)):
            return 0 <= percent <= 100 and all(isinstance(x, Variable | int) for x in array)
    return False


def _name_of(choice: Any) -> str:  # noqa: ANN401 (any FlatZinc expression)
    return choice.name if isinstance(choice, Annotation) else repr(choice)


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
