"""Moves the pressure settings of compressors, supplies and regulators."""

import math
from collections.abc import Sequence
from typing import Any

from ringmain.equipment import rating_at_site
from ringmain.graphs import Indices, components
from ringmain.network import Graph, unload_pressure
from ringmain.plant import CompressorElement, Regulator
from ringmain_check.steady import branches
from ringmain_cures._choices import Choices
from ringmain_cures._plan import Plan, key_of

_LEAST_BAND = 0.3e5
"""A cure narrows the band between load and unload to no less than this, Pa."""
_ROUNDING = 1.0  # Pa


def setting_of(source: Any) -> float:
    """The pressure that a compressor, supply or regulator holds."""
    return float(source.load if isinstance(source, CompressorElement) else source.pressure)


def pressure_zones(graph: Graph) -> Indices:
    """For each node, a label that it shares with all that no regulator or booster parts it from."""
    links = graph.plant.zone_links
    starts, ends = [link.start for link in links], [link.end for link in links]
    return components(graph.size, graph.nodes(starts), graph.nodes(ends))


def feeding(graph: Graph, zones: Indices, node: int) -> list[int]:
    """The regulators, compressors and supplies that feed a node's pressure zone."""
    sources = branches(graph.regulators, graph.supplies)
    return [branch for branch in sources if zones[graph.end[branch]] == zones[node]]


def peers(graph: Graph, zones: Indices, source: int) -> list[Any]:
    """The sources of one sort that feed the same zone. They move together, to keep their order."""

    def sort(branch: int) -> tuple[bool, bool]:
        return isinstance(graph.elements[branch], Regulator), graph.start[branch] == graph.outside

    beside = feeding(graph, zones, graph.end[source])
    return [graph.elements[branch] for branch in beside if sort(branch) == sort(source)]


def machine_limit(choices: Choices, source: Any) -> float:
    """The highest pressure that a source is rated for at this site."""
    if not isinstance(source, CompressorElement):
        return math.inf
    return rating_at_site(source.chosen.rating().max_pressure, choices.plant.site.pressure)


def _least_band(plan: Plan, source: Any) -> float:
    original = plan.edit(source).original
    if not isinstance(original, CompressorElement):
        return 0.0
    return min(unload_pressure(plan.before, original) - original.load, _LEAST_BAND)


def headroom(choices: Choices, plan: Plan, group: Sequence[Any]) -> float:
    """How far a group can rise before a machine on duty reaches its rating."""
    return min(
        (
            machine_limit(choices, source) - _least_band(plan, source) - setting_of(source)
            for source in group
            if not getattr(source, "standby", False)
        ),
        default=math.inf,
    )


def _set(choices: Choices, plan: Plan, source: Any, **wanted: tuple[float, float]) -> Plan:
    """The plan with keys of a source at round values. Each comes with the most that it may be."""
    edit, values, restore = plan.edit(source), {}, []
    for key, (value, limit) in wanted.items():
        written = choices.notation.level(value)
        if written.value > limit + _ROUNDING:
            written = choices.notation.level(limit, at_most=True)
        before = getattr(edit.original, key) or math.inf
        if min(abs(value - before), abs(written.value - before)) < _ROUNDING:
            restore.append(key)
        else:
            values[key] = written.text
    return plan.with_settings(source, values, restore) if wanted else plan


def shifted(
    choices: Choices, plan: Plan, group: Sequence[Any], by: float, *, past_rating: bool = False
) -> Plan:
    """The plan with a group's settings moved. A band narrows where it meets its machine's rating.

    A machine on standby stays as it is if its rating leaves no room.
    """
    for source in (plan.edit(member).element for member in group):
        if not isinstance(source, CompressorElement):
            plan = _set(choices, plan, source, pressure=(source.pressure + by, math.inf))
            continue
        limit = math.inf if past_rating or by < 0 else machine_limit(choices, source)
        top = limit - _least_band(plan, source)
        if source.standby and source.load + by > top + _ROUNDING:
            continue
        wanted = {"load": (source.load + by, top)}
        if source.unload is not None:
            wanted["unload"] = min(source.unload + by, limit), limit
        plan = _set(choices, plan, source, **wanted)
    return plan


def eased(choices: Choices, plan: Plan, group: Sequence[Any], by: float) -> Plan:
    """The plan with part of a group's rise taken back, and no setting below its old value."""
    for edit in filter(None, (plan.get(key_of(source)) for source in group)):
        source, original = edit.element, edit.original
        rise = max(setting_of(source) - setting_of(original) - by, 0.0)
        keys = ("load", "unload") if isinstance(source, CompressorElement) else ("pressure",)
        wanted = {
            key: (before + rise, present)
            for key in keys
            if (present := getattr(source, key))
            and present > (before := getattr(original, key) or math.inf) + rise
        }
        plan = _set(choices, plan, source, **wanted)
    return plan


def capped(choices: Choices, plan: Plan, sources: Sequence[Any], limit: float) -> Plan:
    """The plan with no source above `limit`: by narrower bands, or else by lower settings."""
    sources = [plan.edit(source).element for source in sources]
    excess = max(setting_of(s) + _least_band(plan, s) - limit for s in sources)
    if excess > _ROUNDING:
        if min(map(setting_of, sources)) - excess <= choices.plant.site.pressure:
            return plan
        for source in sources:
            key = "load" if isinstance(source, CompressorElement) else "pressure"
            lower = setting_of(source) - excess
            plan = _set(choices, plan, source, **{key: (lower, lower)})
    for source in (plan.edit(each).element for each in sources):
        if isinstance(source, CompressorElement) and unload_pressure(plan.plant, source) > limit:
            plan = _set(choices, plan, source, unload=(limit, limit))
    return plan
