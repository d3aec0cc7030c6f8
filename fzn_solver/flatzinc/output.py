"""Solutions, outcomes and statistics as the text that MiniZinc reads."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Variable
from fzn_solver.flatzinc.model import Model, Operand, Output

SOLUTION_END = "----------\n"
SEARCH_COMPLETE = "==========\n"
UNSATISFIABLE = "=====UNSATISFIABLE=====\n"
UNKNOWN = "=====UNKNOWN=====\n"

Statistics = Mapping[str, int | float | str]
UserValue = bool | int | float | IntSet

_BOOLEAN_WORDS = ("false", "true")


class SolutionFormat:
    """One model's solutions as text. All but the values is laid out once, as a template."""

    def __init__(self, model: Model) -> None:
        self._template = "".join(map(_output_template, model.outputs)) + SOLUTION_END
        operands = model.output_operands()
        self._boolean_places = [i for i, operand in enumerate(operands) if is_boolean(operand)]
        self._outputs = model.outputs if any(each.cells for each in model.outputs) else None

    def render(self, values: Sequence[int]) -> str:
        """`values` are those of `Model.output_operands()`, with Booleans as 0 and 1."""
        if self._outputs is not None:
            shown = user_values(self._outputs, values)
            return self._template % tuple(_literal(value) for each in shown for value in each)
        if not self._boolean_places:
            return self._template % tuple(values)
        fields: list[int | str] = list(values)
        for place in self._boolean_places:
            fields[place] = _BOOLEAN_WORDS[values[place]]
        return self._template % tuple(fields)


def user_values(outputs: Sequence[Output], numbers: Sequence[int]) -> Iterator[list[UserValue]]:
    """A flat list for each output, given the values of all their operands."""
    rest = iter(numbers)
    for output in outputs:
        if output.cells is None:
            yield [bool(next(rest)) if is_boolean(x) else next(rest) for x in output.operands]
        else:
            yield [cell.value(list(islice(rest, len(cell.operands)))) for cell in output.cells]


def _literal(value: UserValue) -> str:
    if isinstance(value, IntSet):
        if len(value.ranges) == 1 and value.low < value.high:
            return f"{value.low}..{value.high}"
        return "{" + ",".join(map(str, value)) + "}"
    return _BOOLEAN_WORDS[value] if isinstance(value, bool) else repr(value)


def format_outcome(*, has_solution: bool, is_exhausted: bool) -> str:
    """The line that follows the last solution, if any does."""
    if is_exhausted:
        return SEARCH_COMPLETE if has_solution else UNSATISFIABLE
    return "" if has_solution else UNKNOWN


def format_statistics(statistics: Statistics) -> str:
    lines = [
        f"%%%mzn-stat: {name}={_statistic_literal(name, value)}\n"
        for name, value in statistics.items()
        # MiniZinc parses each value, and has no word for these.
        if not isinstance(value, float) or math.isfinite(value)
    ]
    return "".join(lines) + "%%%mzn-stat-end\n"


def _statistic_literal(name: str, value: int | float | str) -> str:
    if isinstance(value, str):
        escaped = value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        return f'"{escaped}"'
    if isinstance(value, bool):
        return _BOOLEAN_WORDS[value]
    return repr(value if name in ("objective", "objectiveBound") else round(value, 6))


def is_boolean(operand: Operand) -> bool:
    return operand.is_bool if isinstance(operand, Variable) else isinstance(operand, bool)


def _output_template(output: Output) -> str:
    name = output.name.replace("%", "%%")
    if output.index_sets is None:
        return f"{name} = %s;\n"
    ranges = ", ".join(map(_index_range, output.index_sets))
    fields = ", ".join(["%s"] * len(output.cells or output.operands))
    return f"{name} = array{len(output.index_sets)}d({ranges}, [{fields}]);\n"


def _index_range(index_set: IntSet) -> str:
    return f"{index_set.low}..{index_set.high}" if index_set else "1..0"
