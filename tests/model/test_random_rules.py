"""Each rule of free search's presolve, against brute force and against known solutions."""

import random
from collections import Counter

import pytest

from fzn_solver.engine.outcome import Outcome
from fzn_solver.engine.stop import StopFlag
from fzn_solver.flatzinc.intset import IntSet
from fzn_solver.heuristics.combinators import WarmStart
from fzn_solver.model.symmetry.detection import find_orderings
from fzn_solver.model.symmetry.orderings import Lexicographic, ValuePrecedence
from fzn_solver.options.arms import ACTIVITY_ARM, ARMS
from fzn_solver.options.plan import EngineOptions
from fzn_solver.posting.network import Network
from fzn_solver.posting.orderings import GuardedOrderings
from tests.support.limits import AT_ONCE
from tests.support.presolve_networks import RuleNetwork
from tests.support.seeds import seeds
from tests.support.solving import NOGOODS, solve, solve_debugged

#: By family, the rules that it must make fire.
RULES = {
    "heavy_terms": {"coefficients", "big_m"},
    "binary_clauses": {"equivalent_literals", "at_most_one"},
    "gates": {"eliminated_booleans"},
    "totals": {"eliminated_integers"},
    "disequalities": {"all_different"},
    "machine": {"disjunctive", "order_literals"},
    "lookup": {"element"},
    "monotone": {"dual_fixing"},
    "columns": {"dominated"},
    "colours": {"value_symmetry"},
    "rows": {"variable_symmetry"},
    "bins": {"value_symmetry", "variable_symmetry"},
}
LOSING_RULES = {"dual_fixing", "dominated", "value_symmetry", "variable_symmetry"}
SYMMETRIES = {Lexicographic: "variable_symmetry", ValuePrecedence: "value_symmetry"}


def fired(result):
    """The symmetries count only if their arm has had work."""
    model, symmetries = result.solver.model, set()
    if "arm_symmetry_work" in result.statistics:
        symmetries = {SYMMETRIES[type(each)] for each in find_orderings(model, lambda: None)[0]}
    return set(model.rule_counts) | symmetries


def check_orderings(network, solutions, model):
    """Posted and assumed, they leave exactly the solutions that satisfy their definitions."""
    orderings = find_orderings(model, lambda: None)[0] if solutions else []
    for ordering in orderings[:2]:
        for solution in solutions[:: len(solutions) // 4 + 1]:
            posted = Network(model, EngineOptions(), StopFlag())
            builder, values = posted.builder, list(solution.values())
            guarded = GuardedOrderings(posted)
            guarded.post(ordering)
            for x in filter(builder.is_posted, network.variables):
                handle, scale, offset = builder.view(model.source.variables[x.index])
                builder.restrict(handle, IntSet.of([(solution[x] - offset) // scale]))
            is_solution = posted.search.run(WarmStart([(guarded.guard, 1)])) is Outcome.SOLUTION
            if is_solution:
                assert builder.lb(guarded.guard) == ordering.holds(values.__getitem__)


def check_network(network, rng, folder):
    """Returns the rules that fired."""
    text, solutions = network.flatzinc(), network.brute_force()
    costs = {}
    for solution in solutions:
        row = tuple(solution[x] for x in network.output_operands())
        costs.setdefault(row, set()).add(solution.get(network.objective))
    others = [name for name in ARMS if name not in (ACTIVITY_ARM, "symmetry", "probing")]
    arms = {"limits": AT_ONCE, "free_without": ",".join(others)}
    settings = {"solution_limit": 1, "seed": rng.getrandbits(32), **arms}
    results = [
        solve(text, **settings),
        solve(text, solution_limit=1, nogoods=rng.choice(NOGOODS), check=True),
    ]
    for row in rng.sample(sorted(costs), min(3, len(costs))):
        results.append(solve_debugged(text, row, folder, **settings))
    for result in results:
        assert bool(result.rows) == bool(costs)
        for row, objective in zip(result.rows, result.objectives, strict=True):
            assert objective in costs[row]
        if network.objective is not None and costs:
            best = min if network.sense == "minimize" else max
            assert result.is_exhausted
            assert result.objectives[-1] == best(set().union(*costs.values()))
    check_orderings(network, solutions, results[0].solver.model)
    if network.objective is not None:
        return fired(results[0])
    every = solve(text, **arms)
    assert sorted(every.rows) == sorted(costs)
    assert not fired(every) & LOSING_RULES
    return fired(results[0]) | fired(every)


@pytest.mark.parametrize("family", RULES)
def test_the_rules_fire_and_keep_the_answer(family, tmp_path):
    counts = Counter()
    for seed in seeds(20, least=20):
        network = RuleNetwork(family, seed)
        try:
            counts.update(check_network(network, random.Random(seed), tmp_path))
        except Exception as error:
            error.add_note(f"seed {seed}\n{network.flatzinc()}")
            raise
    assert RULES[family] <= set(counts)
