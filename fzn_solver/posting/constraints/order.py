"""Posts the orders on arrays: lexicographic, value precedence, increasing and arg_max."""

from itertools import pairwise

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.model import Operand
from fzn_solver.posting.builder import Builder
from fzn_solver.posting.constraints.operands import (
    FALSE,
    TRUE,
    all_of,
    any_of,
    has_value,
    indices,
    is_at_most,
)
from fzn_solver.posting.registry import posts
from fzn_solver.posting.sums import post_sum


def post_lexicographic(
    builder: Builder, first: list[Operand], second: list[Operand], is_strict: bool
) -> None:
    if len(first) != len(second):
        is_strict = len(first) > len(second)
    handles = zip(builder.vars(first), builder.vars(second), strict=False)
    pairs = [(x, y) for x, y in handles if x != y]
    if not builder.learning:
        from fzn_solver.propagators.lexicographic import Lexicographic

        Lexicographic(builder.store, [x for x, _ in pairs], [y for _, y in pairs], is_strict)
        return
    is_tied = TRUE
    for x, y in pairs:
        post_sum(builder, [(1, x), (-1, y)], "<=", 0, is_tied)
        is_tied = all_of(builder, [is_tied, is_at_most(builder, y, 0, x)])
        if is_tied == FALSE:
            return
    if is_strict:
        builder.clause([is_tied ^ 1])


@posts("fzn_lex_less_int", "VV")
@posts("fzn_lex_less_bool", "BB")
def lex_less(builder: Builder, first: list[Operand], second: list[Operand]) -> None:
    post_lexicographic(builder, first, second, is_strict=True)


@posts("fzn_lex_lesseq_int", "VV")
@posts("fzn_lex_lesseq_bool", "BB")
def lex_lesseq(builder: Builder, first: list[Operand], second: list[Operand]) -> None:
    post_lexicographic(builder, first, second, is_strict=False)


@posts("fzn_value_precede_int", "iiV")
def value_precede(builder: Builder, before: int, after: int, xs: list[Operand]) -> None:
    has_come = FALSE
    for x in xs:
        builder.clause([has_value(builder, x, after) ^ 1, has_come])
        has_come = any_of(builder, [has_come, has_value(builder, x, before)])
        if has_come == TRUE:
            return


@posts("fzn_value_precede_chain_int", "IV")
def value_precede_chain(builder: Builder, order: list[int], xs: list[Operand]) -> None:
    for before, after in pairwise(order):
        builder.checkpoint()
        value_precede(builder, before, after, xs)


@posts("fzn_seq_precede_chain_int", "V")
def seq_precede_chain(builder: Builder, operands: list[Operand]) -> None:
    from fzn_solver.posting.constraints.arithmetic import post_maximum

    highest = builder.constant(0)
    for x in builder.vars(operands):
        builder.narrow(x, builder.lb(x), builder.ub(highest) + 1)
        if builder.store.failed:
            return
        post_sum(builder, [(1, x), (-1, highest)], "<=", 1)
        previous = highest
        highest = builder.new_var(builder.lb(previous), max(builder.ub(previous), builder.ub(x)))
        post_maximum(builder, highest, [previous, x])
        post_sum(builder, [(1, highest), (-1, previous)], "<=", 1)


@posts("fzn_increasing_int", "V")
@posts("fzn_increasing_bool", "B")
def increasing(builder: Builder, xs: list[Operand]) -> None:
    for (x, x_scale, x_offset), (y, y_scale, y_offset) in pairwise(map(builder.view, xs)):
        post_sum(builder, [(x_scale, x), (-y_scale, y)], "<=", y_offset - x_offset)


def post_first_greatest(builder: Builder, xs: list[int], base: int, index: Operand) -> None:
    from fzn_solver.posting.constraints.arithmetic import post_maximum
    from fzn_solver.propagators.element import Element

    if not xs:
        raise InputError("an empty array has no maximum or minimum")
    [(place, offset)] = indices(builder, [index], base, len(xs))
    top = builder.new_var(max(map(builder.lb, xs)), max(map(builder.ub, xs)))
    post_maximum(builder, top, xs)
    if builder.store.failed:
        return
    Element(builder.store, xs, place, -offset, top, False)
    for i, x in enumerate(xs):
        is_greatest = is_at_most(builder, top, 0, x)
        builder.clause([is_greatest ^ 1, builder.at_most(place, i - offset)])
        builder.clause([is_greatest, builder.equals(place, i - offset) ^ 1])


@posts("fzn_solver_arg_max", "Viv")
def arg_max(builder: Builder, xs: list[Operand], base: int, index: Operand) -> None:
    post_first_greatest(builder, builder.vars(xs), base, index)


@posts("fzn_solver_arg_min", "Viv")
def arg_min(builder: Builder, xs: list[Operand], base: int, index: Operand) -> None:
    post_first_greatest(builder, [x ^ 1 for x in builder.vars(xs)], base, index)
