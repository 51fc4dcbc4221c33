"""The air at each consumer, against what the consumer asks for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf, nan
from typing import NamedTuple

import numpy as np

from ringmain.moisture import dew_points
from ringmain.network._air._mixing import known
from ringmain.network._air._trace import AirTrace
from ringmain.plant import Consumer, Plant
from ringmain.quality import DEW_POINT_TOLERANCE, Classes
from ringmain.report import Finding, listed, say

LASTING_OVERLOAD = 300.0
"""Seconds. Treatment is judged by its mean flow over this time.

A dryer's cold metal or its bed carries it through a shorter peak. The figure is our estimate.
"""
_OVERLOAD = 1.005
_MOST_NAMED = 8
_REFRIGERANT_BEST = 275.15
_REFRIGERANT_CLASS = 4
_UNKNOWN_CURES = {
    "particles": "a filter that states its particle_class, after any dryer's bed or booster",
    "water": "a dew_point on each [[supply]], or a dryer after any injection",
    "oil": "oil on each [[supply]] and oil_free or oil_carryover on each compressor",
}


class Delivered(NamedTuple):
    """The air that a consumer gets. What is not known is None."""

    dew_point: float | None = None
    """At its own pressure, K."""
    oil: float | None = None
    """In kg for each m3 of free air."""
    classes: Classes = Classes(None, None, None)

    @property
    def quality(self) -> str | None:
        """The classes as text, such as "1.4.-"."""
        return str(self.classes) if any(self.classes) else None


def delivered_air(trace: AirTrace) -> list[Delivered | None]:
    """For each consumer; None where no air arrives."""
    graph, found = trace.graph, list[Delivered | None]()
    airs = [trace.air[node] for node in graph.consumers.tolist()]
    water = np.array([air.water if air else nan for air in airs])
    points = dew_points(trace.flows.node_pressures[graph.consumers], water).tolist()
    density = graph.plant.free_air_density
    for air, point in zip(airs, points, strict=True):
        if air is None:
            found.append(None)
            continue
        dew_point, oil = known(point), known(air.oil)
        classes = Classes.of(
            particles=None if air.particles == inf else int(air.particles),
            dew_point=dew_point,
            oil=oil,
            liquid=air.liquid * density,
        )
        found.append(Delivered(dew_point, oil, classes))
    return found


def overloads(trace: AirTrace) -> dict[str, float]:
    """The load of each cooler, dryer and filter that carries more than its capacity, by name."""
    loads = ((branch, treated.load or 0.0) for branch, treated in sorted(trace.treated.items()))
    return {trace.graph.elements[branch].name: load for branch, load in loads if load > _OVERLOAD}


def need_findings(plant: Plant, delivered: Sequence[Delivered | None]) -> Iterator[Finding]:
    """The needs that the air misses. A consumer with None, such as one cut off, is left out."""
    asking = [
        (consumer, air)
        for consumer, air in zip(plant.consumers, delivered, strict=True)
        if air and (consumer.quality or consumer.max_dew_point)
    ]
    groups: dict[str, list[Finding]] = {}
    for consumer, air in asking:
        for finding in _shortfalls(consumer, air) if plant.gas.is_air else _not_air(consumer):
            groups.setdefault(finding.code, []).append(finding)
    for found in groups.values():
        yield from found[:_MOST_NAMED]
        if rest := found[_MOST_NAMED:]:
            names = listed(list(dict.fromkeys(finding.subject for finding in rest)), most=3)
            yield replace(rest[0], subject=names, message="The same applies to these.")


def _not_air(consumer: Consumer) -> Iterator[Finding]:
    text = (
        "Dew point and quality are calculated for air only. Remove its quality and max_dew_point."
    )
    yield Finding("quality-unknown", "error", consumer.name, text)


def _shortfalls(consumer: Consumer, air: Delivered) -> Iterator[Finding]:
    name, limit = consumer.name, consumer.max_dew_point
    reached, required = air.classes, Classes.parse(consumer.quality or "-.-.-")
    misses = reached.misses(required)
    unknown = [part for part in misses if getattr(reached, part) is None]
    if limit and air.dew_point is None and "water" not in unknown:
        unknown.append("water")
    if limit and air.dew_point and air.dew_point > limit + DEW_POINT_TOLERANCE:
        message = say(
            "Its dew point is {reached:temperature}, and it needs {limit:temperature}. {cure}.",
            reached=air.dew_point,
            limit=limit,
            cure=_drying(limit < _REFRIGERANT_BEST),
        )
        yield Finding("dew-point", "error", name, message)
    if worse := [part for part in misses if part not in unknown]:
        cures = " ".join(f"{_cure(part, getattr(required, part))}." for part in worse)
        text = f"Its air is class {reached}, and it needs {required}. {cures}"
        yield Finding("air-quality", "error", name, text)
    if unknown:
        cures = "; ".join(_UNKNOWN_CURES[part] for part in unknown)
        text = f"Its requirement cannot be checked for {listed(unknown)}. The check needs {cures}."
        yield Finding("quality-unknown", "error", name, text)
    if 0 in required:
        text = "Class 0 has only the limits agreed with a supplier, and was checked as class 1."
        yield Finding("class-zero", "warning", name, text)


def _drying(deep: bool) -> str:
    dryer = "an adsorption" if deep else "a refrigerant"
    return f"Pass all its air through {dryer} dryer that is rated for that and large enough"


def _cure(part: str, needed: int) -> str:
    coalescing = "a fine coalescing filter" if needed <= 2 else "a coalescing filter"
    return {
        "particles": f"Make its last filter one of particle class {max(needed, 1)}",
        "water": _drying(needed < _REFRIGERANT_CLASS),
        "oil": f"For the oil, add {coalescing}" + " and then a carbon filter" * (needed <= 1),
    }[part]
