import re
from typing import get_args

import pytest

from fzn_solver.cli.option_table import OPTIONS
from fzn_solver.flatzinc.gecode_names import NATIVES
from fzn_solver.heuristics.annotations import BY_COUNT, BY_DOMAIN
from fzn_solver.heuristics.choice import VALUE_CHOICES
from fzn_solver.options import annotations, settings
from fzn_solver.posting import registry
from tests.support.commands import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def quoted(page):
    return set(re.findall(r"`([\w-]+)`", (ROOT / "docs" / page).read_text("utf-8")))


def test_the_natives_listed_are_those_of_the_registry():
    def globals_among(names):
        return {name for name in names if re.fullmatch(r"fzn_\w*[^_]|array_int_m\w+", name)}

    assert globals_among(quoted("constraints.md")) == globals_among(registry.all_entries())


def test_gecodes_names_are_listed():
    assert set(NATIVES) <= quoted("constraints.md")


@pytest.mark.parametrize("kind", ["Heuristic", "Perturbation", "Bandit", "Reward"])
def test_every_method_is_described(kind):
    assert set(get_args(getattr(settings, kind))) <= quoted("adaptive-search.md")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            words = (re.sub(r"[^\w -]", "", heading.lower()) for heading in headings)
            assert anchor in [each.replace(" ", "-") for each in words]


def test_every_annotation_is_listed():
    ours = {*annotations.ARITIES, *annotations.LISTS, *annotations.RESTARTS, *BY_DOMAIN}
    others = {*annotations.SYNONYMS, *BY_COUNT}
    page = (ROOT / "docs" / "other-solvers.md").read_text("utf-8")
    listed = quoted("options.md") | set(re.findall(r"`(\w+)[`(]", page))
    assert ours | others | set(VALUE_CHOICES) <= listed


def test_the_flags_listed_are_those_of_the_option_table():
    rows = re.findall(
        r"^\| (`-.*?) \|", (ROOT / "docs/options.md").read_text("utf-8"), re.MULTILINE
    )
    listed = set(re.findall(r"`(-[\w-]+)", " ".join(rows)))
    assert listed == {flag for option in OPTIONS for flag in option.flags}
