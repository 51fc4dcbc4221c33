"""Draws a `Timeline`."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.patches import Patch

from ringmain.report import Axis, Display, Strip, Timeline
from ringmain_pages import _style as style
from ringmain_pages._chart import draw_chart, legend_labels

_FIRST, _OTHER, _STRIP, _FRAME = 2.4, 1.0, 0.24, 0.9  # inches
_KNOWN = {"loaded": style.INK, "idle": "#a3abb5", "off": "#f1f3f5"}


def sketch(timeline: Timeline, display: Display) -> style.Sketch:
    heights = [_FIRST] + [_OTHER] * (len(timeline.charts) - 1)
    heights += [_STRIP * len(timeline.strips)] * bool(timeline.strips)
    labels = [label for chart in timeline.charts for label in legend_labels(chart, display)]
    legend = style.legend_height([*labels, *_colours(timeline.strips)])
    return style.Sketch(
        sum(heights) + _FRAME + legend, lambda panel: _draw(panel, timeline, heights, display)
    )


def _colours(strips: Sequence[Strip]) -> dict[str, str]:
    states = dict.fromkeys(state for strip in strips for state in strip.states)
    others = [state for state in states if state not in _KNOWN]
    known = {state: colour for state, colour in _KNOWN.items() if state in states}
    return known | {s: style.PALETTE[n % len(style.PALETTE)] for n, s in enumerate(others)}


def _draw(panel: SubFigure, timeline: Timeline, heights: list[float], display: Display) -> None:
    rows = panel.subplots(len(heights), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    time = timeline.charts[0].x
    legend: list[tuple[Artist, str]] = []
    seen: dict[str, list[str]] = {}
    for axes, chart in zip(rows, timeline.charts, strict=False):
        legend += draw_chart(axes, chart, display, seen)
        axes.set(xlabel="", ylabel=axes.get_ylabel().replace(", ", ",\n"))
        axes.set_xmargin(0)
    if timeline.strips:
        colours = _colours(timeline.strips)
        _strips(rows[-1], timeline.strips, colours, time, display)
        legend += [(Patch(color=c), style.label(state, display)) for state, c in colours.items()]
    style.set_title(rows[0], timeline.title, display)
    rows[-1].set_xlabel(style.axis_title(time, display))
    panel.align_ylabels(rows)
    style.add_legend(panel, legend)


def _strips(
    axes: Axes, strips: Sequence[Strip], colours: dict[str, str], time: Axis, display: Display
) -> None:
    for row, strip in enumerate(strips):
        edges = display.value(np.asarray(strip.edges, dtype=float), time.measure)
        bars = list(zip(edges[:-1], np.diff(edges), strict=True))
        fills = [colours[state] for state in strip.states]
        axes.broken_barh(bars, (row - 0.38, 0.76), facecolors=fills, linewidth=0)
    axes.set_yticks(range(len(strips)), [style.label(s.label, display, 16) for s in strips])
    axes.set_ylim(len(strips) - 0.5, -0.5)
    axes.set_xmargin(0)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
