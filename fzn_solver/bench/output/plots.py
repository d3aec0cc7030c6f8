"""The plots, each as the text of an SVG file."""

import functools
import io
import textwrap
import warnings
from collections.abc import Callable, Mapping, Sequence
from statistics import geometric_mean
from typing import Any, ParamSpec

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from fzn_solver.bench.analysis import scoring
from fzn_solver.bench.analysis.duels import Duel
from fzn_solver.bench.analysis.grid import Grid
from fzn_solver.bench.analysis.judging import Row
from fzn_solver.bench.analysis.standings import VIRTUAL_BEST, virtual_best
from fzn_solver.bench.output.tables import headline
from fzn_solver.bench.records import Instance

_Arguments = ParamSpec("_Arguments")

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
#: In inches. Shrunk to a phone's width, the text of a wider plot could not be read.
_WIDTH = 5.4
_KEY_LINE = 0.2
_DASHES = ["-", "--", "-."]
_GUIDE: dict[str, Any] = {"color": "#888888", "linestyle": ":", "zorder": 1.9}
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "fzn-solver",
    # A label with two dollar signs is still a label.
    "text.parse_math": False,
    "text.usetex": False,
}


def _as_svg(draw: Callable[_Arguments, Figure]) -> Callable[_Arguments, str]:
    @functools.wraps(draw)
    def render(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> str:
        text = io.StringIO()
        with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
            # The browser draws the text, with its own fonts; and a long label is no fault.
            warnings.filterwarnings("ignore", message="Glyph|constrained_layout")
            draw(*arguments, **keywords).savefig(text, format="svg", metadata={"Date": None})
        return text.getvalue()

    return render


@_as_svg
def cactus(grid: Grid) -> Figure:
    """How many instances each solver closes within a given time."""
    limit = grid.settings.limit
    curves = [(label, grid.column(label), _line_style(grid, label)) for label in grid.labels]
    if len(curves) > 1:
        curves.append((VIRTUAL_BEST, virtual_best(grid), _GUIDE))
    figure = Figure(figsize=(_WIDTH, 3.6 + _KEY_LINE * len(curves)), layout="constrained")
    axes = figure.subplots()
    start = _shortest_time(grid.compared_rows(), limit)
    lines, names = [], []
    for label, rows, style in curves:
        times = sorted(scoring.spent(row, limit) for row in rows if row.closed)
        counts = [count / len(grid.seeds) for count in range(len(times) + 1)]
        lines += axes.step([start, *times, limit], [*counts, counts[-1]], where="post", **style)
        names.append(f"{grid.title(label)}: {round(counts[-1], 1):g} closed")
    axes.set(xscale="log", xlim=(start, limit), ylim=(0, max(1.05, axes.get_ylim()[1])))
    axes.set(xlabel=_spent_title(grid), ylabel="Instances closed")
    axes.set_title(textwrap.fill(headline(grid), 70), loc="left", fontsize=9)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid()
    _label_log_axis(axes.xaxis, start, limit)
    figure.legend(lines, names, loc="outside lower left")
    return figure


@_as_svg
def scatter(grid: Grid, duel: Duel) -> Figure:
    """One point for each instance. A run that did not close it counts twice the limit."""
    limit, first, second = grid.settings.limit, duel.first, duel.second
    xs, ys = (
        [
            geometric_mean(scoring.par2(row, limit) for row in grid.cell(instance, label))
            for instance in grid.instances
        ]
        for label in (second, first)
    )
    span = (_shortest_time(grid.column(first) + grid.column(second), limit), 2.5 * limit)
    figure, axes = _small_figure(height=3.5)
    axes.plot(span, span, color="#888888", linewidth=0.8)
    axes.axhline(limit, linewidth=0.8, **_GUIDE)
    axes.axvline(limit, linewidth=0.8, **_GUIDE)
    axes.scatter(xs, ys, s=18, alpha=0.6, color=_COLOURS[0], linewidths=0, zorder=3)
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span)
    measure = "work" if grid.settings.work_limit else "seconds"
    axes.set_xlabel(f"{grid.title(second)}, {measure}")
    axes.set_ylabel(f"{grid.title(first)}, {measure}")
    _label_log_axis(axes.xaxis, *span)
    _label_log_axis(axes.yaxis, *span)
    return figure


@_as_svg
def heat_map(grid: Grid, duels: Sequence[Duel]) -> Figure:
    """Instances won and lost by each row's solver against each column's."""
    labels, count = grid.labels, len(grid.labels)
    figure = Figure(figsize=(2.6 + 0.75 * count, 1.6 + 0.55 * count), layout="constrained")
    axes = figure.subplots()
    shares = [[float("nan")] * count for _ in labels]
    for duel in duels:
        first, second = labels.index(duel.first), labels.index(duel.second)
        share = duel.share.value if duel.share else 0.5
        for row, column, won, lost, own_share in (
            (first, second, duel.won, duel.lost, share),
            (second, first, duel.lost, duel.won, 1 - share),
        ):
            shares[row][column] = own_share
            colour = "white" if abs(own_share - 0.5) > 0.3 else "black"
            text = f"{won} : {lost}"
            axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=colour)
    mesh = axes.pcolormesh(shares, cmap="RdBu", vmin=0, vmax=1, edgecolors="white")
    centres = [position + 0.5 for position in range(count)]
    axes.set_xticks(centres, labels, rotation=30, ha="right")
    axes.set_yticks(
        centres, [textwrap.fill(grid.title(x), 18, break_on_hyphens=False) for x in labels]
    )
    axes.invert_yaxis()
    figure.colorbar(mesh, label="Row's share of points")
    return figure


@_as_svg
def objective_over_time(grid: Grid, instance: Instance) -> Figure:
    """One line for each solver and seed, from its first solution. A star marks a proof."""
    limit = grid.settings.limit
    figure, axes = _small_figure(height=2.4)
    rows = [row for label in grid.labels for row in grid.cell(instance, label)]
    for row in rows:
        points = row.run.work_progress if row.by_work else row.run.progress
        if row.solved and points:
            times, values = zip(*points, strict=True)
            end = max(scoring.spent(row, limit), times[-1])
            style = _line_style(grid, row.run.key.label)
            style.update(alpha=0.85, linewidth=1.3, marker=".", markevery=[0])
            axes.step([*times, end], [*values, values[-1]], where="post", **style)
            if row.closed:
                axes.plot(end, values[-1], marker="*", markersize=9, color=style["color"])
    if instance.best is not None:
        axes.axhline(instance.best, linewidth=0.8, **_GUIDE)
    axes.set(xlabel="Work" if grid.settings.work_limit else "Time (s)", xlim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(5))
    is_integer = not any(isinstance(row.run.objective, float) for row in rows)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=is_integer, min_n_ticks=1))
    axes.ticklabel_format(axis="y", useOffset=False)
    return figure


@_as_svg
def arms_by_cutoff(shares: Mapping[int, Mapping[str, float]]) -> Figure:
    """One bar for each cutoff, divided among the arms."""
    arms = sorted({arm for by_arm in shares.values() for arm in by_arm})
    figure = Figure(figsize=(_WIDTH, max(3, 0.22 * len(arms))), layout="constrained")
    axes = figure.subplots()
    bottoms = [0.0] * len(shares)
    for place, arm in enumerate(arms):
        lap, position = divmod(place, len(_COLOURS))
        heights = [100 * by_arm.get(arm, 0) for by_arm in shares.values()]
        style: dict[str, Any] = {"color": _COLOURS[position], "hatch": "///" * lap}
        axes.bar(range(len(shares)), heights, bottom=bottoms, ec="white", label=arm, **style)
        bottoms = [bottom + height for bottom, height in zip(bottoms, heights, strict=True)]
    axes.set_xticks(range(len(shares)), list(map(str, shares)), rotation=45, ha="right")
    axes.set(xlabel="Cutoff", ylabel="Share of runs (%)", ylim=(0, 100))
    figure.legend(loc="outside right upper", reverse=True)
    return figure


@_as_svg
def closed_by_place(grid: Grid, curves: Mapping[str, Mapping[str, Sequence[float]]]) -> Figure:
    """One panel for each stream."""
    columns = min(3, len(curves))
    rows = -(-len(curves) // columns)
    figure = Figure(figsize=(7.5, 0.8 + (2.2 if columns > 1 else 3.5) * rows), layout="constrained")
    for panel, (stream, by_label) in enumerate(curves.items(), 1):
        axes = figure.add_subplot(rows, columns, panel)
        for label, totals in by_label.items():
            axes.plot([0, *totals], **_line_style(grid, label))
        axes.set(xlabel="Instances seen", ylabel="Closed so far", xlim=(0, None), ylim=(0, None))
        axes.set_title(stream, loc="left", fontsize=9)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(5, integer=True))
    lines = [Line2D([], [], **_line_style(grid, label)) for label in grid.labels]
    figure.legend(lines, list(map(grid.title, grid.labels)), loc="outside upper left", ncols=2)
    return figure


@_as_svg
def legend(grid: Grid) -> Figure:
    """The key that the plots of the objective share."""
    figure = Figure(figsize=(3.7, 0.1 + _KEY_LINE * len(grid.labels)))
    lines = [Line2D([], [], **_line_style(grid, label)) for label in grid.labels]
    figure.legend(lines, list(map(grid.title, grid.labels)), loc="center left")
    return figure


def _spent_title(grid: Grid) -> str:
    if grid.settings.work_limit:
        return "Work"
    return f"Wall time {'after' if grid.settings.flatten_once else 'with'} flattening (s)"


def _small_figure(height: float) -> tuple[Figure, Axes]:
    # Fixed margins: a report can hold hundreds of these, and automatic layout doubles their cost.
    figure = Figure(figsize=(3.7, height))
    figure.subplots_adjust(left=0.19, right=0.96, bottom=0.48 / height, top=1 - 0.2 / height)
    return figure, figure.subplots()


def _line_style(grid: Grid, label: str) -> dict[str, Any]:
    lap, position = divmod(grid.labels.index(label), len(_COLOURS))
    return {"color": _COLOURS[position], "linestyle": _DASHES[lap % len(_DASHES)]}


def _shortest_time(rows: Sequence[Row], limit: float) -> float:
    return min(limit / 10, 0.8 * min(scoring.spent(row, limit) for row in rows))


def _label_log_axis(axis: Axis, low: float, high: float) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 300 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
