"""Plots drawn with matplotlib. The same plot always gives the same bytes."""

import io
import re
import textwrap
import warnings
from typing import Any

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from onesixth.files.printable import printable
from onesixth.reporting.plots import Plot, Series

# Told apart with any colour vision, and by dashes and markers in print or where they overlap.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288", "#777777")
_MARKERS = "os^Dv<>"
_DASHES = ("-", "--", "-.", ":")
_MOST_MARKERS = 30
_STYLE: dict[str, Any] = {
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
}
_NO_METADATA: dict[str, dict[str, None]] = {
    "svg": dict.fromkeys(["Creator", "Date", "Format", "Type"]),
    "pdf": dict.fromkeys(["Creator", "Producer", "CreationDate"]),
    "png": dict.fromkeys(["Software"]),
}


def image(plot: Plot, file_format: str, *, titled: bool = True) -> bytes:
    with (
        style.context(["default", {**_STYLE, "svg.hashsalt": plot.name}]),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        saved = io.BytesIO()
        _figure(plot, titled).savefig(
            saved, format=file_format, dpi=150, metadata=_NO_METADATA[file_format]
        )
    return saved.getvalue()


def inline_svg(plot: Plot) -> str:
    """For a page, which needs no XML preamble and must not repeat an id."""
    svg = image(plot, "svg", titled=False).decode()
    svg = svg[svg.index("<svg") :]
    svg = re.sub(r'<svg [^>]*?(viewBox="[^"]*")[^>]*>', r"<svg \1>", svg, count=1)
    return re.sub(r">\s*\n\s*<", "><", re.sub(r'<g id="[^"]*"', "<g", svg))


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(printable(text), width, max_lines=4, placeholder="…")


def _figure(plot: Plot, titled: bool) -> Figure:
    labels = [_wrapped(series.label, 50) for series in plot.series]
    longest = max(map(len, labels))
    columns = 4 if longest < 9 else 3 if longest < 14 else 2 if longest < 25 else 1
    legend_lines = -(-sum(1 + label.count("\n") for label in labels) // columns)
    height = 3 + 0.22 * legend_lines + 0.4 * titled + bool(plot.changes)
    figure = Figure(figsize=(5.4, height), layout="constrained")
    panels = figure.subplots(2 if plot.changes else 1, sharex=True, squeeze=False)[:, 0]
    axes = panels[0]
    lines = _panel(axes, plot.series, plot.y_label)
    if plot.changes:
        _panel(panels[1], plot.changes, "change in the round")
        figure.align_ylabels()
    panels[-1].set_xlabel(plot.x_label)
    if titled:
        axes.set_title(_wrapped(plot.title, 62), loc="left", fontsize=10)
    if plot.against_budget:
        axes.axvline(1 / 6, color="#333333", linestyle=":", linewidth=1.2)
        axes.text(
            1 / 6, 1.01, "1/6", ha="center", va="bottom", transform=axes.get_xaxis_transform()
        )
        axes.set_ylim(-0.03, 1.03)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend = figure.legend(lines, ["x"] * len(lines), loc="outside lower center", ncols=columns)
    # Set afterwards, since matplotlib drops a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    return figure


def _panel(axes: Axes, all_series: tuple[Series, ...], label: str) -> list[Line2D]:
    axes.set(ylabel=label, axisbelow=True)
    axes.grid(axis="y")
    return [_draw(axes, series, index) for index, series in enumerate(all_series)]


def _draw(axes: Axes, series: Series, index: int) -> Line2D:
    marked = not series.steps and len(series.points) <= _MOST_MARKERS
    (line,) = axes.plot(
        [float(x) for x, _ in series.points],
        [float(y) for _, y in series.points],
        color=_COLOURS[index % len(_COLOURS)],
        linewidth=1.5,
        linestyle=_DASHES[index % len(_DASHES)],
        drawstyle="steps-post" if series.steps else "default",
        marker=_MARKERS[index % len(_MARKERS)] if marked or len(series.points) == 1 else "",
        markersize=max(7 - index, 3),
        markerfacecolor="none",
    )
    return line
