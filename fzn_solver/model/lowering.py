"""Rewrites the linear, Boolean and set builtins as normal forms."""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.fzn_solver.flatzinc.items import Constraint, Variable
from cython.cimports.fzn_solver.model.domains import ModelDomains
from cython.cimports.fzn_solver.model.forms import (
    DIFFERENT,
    EQUAL_TO,
    LESS_EQUAL,
    Comparison,
    Disjunction,
    Form,
    Linear,
    Membership,
)

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Model
from fzn_solver.model.signatures import Checker

#: By name and then by signature.
LOWERINGS: dict[str, dict[str, Any]] = {}


@cython.cclass
class Lowering:
    """Builds the form of one builtin. With a suffix, the last argument is its condition."""

    is_conditional: cython.bint
    is_equivalence: cython.bint

    def __call__(self, domains: ModelDomains, constraint: Constraint) -> Form:
        form: Form = self.lower(domains, constraint.args)
        form.origin = constraint
        form.condition ^= domains.proposition(constraint.args[-1] if self.is_conditional else True)
        form.is_equivalence = self.is_equivalence
        return form

    @cython.cfunc
    def lower(self, domains: ModelDomains, arguments: tuple[Any, ...]) -> Form:
        raise NotImplementedError


@cython.final
@cython.cclass
class FixedSum(Lowering):
    """The builtins that compare a fixed combination of their arguments with a constant."""

    coefficients: tuple[int, ...]
    comparison: Comparison
    constant: cython.int

    def __init__(
        self, coefficients: tuple[int, ...], comparison: Comparison, constant: cython.int = 0
    ) -> None:
        self.coefficients = coefficients
        self.comparison = comparison
        self.constant = constant

    @cython.cfunc
    def lower(self, domains: ModelDomains, arguments: tuple[Any, ...]) -> Form:
        form: Linear = Linear.__new__(Linear)
        form.comparison = self.comparison
        form.constant = self.constant
        form.terms.reserve(len(self.coefficients))
        for i in range(len(self.coefficients)):
            form.add(self.coefficients[i], arguments[i])
        return form


@cython.final
@cython.cclass
class WeightedSum(Lowering):
    comparison: Comparison

    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison

    @cython.cfunc
    def lower(self, domains: ModelDomains, arguments: tuple[Any, ...]) -> Form:
        coefficients: list[Any] = arguments[0]
        operands: list[Any] = arguments[1]
        if len(coefficients) != len(operands):
            raise InputError(f"{len(coefficients)} coefficients for {len(operands)} variables")
        form: Linear = Linear.__new__(Linear)
        form.comparison = self.comparison
        form.terms.reserve(len(operands))
        for i in range(len(operands)):
            form.add(coefficients[i], operands[i])
        form.add(-1, arguments[2])
        return form


@cython.final
@cython.cclass
class AnyOf(Lowering):
    """A disjunction of the first arguments, each negated if its sign is 1."""

    signs: tuple[int, ...]
    negates_condition: cython.bint

    def __init__(self, signs: tuple[int, ...], negates_condition: cython.bint = False) -> None:
        self.signs = signs
        self.negates_condition = negates_condition

    @cython.cfunc
    def lower(self, domains: ModelDomains, arguments: tuple[Any, ...]) -> Form:
        form: Disjunction = Disjunction.__new__(Disjunction)
        form.condition = self.negates_condition
        for i in range(len(self.signs)):
            sign: cython.int = self.signs[i]
            if type(arguments[i]) is list:
                for operand in arguments[i]:
                    form.propositions.push_back(domains.proposition(operand) ^ sign)
            else:
                form.propositions.push_back(domains.proposition(arguments[i]) ^ sign)
        return form


@cython.final
@cython.cclass
class AllOf(Lowering):
    """A conjunction, as a sum, for when only the condition implies it."""

    @cython.cfunc
    def lower(self, domains: ModelDomains, arguments: tuple[Any, ...]) -> Form:
        form: Linear = Linear.__new__(Linear)
        form.comparison = LESS_EQUAL
        form.constant = -len(arguments[0])
        for operand in arguments[0]:
            form.add(-1, operand)
        return form


@cython.final
@cython.cclass
class SetIn(Lowering):
    @cython.cfunc
    def lower(self, domains: ModelDomains, arguments: tuple[Any, ...]) -> Form:
        if type(arguments[0]) is not Variable:
            constant: Disjunction = Disjunction.__new__(Disjunction)
            constant.propositions.push_back(domains.proposition(arguments[0] in arguments[1]))
            return constant
        form: Membership = Membership.__new__(Membership)
        form.node = arguments[0].index
        form.values = arguments[1]
        return form


def lower(
    source: Model,
    domains: ModelDomains,
    signatures_of: Callable[[str], list[str]],
    checkpoint: Callable[[], None],
) -> list[Form]:
    """Check each constraint, and give it its form."""
    check = Checker(lambda name: list(LOWERINGS.get(name) or signatures_of(name))).signature
    forms: list[Form] = []
    constraint: Constraint
    for constraint in source.constraints:
        if len(forms) % 2048 == 0:
            checkpoint()
        try:
            signature, lowerings = check(constraint), LOWERINGS.get(constraint.name)
            forms.append(
                lowerings[signature](domains, constraint) if lowerings else Form(constraint)
            )
        except InputError as error:
            raise error.about(str(source.origin(len(forms))), constraint.line) from None
    return forms


def lowers(name: str, signature: str, suffixes: str, kind: type[Lowering], *settings: Any) -> None:  # noqa: ANN401
    """Register a builtin under each suffix: "-" as it is, "=" as reified under its own name."""
    for suffix in suffixes.split():
        lowering: Lowering = kind(*settings)
        lowering.is_conditional = suffix != "-"
        lowering.is_equivalence = suffix in ("=", "_reif")
        forms = LOWERINGS.setdefault(name + suffix.strip("-="), {})
        forms[signature + "b" * lowering.is_conditional] = lowering


EVERY = "- _reif _imp"

for prefix, pair in (("int", "vv"), ("bool", "bb")):
    lowers(f"{prefix}_eq", pair, EVERY, FixedSum, (1, -1), EQUAL_TO)
    lowers(f"{prefix}_ne", pair, EVERY, FixedSum, (1, -1), DIFFERENT)
    lowers(f"{prefix}_le", pair, EVERY, FixedSum, (1, -1), LESS_EQUAL)
    lowers(f"{prefix}_lt", pair, EVERY, FixedSum, (1, -1), LESS_EQUAL, -1)
for stem, arrays in (("int_lin", "IVi"), ("bool_lin", "IBv")):
    lowers(f"{stem}_eq", arrays, EVERY, WeightedSum, EQUAL_TO)
    lowers(f"{stem}_ne", arrays, EVERY, WeightedSum, DIFFERENT)
    lowers(f"{stem}_le", arrays, EVERY, WeightedSum, LESS_EQUAL)
lowers("int_plus", "vvv", "-", FixedSum, (1, 1, -1), EQUAL_TO)
lowers("bool2int", "bv", "-", FixedSum, (1, -1), EQUAL_TO)
lowers("bool_not", "bb", "-", FixedSum, (1, 1), EQUAL_TO, 1)
lowers("bool_xor", "bb", "- = _reif _imp", FixedSum, (1, 1), EQUAL_TO, 1)
lowers("bool_or", "bb", "= _imp", AnyOf, (0, 0))
lowers("bool_and", "bb", "=", AnyOf, (1, 1), True)
lowers("bool_and", "bb", "_imp", FixedSum, (-1, -1), LESS_EQUAL, -2)
lowers("bool_clause", "BB", EVERY, AnyOf, (0, 1))
lowers("array_bool_or", "B", "= _imp", AnyOf, (0,))
lowers("array_bool_and", "B", "=", AnyOf, (1,), True)
lowers("array_bool_and", "B", "_imp", AllOf)
lowers("set_in", "vs", EVERY, SetIn)
