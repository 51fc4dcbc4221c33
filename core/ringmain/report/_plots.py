"""Plots of a result, as data in SI. Drawing them is the renderer's job."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ringmain.gas import Array
from ringmain.units._measures import Measure


@dataclass(frozen=True)
class Axis:
    """An axis of a plot. Its measure, as in `Column`, gives the unit that is added to its title."""

    title: str
    measure: str | Measure = "number"
    log: bool = False


@dataclass(frozen=True)
class Series:
    """A curve or a set of points. NaN breaks a line; an empty label stays out of the legend."""

    label: str
    x: Sequence[float] | Array
    y: Sequence[float] | Array
    style: Literal["line", "steps", "points", "limit", "guide", "mark"] = "line"
    """A "limit" is a boundary, a "guide" a faint line labelled in place, a "mark" a key point."""


@dataclass(frozen=True)
class Chart:
    """Series against two axes."""

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    section: str = ""


@dataclass(frozen=True)
class Waterfall:
    """Bars that lead from a first total, by labelled steps, to a last one."""

    title: str
    axis: Axis
    step_measure: str | Measure
    start: tuple[str, float]
    steps: Sequence[tuple[str, float | None]]
    """A step adds to the total. One of None shows the running total under its label."""
    minimum: tuple[str, float] | None = None
    """What the last total must reach. It is drawn last, after the margin or the shortfall."""
    section: str = ""


@dataclass(frozen=True)
class DiagramNode:
    """A point of a diagram. A value of None is drawn grey, and a failing node has a red ring."""

    name: str
    value: float | None
    role: Literal["junction", "source", "consumer"] = "junction"
    position: tuple[float, float] | None = None
    failing: bool = False


@dataclass(frozen=True)
class DiagramLink:
    """It points the way the gas flows."""

    name: str
    start: str
    end: str
    flowing: bool | None = True
    """None where the flow is not known."""
    kind: str = "pipe"
    marked: bool = False


@dataclass(frozen=True)
class Diagram:
    """A network coloured by a value at its nodes, with one path marked."""

    title: str
    colour: Axis
    nodes: Sequence[DiagramNode]
    links: Sequence[DiagramLink]
    marked_label: str = ""
    section: str = ""


@dataclass(frozen=True)
class Strip:
    """A row of states, such as a machine's. State `i` lasts from `edges[i]` to `edges[i + 1]`."""

    label: str
    edges: Array
    states: Sequence[str]


@dataclass(frozen=True)
class Timeline:
    """Charts one above the other, which share the first one's x axis with the strips below them."""

    title: str
    charts: Sequence[Chart]
    strips: Sequence[Strip] = ()


@dataclass(frozen=True)
class Sankey:
    """Bands as wide as their values. Each of `flows` is its source, its target and its SI value."""

    title: str
    measure: str | Measure
    flows: Sequence[tuple[str, str, float]]
    section: str = ""
    """The heading that it stands under on the page."""
    waste: Sequence[str] = ()
    """The targets that are losses. They get warm colours, and the others then get cool ones."""


Plot = Chart | Waterfall | Diagram | Timeline | Sankey
