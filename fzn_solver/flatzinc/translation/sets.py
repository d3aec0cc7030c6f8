# cython: infer_types=True
"""Each constraint on sets, as constraints on their Booleans."""

from collections.abc import Callable, Sequence
from typing import Any

import cython

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import BOOLEANS, INFINITY, IntSet
from fzn_solver.flatzinc.items import Constraint, Variable
from fzn_solver.flatzinc.model import Operand, SetVariable
from fzn_solver.flatzinc.translation.cells import Members
from fzn_solver.flatzinc.translation.signatures import split
from fzn_solver.flatzinc.translation.target import Target
from fzn_solver.flatzinc.translation.universes import is_finite

Set = SetVariable | IntSet
Truth = Variable | bool
#: An integer is its own index into a set's Booleans if it has about as few values.
SPARE_INDICES = 64


@cython.final
@cython.cclass
class Sets:
    target: Target
    post: Callable[..., None]
    booleans: dict[SetVariable, dict[int, Variable]]
    #: What several constraints can use, by a key that starts with its kind.
    shared: dict[tuple[Any, ...], Any]
    translators: dict[str, Callable[..., None]]
    #: Of the sets whose size a constraint fixes.
    sizes: dict[Set, int]

    def __init__(self, target: Target, constraints: Sequence[Constraint]) -> None:
        counts = [each.args for each in constraints if each.name == "set_card"]
        self.sizes = {s: size for s, size in counts if isinstance(size, int)}
        self.target, self.post = target, target.post
        self.booleans, self.shared = {}, {}
        self.translators = {
            "set_in": self.member,
            "set_card": self.cardinality,
            "set_eq": self.equal,
            "set_ne": self.different,
            "set_subset": self.subset,
            "set_superset": self.superset,
            "set_le": self.not_after,
            "set_lt": self.before,
            "set_union": self.union,
            "set_intersect": self.intersection,
            "set_diff": self.difference,
            "set_symdiff": self.symmetric_difference,
            "array_set_element": self.element,
            "array_var_set_element": self.element,
            "fzn_solver_set_of_values": self.set_of_values,
            "fzn_solver_set_union": self.union_of_all,
            "fzn_solver_set_disjoint": self.disjoint,
            "fzn_solver_set_partition": self.partition,
            "fzn_solver_set_channel": self.channel,
        }

    def declare(self, x: SetVariable) -> Members:
        self.target.line = x.line
        new = self.target.variable
        name, is_introduced = x.name, x.is_introduced
        self.booleans[x] = {
            e: new(f"({e} in {name})", BOOLEANS, True, is_introduced) for e in x.domain
        }
        return Members(self.booleans[x])

    def translate(self, constraint: Constraint) -> None:
        name, suffix = split(constraint.name)
        arguments = constraint.args
        if suffix:
            arguments = (*arguments[:-1], self.target.truth(suffix, arguments[-1]))
        self.translators[name](*arguments)

    @cython.cfunc
    def elements(self, sets: Sequence[Set]) -> list[int]:
        """Those that a variable may have, and one of each stretch where only constants matter.

        So a constant set can be of any size.
        """
        elements: set[int] = set()
        has_constant: cython.bint = False
        for x in sets:
            if type(x) is IntSet:
                has_constant = True
                elements.update([low for low, _ in x.ranges])
            else:
                elements.update(self.booleans[x])  # type: ignore[index]
        if has_constant:
            for x in sets:
                values = x if isinstance(x, IntSet) else x.domain
                elements.update([high + 1 for _, high in values.ranges if high < INFINITY])
        return sorted(elements)

    @cython.cfunc
    def row(self, x: Set, elements: Sequence[int]) -> list[Truth]:
        if isinstance(x, IntSet):
            return [e in x for e in elements]
        booleans: dict[int, Variable] = self.booleans[x]
        return [booleans.get(e, False) for e in elements]

    @cython.cfunc
    def columns(self, sets: Sequence[Set]) -> list[tuple[Truth, ...]]:
        """For each element that matters, whether each of the sets has it."""
        elements = self.elements(sets)
        return list(zip(*[self.row(x, elements) for x in sets], strict=True))

    @cython.cfunc
    def gate(self, name: str, first: object, second: object) -> Variable:
        truth: Variable = self.target.boolean()
        self.target.define(name, first, second, truth)
        return truth

    def member(self, x: Operand, s: Set, truth: Truth = True) -> None:
        if isinstance(x, int):
            self.post("bool_eq", self.row(s, [x])[0], truth)
            return
        assert isinstance(s, SetVariable)
        low, high = (x.domain.low, x.domain.high) if x.domain else (0, 0)
        if is_finite(x.domain) and high - low <= 2 * len(self.booleans[s]) + SPARE_INDICES:
            key = ("row", s, low, high)
            if key not in self.shared:
                self.shared[key] = self.row(s, range(low, high + 1))
            self.post("fzn_solver_bool_element", x, low, self.shared[key], truth)
        else:
            row = [False, *self.booleans[s].values()]
            self.post("fzn_solver_bool_element", self.rank(x, s.domain), 0, row, truth)

    @cython.cfunc
    def rank(self, x: Variable, values: IntSet) -> object:
        """Its place among the values, from 1, or 0 if it is not one of them."""
        key = ("rank", x, values)
        if key not in self.shared:
            rank = self.shared[key] = self.target.integer(IntSet.between(0, values.size))
            for place, value in enumerate(values, 1):
                self.target.define("int_eq_reif", rank, place, self.equals(x, value))
        return self.shared[key]

    @cython.cfunc
    def equals(self, x: Operand, value: object) -> object:
        if isinstance(x, int):
            return x == value
        key = ("equals", x, value)
        if key not in self.shared:
            self.shared[key] = self.gate("int_eq_reif", x, value)
        return self.shared[key]

    def cardinality(self, s: Set, count: Operand) -> None:
        if not isinstance(s, IntSet):
            booleans = list(self.booleans[s].values())
            self.post("bool_lin_eq", [1] * len(booleans), booleans, count)
        elif is_finite(s) and s.size < INFINITY:
            self.post("int_eq", count, s.size)
        else:
            raise InputError("the set is too large to count")

    def equal(self, s: Set, t: Set, truth: Truth = True) -> None:
        if truth is True:
            for a, b in self.columns((s, t)):
                self.post("bool_eq", a, b)
            return
        # They are equal if none of the first Booleans is false, and none of the second is true.
        wanted: list[Truth] = []
        unwanted: list[Truth] = []
        for a, b in self.columns((s, t)):
            if type(a) is bool:
                (wanted if a else unwanted).append(b)
            elif type(b) is bool:
                (wanted if b else unwanted).append(a)
            else:
                unwanted.append(self.gate("bool_xor", a, b))
        self.conjunction(wanted, unwanted, truth)

    def different(self, s: Set, t: Set, truth: Truth = True) -> None:
        self.equal(s, t, self.target.negation(truth))

    def subset(self, s: Set, t: Set, truth: Truth = True) -> None:
        wanted: list[Truth] = []
        unwanted: list[Truth] = []
        if isinstance(s, IntSet) and isinstance(t, SetVariable) and s & t.domain == s:
            self.conjunction(self.row(t, list(s)), [], truth)
            return
        for a, b in self.columns((s, t)):
            if a is False or b is True:
                continue
            if truth is True:
                self.post("bool_clause", [b], [a])
            elif a is True:
                wanted.append(b)
            elif b is False:
                unwanted.append(a)
            else:
                wanted.append(self.gate("bool_clause_reif", [b], [a]))
        if truth is not True:
            self.conjunction(wanted, unwanted, truth)

    def superset(self, s: Set, t: Set, truth: Truth = True) -> None:
        self.subset(t, s, truth)

    def conjunction(self, wanted: list[Truth], unwanted: list[Truth], truth: Truth) -> None:
        if not unwanted:
            self.post("array_bool_and", wanted, truth)
        elif truth is False:
            self.post("bool_clause", unwanted, wanted)
        else:
            self.post("bool_clause_reif", unwanted, wanted, self.target.negation(truth))

    def before(self, s: Set, t: Set, truth: Truth = True) -> None:
        self.ordered(s, t, True, truth)

    def not_after(self, s: Set, t: Set, truth: Truth = True) -> None:
        self.ordered(s, t, False, truth)

    def ordered(self, s: Set, t: Set, is_strict: bool, truth: Truth) -> None:
        """Sets compare as their sorted lists.

        At the first element where two differ, one that has ended comes first, and otherwise the
        one that has the element. That is a lexicographic order of two Booleans for each element.
        """
        elements = self.elements((s, t))
        left, right = self.row(t, elements), self.row(s, elements)
        # Of two sets of one size, neither ends before they differ.
        if s not in self.sizes or self.sizes[s] != self.sizes.get(t):
            left = [a for pair in zip(self.goes_on(s, elements), left, strict=True) for a in pair]
            right = [a for pair in zip(self.goes_on(t, elements), right, strict=True) for a in pair]
        if truth is True:
            self.post("fzn_lex_less_bool" if is_strict else "fzn_lex_lesseq_bool", left, right)
            return
        rest: Truth = not is_strict
        for a, b in zip(reversed(left), reversed(right), strict=True):
            # The majority of not a, b and the rest.
            holds = self.target.boolean()
            for positive, negative in (
                ([holds, a], [b]),
                ([holds, a], [rest]),
                ([holds], [b, rest]),
                ([b], [holds, a]),
                ([rest], [holds, a]),
                ([b, rest], [holds]),
            ):
                self.target.define("bool_clause", positive, negative)
            rest = holds
        self.post("bool_eq", rest, truth)

    @cython.cfunc
    def goes_on(self, s: Set, elements: list[int]) -> list[Truth]:
        """For each element, whether the set has that one or a later one."""
        if isinstance(s, IntSet):
            return [bool(s) and e <= s.high for e in elements]
        booleans: dict[int, Variable] = self.booleans[s]
        later: Truth = False
        found = []
        for e in reversed(elements):
            if e in booleans:
                key = ("goes on", s, e)
                if key not in self.shared:
                    is_last = later is False
                    self.shared[key] = (
                        booleans[e] if is_last else self.gate("bool_or", booleans[e], later)
                    )
                later = self.shared[key]
            found.append(later)
        return found[::-1]

    def union(self, s: Set, t: Set, result: Set) -> None:
        self.union_of_all([s, t], result)

    def union_of_all(self, sets: list[Set], result: Set) -> None:
        for column in self.columns([*sets, result]):
            self.post("array_bool_or", [a for a in column[:-1] if a is not False], column[-1])

    def intersection(self, s: Set, t: Set, result: Set) -> None:
        for a, b, c in self.columns((s, t, result)):
            self.post("array_bool_and", [a, b], c)

    def difference(self, s: Set, t: Set, result: Set) -> None:
        for a, b, c in self.columns((s, t, result)):
            self.post("bool_lt_reif", b, a, c)

    def symmetric_difference(self, s: Set, t: Set, result: Set) -> None:
        for a, b, c in self.columns((s, t, result)):
            self.post("bool_xor", a, b, c)

    def element(self, index: Operand, sets: list[Set], result: Set) -> None:
        self.post("set_in", index, IntSet.between(1, len(sets)))
        key = ("table", id(sets), result if isinstance(result, IntSet) else (result.domain,))
        if key not in self.shared:
            elements = self.elements([*sets, result])
            rows = [self.row(x, elements) for x in sets]
            self.shared[key] = elements, [lookup(column) for column in zip(*rows, strict=True)]
        elements, lookups = self.shared[key]
        for found, truth in zip(lookups, self.row(result, elements), strict=False):
            name = "set_in_reif" if type(found) is IntSet else "array_var_bool_element"
            self.post(name, index, found, truth)

    def set_of_values(self, xs: list[Operand], result: Set) -> None:
        domain = result if isinstance(result, IntSet) else result.domain
        for x in xs:
            self.post("set_in", x, domain)
        if isinstance(result, IntSet) and result.size > len(xs):
            self.post("bool_clause", [], [])
            return
        elements = list(domain)
        booleans = self.row(result, elements)
        for e, truth in zip(elements, booleans, strict=True):
            if len(xs) == 1:
                self.post("int_eq_reif", xs[0], e, truth)
            else:
                takers = [x for x in xs if (x == e if isinstance(x, int) else e in x.domain)]
                self.post("array_bool_or", [self.equals(x, e) for x in takers], truth)
        if 1 < len(xs) < len(elements):
            self.post("bool_lin_le", [1] * len(booleans), booleans, len(xs))
            self.post("bool_clause", booleans, [])

    def disjoint(self, sets: list[Set]) -> None:
        for column in self.columns(sets):
            holders = [a for a in column if a is not False]
            if len(holders) > 1:
                self.post("bool_lin_le", [1] * len(holders), holders, 1)

    def partition(self, sets: list[Set], universe: IntSet) -> None:
        for column in self.columns([*sets, universe]):
            holders = [a for a in column[:-1] if a is not False]
            self.post("bool_lin_eq", [1] * len(holders), holders, int(column[-1] is True))

    def channel(self, xs: list[Operand], first: int, sets: list[Set], first_set: int) -> None:
        """`xs[i] = j` if and only if `i` is in `sets[j]`, where the arrays start as given."""
        if max(first + len(xs), first_set + len(sets)) >= INFINITY:
            raise InputError("its indices overflow 64 bits")
        indices = range(first, first + len(xs))
        for x in xs:
            self.post("set_in", x, IntSet.between(first_set, first_set + len(sets) - 1))
        for j, s in enumerate(sets, first_set):
            self.subset(s, IntSet.between(first, first + len(xs) - 1))
            for x, truth in zip(xs, self.row(s, indices), strict=True):
                self.post("int_eq_reif", x, j, truth)


@cython.cfunc
def lookup(column: tuple[Truth, ...]) -> object:
    """A column of constants becomes the indices of the sets that have the element."""
    for truth in column:
        if type(truth) is not bool:
            return list(column)
    return IntSet.of([i for i, truth in enumerate(column, 1) if truth])
