from typing import Any

from fzn_solver.flatzinc.intset import IntSet

class Variable:
    name: str
    #: Its place in `Model.variables`.
    index: int
    #: 0..1 for a Boolean, and `ALL_INTEGERS` for `var int`. May be empty.
    domain: IntSet
    is_bool: bool
    #: Marked `var_is_introduced` or `is_defined_var`.
    is_introduced: bool
    line: int
    def __init__(
        self,
        name: str,
        index: int,
        domain: IntSet,
        is_bool: bool = False,
        is_introduced: bool = False,
        line: int = 0,
    ) -> None: ...

class Constraint:
    name: str
    #: Each is an int, a bool, a float, an IntSet, a Variable, or a list of those.
    #: A named array is one list, shared by all its uses: never change it.
    args: tuple[Any, ...]
    #: "domain", "bounds", "value" or "".
    consistency: str
    line: int
    def __init__(
        self, name: str, args: tuple[Any, ...], consistency: str = "", line: int = 0
    ) -> None: ...
