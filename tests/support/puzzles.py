"""Classic problems with known answers, as `Network`s."""

from itertools import combinations, pairwise

from tests.support.networks import Network, literal

VARIABLE_CHOICES = [
    *("input_order", "first_fail", "anti_first_fail", "smallest", "largest", "max_regret"),
    *("occurrence", "most_constrained", "dom_w_deg", "impact"),
]
VALUE_CHOICES = [
    *("indomain", "indomain_min", "indomain_max", "indomain_median", "indomain_middle"),
    *("indomain_random", "indomain_interval"),
    *("indomain_split", "indomain_reverse_split", "indomain_split_random"),
    *("outdomain_min", "outdomain_max", "outdomain_median", "outdomain_random"),
]
RESTARTS = [
    *("restart_none", "restart_constant(1)", "restart_constant(7)", "restart_linear(2)"),
    *("restart_luby(1)", "restart_geometric(1.5, 2)"),
]


def search(variables, variable_choice="input_order", value_choice="indomain_min"):
    kind = "bool" if variables and variables[0].is_bool else "int"
    return f"{kind}_search({literal(list(variables))}, {variable_choice}, {value_choice}, complete)"


def queens(n):
    """7 queens have 40 solutions, and 8 have 92."""
    network = Network()
    rows = [network.integer(range(1, n + 1)) for _ in range(n)]
    for i, j in combinations(range(n), 2):
        for offset in (0, j - i, i - j):
            network.post("int_lin_ne", [1, -1], [rows[i], rows[j]], offset)
    network.show(rows)
    return network


def golomb(n):
    """The outputs are the marks. The shortest rulers of 5, 6 and 7 are 11, 17 and 25 long."""
    network = Network()
    marks = [network.integer(range(n * n + 1 if i else 1)) for i in range(n)]
    for mark, following in pairwise(marks):
        network.post("int_lt", mark, following)
    distances = []
    for first, second in combinations(marks, 2):
        distances.append(network.integer(range(1, n * n + 1)))
        network.post("int_plus", first, distances[-1], second)
    for pair in combinations(distances, 2):
        network.post("int_ne", *pair)
    network.show(marks)
    network.sense, network.objective = "minimize", marks[-1]
    return network


def is_golomb_ruler(marks):
    distances = [second - first for first, second in combinations(marks, 2)]
    return min(distances) > 0 and len(set(distances)) == len(distances)
