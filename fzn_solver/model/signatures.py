"""Checks a constraint's name and arguments against its signatures."""

from collections.abc import Callable

import cython
from cython.cimports.fzn_solver.flatzinc.items import Constraint, Variable

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet

#: A signature has one of these letters for each argument.
KINDS = {
    "i": "an integer constant",
    "s": "a constant set of integers",
    "v": "an integer",
    "b": "a Boolean",
    "I": "an array of integer constants",
    "S": "an array of constant sets",
    "V": "an array of integers",
    "N": "an array of integers",
    "B": "an array of Booleans",
}
LONG_ARRAY = 32


@cython.final
@cython.cclass
class Checker:
    find: Callable[[str], list[str]]
    signatures: dict[str, list[str]]
    checked_arrays: set[tuple[int, str]]

    def __init__(self, find: Callable[[str], list[str]]) -> None:
        """`find` gives a name's signatures, one for each number of arguments."""
        self.find = find
        self.signatures = {}
        self.checked_arrays = set()

    def signature(self, constraint: Constraint) -> str:
        if constraint.name not in self.signatures:
            self.signatures[constraint.name] = self.find(constraint.name)
        signatures = self.signatures[constraint.name]
        for signature in signatures:
            if len(signature) == len(constraint.args):
                # MiniZinc leaves Booleans as they are in a global that takes any enum.
                is_global = constraint.name.startswith("fzn_")
                self.check(constraint.args, signature.replace("V", "N") if is_global else signature)
                return signature
        if not signatures:
            raise InputError("unknown constraint")
        counts = " or ".join([str(len(signature)) for signature in signatures])
        raise InputError(f"expected {counts} arguments, found {len(constraint.args)}")

    @cython.cfunc
    def check(self, arguments: tuple[object, ...], signature: str) -> None:
        place: cython.Py_ssize_t
        for place in range(len(signature)):
            kind: cython.Py_UCS4 = signature[place]
            argument = arguments[place]
            if not (fits(argument, kind) if kind.islower() else self.all_fit(argument, kind)):
                raise InputError(f"argument {place + 1} must be {KINDS[str(kind)]}")

    @cython.cfunc
    def all_fit(self, array: object, kind: cython.Py_UCS4) -> cython.bint:
        if type(array) is not list:
            return False
        if len(array) > LONG_ARRAY:
            if (id(array), kind) in self.checked_arrays:
                return True
            self.checked_arrays.add((id(array), kind))
        element_kind: cython.Py_UCS4 = kind.lower()
        for element in array:  # noqa: SIM110 (a generator would not be compiled to a loop)
            if not fits(element, element_kind):
                return False
        return True


@cython.cfunc
def fits(argument: object, kind: cython.Py_UCS4) -> cython.bint:
    if type(argument) is Variable:
        return kind == "n" or kind == ("b" if cython.cast(Variable, argument).is_bool else "v")
    if type(argument) is bool:
        return kind in "bn"
    if type(argument) is int:
        return kind in "ivn"
    return kind == "s" and type(argument) is IntSet
