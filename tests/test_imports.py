"""Imports point down the table in docs/architecture.md."""

import re

from tests.support.commands import ROOT

PACKAGE = ROOT / "fzn_solver"


def layers():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    rows = page.partition("| In `fzn_solver/` |")[2].partition("\n\n")[0].splitlines()
    return [name for row in rows[2:] for name in re.findall(r"`(\w+)", row.split("|")[1])]


def test_imports_point_one_way():
    rank = {name: place for place, name in enumerate(layers())}
    upward, edges = [], 0
    for path in PACKAGE.rglob("*.p*"):
        owner = path.relative_to(PACKAGE).parts[0].partition(".")[0]
        if path.suffix in (".py", ".pyi", ".pyx", ".pxd") and not owner.startswith("__"):
            statements = r"^\s*(?:from|c?import) (?:cython\.cimports\.)?fzn_solver\.(\w+)"
            for used in re.findall(statements, path.read_text("utf-8"), re.MULTILINE):
                edges += 1
                if rank[used] < rank[owner]:
                    upward.append(f"{path.relative_to(ROOT)} imports {used}")
    assert edges > 100
    assert upward == []
