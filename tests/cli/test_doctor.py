import json

from tests.support.commands import SOLVER_COMMAND, run_command

DOCTOR = [*SOLVER_COMMAND, "doctor"]


def test_a_sound_installation(minizinc_environment):
    run = run_command(DOCTOR, minizinc_environment)
    assert (run.returncode, run.stdout.count("ok  ")) == (0, 4)


def test_without_minizinc(minizinc_environment, tmp_path):
    run = run_command(DOCTOR, minizinc_environment | {"PATH": str(tmp_path)})
    assert (run.returncode, "not on the PATH" in run.stdout) == (1, True)


def test_each_cure_works(minizinc_environment, tmp_path):
    environment = minizinc_environment | {"HOME": str(tmp_path), "MZN_SOLVER_PATH": ""}
    file = tmp_path / ".minizinc/solvers/fzn-solver.msc"
    for change, complaint in (
        (None, "does not know"),
        ({"extraFlags": []}, "out of date"),
        ({"executable": "/bin/true"}, "another installation"),
    ):
        if change:
            file.write_text(json.dumps(json.loads(file.read_text()) | change))
        run = run_command(DOCTOR, environment)
        assert (run.returncode, complaint in run.stdout) == (1, True)
        cure = run.stdout.partition("To fix")[2].strip()
        assert run_command(["sh", "-c", cure], environment).returncode == 0
    assert run_command(DOCTOR, environment).returncode == 0
