"""What all plots share: size, colours, titles, numbers and legends."""

import math
import textwrap
from collections.abc import Callable, Sequence
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from ringmain.report import Axis, Display
from ringmain.report.text import as_text

WIDTH = 8.0  # inches
INK, GREY, FAINT, RED, BLUE, GREEN = (
    "#1c2530", "#66707c", "#e3e7eb", "#c0272d", "#0b69a8", "#00875f",
)  # fmt: skip
PALETTE = (BLUE, "#e08a00", GREEN, "#8e5bb5", "#4fb0e0", "#8c564b", "#d470a8", "#8a8f1c")
COOL = (BLUE, "#4fb0e0", GREEN)
WARM = (RED, "#e08a00", "#8c564b", "#d470a8", "#8e5bb5", "#e3b505")
SETTINGS = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": FAINT,
    "figure.constrained_layout.h_pad": 0.08,
    "figure.constrained_layout.w_pad": 0.08,
    "figure.constrained_layout.hspace": 0.0,
    "svg.fonttype": "none",
    "svg.hashsalt": "ringmain",
}
_LEGEND_LINE, _LONGEST_LABEL = 112, 90  # characters


class Sketch(NamedTuple):
    """A plot that knows the height it needs, in inches, before it is drawn."""

    height: float
    draw: Callable[[SubFigure], None]


def label(text: str, display: Display, most: int = _LONGEST_LABEL) -> str:
    """`text` on one line. A long one loses its middle, since names often differ at the end."""
    line = " ".join(as_text(text, display).split())
    return line if len(line) <= most else f"{line[: most - most // 3 - 1]}…{line[-(most // 3) :]}"


def axis_title(axis: Axis, display: Display) -> str:
    return ", ".join(filter(None, [label(axis.title, display), display.unit(axis.measure)]))


def set_title(axes: Axes, title: str, display: Display) -> None:
    text = textwrap.fill(label(title, display, 200), 72)
    axes.set_title(text, loc="left", fontsize=10.5, fontweight="bold")


def tick(value: float, _position: object = None) -> str:
    """A number on an axis, in full: no offset or power of ten stands apart from it."""
    return f"{value:z,.10g}" if abs(value) >= 1e4 else f"{round(value, 12):z.8g}"


def _legend_columns(labels: Sequence[str]) -> int:
    return max(1, _LEGEND_LINE // (max(map(len, labels), default=0) + 9))


def legend_height(labels: Sequence[str]) -> float:
    return 0.19 * math.ceil(len(labels) / _legend_columns(labels))


def add_legend(panel: SubFigure, entries: Sequence[tuple[Artist, str]]) -> None:
    """A legend below the axes, where it can hide nothing."""
    if not entries:
        return
    handles, labels = zip(*entries, strict=True)
    legend = panel.legend(
        handles,
        ["-"] * len(labels),  # matplotlib may drop a label that starts with an underscore
        loc="outside lower center",
        ncols=_legend_columns(labels),
        frameon=False,
        fontsize=8.5,
        columnspacing=1.4,
    )
    for text, wanted in zip(legend.get_texts(), labels, strict=True):
        text.set_text(wanted)
