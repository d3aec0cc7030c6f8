"""Reading FlatZinc as MiniZinc writes it, with an item on each line.

Our own reader is left out, so that a fault in it cannot also mislead the rival.
"""

import re
from typing import Any, NamedTuple

from fzn_solver.bench.cpsat import constraints
from fzn_solver.bench.cpsat.model import Model
from fzn_solver.bench.cpsat.terms import Domain, Terms, Unsupported, Var, domain_of, expressions

_DOMAINS = {"bool": [0, 1], "int": [-(2**40), 2**40]}
_VARIABLE_CHOICES = {
    "input_order": "FIRST",
    "first_fail": "MIN_DOMAIN_SIZE",
    "anti_first_fail": "MAX_DOMAIN_SIZE",
    "largest": "HIGHEST_MAX",
}
_VALUE_CHOICES = {
    "indomain_max": "MAX_VALUE",
    "indomain_split": "LOWER_HALF",
    "indomain_reverse_split": "UPPER_HALF",
    "indomain_median": "MEDIAN_VALUE",
}
_ARGUMENT = re.compile(r"\[[^\]]*\]|\{[^}]*\}|[^,]+")
_DECLARATION = re.compile(r"(array \[.*?\] of )?(var )?([^:]+): *(\w+)([^=]*)(?:=(.*))?;")
_ARRAY = r"(\[[^\]]*\]|\w+)"


class Output(NamedTuple):
    prefix: str
    terms: Terms
    is_bool: bool
    suffix: str


class _Names(dict[str, Any]):
    """The value of a name, or of a literal that is written without spaces. A set is a Domain."""

    def __missing__(self, text: str) -> Any:  # noqa: ANN401
        if text[0] in "[{":
            inner = text[1:-1]
            parts = _ARGUMENT.findall(inner) if "{" in inner or not inner else inner.split(",")
            items = [self[part] for part in parts]
            return items if text[0] == "[" else domain_of(items)
        try:
            if ".." in text:
                low, high = map(int, text.split(".."))
                return [low, high] if low <= high else []
            self[text] = int(text)
        except ValueError:
            raise Unsupported(f"the value {text[:40]}") from None
        return self[text]


class Translation(NamedTuple):
    #: A `CpModelProto` in the text format.
    text: str
    outputs: list[Output]
    optimises: bool
    has_search: bool


def translate(flatzinc: str) -> Translation:
    reader = _Reader(flatzinc)
    return Translation(reader.model.text(), reader.outputs, reader.optimises, reader.has_search)


class _Reader:
    def __init__(self, flatzinc: str) -> None:
        self.model = Model()
        self.outputs: list[Output] = []
        self.optimises = self.has_search = False
        self._names = names = _Names(true=1, false=0)
        # CP-SAT's Booleans are integers, so both sides of a bool2int are one variable.
        pairs = re.findall(r"constraint bool2int\((\w+), *(\w+)\)", flatzinc)
        self._booleans = {integer: boolean for boolean, integer in pairs}
        for line in flatzinc.split("\n"):
            if line.startswith("constraint "):
                name, _, rest = line.removeprefix("constraint ").partition("(")
                inner, _, annotations = rest.replace(" ", "").partition(")")
                arguments = [names[text] for text in _ARGUMENT.findall(inner)]
                constraints.post(self.model, name, arguments, annotations)
            elif line.startswith("solve"):
                self._objective(line)
                self._search(line.replace(" ", ""))
            elif line and not line.startswith(("predicate ", "%")):
                self._declare(line)

    def _declare(self, line: str) -> None:
        match = _DECLARATION.match(line)
        if not match or (match[2] and "set" in match[3]):
            raise Unsupported(f"the item {line[:100]}")
        array, var, kind, name, annotations, value = match.groups()
        if re.search(r"float|\d\.\d", kind):
            raise Unsupported("floats")
        names = self._names
        if array or not var:
            names[name] = names[value.replace(" ", "")]
        else:
            names[name] = self._variable(name, _DOMAINS.get(kind) or names[kind.replace(" ", "")])
            if value:
                self.model.linear([1, -1], [names[name], names[value.strip()]], "eq", 0)
        if "output_var" in annotations:
            self.outputs.append(Output(f"{name} = ", [names[name]], kind == "bool", ";\n"))
        elif shape := re.search(r"output_array\(\[(.*?)\]", annotations):
            prefix = f"{name} = array{shape[1].count(',') + 1}d({shape[1]}, ["
            self.outputs.append(Output(prefix, names[name], kind == "bool", "]);\n"))

    def _variable(self, name: str, domain: Domain) -> int:
        shared = self._booleans.get(name, name)
        if shared not in self._names:
            self._names[shared] = self.model.variable(domain if shared == name else [0, 1])
        x: int = self._names[shared]
        if domain != self.model.domain(x):
            self.model.within(x, domain)
        return x

    def _objective(self, line: str) -> None:
        if match := re.search(r"\b(min|max)imize +(\S+?) *;", line):
            sign, x = 1 if match[1] == "min" else -1, self.model.index(self._names[match[2]])
            objective = f"objective{{vars:{x} coeffs:{sign} scaling_factor:{sign}}}"
            self.model.other_fields.append(objective)
            self.optimises = True

    def _search(self, line: str) -> None:
        names, fields = self._names, self.model.other_fields
        for xs, pick, split in re.findall(rf"\b(?:int|bool)_search\({_ARRAY},(\w+),(\w+)", line):
            fields.append(
                f"search_strategy{{exprs:{expressions([x for x in names[xs] if type(x) is Var])}"
                f" variable_selection_strategy:CHOOSE_{_VARIABLE_CHOICES.get(pick, 'LOWEST_MIN')}"
                f" domain_reduction_strategy:SELECT_{_VALUE_CHOICES.get(split, 'MIN_VALUE')}}}"
            )
            self.has_search = True
        hints = {
            x: value
            for xs, values in re.findall(rf"\bwarm_start\({_ARRAY},{_ARRAY}\)", line)
            for x, value in zip(names[xs], names[values], strict=False)
            if type(x) is Var
        }
        if hints:
            fields.append(f"solution_hint{{vars:{list(hints)} values:{list(hints.values())}}}")
