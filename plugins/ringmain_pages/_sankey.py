"""Draws a `Sankey`, from left to right."""

from collections import defaultdict
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from ringmain.graphs import flow_order
from ringmain.report import Display, Sankey
from ringmain_pages import _style as style

_Flow = tuple[str, str, float]
_BAR = 0.03
"""The width of a node, where columns stand 1 apart."""
_LEAST, _GAP = 0.13, 0.03
"""The height that a label needs and the space between nodes, as shares of the whole flow."""


class Box(NamedTuple):
    column: int
    top: float
    value: float


def _drawn(plot: Sankey) -> list[_Flow]:
    return [flow for flow in plot.flows if 0 < flow[2] < np.inf]


def boxes(plot: Sankey) -> dict[str, Box]:
    """Each node's place. Heights are in the flows' own unit, and count downwards."""
    flows = _drawn(plot)
    into: dict[str, float] = defaultdict(float)
    out: dict[str, float] = defaultdict(float)
    for source, target, value in flows:
        out[source] += value
        into[target] += value
    names = list(dict.fromkeys(name for flow in flows for name in flow[:2]))
    column = dict.fromkeys(names, 0)
    tails, heads = (np.array([names.index(str(f[i])) for f in flows], np.intp) for i in (0, 1))
    for name in (names[n] for group in flow_order(len(names), tails, heads) for n in group):
        column[name] = max((column[s] + 1 for s, t, _ in flows if t == name), default=0)
    last = max(column.values(), default=0)
    whole = sum(value for name, value in out.items() if name not in into)
    placed: dict[str, Box] = {}
    filled: dict[int, float] = defaultdict(float)
    for name in names:
        value = max(into.get(name, 0.0), out.get(name, 0.0))
        at, room = column[name] if name in out else last, max(value, _LEAST * whole)
        placed[name] = Box(at, filled[at] + (room - value) / 2, value)
        filled[at] += room + _GAP * whole
    return placed


def sketch(plot: Sankey, display: Display) -> style.Sketch:
    placed = boxes(plot)
    whole = sum(box.value for box in placed.values() if box.column == 0) or 1.0
    depth = max((box.top + box.value for box in placed.values()), default=whole)
    return style.Sketch(
        0.7 + 2.2 * depth / whole, lambda panel: _draw(panel, plot, placed, whole, display)
    )


def _draw(
    panel: SubFigure, plot: Sankey, placed: dict[str, Box], whole: float, display: Display
) -> None:
    axes = panel.add_subplot()
    style.set_title(axes, plot.title, display)
    axes.set_axis_off()
    if not placed:
        return
    last = max(box.column for box in placed.values())
    ends = [name for name, box in placed.items() if box.column == last]
    colours = dict.fromkeys(placed, style.GREY)
    useful = cycle(style.COOL if plot.waste else style.PALETTE)
    wasted = cycle(style.WARM)
    colours |= {name: next(wasted if name in plot.waste else useful) for name in ends}
    _bands(axes, _drawn(plot), placed, colours)
    for name, box in placed.items():
        axes.bar(box.column, box.value, _BAR, box.top, align="edge", color=colours[name])
        amount = display.quantity(box.value, plot.measure)
        axes.annotate(
            f"{style.label(name, display, 28)}\n{amount}, {100 * box.value / whole:.0f} %",
            (box.column + _BAR, box.top + box.value / 2), (4, 0), textcoords="offset points",
            va="center", fontsize=8.5,
        )  # fmt: skip
    depth = max(box.top + box.value for box in placed.values())
    axes.set_xlim(0, 1.36 * last)
    axes.set_ylim(depth + _LEAST * whole / 2, -0.02 * whole)


def _bands(axes: Axes, flows: list[_Flow], placed: dict[str, Box], colours: dict[str, str]) -> None:
    leaves = {name: box.top for name, box in placed.items()}
    arrives = dict(leaves)
    along = np.linspace(0, 1, 40)
    for source, target, value in sorted(flows, key=lambda f: (placed[f[1]].top, placed[f[0]].top)):
        left, right = placed[source].column + _BAR, placed[target].column
        # A band that passes a column bends before it, to stay clear of its nodes.
        bend = np.append(left + (1 - _BAR) * along, right)
        rise = np.append(along**2 * (3 - 2 * along), 1)
        top = leaves[source] + (arrives[target] - leaves[source]) * rise
        axes.fill_between(bend, top, top + value, color=colours[target], alpha=0.35, lw=0)
        leaves[source] += value
        arrives[target] += value
