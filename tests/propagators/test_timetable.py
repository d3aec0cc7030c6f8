"""The time-table keeps its profile between calls, and must prune as one that starts afresh."""

import random

import pytest

from fzn_solver.engine.inspector import Inspector
from fzn_solver.posting.constraints import scheduling
from tests.support.networks import Network
from tests.support.seeds import seeds
from tests.support.solving import posted


@pytest.mark.parametrize("seed", seeds(10))
def test_bounds_do_not_depend_on_what_was_undone(seed, monkeypatch):
    monkeypatch.setattr(scheduling, "MOST_TASKS_FOR_SETS", 0)
    monkeypatch.setattr(scheduling, "MOST_EXCLUSIVE_PAIRS", 0)
    rng, network, count = random.Random(seed), Network(), 10
    starts = [network.integer(range(22)) for _ in range(count)]
    durations, demands = ([rng.randint(1, most) for _ in starts] for most in (7, 3))
    network.post("fzn_cumulative", starts, durations, demands, 4)
    network.show(starts)

    def fresh():
        engine = posted(network.flatzinc())
        xs = engine.builder.vars(engine.model.source.output_operands())
        return engine.builder, Inspector(engine.search), xs

    builder, inspector, xs = fresh()
    assert inspector.propagate()
    decisions = []
    for _ in range(60):
        open_xs = [x for x in xs if not builder.is_fixed(x)]
        is_consistent = bool(open_xs)
        if open_xs:
            x = rng.choice(open_xs)
            value = rng.randrange(builder.lb(x), builder.ub(x))
            decisions.append(rng.choice([(x, "<=", value), (x, ">=", value + 1), (x, "==", value)]))
            inspector.decide(*decisions[-1])
            is_consistent = inspector.propagate()
        if is_consistent:
            other, other_inspector, _ = fresh()
            for x in xs:
                other.narrow(x, builder.lb(x), builder.ub(x))
            assert other_inspector.propagate()
            assert [other.size(x) for x in xs] == [builder.size(x) for x in xs]
        else:
            del decisions[rng.randrange(len(decisions)) :]
            inspector.backtrack(len(decisions))
