"""Turns the layers of a drawing into nodes and pipes, as a plant's file has them."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import count, islice
from typing import Any

import numpy as np

from ringmain.errors import InputError, Problem, unknown
from ringmain.gas import Array
from ringmain.report import Basis, Finding, Series, listed, say
from ringmain.units import convert
from ringmain_importers._dxf import _doubts
from ringmain_importers._dxf._geometry import distances_along, simplified
from ringmain_importers._dxf._joining import Joined, Run, join
from ringmain_importers._dxf._reading import CadDrawing, Stroke
from ringmain_importers._dxf._result import DrawingImport, LayerRow

_UNITS = ("mm", "cm", "dm", "m", "km", "in", "ft", "yd")
LIKELY_SIZE = (5.0, 3000.0)
"""The least and the greatest size of a works on a plan, m."""
_TOLERANCE = 0.05
_MOST_POINTS = 100_000


def drawn_pipes(
    drawing: CadDrawing,
    layers: Sequence[str],
    *,
    unit: str | float | None = None,
    pipe: str = "auto",
    tolerance: float | None = None,
    origin: tuple[float, float] = (0.0, 0.0),
    taken: Collection[str] = (),
) -> DrawingImport:
    """The pipes on `layers`, each of the model `pipe`.

    `unit` is a name such as "mm", or the metres in one unit of the drawing; the default is the
    header's. Ends join within `tolerance` metres. `origin` is where the drawing's zero stands in
    the plant, in metres. No node or pipe gets a name that is `taken`.
    """
    strokes, scale = _chosen(drawing, layers), _scale(drawing, unit)
    lines = [stroke.points * scale + (*origin, 0.0) for stroke in strokes]
    width, depth, _ = np.ptp(np.vstack(lines), axis=0).tolist()
    reach = tolerance or min(_TOLERANCE, max(width, depth) / 200)
    net = join(lines, reach)
    if not net.runs:
        cure = "check --unit, or give a smaller --tolerance"
        raise InputError.at(
            drawing.path, "", f"has no line that is longer than the tolerance; {cure}"
        )
    nodes = dict(zip(net.places, _names("N", len(net.places), taken), strict=True))
    pipes = _names("P", len(net.runs), taken)
    gaps = tuple(_doubts.gaps(net, nodes, pipes, reach))
    crossings, islands = tuple(_doubts.crossings(net, pipes, reach)), _doubts.islands(net, nodes)
    added = {
        "node": [_node(name, net.places[node]) for node, name in nodes.items()],
        "pipe": [
            {"name": name, "from": nodes[run.start], "to": nodes[run.end], "model": pipe}
            | _route(run, reach)
            for name, run in zip(pipes, net.runs, strict=True)
        ],
    }
    links = Counter(node for run in net.runs for node in (run.start, run.end))
    outline = np.vstack([part for run in net.runs for part in (run.points, [np.nan] * 3)])
    return DrawingImport(
        change={"add": added},
        outline=Series("", outline[:, 0], outline[:, 1]),
        layers=tuple(_layers(net, strokes)),
        gaps=gaps,
        crossings=crossings,
        islands=tuple(islands),
        width_m=width,
        depth_m=depth,
        tees=sum(number > 2 for number in links.values()),
        tolerance_m=reach,
        findings=(
            *_size_findings(max(width, depth), scale),
            *_doubts.findings(gaps, crossings, islands),
            *_notes(drawing, strokes, net),
        ),
        basis=Basis(name=drawing.path.stem, path=drawing.path),
    )


def _chosen(drawing: CadDrawing, layers: Sequence[str]) -> list[Stroke]:
    """The strokes of some layers. As in CAD, the case of a layer's name does not matter."""
    known = drawing.layers
    if not known:
        cure = "draw the pipes as lines or polylines in model space"
        raise InputError.at(drawing.path, "", f"has no lines; {cure}")
    if not layers:
        names = listed([f'"{name}"' for name in known], most=40)
        raise InputError(Problem(f"is missing; the layers with lines are {names}", place="--layer"))
    for name in layers:
        if name.casefold() not in map(str.casefold, known):
            raise InputError.at(drawing.path, "--layer", unknown("layer with lines", name, known))
    wanted = set(map(str.casefold, layers))
    strokes = [stroke for stroke in drawing.strokes if stroke.layer.casefold() in wanted]
    if sum(len(stroke.points) for stroke in strokes) > _MOST_POINTS:
        fault = f"has over {_MOST_POINTS:,} points on these layers; choose only those of the pipes"
        raise InputError.at(drawing.path, "--layer", fault)
    return strokes


def _scale(drawing: CadDrawing, unit: str | float | None) -> float:
    unit = unit or drawing.unit
    if unit is None:
        raise InputError.at(drawing.path, "", "states no unit; give one, such as --unit mm")
    if not isinstance(unit, str):
        return unit
    name = {"inch": "in", "inches": "in", "feet": "ft", "foot": "ft"}.get(
        unit.lower(), unit.lower()
    )
    if name not in _UNITS:
        raise InputError(Problem(unknown("unit", unit, _UNITS), place="--unit"))
    return float(convert(1.0, name, "m"))


def _names(letter: str, number: int, taken: Collection[str]) -> list[str]:
    free = (name for n in count(1) if (name := f"{letter}{n}") not in taken)
    return list(islice(free, number))


def _metres(value: float) -> str:
    return f"{np.format_float_positional(round(value, 4) + 0.0, trim='-')} m"


def _node(name: str, place: Array) -> dict[str, str]:
    height = {"elevation": _metres(place[2])} if abs(place[2]) > 1e-4 else {}
    return {"name": name, "x": _metres(place[0]), "y": _metres(place[1]), **height}


def _route(run: Run, tolerance: float) -> dict[str, Any]:
    """The bends on the plan, and the length where they do not give it: along an arc or a riser."""
    plan = simplified(run.points[:, :2], tolerance)
    keys: dict[str, Any] = {}
    if len(plan) > 2:
        keys["via"] = [[_metres(x), _metres(y)] for x, y in plan[1:-1]]
    if abs(distances_along(plan)[-1] - run.length) > 1e-4 * run.length or run.length < 0.01:
        keys["length"] = _metres(max(run.length, 1e-4))
    return keys


def _layers(net: Joined, strokes: Sequence[Stroke]) -> Iterator[LayerRow]:
    for layer in dict.fromkeys(stroke.layer for stroke in strokes):
        lengths = [run.length for run in net.runs if strokes[run.line].layer == layer]
        yield LayerRow(layer, len(lengths), sum(lengths))


def _size_findings(size: float, scale: float) -> Iterator[Finding]:
    low, high = LIKELY_SIZE
    if not low <= size <= high:
        sizes = {unit: convert(size / scale, unit, "m") for unit in ("mm", "cm", "in", "ft", "m")}
        others = [f"{v:,.0f} m with --unit {unit}" for unit, v in sizes.items() if low <= v <= high]
        text = (
            "The network is {size:length} across, which is unlikely for a works. The drawing's "
            "unit is probably wrong, and so is every length. Compare it with a distance that you "
            "know.{or_}"
        )
        instead = f" It would be {listed(others)}." if others else ""
        yield Finding("unlikely-size", "warning", "", say(text, size=size, or_=instead))


def _notes(drawing: CadDrawing, strokes: Sequence[Stroke], net: Joined) -> Iterator[Finding]:
    layers = {stroke.layer for stroke in strokes}
    if unread := Counter(kind for layer, kind in drawing.unread if layer in layers):
        kinds = listed([f"{number} {kind}" for kind, number in unread.items()])
        message = f"These are not read: {kinds}. If they are pipes, draw their centre lines."
        yield Finding("not-read", "warning", "", message)
    if net.doubles:
        text = "{length:length} of line is drawn twice. We make one pipe of it."
        yield Finding(
            "drawn-twice", "info", "", say(text, length=sum(r.length for r in net.doubles))
        )
    message = "The pipes have no fittings, so their bends and tees lose no pressure. Add fittings."
    yield Finding("no-fittings", "info", "", message)
