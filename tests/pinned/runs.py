"""Small runs over every strategy and global, whose searches are pinned by their counts.

Usage: python -m tests.pinned.runs, or `make pins`, writes `counts.tsv` afresh.
"""

from functools import cache
from itertools import combinations, pairwise
from pathlib import Path

from fzn_solver.flatzinc.intset import IntSet
from tests.support.networks import Network, literal
from tests.support.puzzles import golomb, queens, search
from tests.support.solving import solve

COUNTS = Path(__file__).with_name("counts.tsv")
COLUMNS = ("nodes", "failures", "solutions")
FAIL_LIMIT = 1500
SIZES = [3, 1, 2, 2, 4, 1, 3, 2, 1, 2]


def scatter(*numbers):
    """A fixed stand-in for a random number."""
    return pow(7, 3 + sum(n * (n + 11 * place + 5) for place, n in enumerate(numbers)), 1009)


def with_cost(network, xs):
    """Something to optimise, which no single greedy dive gets right."""
    gaps = [network.integer(range(-20, 21)) for _ in xs[1:]]
    costs = [network.integer(range(21)) for _ in gaps]
    for place, ((x, y), gap, cost) in enumerate(zip(pairwise(xs), gaps, costs, strict=True)):
        network.post("int_lin_eq", [1, -1, -1], [x, y, gap], scatter(place) % 7 - 3)
        network.post("int_abs", gap, cost)
    network.sense, network.objective = "minimize", network.integer(range(2000))
    weights = [2 + scatter(place, 1) % 7 for place in range(len(costs))]
    weights += [scatter(place, 2) % 3 for place in range(len(xs))]
    network.post("int_lin_eq", [*weights, -1], [*costs, *xs, network.objective], 0)
    network.show(xs)
    return network


def global_calls(network, xs):
    """By name, the arguments. There are ten xs, in 0..9."""

    def small(count, high):
        return [network.integer(range(high + 1)) for _ in range(count)]

    def marks():
        literals = [network.boolean() for _ in xs]
        for x, is_high in zip(xs, literals, strict=True):
            network.post("int_le_reif", 4, x, is_high)
        return literals

    def rows(count, arity):
        return [scatter(row, column) % 10 for row in range(count) for column in range(arity)]

    def task_marks():
        return [*marks()[:3], *[True] * 2]

    def graph():
        """Node 1 is chosen, and ten edges are chosen by the xs."""
        ends = [[1, 1, 2, 2, 3, 4, 5, 5, 6, 3], [2, 3, 3, 4, 5, 6, 4, 6, 1, 2]]
        return *ends, [True, *(network.boolean() for _ in range(4)), True], marks()

    def rooted(tails, heads, nodes, edges):
        return [tails, heads, network.integer([1, 2]), nodes, edges]

    def edges_alone(tails, heads, nodes, edges):
        return [len(nodes), tails, heads, edges]

    cover, digits = list(range(1, 9)), IntSet.between(0, 9)
    automaton = [scatter(state, symbol) % 6 for state in range(5) for symbol in range(10)]
    halves = [IntSet.between(0, 4), IntSet.between(5, 9)]
    return {
        "fzn_all_different_int": lambda: [xs],
        "fzn_alldifferent_except": lambda: [xs, IntSet.of([9])],
        "fzn_solver_inverse": lambda: [xs, 0, small(10, 9), 0],
        "fzn_solver_circuit": lambda: [xs, 0],
        "fzn_solver_subcircuit": lambda: [xs, 0],
        "fzn_solver_table": lambda: [xs[2:8], rows(400, 6)],
        "fzn_solver_bool_table": lambda: [marks()[:5], [cell > 3 for cell in rows(6, 5)]],
        "fzn_solver_regular": lambda: [xs, 5, digits, automaton, 1, IntSet.of([2, 4])],
        "fzn_solver_cost_regular": lambda: [xs, 5, 10, automaton, 1, IntSet.of([2, 4]),
                                            rows(5, 10), network.integer(range(20, 26))],
        "fzn_solver_connected": graph,
        "fzn_solver_reachable": lambda: rooted(*graph()),
        "fzn_solver_acyclic": lambda: edges_alone(*graph()),
        "fzn_solver_forest": lambda: edges_alone(*graph()),
        "fzn_mdd": lambda: [xs[:2], 3, [1, 2, 2], 4, [1, 1, 2, 3], halves + halves[::-1],
                            [2, 3, 0, 0]],
        "fzn_cumulative": lambda: [xs, SIZES, SIZES[::-1], 5],
        "fzn_solver_cumulative_opt": lambda: [xs, SIZES, SIZES[::-1], 4, marks()],
        "fzn_disjunctive": lambda: [xs[:6], [2, 1, 2, 2, 0, 3]],
        "fzn_disjunctive_strict": lambda: [xs[:6], [2, 1, 2, 2, 0, 3]],
        "fzn_solver_disjunctive_opt": lambda: [xs[:5], SIZES[:5], task_marks()],
        "fzn_solver_disjunctive_strict_opt": lambda: [xs[:5], SIZES[5:], task_marks()],
        "fzn_diffn": lambda: [xs[:5], xs[5:], [4, 5, 3, 6, 4], [5, 3, 6, 4, 4]],
        "fzn_diffn_nonstrict": lambda: [xs[:5], xs[5:], [4, 0, 3, 6, 4], [5, 3, 6, 4, 4]],
        "fzn_bin_packing": lambda: [4, xs, SIZES],
        "fzn_solver_bin_packing_capa": lambda: [SIZES[::-1], 0, xs, SIZES],
        "fzn_solver_bin_packing_load": lambda: [small(10, 4), 0, xs, SIZES],
        "fzn_global_cardinality": lambda: [xs, [0, 1, 2, 3], small(4, 1)],
        "fzn_global_cardinality_closed": lambda: [xs, cover, small(8, 2)],
        "fzn_global_cardinality_low_up": lambda: [xs, cover, [1] * 8, [2] * 8],
        "fzn_global_cardinality_low_up_closed": lambda: [xs, cover, [0, 1] * 4, [2] * 8],
        **{
            f"fzn_count_{kind}": lambda: [xs, xs[0], xs[9]]
            for kind in ("eq", "neq", "lt", "leq", "gt", "geq")
        },
        "fzn_among": lambda: [6, xs, IntSet.of([1, 6, 9])],
        "fzn_nvalue": lambda: [8, xs],
        "fzn_lex_less_int": lambda: [xs[5:], xs[:5]],
        "fzn_lex_lesseq_int": lambda: [xs[:5], xs[5:]],
        "fzn_lex_less_bool": lambda: [marks()[5:], marks()[:5]],
        "fzn_lex_lesseq_bool": lambda: [marks()[:5], marks()[5:]],
        "fzn_value_precede_int": lambda: [8, 2, xs],
        "fzn_value_precede_chain_int": lambda: [[7, 3, 0, 1], xs],
        "fzn_seq_precede_chain_int": lambda: [xs],
        "fzn_increasing_int": lambda: [xs[::2]],
        "fzn_increasing_bool": lambda: [marks()],
        "fzn_solver_arg_max": lambda: [xs[1:], 1, xs[0]],
        "fzn_solver_arg_min": lambda: [xs[1:], 1, xs[0]],
        "fzn_solver_element": lambda: [xs[0], 0, xs[::-1], xs[4]],
        "fzn_solver_bool_element": lambda: [xs[0], 0, marks()[::-1], True],
        "fzn_solver_element2d": lambda: [xs[0], 0, xs[3], 0, 10, rows(10, 10), xs[7]],
        "fzn_solver_bool_element2d": lambda: [xs[0], 0, xs[3], 0, 5, marks(), True],
        "array_int_maximum": lambda: [7, xs],
        "array_int_minimum": lambda: [xs[0], xs[1:]],
    }  # fmt: skip


GLOBALS = list(global_calls(None, []))


def with_global(name):
    network = Network()
    xs = [network.integer(range(10)) for _ in range(10)]
    network.post(name, *global_calls(network, xs)[name]())
    return with_cost(network, xs).flatzinc()


@cache
def permutation(annotation=""):
    network = Network()
    xs = [network.integer(range(12)) for _ in range(12)]
    for pair in combinations(xs, 2):
        network.post("int_ne", *pair)
    annotations = annotation.replace("SEARCH", search(xs, "first_fail")).replace("XS", literal(xs))
    network.annotations = annotations.split(" :: ") if annotation else []
    return with_cost(network, xs).flatzinc()


PAPER = {"as_published": True}
DEEP = {"deep_probe": "200", "deep_job": "1000", "deep_random": True}
#: By name: the annotations and the settings.
STRATEGIES = {
    "model": ("SEARCH", {}),
    "model, restarts": ("SEARCH :: restart_geometric(1.5, 20)", {"nogoods": "restart"}),
    "model, last conflict": ("SEARCH", {"last_conflict": 2, "nogoods": "none"}),
    "model, hints": ("SEARCH :: warm_start(XS, [5, 4, 3, 2, 1, 0, 6, 7, 8, 9, 11, 10])", {}),
    "model, lns": ("SEARCH", {"lns": True}),
    "relaxation": ("SEARCH :: relax_and_reconstruct(XS, 60)", {}),
    "relaxation, free": ("SEARCH :: relax_and_reconstruct(XS, 60)", {"free_search": True}),
    "no annotation": ("", {}),
    "no presolve": ("", {"presolve": False}),
    "free": ("SEARCH", {"free_search": True}),
    "free, no learning": ("SEARCH", {"free_search": True, "nogoods": "none"}),
    "free, lns": ("SEARCH", {"free_search": True, "lns": True, "free_without": "cores"}),
    "free, bare": ("SEARCH", {"free_search": True, "free_without": "guidance,steps,glue,lns"}),
    "free, more": ("SEARCH", {"free_search": True, "free_with": "chs,random,bandit"}),
    "free, restarts": ("SEARCH", {"free_search": True, "restart": "linear", "restart_scale": 9}),
    **{
        name: ("SEARCH", {"heuristic": name})
        for name in ("dom_wdeg", "cacd", "chs", "chb", "activity", "impact", "frba", "vsids")
    },
    "heuristic, lns": ("", {"heuristic": "chs", "lns": True, "chs_step": 0.2}),
    **{
        name: ("", {"perturb": name, **PAPER})
        for name in ("moss", "static", "sampling", "equiv-30")
    },
    **{
        name: ("", {"bandit": name, "restart_scale": 5, **PAPER}) for name in ("ast", "ash", "ucb1")
    },
    "pool": ("SEARCH", {"pool": "model,vsids,dom", "ast_m": 1, "reward": "improvement", **PAPER}),
    "adaptive annotation": ('adaptive_search(XS, "wdeg") :: restart_luby(30)', {}),
    "bandit annotation": ('bandit_search(XS, "exp3", "chs,dom")', {"restart_scale": 5, **PAPER}),
    "ast, practical": ("SEARCH", {"bandit": "ast"}),
    "ucb1, practical": ("", {"bandit": "ucb1", "restart_scale": 5, "nogoods": "restart"}),
    "moss, practical": ("", {"perturb": "moss"}),
    "ast, within free": ("SEARCH", {"bandit": "ast", "free_search": True}),
    "deep": ("SEARCH", {"deep": "first_fail", **DEEP}),
    "deep annotation": ("heuristic_search(XS)", {"free_search": True, **DEEP}),
    "deep, independent": ("", {"deep": "smallest", "deep_independent": True, **DEEP}),
    "continuous": ("", {"continuous": True, "as_published": True, "restart_scale": 50}),
}

#: By name: a function that gives the FlatZinc, and the settings.
RUNS = {
    **{
        f"{name} {nogoods}": (lambda name=name: with_global(name), {"nogoods": nogoods})
        for name in GLOBALS
        for nogoods in ("conflict", "none")
    },
    **{
        name: (lambda annotation=annotation: permutation(annotation), settings)
        for name, (annotation, settings) in STRATEGIES.items()
    },
    "all solutions": (lambda: queens(8).flatzinc(), {}),
    "ruler": (lambda: golomb(7).flatzinc(), {}),
}


def counts_of(name):
    model, settings = RUNS[name]
    statistics = solve(model(), fail_limit=FAIL_LIMIT, seed=1, **settings).statistics
    return [statistics[column] for column in COLUMNS]


def pinned_counts():
    rows = [line.split("\t") for line in COUNTS.read_text().splitlines()[1:]]
    return {name: list(map(int, counts)) for name, *counts in rows}


if __name__ == "__main__":
    rows = [("run", *COLUMNS), *((name, *counts_of(name)) for name in RUNS)]
    COUNTS.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
