from pathlib import Path

import pytest

from fzn_solver import __version__
from fzn_solver.cli.help import grouped_options, help_text
from fzn_solver.cli.main import main
from fzn_solver.cli.option_table import OPTIONS
from fzn_solver.cli.options import Request, UsageError, parse_arguments
from fzn_solver.options.arms import free_parts
from fzn_solver.options.settings import Settings

MANUAL = Path(__file__).parents[2] / "docs" / "options.md"


@pytest.mark.parametrize(
    ("flags", "settings"),
    [
        ("", Settings()),
        ("-a", Settings(solution_limit=0)),
        ("-i", Settings(solution_limit=1)),
        ("-n 0", Settings(solution_limit=0)),
        ("-a -n 3", Settings(solution_limit=3)),
        ("-n 3 -a", Settings(solution_limit=3)),
        ("-f --no-presolve", Settings(free_search=True, presolve=False)),
        ("-r -1", Settings(seed=2**64 - 1)),
        ("-r 18446744073709551615", Settings(seed=2**64 - 1)),
        ("--nogoods none --nogoods=restart", Settings(nogoods="restart")),
        ("--heuristic chs --chs-delta 1e-3", Settings(heuristic="chs", chs_delta=0.001)),
        ("--chs-no-reset --chs-no-smoothing", Settings(chs_resets_step=False, chs_smooths=False)),
        ("--bandit ast --pool dom,model", Settings(bandit="ast", pool="dom,model")),
        ("--relative-gap 5% --absolute-gap 1.5", Settings(relative_gap=0.05, absolute_gap=1.5)),
        ("--heuristic dom_w_deg", Settings(heuristic="dom_wdeg")),
        ("--deep dom_wdeg", Settings(deep="dom_w_deg")),
        ("--node-limit 5 --fail-limit=0", Settings(node_limit=5, fail_limit=0)),
    ],
)
def test_flags_become_settings(flags, settings):
    assert parse_arguments([*flags.split(), "m.fzn"]).settings == settings


def test_flags_may_follow_the_file():
    assert parse_arguments(["m.fzn", "-s", "-v", "-t", "-5"]) == Request(
        ["m.fzn"], Settings(), statistics=True, verbose=True, time_limit_ms=-5
    )


@pytest.mark.parametrize(
    ("text", "milliseconds"),
    [("250", 250), ("250ms", 250), ("10s", 10_000), ("1.5 S", 1500), ("2m", 120_000)],
)
def test_a_time_limit_may_be_a_duration(text, milliseconds):
    assert parse_arguments(["-t", text, "m.fzn"]).time_limit_ms == milliseconds


def test_help_leads_with_six_flags_and_fits_its_width():
    first, *_, last = grouped_options().values()
    assert [option.flags[0] for option in first] == ["-f", "-t", "-p", "-a", "-v", "-s"]
    assert all(grouped_options().values())
    assert "--version" in [option.flags[0] for option in last]
    assert max(map(len, help_text().splitlines())) <= 100


def test_a_file_may_look_like_a_flag():
    assert parse_arguments(["--", "-a"]).paths == ["-a"]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("", "no FlatZinc file"),
        ("a.fzn b.fzn", "expected one FlatZinc file"),
        ("m.mzn d.dzn", "minizinc --solver fzn-solver m.mzn d.dzn"),
        ("--nogood none m.fzn", "did you mean --nogoods?"),
        ("--nogoods some m.fzn", "conflict, restart, none"),
        ("--heuristic abs m.fzn", "lex, dom, dom_ddeg"),
        ("--perturb ast m.fzn", "thompson, static, sampling"),
        ("--pool dom,abs m.fzn", "vsids, model"),
        ("--pool dom,dom m.fzn", "names dom twice"),
        ("--bandit ast --perturb moss m.fzn", "cannot be combined"),
        ("--pool dom,lex --heuristic chs m.fzn", "cannot be combined"),
        ("--heuristic vsids --perturb equiv-0 m.fzn", "vsids"),
        ("--deep largest m.fzn", "smallest, anti_first_fail, max_regret"),
        ("--deep smallest --heuristic chs m.fzn", "cannot be combined"),
        ("--continuous --bandit ast m.fzn", "cannot be combined"),
        ("--continuous --pool abs m.fzn", "unknown heuristic"),
        ("--deep-depth 0 m.fzn", "between 1 and"),
        ("--deep-trees 0 m.fzn", "between 1 and"),
        ("--deep-probe 0 m.fzn", "--deep-probe needs a positive budget"),
        ("--deep-probe -5 m.fzn", "--deep-probe needs a positive budget"),
        ("--deep-job 1.5nodes m.fzn", "--deep-job needs a positive budget"),
        ("--deep-job 3days m.fzn", "--deep-job needs a positive budget"),
        ("--deep-job nan m.fzn", "--deep-job needs a positive budget"),
        ("--deep-probe 2s --deep-job 2000ms m.fzn", "less than --deep-job"),
        ("--deep-probe 999999999999 m.fzn", "at most 100000000 nodes"),
        ("--epsilon nan m.fzn", "between 0 and 1"),
        ("--epsilon 0,1 m.fzn", "needs a number"),
        ("--ast-m 9999999999 m.fzn", "between 0 and"),
        ("--restart-base 0.5 m.fzn", "at least 1"),
        ("m.fzn -t", "-t needs a value"),
        ("-t 1.5 m.fzn", "needs whole milliseconds, or a duration"),
        ("-t 10x m.fzn", "such as 500ms, 10s or 2m"),
        ("-t -1s m.fzn", "such as 500ms, 10s or 2m"),
        ("-t= m.fzn", "such as 500ms, 10s or 2m"),
        ("-n 1.5 m.fzn", "needs an integer"),
        ("--relative-gap 5 m.fzn", "between 0 and 1"),
        ("--relative-gap % m.fzn", "needs a number"),
        ("--absolute-gap 5% m.fzn", "needs a number"),
        ("--absolute-gap -1 m.fzn", "between 0 and"),
        ("--pool dom_wdeg,dom_w_deg m.fzn", "names dom_wdeg twice"),
        ("-t 99999999999999999999 m.fzn", "64 bits"),
        ("-n -1 m.fzn", "between 0 and"),
        ("--statistics=yes m.fzn", "takes no value"),
    ],
)
def test_usage_errors(arguments, complaint, capfd):
    assert main(arguments.split()) == 2
    out, err = capfd.readouterr()
    assert out == ""
    assert complaint in err


def test_version(capfd):
    assert main(["--version"]) == 0
    assert capfd.readouterr().out == f"fzn-solver {__version__}\n"


@pytest.mark.parametrize("flag", [flag for option in OPTIONS for flag in option.flags])
def test_help_and_manual_list_every_flag(flag, capfd):
    assert main(["--help"]) == 0
    assert flag in capfd.readouterr().out.replace(",", " ").split()
    assert flag in MANUAL.read_text("utf-8").replace("`", " ").split()


def test_the_parts_of_free_search_are_checked_and_imply_it():
    settings = parse_arguments(
        ["--free-with", "chs", "--free-without=lns, cores", "a.fzn"]
    ).settings
    assert settings.free_search
    usual = free_parts(parse_arguments(["-f", "a.fzn"]).settings)
    assert {"model", "greedy", "walk", "local", "guidance", "steps", "glue"} < usual
    assert free_parts(settings) - usual == {"chs"}
    assert usual - free_parts(settings) == {"lns", "cores"}
    with pytest.raises(UsageError, match="unknown part of free search 'core'"):
        parse_arguments(["--free-without", "core", "a.fzn"])
