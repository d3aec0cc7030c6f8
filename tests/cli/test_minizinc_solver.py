import json
import shutil

import pytest

import fzn_solver
from fzn_solver.cli import configuration


def test_a_path_that_is_not_ascii(minizinc_environment, tmp_path, monkeypatch):
    from minizinc import Instance

    folder = tmp_path / "für 解"
    for name in ("mznlib", "msc"):
        shutil.copytree(configuration.data_directory(name), folder / name)
    monkeypatch.setattr(configuration, "data_directory", lambda name: folder / name)
    instance = Instance(fzn_solver.minizinc_solver())
    instance.add_string("var 1..9: x; constraint x * x < 30; solve maximize x;")
    assert instance.solve().objective == 5


@pytest.mark.parametrize(("version", "asked"), [((2, 7, 6), None), ((2, 8, 0), "JSON")])
def test_it_suits_its_driver(version, asked):
    driver = type("Driver", (), {"parsed_version": version})()
    fields = json.loads(fzn_solver.minizinc_solver(driver).output_configuration())
    assert (fields.get("inputType"), "supportsFzn" in fields) == (asked, not asked)
