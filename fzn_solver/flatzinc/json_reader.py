"""JSON FlatZinc, as MiniZinc 2.8 and later write it, to a `Model`."""

import json
import re
from collections.abc import Callable
from typing import Any, cast, get_args

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.expressions import LONG_ARRAY, MAX_ARRAY, MAX_NESTING
from fzn_solver.flatzinc.intset import ALL_INTEGERS, BOOLEANS, INFINITY, IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import Annotation, Goal, Model, Operand, Output

_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_KINDS: dict[type, str] = {dict: "an object", list: "a list", str: "a string"}
_CONSISTENCIES = {"domain": "domain", "bounds": "bounds", "value_propagation": "value"}


def read_json_model(text: bytes, checkpoint: Callable[[], None]) -> Model:
    try:
        document = json.loads(text.decode(errors="replace"))
    except json.JSONDecodeError as error:
        raise InputError(f"bad JSON: {error.msg}", error.lineno, error.colno) from None
    except RecursionError:
        raise InputError(f"values are nested more than {MAX_NESTING} deep") from None
    except ValueError:
        raise InputError("an integer does not fit in 64 bits") from None
    return _Reader(checkpoint).read(document)


class _Reader:
    def __init__(self, checkpoint: Callable[[], None]) -> None:
        self.checkpoint = checkpoint
        self.model = Model()
        self.named: dict[str, Any] = {}

    def read(self, document: object) -> Model:
        variables = _field(document, "variables", dict, "the model", {})
        arrays = _field(document, "arrays", dict, "the model", {})
        for name, fields in variables.items():
            self.declare(name, self.variable(name, fields))
        for name, fields in arrays.items():
            self.declare(name, self.value(_field(fields, "a", list, f"the array {name!r}")))
        for name, fields in variables.items():
            if "rhs" in fields:
                variable = self.named[name]
                equality = "bool_eq" if variable.is_bool else "int_eq"
                self.model.constraints.append(
                    Constraint(equality, (variable, self.value(fields["rhs"])))
                )
        for fields in _field(document, "constraints", list, "the model", []):
            self.model.constraints.append(self.constraint(fields))
        for name in _field(document, "output", list, "the model", []):
            self.model.outputs.append(self.output(name, arrays))
        self.solve_item(_field(document, "solve", dict, "the model"))
        return self.model

    def declare(self, name: str, value: object) -> None:
        if not _NAME.fullmatch(name):
            raise InputError(f"{name!r} is not a name")
        if name in self.named:
            raise InputError(f"{name!r} is declared twice")
        self.named[name] = value

    def variable(self, name: str, fields: Any) -> Variable:  # noqa: ANN401 (any JSON)
        self.checkpoint()
        kind = _field(fields, "type", str, f"the variable {name!r}")
        if kind not in ("int", "bool"):
            raise InputError(f"{name!r} has the type {kind!r}: only int and bool are supported")
        domain = BOOLEANS if kind == "bool" else ALL_INTEGERS
        if "domain" in fields:
            domain &= _set_of(fields["domain"])
        is_introduced = bool(fields.get("introduced") or fields.get("defined"))
        variable = Variable(name, len(self.model.variables), domain, kind == "bool", is_introduced)
        self.model.variables.append(variable)
        return variable

    def constraint(self, fields: object) -> Constraint:
        self.checkpoint()
        name = _field(fields, "id", str, "a constraint")
        if not _NAME.fullmatch(name):
            raise InputError(f"{name!r} is not the name of a constraint")
        arguments = self.value(_field(fields, "args", list, f"the constraint {name}"))
        atoms = (a for a in _field(fields, "ann", list, name, []) if isinstance(a, str))
        consistency = next(filter(None, map(_CONSISTENCIES.get, atoms)), "")
        return Constraint(name, tuple(arguments), consistency)

    def output(self, name: object, arrays: dict[str, Any]) -> Output:
        if not isinstance(name, str):
            raise InputError("'output' must be a list of names")
        value = self.value(name)
        if name not in arrays:
            return Output(name, [value])
        if not all(isinstance(operand, Variable | int) for operand in value):
            raise InputError(f"the output {name!r} must hold integers or Booleans")
        for annotation in _field(arrays[name], "ann", list, f"the array {name!r}", []):
            match self.value(annotation, in_annotation=True):
                case Annotation("output_array", ([*index_sets],)) if _fit(index_sets, len(value)):
                    return Output(name, value, tuple(index_sets))
        return Output(name, value, (IntSet.between(1, len(value)),))

    def solve_item(self, fields: dict[str, Any]) -> None:
        method = _field(fields, "method", str, "'solve'")
        if method not in get_args(Goal):
            raise InputError(f"the method must be satisfy, minimize or maximize, not {method!r}")
        self.model.goal = cast("Goal", method)
        if method != "satisfy":
            objective = self.value(fields["objective"]) if "objective" in fields else None
            if not isinstance(objective, Operand):
                raise InputError("the objective must be an integer or a variable")
            self.model.objective = objective
        self.model.search = self.value(_field(fields, "ann", list, "'solve'", []), True)
        if not all(isinstance(annotation, Annotation) for annotation in self.model.search):
            raise InputError("'ann' of 'solve' must be a list of annotations")

    def value(self, node: object, in_annotation: bool = False, depth: int = 0) -> Any:  # noqa: ANN401
        if depth > MAX_NESTING:
            raise InputError(f"values are nested more than {MAX_NESTING} deep")
        match node:
            case bool() | float():
                return node
            case int():
                return _integer(node)
            case list() if len(node) > MAX_ARRAY:
                raise InputError(LONG_ARRAY)
            case list():
                return [self.value(each, in_annotation, depth + 1) for each in node]
            case str() if node in self.named:
                return self.named[node]
            case str() if in_annotation and _NAME.fullmatch(node):
                return Annotation(node)
            case str():
                raise InputError(f"{node!r} is not declared")
            case {"set": ranges}:
                return _set_of(ranges)
            case {"string": str(text)} if in_annotation:
                return text
            case {"id": str(name), "args": list(args)} if in_annotation and _NAME.fullmatch(name):
                return Annotation(name, tuple(self.value(args, True, depth)))
        raise InputError(f"expected a FlatZinc value, found {_glimpse(node)}")


def _field(owner: object, key: str, kind: type, whose: str, default: object = None) -> Any:  # noqa: ANN401
    if not isinstance(owner, dict):
        raise InputError(f"{whose} must be an object")
    value = owner.get(key, default)
    if not isinstance(value, kind):
        raise InputError(f"{whose} needs {key!r} to be {_KINDS[kind]}")
    return value


def _set_of(ranges: object) -> IntSet:
    if not isinstance(ranges, list):
        raise InputError(f"expected a list of ranges, found {_glimpse(ranges)}")
    merged: list[tuple[int, int]] = []
    for low, high in sorted(map(_range_of, ranges)):
        if merged and low <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        elif low <= high:
            merged.append((low, high))
    return IntSet(tuple(merged))


def _range_of(pair: object) -> tuple[int, int]:
    if not (isinstance(pair, list) and len(pair) == 2):
        raise InputError(f"expected a range of integers such as [1, 5], found {_glimpse(pair)}")
    for end in pair:
        if type(end) is not int:
            raise InputError(f"a range must end at integers, not at {_glimpse(end)}")
    return _integer(pair[0]), _integer(pair[1])


def _integer(value: int) -> int:
    if abs(value) >= INFINITY:
        raise InputError("an integer does not fit in 64 bits")
    return value


def _fit(index_sets: list[object], length: int) -> bool:
    """Whether they are ranges that an array of this length fills."""
    cells = 1
    for index_set in index_sets:
        if not isinstance(index_set, IntSet) or len(index_set.ranges) > 1:
            return False
        cells *= index_set.size
    return bool(index_sets) and cells == length


def _glimpse(node: object) -> str:
    if isinstance(node, list):
        return f"a list of length {len(node)}"
    return _KINDS[dict] if isinstance(node, dict) else json.dumps(node)[:40]
