"""A first look for a schedule, cheap enough for every model."""

from fzn_solver.flatzinc.items import Variable
from fzn_solver.model.presolved import PresolvedModel

CUMULATIVES = {"fzn_cumulative", "fzn_solver_cumulative_opt"}
DISJUNCTIVES = {
    "fzn_disjunctive",
    "fzn_disjunctive_strict",
    "fzn_solver_disjunctive_opt",
    "fzn_solver_disjunctive_strict_opt",
}
RESOURCES = CUMULATIVES | DISJUNCTIVES
SUMS = {"int_lin_le_reif", "int_lin_le_imp"}
ORDERS = {"int_le_reif", "int_le_imp", "int_lt_reif", "int_lt_imp"}
#: Three tasks that exclude each other take this many conditional differences.
LEAST_DIFFERENCES = 6


def has_resources(model: PresolvedModel) -> bool:
    return any(each.name in RESOURCES for each in model.constraints.globals.values())


def has_differences(model: PresolvedModel) -> bool:
    count = 0
    for each in model.source.constraints:
        if each.name in SUMS:
            count += 1 in each.args[0] and -1 in each.args[0]
        elif each.name in ORDERS:
            count += type(each.args[0]) is type(each.args[1]) is Variable
        else:
            continue
        if count >= LEAST_DIFFERENCES:
            return True
    return False
