"""Posts the orderings that break symmetries between runs, under one literal."""

from collections.abc import Callable
from itertools import takewhile

from fzn_solver.model.symmetry.orderings import Lexicographic, Ordering, ValuePrecedence
from fzn_solver.posting.constraints.operands import FALSE
from fzn_solver.posting.network import Network
from fzn_solver.posting.sums import post_sum


class GuardedOrderings:
    """They hold only if `guard` does. Each other new literal is a function of the rest."""

    def __init__(self, network: Network) -> None:
        self.builder = network.builder
        self.variables = network.model.source.variables
        self.debug_solution = network.search.debug_solution
        self.guard = self.new_literal(lambda _: True)

    def post(self, ordering: Ordering) -> None:
        """Up to the first root that the engine had no use for, as any start of it is sound."""
        if isinstance(ordering, Lexicographic):
            pairs = takewhile(lambda pair: all(map(self.is_posted, pair)), ordering.pairs)
            self.post_lexicographic(Lexicographic(list(pairs)))
        else:
            roots = takewhile(self.is_posted, ordering.roots)
            self.post_precedence(ordering._replace(roots=list(roots)))

    def is_posted(self, root: int) -> bool:
        return self.builder.is_posted(self.variables[root])

    def new_literal(self, is_true: Callable[[Callable[[int], int]], bool]) -> int:
        """`is_true` gives its value in a known solution, from the values of handles."""
        literal = self.builder.new_literal()
        if self.debug_solution is not None:
            self.debug_solution.define(literal, int(is_true(self.debug_solution.value)))
        return literal

    def post_lexicographic(self, ordering: Lexicographic) -> None:
        is_tied = self.guard
        for place, (first, second) in enumerate(ordering.pairs, 1):
            (x, x_offset), (y, y_offset) = self.builder.root(first), self.builder.root(second)
            post_sum(self.builder, [(1, x), (-1, y)], "<=", y_offset - x_offset, is_tied)
            if place < len(ordering.pairs):
                is_tied = self.stays_tied(is_tied, x, y, y_offset - x_offset)

    def stays_tied(self, was_tied: int, x: int, y: int, gap: int) -> int:
        is_less = self.new_literal(lambda value: value(x) - value(y) < gap)
        post_sum(self.builder, [(1, x), (-1, y)], "<=", gap - 1, is_less, True)
        is_tied = self.new_literal(lambda value: value(was_tied) > value(is_less))
        self.define_either(is_tied ^ 1, was_tied ^ 1, is_less)
        return is_tied

    def post_precedence(self, ordering: ValuePrecedence) -> None:
        builder, has_come = self.builder, FALSE
        for root in ordering.roots:
            x, offset = builder.root(root)
            is_after = builder.equals(x, ordering.after - offset)
            builder.clause([self.guard ^ 1, is_after ^ 1, has_come])
            has_come = self.comes_by(has_come, x, ordering.before - offset)

    def comes_by(self, had_come: int, x: int, wanted: int) -> int:
        has_come = self.new_literal(lambda value: value(x) == wanted or value(had_come) == 1)
        self.define_either(has_come, had_come, self.builder.equals(x, wanted))
        return has_come

    def define_either(self, result: int, first: int, second: int) -> None:
        self.builder.clause([result ^ 1, first, second])
        self.builder.clause([result, first ^ 1])
        self.builder.clause([result, second ^ 1])
