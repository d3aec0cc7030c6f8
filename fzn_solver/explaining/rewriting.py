"""Writes the model again with each constraint as `switch -> constraint`.

Grouping the FlatZinc by its paths would not do. MiniZinc simplifies one constraint by another,
even with `-g`, so what is left of a constraint may rely on one that has been dropped.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple

from fzn_solver.explaining.conjuncts import call_of, conjuncts_of, without_name
from fzn_solver.explaining.sources import File, Item, Source
from fzn_solver.explaining.syntax import Nodes, names_in, one_line, split, text_of, words

MARKER = "fzn_solver_marks"
#: Parts the fields of a switch's trail.
SEPARATOR = "\N{SYMBOL FOR UNIT SEPARATOR}"
_NO_DOMAINS = {"int", "bool", "float", "set", "opt", "tuple", "record"}
_PRELUDE = f"""predicate {MARKER}(var bool: on, var bool: outer, string: trail);
function var bool: fzn_solver_switch(var bool: outer, string: trail) :: promise_total :: no_cse =
  let {{ var bool: on; constraint {MARKER}(on, outer, trail); constraint on -> outer; }} in on;"""


class Grain(IntEnum):
    FINE = 0
    #: One switch for the whole item.
    WHOLE = 1
    #: No switch.
    HELD = 2


@dataclass
class Concessions:
    """What has been given up so that MiniZinc can flatten the result."""

    #: By the place of an item.
    grains: dict[int, Grain] = field(default_factory=dict)
    frees_domains: bool = True
    #: Whether a bound on a variable that is declared without any keeps no switch.
    holds_bounds: bool = False
    #: The solver takes a float only if it is defined, so its equations may keep no switch.
    holds_float_equations: bool = False
    #: Failing that, whatever names a float that is declared without a definition.
    holds_floats: bool = False


class Part(NamedTuple):
    """A piece of the source that has a switch for each pass of the loops around it."""

    #: The place of the item that it was first reached from.
    item: int
    file: File
    nodes: Nodes
    text: str
    indices: tuple[str, ...] = ()
    #: The variables and constraints of each `let` around it.
    locals: tuple[Nodes, ...] = ()

    @property
    def line(self) -> int:
        return self.file.line_of(self.nodes[0])


class _Scope(NamedTuple):
    """`outer`, `trail` and `name` are MiniZinc expressions."""

    file: File
    #: The switch that those in here imply.
    outer: str = "true"
    trail: str = '""'
    name: str = '""'
    indices: tuple[str, ...] = ()
    locals: tuple[Nodes, ...] = ()


class Rewriting:
    """A trail has the number, the name and the indices of each call on the way, and of the part."""

    def __init__(self, source: Source, types: Mapping[str, Any], concessions: Concessions) -> None:
        """`types` describes the variables as `--model-types-only` does."""
        self.source, self.types, self.concessions = source, types, concessions
        self.parts: list[Part] = []
        #: The constraints that have no switch.
        self.held: list[Part] = []
        #: The variables whose domain has become a constraint, and their types.
        self.freed: dict[str, str] = {}
        #: The floats that are declared without a definition.
        self.open_floats = {
            item.name
            for item in source.items
            if item.is_variable and not source.is_defined(item)
            if types.get(item.name, {}).get("type") == "float"
        }
        self._place = 0
        self._copies: dict[str, str] = {}
        self._compound: dict[str, bool] = {}
        pieces = [self._item(place, item) + ";" for place, item in enumerate(source.items)]
        owners = (place for place, piece in enumerate(pieces) for _ in piece.split("\n"))
        #: By line of the text, the place of its item.
        self.owners = dict(enumerate(owners, 1))
        self.text = "\n".join([*pieces, *self._copies.values(), _PRELUDE, ""])

    def as_given(self, variable: Item) -> str:
        """Its declaration on one line, without a domain that may be dropped."""
        text, nodes, name = variable.file.text, variable.nodes, variable.name_place
        if variable.name not in self.freed:
            return one_line(text, nodes)
        before = one_line(text, nodes[: words(nodes).index("var") + 1])
        return f"{before} {self.freed[variable.name]}: {one_line(text, nodes[name:])}"

    def _item(self, place: int, item: Item) -> str:
        self._place, grain = place, self.concessions.grains.get(place, Grain.FINE)
        if item.kind == "constraint":
            return f"constraint {self._constraint(item, grain)}"
        if item.kind == "solve":
            starts = [word in ("satisfy", "minimize", "maximize") for word in words(item.nodes)]
            return f"solve {text_of(item.file.text, item.nodes[starts.index(True) :])}"
        may_free = grain is Grain.FINE and self.concessions.frees_domains
        if may_free and restricts_definition(item, self.source):
            return self._declaration(item)
        return item.text

    def _constraint(self, item: Item, grain: Grain) -> str:
        nodes, scope = item.nodes[1:], _Scope(item.file)
        if nodes[0].word == "::":
            nodes, scope = nodes[2:], scope._replace(name=text_of(item.file.text, nodes[1:2]))
        if grain is Grain.FINE:
            return self._expression(nodes, scope)
        return self._hold(nodes, scope) if grain is Grain.HELD else self._leaf(nodes, scope)

    def _expression(self, nodes: Nodes, scope: _Scope) -> str:
        text = scope.file.text
        nodes, name = without_name(nodes)
        if name is not None:
            scope = scope._replace(name=text_of(text, [name]))
        if not self._is_compound(nodes):
            return self._leaf(nodes, scope)
        inside = conjuncts_of(nodes)
        if inside is None:
            return self._call(nodes, scope)
        inner = scope._replace(indices=tuple(dict.fromkeys(scope.indices + inside.indices)))
        if inside.kind == "let":
            # Its declarations may constrain, so they hold only while some part of its body does.
            opening, switch, _ = self._switch(self._part(nodes, scope), scope)
            items = split(nodes[1].inner, ";", ",")
            own = [each for each in items if {"var", "any", "constraint"} & set(words(each))]
            inner = inner._replace(outer=switch, locals=(*scope.locals, *own))
        pieces, place = [], nodes[0].start
        for operand in inside.operands:
            pieces += [text[place : operand[0].start], self._expression(operand, inner)]
            place = operand[-1].end
        whole = "".join([*pieces, text[place : nodes[-1].end]])
        return f"{opening}{whole}))" if inside.kind == "let" else whole

    def _is_compound(self, nodes: Nodes) -> bool:
        nodes = without_name(nodes)[0]
        inside = conjuncts_of(nodes)
        if inside is None:
            predicate = self._predicate(nodes)
            if predicate is not None and predicate.name not in self._compound:
                self._compound[predicate.name] = False  # It may call itself.
                self._compound[predicate.name] = self._is_compound(predicate.value)
            return predicate is not None and self._compound[predicate.name]
        if inside.kind == "loop" or (inside.kind == "all" and len(inside.operands) > 1):
            return True
        return any(map(self._is_compound, inside.operands))

    def _leaf(self, nodes: Nodes, scope: _Scope) -> str:
        while words(nodes) == ["("]:
            nodes, name = without_name(nodes[0].inner)
            if name is not None:
                scope = scope._replace(name=text_of(scope.file.text, [name]))
        if words(nodes) == ["true"]:
            return "true"
        if scope.outer == "true" and self._is_held(nodes):
            return self._hold(nodes, scope)
        opening = self._switch(self._part(nodes, scope), scope)[0]
        return f"{opening}{text_of(scope.file.text, nodes)}))"

    def _is_held(self, nodes: Nodes) -> bool:
        concessions = self.concessions
        return (
            (concessions.holds_bounds and self._is_bound(nodes))
            or (concessions.holds_float_equations and self._defines_float(nodes))
            or (concessions.holds_floats and not self.open_floats.isdisjoint(names_in(nodes)))
        )

    def _defines_float(self, nodes: Nodes) -> bool:
        sides = split(nodes, "=")
        return len(sides) == 2 and any(
            side[0].word in self.open_floats
            and words(side[1:]) in ([], ["["])
            and self.source.variables_behind([other])
            for side, other in (sides, sides[::-1])
        )

    def _is_bound(self, nodes: Nodes) -> bool:
        variables, spelt = self.source.variables_behind([nodes]), words(nodes)
        if len(variables) != 1 or spelt.count(variables[0].name) != 1:
            return False
        is_unbounded = words(_domain(variables[0])) in (["int"], ["float"])
        return is_unbounded and not {"<", "<=", ">", ">=", "in"}.isdisjoint(spelt)

    def _hold(self, nodes: Nodes, scope: _Scope) -> str:
        self.held.append(self._part(nodes, scope))
        return f"({text_of(scope.file.text, nodes)})"

    def _part(self, nodes: Nodes, scope: _Scope) -> Part:
        text = one_line(scope.file.text, nodes)
        return Part(self._place, scope.file, nodes, text, scope.indices, scope.locals)

    def _switch(self, part: Part, scope: _Scope) -> tuple[str, str, str]:
        """The text that leaves two brackets open for the part, the switch's name, and its trail."""
        number = len(self.parts)
        self.parts.append(part)
        values = [f'if is_fixed({i}) then show(fix({i})) else "" endif' for i in scope.indices]
        fields = ", ".join([scope.trail, f'"{number}"', scope.name, *values])
        switch, trail = f"fzn_solver_on_{number}", f'join("{SEPARATOR}", [{fields}])'
        declaration = f"var bool: {switch} = fzn_solver_switch({scope.outer}, {trail})"
        return f"(let {{ {declaration} }} in {switch} -> (", switch, trail

    def _predicate(self, nodes: Nodes) -> Item | None:
        """The user's own plain predicate that the expression calls, if there is no doubt which."""
        call = call_of(nodes)
        if call is None:
            return None
        name, by_name = call[0].word, self.source.by_name
        if len(by_name.get(name, ())) != 1 or f"{name}_reif" in by_name or name.startswith("'"):
            return None
        (item,) = by_name[name]
        spelt, place = words(item.nodes), item.name_place
        is_predicate = spelt[:place] in (["predicate"], ["function", "var", "bool", ":"])
        if not is_predicate or spelt[place + 1 : place + 3] != ["(", "="]:
            return None
        parameters = split(item.nodes[place + 1].inner, ",")
        return item if len(parameters) == len(split(call[1].inner, ",")) else None

    def _call(self, nodes: Nodes, scope: _Scope) -> str:
        """Calls a copy of the predicate that has switches. Its arguments may be undefined."""
        predicate, call, text = self._predicate(nodes), call_of(nodes), scope.file.text
        assert predicate is not None
        assert call is not None
        opening, switch, trail = self._switch(self._part(nodes, scope), scope)
        copy = f"fzn_solver_in_{predicate.name}"
        if copy not in self._copies:
            self._copies[copy] = ""
            inner = _Scope(predicate.file, "fzn_solver_outer", "fzn_solver_trail")
            own = text_of(predicate.file.text, predicate.nodes[predicate.name_place + 1].inner)
            parameters = _joined(f"var bool: {inner.outer}", f"string: {inner.trail}", own)
            body = self._expression(predicate.value, inner)
            self._copies[copy] = f"predicate {copy}({parameters}) = {body};"
        arguments = _joined(switch, trail, text_of(text, call[1].inner))
        return f"{opening}{copy}({arguments}){text[call[1].end : nodes[-1].end]}))"

    def _declaration(self, item: Item) -> str:
        """A defined variable's domain is a constraint in all but form."""
        text, domain, kind = item.file.text, _domain(item), self.types.get(item.name, {})
        plain = kind.get("enum_type", kind.get("type"))
        if plain is None or kind.get("set") or kind.get("optional") or words(domain) == [plain]:
            return item.text
        self.freed[item.name] = plain
        rank = kind.get("dim", 0)
        shown = tuple(f"i{k + 1}" for k in range(rank)) if rank > 3 else tuple("ijk"[:rank])
        indices = tuple(f"fzn_solver_{index}" for index in shown)

        def element(names: tuple[str, ...]) -> str:
            return f"{item.name}[{', '.join(names)}]" if names else item.name

        wording = f"{element(shown)} in {one_line(text, domain)}"
        part = Part(self._place, item.file, item.nodes, wording, shown)
        opening = self._switch(part, _Scope(item.file, indices=indices))[0]
        constraint = f"{opening}{element(indices)} in ({text_of(text, domain)})))"
        for k, index in reversed(list(enumerate(indices, 1))):
            index_set = "index_set" if rank == 1 else f"index_set_{k}of{rank}"
            constraint = f"forall({index} in {index_set}({item.name}))({constraint})"
        before, after = item.nodes[0].start, item.nodes[-1].end
        declaration = f"{text[before : domain[0].start]} {plain}{text[domain[-1].end : after]}"
        return f"{declaration}; constraint {constraint}"


def restricts_definition(item: Item, source: Source) -> bool:
    """Whether it declares a variable that has a definition, and a domain that could go."""
    if not (item.is_variable and source.is_defined(item)) or item.name in source.inspected:
        return False
    domain = words(_domain(item))
    return bool(domain) and domain[0] not in _NO_DOMAINS


def _domain(variable: Item) -> Nodes:
    """Nothing for a tuple or a record that only has variables inside."""
    kind = variable.nodes[: variable.name_place - 1]
    return kind[words(kind).index("var") + 1 :] if "var" in words(kind) else ()


def _joined(*texts: str) -> str:
    return ", ".join(filter(None, texts))
