from fzn_solver.engine.inspector import Inspector
from tests.support.solving import posted


def test_narrowing_a_wide_multiple_moves_only_its_bounds():
    text = "var 0..100000: x :: output_var; constraint int_mod(x, 97, 0); solve satisfy;"
    network = posted(text)
    builder, inspector = network.builder, Inspector(network.search)
    x = max(range(0, builder.handle_count(), 2), key=builder.ub)
    assert inspector.propagate()
    inspector.decide(x, "<=", 5000)
    assert inspector.propagate()
    assert builder.ub(x) == 97 * 51
    assert len(list(inspector.inferences())) < 10
