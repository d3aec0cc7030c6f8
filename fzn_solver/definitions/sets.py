"""The set builtins of FlatZinc, and the library's own constraints on sets."""

from collections.abc import Iterable, Sequence
from itertools import combinations, zip_longest

from fzn_solver.flatzinc.intset import IntSet


def _union(sets: Iterable[IntSet]) -> IntSet:
    return IntSet.covering(pair for s in sets for pair in s.ranges)


def set_card(s: IntSet, count: int) -> bool:
    return s.size == count


def set_eq(s: IntSet, t: IntSet) -> bool:
    return s == t


def set_ne(s: IntSet, t: IntSet) -> bool:
    return s != t


def set_subset(s: IntSet, t: IntSet) -> bool:
    return s & t == s


def set_superset(s: IntSet, t: IntSet) -> bool:
    return s & t == t


def set_lt(s: IntSet, t: IntSet) -> bool:
    """As sorted lists, so {} < {1} < {1, 2} < {1, 3} < {2}."""
    for a, b in zip_longest(s, t) if s != t else ():
        if a != b:
            return a is None or (b is not None and a < b)
    return False


def set_le(s: IntSet, t: IntSet) -> bool:
    return not set_lt(t, s)


def set_union(s: IntSet, t: IntSet, r: IntSet) -> bool:
    return _union([s, t]) == r


def set_intersect(s: IntSet, t: IntSet, r: IntSet) -> bool:
    return s & t == r


def set_diff(s: IntSet, t: IntSet, r: IntSet) -> bool:
    return s & t.complement() == r


def set_symdiff(s: IntSet, t: IntSet, r: IntSet) -> bool:
    return _union([s, t]) & (s & t).complement() == r


def array_set_element(i: int, sets: Sequence[IntSet], r: IntSet) -> bool:
    return 1 <= i <= len(sets) and sets[i - 1] == r


def fzn_solver_set_of_values(xs: Sequence[int], r: IntSet) -> bool:
    return IntSet.of(xs) == r


def fzn_solver_set_union(sets: Sequence[IntSet], r: IntSet) -> bool:
    return _union(sets) == r


def fzn_solver_set_disjoint(sets: Sequence[IntSet]) -> bool:
    return not any(s & t for s, t in combinations(sets, 2))


def fzn_solver_set_partition(sets: Sequence[IntSet], universe: IntSet) -> bool:
    return fzn_solver_set_disjoint(sets) and _union(sets) == universe


def fzn_solver_set_channel(
    xs: Sequence[int], first: int, sets: Sequence[IntSet], first_set: int
) -> bool:
    """Each set has the indices of the xs that name it. The arrays start as given."""
    return all(0 <= x - first_set < len(sets) for x in xs) and all(
        s == IntSet.of(i for i, x in enumerate(xs, first) if x == j)
        for j, s in enumerate(sets, first_set)
    )


array_var_set_element = array_set_element
