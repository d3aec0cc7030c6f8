# cython: infer_types=True
"""Drops the definitions of variables that nothing else mentions."""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.fzn_solver.engine.base import Wide, vector
from cython.cimports.fzn_solver.flatzinc.items import Variable
from cython.cimports.fzn_solver.model.domains import ModelDomains
from cython.cimports.fzn_solver.model.forms import (
    EQUAL_TO,
    Disjunction,
    Form,
    Linear,
    Membership,
)

from fzn_solver.flatzinc.intset import IntSet


@cython.final
@cython.cclass
class Uses:
    domains: ModelDomains
    counts: vector[cython.int]
    long_arrays: set[int]

    def __init__(self, domains: ModelDomains) -> None:
        self.domains = domains
        self.counts.resize(domains.nodes.size())
        self.long_arrays = set()

    @cython.cfunc
    def count_node(self, node: cython.int, step: cython.int) -> None:
        self.counts[self.domains.resolve(node).parent] += step

    @cython.cfunc
    def count_value(self, value: object, step: cython.int) -> None:
        if type(value) is Variable:
            self.count_node(cython.cast(Variable, value).index, step)
        elif isinstance(value, (list, tuple)):
            if type(value) is list and len(value) > 64:
                # A shared array is walked once, and its variables then stay for good.
                if id(value) in self.long_arrays:
                    return
                self.long_arrays.add(id(value))
                step = 2
            for element in value:
                self.count_value(element, step)

    @cython.cfunc
    def count_form(self, form: Form, step: cython.int) -> None:
        if type(form) is Form:
            self.count_value(form.origin.args, step)
            return
        self.count_node(form.condition >> 1, step)
        if type(form) is Linear:
            linear = cython.cast(Linear, form)
            for i in range(linear.terms.size()):
                self.count_node(linear.terms[i].node, step)
        elif type(form) is Disjunction:
            disjunction = cython.cast(Disjunction, form)
            for i in range(disjunction.propositions.size()):
                self.count_node(disjunction.propositions[i] >> 1, step)
        else:
            self.count_node(cython.cast(Membership, form).node, step)
        return

    @cython.cfunc
    def is_private(self, node: cython.int) -> cython.bint:
        """Whether the node is an open root that one place alone mentions."""
        return (
            self.domains.nodes[node].parent == node
            and self.counts[node] == 1
            and not self.domains.is_fixed(node)
        )

    @cython.cfunc
    def is_removable(self, form: Form) -> cython.bint:
        if type(form) is Form:
            return self.defines_private_result(form.origin.name, form.origin.args)
        condition = self.domains.canonical(form.condition)
        if condition != self.domains.true_proposition:
            return self.is_private(condition >> 1)
        if type(form) is Disjunction:
            disjunction = cython.cast(Disjunction, form)
            for i in range(disjunction.propositions.size()):
                if self.is_private(disjunction.propositions[i] >> 1):
                    return True
        return type(form) is Linear and self.has_absorbing_term(cython.cast(Linear, form))

    @cython.cfunc
    def has_absorbing_term(self, form: Linear) -> cython.bint:
        """Whether a private variable can balance the equation whatever the others are."""
        if form.comparison != EQUAL_TO:
            return False
        form.normalise(self.domains)
        least: Wide = 0
        most: Wide = 0
        for i in range(form.terms.size()):
            term = form.terms[i]
            at_low = term.coefficient * self.domains.nodes[term.node].low
            at_high = term.coefficient * self.domains.nodes[term.node].high
            least += min(at_low, at_high)
            most += max(at_low, at_high)
        for i in range(form.terms.size()):
            term = form.terms[i]
            width: Wide = self.domains.nodes[term.node].high
            width -= self.domains.nodes[term.node].low
            if (
                term.coefficient in (1, -1)
                and self.is_private(term.node)
                and self.domains.holey[term.node] is None
                and most - width <= form.constant <= least + width
            ):
                return True
        return False

    @cython.cfunc
    def bounds(self, operand: object) -> tuple[int, int]:
        if isinstance(operand, int):
            return operand, operand
        view = self.domains.resolve(cython.cast(Variable, operand).index)
        at_low = view.scale * self.domains.nodes[view.parent].low + view.offset
        at_high = view.scale * self.domains.nodes[view.parent].high + view.offset
        return min(at_low, at_high), max(at_low, at_high)

    @cython.cfunc
    def defines_private_result(self, name: str, arguments: tuple[Any, ...]) -> cython.bint:
        result = arguments[-1]
        if type(result) is not Variable or not self.is_private(result.index):
            return False
        possible = self.possible_results(name, arguments)
        return possible is not None and possible & self.domains.domain(result.index) == possible

    @cython.cfunc
    def possible_results(self, name: str, arguments: tuple[Any, ...]) -> object:
        """A set holding every result of a function that is total on its arguments' bounds."""
        if name in ("int_min", "int_max", "int_times"):
            (a, b), (c, d) = self.bounds(arguments[0]), self.bounds(arguments[1])
            if name == "int_times":
                corners = [a * c, a * d, b * c, b * d]
                return IntSet.between(min(corners), max(corners))
            choose: Any = min if name == "int_min" else max
            return IntSet.between(choose(a, c), choose(b, d))
        if name == "int_abs":
            low, high = self.bounds(arguments[0])
            return IntSet.between(max(0, low, -high), max(-low, high))
        if name == "array_int_element":
            low, high = self.bounds(arguments[0])
            if low >= 1 and high <= len(arguments[1]):
                return IntSet.of(arguments[1][low - 1 : high])
        return None


def drop_unused(
    forms: list[Form], domains: ModelDomains, kept: list[object], checkpoint: Callable[[], None]
) -> None:
    """`kept` holds, at any depth, the variables that are printed, searched or optimised."""
    uses = Uses(domains)
    uses.count_value(kept, 2)
    form: Form
    for place in range(len(forms)):
        if place % 2048 == 0:
            checkpoint()
        form = forms[place]
        if not form.is_dropped:
            uses.count_form(form, 1)
    # A definition tends to come before its uses, so going backwards drops whole chains.
    dropped_any = True
    for _ in range(3):
        if not dropped_any:
            return
        dropped_any = False
        for place in range(len(forms) - 1, -1, -1):
            if place % 2048 == 0:
                checkpoint()
            form = forms[place]
            if not form.is_dropped and uses.is_removable(form):
                form.is_dropped = dropped_any = True
                uses.count_form(form, -1)
