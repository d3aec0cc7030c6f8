"""`tables.md` and `tables.tex`: the main tables, for a paper."""

from collections.abc import Sequence
from pathlib import Path

from fzn_solver.bench.analysis.duels import Duel, duels
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.standings import Standing, standings
from fzn_solver.bench.output import latex, markdown, tables
from fzn_solver.bench.output.files import write_whole
from fzn_solver.bench.output.instance_table import instance_legend, instance_table
from fzn_solver.bench.output.tables import Section


def write_exports(
    folder: Path, grid: Grid, overall: Sequence[Standing], pairs: Sequence[Duel]
) -> None:
    sections = _comparison(tables.headline(grid), grid, overall, pairs)
    for name, half in grid.halves().items():
        sections += _comparison(tables.half_title(name, half), half, standings(half), duels(half))
    sections.append(Section("Instances", instance_table(grid), instance_legend(grid)))
    sections.append(Section("Solvers", tables.solvers_table(grid)))
    notes = [f"Wrong or disputed: {line}" for line in tables.wrong_answers(grid)]
    notes += tables.caveats(grid)
    write_whole(folder / "tables.md", markdown.document(sections, notes))
    write_whole(folder / "tables.tex", latex.fragment(sections, notes))


def _comparison(
    scope: str, grid: Grid, ranking: Sequence[Standing], pairs: Sequence[Duel]
) -> list[Section]:
    sections = [
        Section("Standings", tables.standings_table(grid, ranking), f"{scope}."),
        Section("Quality", tables.quality_table(grid, ranking), f"{scope}. Lower is better."),
    ]
    if pairs:
        legend = "Figures are from the first solver's side. Brackets hold 95% intervals."
        sections.append(Section("Pairs", tables.pairs_table(grid, pairs), f"{scope}. {legend}"))
    return sections
