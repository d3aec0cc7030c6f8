"""Turns the constraints of Gecode's MiniZinc library into the natives that mean the same."""

from collections.abc import Callable, Iterable

from fzn_solver.errors import InputError
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.flatzinc.items import Constraint

#: The native, and which of Gecode's arguments each of its own is.
NATIVES = {
    "all_different_int": ("fzn_all_different_int", (0,)),
    "among": ("fzn_among", (0, 1, 2)),
    "array_bool_lq": ("fzn_lex_lesseq_bool", (0, 1)),
    "array_bool_lt": ("fzn_lex_less_bool", (0, 1)),
    "array_int_lq": ("fzn_lex_lesseq_int", (0, 1)),
    "array_int_lt": ("fzn_lex_less_int", (0, 1)),
    "at_least_int": ("fzn_count_leq", (1, 2, 0)),
    "at_most_int": ("fzn_count_geq", (1, 2, 0)),
    "count": ("fzn_count_eq", (0, 1, 2)),
    "cumulatives": ("fzn_cumulative", (0, 1, 2, 3)),
    "decreasing_bool": ("fzn_increasing_bool", (0,)),
    "decreasing_int": ("fzn_increasing_int", (0,)),
    "gecode_bin_packing_load": ("fzn_solver_bin_packing_load", (0, 3, 1, 2)),
    "gecode_circuit": ("fzn_solver_circuit", (1, 0)),
    "gecode_global_cardinality": ("fzn_global_cardinality", (0, 1, 2)),
    "gecode_global_cardinality_closed": ("fzn_global_cardinality_closed", (0, 1, 2)),
    "gecode_int_pow": ("int_pow", (0, 1, 2)),
    "gecode_maximum_arg_int_offset": ("fzn_solver_arg_max", (0, 1, 2)),
    "gecode_minimum_arg_int_offset": ("fzn_solver_arg_min", (0, 1, 2)),
    "gecode_nooverlap": ("fzn_diffn", (0, 2, 1, 3)),
    "gecode_precede": ("fzn_value_precede_int", (1, 2, 0)),
    "gecode_regular": ("fzn_solver_regular", (0, 1, 2, 3, 4, 5)),
    "gecode_table_bool": ("fzn_solver_bool_table", (0, 1)),
    "gecode_table_int": ("fzn_solver_table", (0, 1)),
    "global_cardinality_low_up": ("fzn_global_cardinality_low_up", (0, 1, 2, 3)),
    "global_cardinality_low_up_closed": ("fzn_global_cardinality_low_up_closed", (0, 1, 2, 3)),
    "increasing_bool": ("fzn_increasing_bool", (0,)),
    "increasing_int": ("fzn_increasing_int", (0,)),
    "inverse_offsets": ("fzn_solver_inverse", (0, 3, 2, 1)),
    "nvalue": ("fzn_nvalue", (0, 1)),
}


def rename_to_natives(
    constraints: list[Constraint], names: Iterable[str], checkpoint: Callable[[], None] | None
) -> None:
    """`names` are those that occur, which spares most models the pass."""
    if NATIVES.keys().isdisjoint(names):
        return
    for place, constraint in enumerate(constraints):
        if place % 1024 == 0 and checkpoint is not None:
            checkpoint()
        if constraint.name in NATIVES:
            try:
                constraints[place] = _native(constraint)
            except InputError as error:
                raise error.about(constraint.name, constraint.line) from None


def _native(constraint: Constraint) -> Constraint:
    name, order = NATIVES[constraint.name]
    if len(constraint.args) != len(order):
        raise InputError(f"expected {len(order)} arguments, found {len(constraint.args)}")
    args = [constraint.args[place] for place in order]
    if constraint.name == "gecode_regular":
        if type(args[2]) is not int:
            raise InputError("argument 3 must be an integer constant")
        args[2] = IntSet.between(1, args[2])
    elif constraint.name.startswith("decreasing") and type(args[0]) is list:
        args[0] = args[0][::-1]
    elif constraint.name == "gecode_table_bool" and type(args[1]) is list:
        args[1] = [bool(x) if type(x) is int and x in (0, 1) else x for x in args[1]]
    return Constraint(name, tuple(args), constraint.consistency, constraint.line)
