"""Draws a `Chart`."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.ticker import LogLocator, NullFormatter

from ringmain.gas import Array
from ringmain.report import Axis, Chart, Display, Series
from ringmain_pages import _style as style
from ringmain_pages._labels import Labels
from ringmain_pages._thinning import thin_line, thin_points

_HEIGHT = 3.9
_AXES = (style.WIDTH - 1.0, _HEIGHT - 1.0)
_MOST_IN_LEGEND = 40
_FEW, _DENSE = 50, 1000  # points
_DOTS = {"linestyle": "none", "marker": "o"}
_LOOKS: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.6},
    "steps": {"linewidth": 1.4, "drawstyle": "steps-post"},
    "points": {**_DOTS, "markeredgecolor": "white", "zorder": 5},
    "limit": {"linewidth": 1.2, "linestyle": "--"},
    "guide": {"linewidth": 0.7, "color": "#a3abb5", "zorder": 1.8},
    "mark": {**_DOTS, "markersize": 9, "markeredgecolor": "white", "zorder": 4},
}
# The looks that tell the series of one family apart, in the order they are handed out.
_FAMILIES: dict[str, list[dict[str, Any]]] = {
    "curve": [{"color": colour} for colour in style.PALETTE],
    "limit": [
        {"color": colour, "linestyle": dashes}
        for dashes in ("--", ":", "-.")
        for colour in (style.RED, style.INK)
    ],
    "mark": [
        {"color": colour, "marker": shape}
        for shape, colour in zip("oDs^vP", (style.INK, style.RED, style.GREEN) * 2, strict=True)
    ],
    "guide": [{}],
}


def sketch(chart: Chart, display: Display) -> style.Sketch:
    def draw(panel: SubFigure) -> None:
        style.add_legend(panel, draw_chart(panel.add_subplot(), chart, display))

    return style.Sketch(_HEIGHT + style.legend_height(legend_labels(chart, display)), draw)


def legend_labels(chart: Chart, display: Display) -> list[str]:
    labels = (style.label(s.label, display) for s in chart.series if _in_legend(s))
    return list(dict.fromkeys(labels))[:_MOST_IN_LEGEND]


def draw_chart(
    axes: Axes, chart: Chart, display: Display, seen: dict[str, list[str]] | None = None
) -> list[tuple[Artist, str]]:
    """Draw it, and give the entries of its legend. Charts with one legend share `seen`."""
    _frame(axes, chart, display)
    legend: dict[str, Artist] = {}
    drawn = []
    for series, look in zip(chart.series, _looks(chart, {} if seen is None else seen), strict=True):
        places = _places(series, chart, display)
        if len(places) == 1 and "marker" not in look:
            look["marker"] = "o"
        if series.style == "points":
            look |= _dots(chart)
        elif len(places) > _DENSE:
            look["linewidth"] = 0.8
        if np.isfinite(places).all(axis=1).any():
            (line,) = axes.plot(*places.T, **look)
            drawn.append((series, places))
            if _in_legend(series):
                legend.setdefault(style.label(series.label, display), line)
    _widen_covered(axes, drawn)
    _ticks(axes, chart)
    _label_guides(axes, drawn, display)
    return [(line, text) for text, line in legend.items()][:_MOST_IN_LEGEND]


def _widen_covered(axes: Axes, drawn: list[tuple[Series, Array]]) -> None:
    """A curve that a later one hides for much of its length shows as a rim around that one."""
    curves = [
        (line, places)
        for line, (series, places) in zip(axes.lines, drawn, strict=True)
        if series.style == "line" and _in_legend(series) and 2 < len(places) <= _DENSE
    ]
    curves = curves if len(curves) <= _MOST_IN_LEGEND else []
    near = 0.002 * np.nan_to_num(axes.dataLim.height)
    for number, (line, places) in reversed(list(enumerate(curves))):
        for later, over in curves[number + 1 :]:
            x, y = over.T
            gaps = np.interp(places[:, 0], x, y, left=np.nan, right=np.nan) - places[:, 1]
            if np.all(np.diff(x) > 0) and np.mean(abs(gaps) <= near) > 0.4:
                line.set_linewidth(max(line.get_linewidth(), min(later.get_linewidth() + 2.5, 7)))


def _dots(chart: Chart) -> dict[str, Any]:
    """One size for all of a chart's points. A few have a rim, to stand clear of a mark."""
    count = sum(len(series.x) for series in chart.series if series.style == "points")
    if count > _FEW:
        dense = count > _DENSE
        return {"markersize": 2.5 if dense else 4, "markeredgewidth": 0, "rasterized": dense}
    alone = all(series.style == "points" for series in chart.series)
    return {"markersize": 9 if alone else 5.5, "markeredgewidth": 0.7}


def _in_legend(series: Series) -> bool:
    return bool(series.label) and series.style != "guide"


def _looks(chart: Chart, seen: dict[str, list[str]]) -> list[dict[str, Any]]:
    """Series of one family with the same label look alike. Unlabelled ones follow the last."""
    looks = []
    for series in chart.series:
        family = series.style if series.style in _FAMILIES else "curve"
        labels, choices = seen.setdefault(family, []), _FAMILIES[family]
        if series.label and series.label not in labels:
            labels.append(series.label)
        number = labels.index(series.label) if series.label else max(len(labels) - 1, 0)
        look = _LOOKS[series.style] | choices[number % len(choices)]
        if number >= len(choices) and series.style in ("line", "steps"):
            look["linestyle"] = ("-.", ":", "--")[(number // len(choices) - 1) % 3]
        looks.append(look)
    return looks


def _places(series: Series, chart: Chart, display: Display) -> Array:
    x, y = _shown(series.x, chart.x, display), _shown(series.y, chart.y, display)
    thin = thin_points if series.style in ("points", "mark") else thin_line
    keep = thin(np.log(x) if chart.x.log else x, np.log(y) if chart.y.log else y)
    return np.column_stack([x, y])[keep]


def _shown(values: Any, axis: Axis, display: Display) -> Array:
    shown = display.value(np.asarray(values, dtype=float), axis.measure)
    return np.where(np.isfinite(shown) & ((shown > 0) | (not axis.log)), shown, np.nan)


def _frame(axes: Axes, chart: Chart, display: Display) -> None:
    style.set_title(axes, chart.title, display)
    axes.set_xlabel(style.axis_title(chart.x, display))
    axes.set_ylabel(style.axis_title(chart.y, display))
    axes.margins(0.02, 0.06)
    axes.grid(visible=True)


def _ticks(axes: Axes, chart: Chart) -> None:
    for name, axis, side in (("x", chart.x, axes.xaxis), ("y", chart.y, axes.yaxis)):
        if axis.log and axes.lines:
            axes.set(**{f"{name}scale": "log"})
            axes.autoscale_view()
            low, high = side.get_view_interval()
            if high / low < 1e3:
                side.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low > 8 else "all"))
            side.set_minor_formatter(NullFormatter())
        side.set_major_formatter(style.tick)
    axes.autoscale_view()


def _label_guides(axes: Axes, drawn: list[tuple[Series, Array]], display: Display) -> None:
    guides = [(s, places) for s, places in drawn if s.style == "guide" and s.label]
    if not guides:
        return
    labels = Labels(axes, _AXES)
    for series, places in drawn:
        if series.style in ("points", "mark"):
            labels.avoid_marks(places, 4)
        else:
            labels.avoid_line(places)
    for series, places in guides:
        text = style.label(series.label, display, 40)
        backwards = places[np.isfinite(places).all(axis=1)][::-1]
        for place in backwards[:: len(backwards) // 8 + 1]:
            if labels.add(text, place, gap=3, size=7.5, colour=style.GREY):
                break
