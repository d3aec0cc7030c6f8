"""A slow, plain reader built on the lark grammar, for the compiled one to be compared with."""

import math
import re

from lark import Token

from fzn_solver.flatzinc.intset import ALL_INTEGERS, BOOLEANS, INFINITY, IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import (
    Annotation,
    FloatSet,
    FloatVariable,
    Model,
    Output,
    SetVariable,
)
from fzn_solver.flatzinc.syntax import grammar

CONSISTENCIES = {"domain": "domain", "bounds": "bounds", "value_propagation": "value"}
CONSISTENCIES |= {"domain_propagation": "domain", "bounds_propagation": "bounds"}
CONSTANT_TYPES = {"bool": (bool,), "int": (int,), "float": (float, int), "set": (IntSet,)}
ESCAPES = {"n": "\n", "t": "\t", '"': '"', "\\": "\\"}


class Refused(Exception):
    """The text fits the grammar but means nothing."""


def require(condition):
    if not condition:
        raise Refused


def read_reference(text):
    """Raises lark's `UnexpectedInput` or `Refused`."""
    tree = grammar().parse(text)
    require(all(abs(literal(t)) < INFINITY for t in grammar().lex(text) if t.type == "INT"))
    reader = ReferenceReader()
    for item in tree.children:
        if item.data != "predicate":
            getattr(reader, item.data)(*item.children)
    return reader.model


def literal(token):
    match token.type:
        case "INT":
            return int(token, 0 if "x" in token or "o" in token else 10)
        case "FLOAT":
            return float(token)
        case "INFINITY":
            return -INFINITY if token.startswith("-") else INFINITY
    return token == "true"


def by_name(annotations):
    return {str(tree.children[0]): tree.children[1:] for tree in annotations.children}


class ReferenceReader:
    def __init__(self):
        self.model = Model()
        self.meanings = {}

    def evaluate(self, tree, in_annotation=False):
        match tree.data, tree.children:
            case "literal", [token]:
                return literal(token)
            case "range", tokens if any(token.type == "FLOAT" for token in tokens):
                return FloatSet([tuple(map(literal, tokens))])
            case "range", tokens:
                low, high = map(literal, tokens)
                return (
                    IntSet() if low == INFINITY or high == -INFINITY else IntSet.between(low, high)
                )
            case "set", tokens if any(token.type == "FLOAT" for token in tokens):
                return FloatSet((member, member) for member in sorted(map(literal, tokens)))
            case "set", tokens:
                return IntSet.of(map(literal, tokens))
            case "union", children:
                pieces, outside = list(map(self.evaluate, children)), ALL_INTEGERS
                if FloatSet in map(type, pieces):
                    return FloatSet(pair for piece in pieces for pair in piece.ranges)
                for piece in pieces:
                    outside &= piece.complement()
                return outside.complement()
            case "reference", [name] if name in self.meanings:
                return self.meanings[name]
            case "reference", [name]:
                require(in_annotation)
                return Annotation(str(name))
            case "element", [name, index]:
                array = self.meanings.get(name)
                require(isinstance(array, list) and 1 <= literal(index) <= len(array))
                return array[literal(index) - 1]
            case "array", children:
                elements = [self.evaluate(child) for child in children]
                require(not any(isinstance(element, list) for element in elements))
                return elements
            case "terms", children:
                return self.terms(children)
            case "string", [token]:
                return re.sub(r"\\(.)", lambda match: ESCAPES.get(match[1], match[0]), token[1:-1])
        name, *arguments = tree.children
        return Annotation(str(name), tuple(self.terms(arguments)))

    def terms(self, trees):
        return [self.evaluate(tree, in_annotation=True) for tree in trees]

    def constraint(self, keyword, name, *rest):
        *arguments, annotations = rest
        names = [tree.children[0] for tree in annotations.children]
        levels = ["", *(CONSISTENCIES[name] for name in names if name in CONSISTENCIES)]
        arguments = tuple(map(self.evaluate, arguments))
        self.model.constraints.append(Constraint(str(name), arguments, levels[-1], keyword.line))

    def solve(self, keyword, annotations, sense, objective=None):
        self.model.solve_line = keyword.line
        self.model.search = self.terms(annotations.children)
        self.model.sense = str(sense)
        if objective is not None:
            self.model.objective = self.evaluate(objective)
            require(isinstance(self.model.objective, Variable | int | FloatVariable | float))

    def declaration(self, index_set, var, set_keyword, base_type, name, annotations, value):
        hints = by_name(annotations)
        if isinstance(base_type, Token):
            base, domain = str(base_type), BOOLEANS if base_type == "bool" else ALL_INTEGERS
        else:
            domain = self.evaluate(base_type)
            base = "float" if isinstance(domain, FloatSet) else "int"
        if set_keyword:
            require(base == "int")
            base = "set"
        length = 1
        if index_set:
            first, last = map(literal, index_set.children)
            require(first == 1)
            length = max(0, last)
        require(name not in self.meanings)
        require(var or value is not None)

        def new_variable(label, allowed):
            is_introduced = "var_is_introduced" in hints or "is_defined_var" in hints
            if base == "float":
                allowed = None if allowed is ALL_INTEGERS else allowed
                return FloatVariable(str(label), allowed, is_introduced, 0)
            if base == "set" and allowed is domain:
                return SetVariable(str(label), allowed, is_introduced, 0)
            index = len(self.model.variables)
            variable = Variable(str(label), index, allowed, base == "bool", is_introduced)
            self.model.variables.append(variable)
            return variable

        def check_type(operand):
            if isinstance(operand, Variable):
                require(var and base == ("bool" if operand.is_bool else "int"))
            elif isinstance(operand, FloatVariable | SetVariable):
                require(var and base == ("set" if isinstance(operand, SetVariable) else "float"))
            else:
                require(type(operand) in CONSTANT_TYPES[base])

        def confined(operand):
            check_type(operand)
            if isinstance(operand, Variable | SetVariable):
                operand.domain &= domain
            elif base == "bool" or domain is ALL_INTEGERS:
                pass
            elif base == "float" and var:
                self.model.constraints.append(Constraint("float_dom", (operand, domain.ends())))
            elif not (operand & domain == operand if base == "set" else operand in domain):
                require(var)
                new_variable(name, IntSet())
            return float(operand) if base == "float" and type(operand) is int else operand

        meaning = None if value is None else self.evaluate(value)
        if index_set and value is None:
            require(length <= 10**7)
            meaning = [new_variable(f"{name}[{i + 1}]", domain) for i in range(length)]
        elif index_set:
            require(isinstance(meaning, list) and len(meaning) == length)
            meaning = list(map(confined, meaning))
        elif value is None:
            meaning = new_variable(name, domain)
        elif var and base in ("int", "bool") and not isinstance(meaning, Variable):
            check_type(meaning)
            meaning = new_variable(name, domain & IntSet.of([int(meaning)]))
        else:
            meaning = confined(meaning)
        if "output_var" in hints or "output_array" in hints:
            self.output(str(name), meaning, hints)
        self.meanings[name] = meaning

    def output(self, name, meaning, hints):
        if not isinstance(meaning, list):
            require("output_array" not in hints)
            self.model.outputs.append(Output(name, [meaning]))
            return
        require("output_var" not in hints)
        arguments = self.terms(hints["output_array"])
        require(len(arguments) == 1 and type(arguments[0]) is list and arguments[0])
        index_sets = tuple(arguments[0])
        require(all(isinstance(s, IntSet) and len(s.ranges) <= 1 for s in index_sets))
        require(all(s.low > -INFINITY and s.high < INFINITY for s in index_sets if s))
        require(math.prod(s.size for s in index_sets) == len(meaning))
        self.model.outputs.append(Output(name, meaning, index_sets))
