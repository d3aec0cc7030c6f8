from fzn_solver.engine.inspector import Inspector
from fzn_solver.engine.stop import StopFlag
from fzn_solver.flatzinc.reader import read_model
from fzn_solver.network.network import Network
from fzn_solver.settings import Settings


def test_narrowing_a_wide_multiple_moves_only_its_bounds():
    text = b"var 0..100000: x :: output_var; constraint int_mod(x, 97, 0); solve satisfy;"
    network = Network(read_model(text), Settings(), StopFlag())
    builder, inspector = network.builder, Inspector(network.search)
    x = max(range(0, builder.handle_count(), 2), key=builder.ub)
    assert inspector.propagate()
    inspector.decide(x, "<=", 5000)
    assert inspector.propagate()
    assert builder.ub(x) == 97 * 51
    assert len(list(inspector.inferences())) < 10
