import sys

import pytest

from fzn_solver.bench.errors import BenchError
from fzn_solver.bench.inputs import configurations, gecode
from fzn_solver.bench.inputs.builds import build_digest
from fzn_solver.bench.inputs.configurations import Configuration
from fzn_solver.bench.inputs.solvers import parse_spec
from fzn_solver.bench.inputs.toolchain import ask_minizinc
from fzn_solver.bench.records import Competitor
from tests.bench.support import write


@pytest.mark.parametrize(
    ("spec", "parsed"),
    [
        ("gecode", ("gecode", "gecode", ())),
        ("plain=fzn-solver --nogoods none", ("plain", "fzn-solver", ("--nogoods", "none"))),
        ("dir/chuffed.msc -f", ("chuffed -f", "dir/chuffed.msc", ("-f",))),
        ("gecode -D n=3", ("gecode -D n=3", "gecode", ("-D", "n=3"))),
        ("my best = 'a b.msc' --fzn-flags '-x 1'", ("my best", "a b.msc", ("--fzn-flags", "-x 1"))),
    ],
)
def test_specs(spec, parsed):
    assert parse_spec(spec) == parsed


@pytest.mark.parametrize("spec", ["", "a=", "=gecode", "-f", "gecode 'open", "gecode -t 5"])
def test_bad_specs(spec):
    with pytest.raises(BenchError, match="--solver"):
        parse_spec(spec)


def test_a_configuration_with_relative_paths_and_a_trailing_comma(tmp_path):
    write(tmp_path / "bin/solve").chmod(0o755)
    (tmp_path / "lib").mkdir()
    path = write(
        tmp_path / "solvers/s.msc",
        '{"id": "s", "name": "100%,]", "version": "1", % a comment\n'
        '"executable": ["../bin/solve", "--fixed",], "mznlib": "../lib",}',
    )
    configuration = configurations.from_file(path)
    assert configuration.fields["name"] == "100%,]"
    assert configuration.command == (str(tmp_path / "bin/solve"), "--fixed")
    assert configuration.library == tmp_path / "lib"


def test_a_build_is_its_code_and_library_wherever_they_are(tmp_path):
    def digest(place, engine="old", library="old", harness="old"):
        main = write(tmp_path / place / "package/__main__.py")
        write(main.parent / "engine/core.so", engine)
        write(main.parent / "bench/report.py", harness)
        mznlib = write(tmp_path / place / "mznlib/fzn_x.mzn", library).parent
        fields = {"id": "s", "version": "1"}
        return build_digest(Configuration(fields, (sys.executable, str(main)), mznlib))

    assert digest("a") == digest("b") == digest("c", harness="new")
    assert len({digest("a"), digest("a", engine="newer"), digest("a", library="newer")}) == 3


def test_gecode_gets_native_globals(tmp_path):
    fair, _ = gecode.make_fair(configurations.from_registry("gecode"), tmp_path / "library")
    model = write(
        tmp_path / "m.mzn",
        'include "globals.mzn"; array[1..4] of var 1..4: x; constraint all_different(x);',
    )
    flat = ask_minizinc("--solver", fair.selector(tmp_path), "-c", "--output-fzn-to-stdout", model)
    assert "all_different_int(" in flat.stdout, flat.stderr
    assert "int_ne" not in flat.stdout


@pytest.mark.parametrize(
    ("version", "file", "notes"),
    [
        ("6.3.0", "fzn_all_different_int.mzn", ()),
        ("6.2.0", "fzn_all_different_int.mzn", (gecode.FREE_SEARCH_NOTE,)),
        ("6.2.0", "all_different_int.mzn", (gecode.REPAIR_NOTE, gecode.FREE_SEARCH_NOTE)),
    ],
)
def test_only_a_broken_gecode_is_repaired(tmp_path, version, file, notes):
    library = write(tmp_path / "packaged" / file).parent
    packaged = Configuration({"version": version}, ("/bin/fzn-gecode",), library)
    fair, said = gecode.make_fair(packaged, tmp_path / "repaired")
    assert said == notes
    assert (fair != packaged) == (gecode.REPAIR_NOTE in notes)


@pytest.mark.parametrize(
    ("label", "flags", "title"),
    [
        ("gecode", "", "gecode"),
        ("fzn-solver", "-f", "fzn-solver (-f)"),
        ("chuffed -f", "-f", "chuffed -f"),
        ("half-f", "-f", "half-f (-f)"),
        ("x", "--heuristic dom_wdeg --restart geometric", "x (--heuristic dom_wdeg …)"),
    ],
)
def test_a_label_is_displayed_with_its_flags(label, flags, title):
    assert Competitor(label, "name", "1", tuple(flags.split()), "build").title == title
