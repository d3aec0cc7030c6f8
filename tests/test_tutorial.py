"""The tutorial's commands, with the output that it shows."""

import re
import shlex
import shutil

from tests.support.commands import COMPLETE, ROOT
from tests.test_doc_examples import blocks, run_as_reader

PAGE, FILES = "docs/tutorial.md", ROOT / "models/print_shop"
#: A row of progress, which comes by the clock.
ROW = re.compile(r" +[\d.]+ s +[\d.]+ .*")


def steps():
    for step in "".join(blocks(PAGE, "console")).split("$ ")[1:]:
        command, *shown = step.splitlines()
        yield shlex.split(command), shown


def pattern(line, is_exact):
    if line == "..." or ROW.fullmatch(line):
        return r"(?:.*\n)*?"
    words = [re.escape(word) for word in line.split()]
    if not is_exact:
        words = [r"[\d.]+;?" if re.fullmatch(r"[\d\\.]+;?", word) else word for word in words]
    return " *" + " +".join(words) + r"\n"


def test_the_model_shown_is_the_one_that_is_run():
    assert blocks(PAGE, "minizinc") == [(FILES / "shop.mzn").read_text()]


def test_each_command_prints_what_is_shown(tmp_path, minizinc_environment):
    folder = shutil.copytree(FILES, tmp_path / "shop")
    costs = []
    for command, shown in [(["fzn-solver", "register"], ["..."]), *steps()]:
        done = run_as_reader(command, folder, tmp_path)
        if "--verbose-solving" in command:
            # Two streams have no order between them.
            *progress, cost, separator, ending = shown
            assert re.search(
                "".join(pattern(line, False) for line in [*progress, ending]), done.stderr
            )
            assert any(map(ROW.fullmatch, done.stderr.splitlines()))
            shown = ["...", cost, separator]
        is_exact = COMPLETE in shown or "explain" in command
        expected = "".join(pattern(line, is_exact) for line in shown)
        assert re.fullmatch(expected, done.stdout), f"{command}\n{done.stdout}"
        costs += map(float, re.findall(r"cost = ([\d.]+);", done.stdout))
    *_, from_nothing, _, from_yesterday = costs
    assert from_yesterday < from_nothing
