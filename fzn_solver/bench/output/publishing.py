"""Everything that is made of a comparison: the files of its folder, and the summary."""

from pathlib import Path

from fzn_solver.bench.analysis.curves import StreamMode
from fzn_solver.bench.analysis.duels import duels
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.standings import standings
from fzn_solver.bench.output.export import write_exports
from fzn_solver.bench.output.terminal import print_summary


def publish(folder: Path, grid: Grid, stream_mode: StreamMode | None) -> None:
    overall, pairs = standings(grid), duels(grid)
    # matplotlib takes a second to import, which bad input should not have to wait for.
    from fzn_solver.bench.output.report import write_report

    write_report(folder, grid, overall, pairs, stream_mode)
    write_exports(folder, grid, overall, pairs)
    print_summary(grid, overall, pairs)
