import pytest

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.units import parse_megabytes, parse_milliseconds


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
