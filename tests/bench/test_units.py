import pytest

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.units import parse_megabytes, parse_milliseconds
from fzn_solver.cli.arguments import duration


@pytest.mark.parametrize(
    ("text", "milliseconds"),
    [("500ms", 500), ("10s", 10_000), ("2m", 120_000), ("250", 250), ("1.5 S", 1500)],
)
def test_durations(text, milliseconds):
    assert parse_milliseconds(text) == milliseconds


@pytest.mark.parametrize("text", ["", "0", "-1s", "ten", "10 parsecs", "1e3", "nan", "9999h"])
def test_senseless_durations(text):
    with pytest.raises(BenchError, match="not a duration"):
        parse_milliseconds(text)


def test_memory_sizes():
    assert [parse_megabytes(text) for text in ("300", "500MB", "1.5g")] == [300, 500, 1536]


def test_a_small_bare_duration_gets_a_warning(capfd):
    assert [duration(text) for text in ("2", "2ms", "2s", "2000")] == [2, 2, 2000, 2000]
    assert capfd.readouterr().err == "Warning: a bare 2 means 2ms; write 2s for seconds\n"
