"""Moves the pressure settings of compressors, supplies and regulators."""

import math
from collections.abc import Sequence
from typing import Any

from ringmain.equipment import rating_at_site
from ringmain.graphs import Indices, components
from ringmain.network import Graph
from ringmain.plant import CompressorElement, Regulator
from ringmain_check._branches import branches
from ringmain_check._cures._edits import Editor, Plan, current, key_of, with_setting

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


def machine_limit(editor: Editor, source: Any) -> float:
    """The highest pressure that a source is rated for at this site."""
    if not isinstance(source, CompressorElement):
        return math.inf
    return rating_at_site(source.chosen.rating().max_pressure, editor.plant.site.pressure)


def _least_band(plan: Plan, source: Any) -> float:
    edit = plan.get(key_of(source))
    original = edit.original if edit else source
    unload = getattr(original, "unload", None)
    return min(unload - original.load, _LEAST_BAND) if unload else 0.0


def headroom(editor: Editor, plan: Plan, group: Sequence[Any]) -> float:
    """How far a group can rise before a machine on duty reaches its rating."""
    return min(
        (
            machine_limit(editor, source) - _least_band(plan, source) - setting_of(source)
            for source in group
            if not getattr(source, "standby", False)
        ),
        default=math.inf,
    )


def _set(editor: Editor, plan: Plan, source: Any, key: str, value: float, limit: float) -> Plan:
    edit = plan.get(key_of(source))
    if edit and abs(value - (before := getattr(edit.original, key))) < _ROUNDING:
        return with_setting(plan, source, key, None, before)
    written = editor.notation.level(value)
    if written.value > limit + _ROUNDING:
        written = editor.notation.level(limit, at_most=True)
    return with_setting(plan, source, key, written.text, written.value)


def shifted(
    editor: Editor, plan: Plan, group: Sequence[Any], by: float, *, past_rating: bool = False
) -> Plan:
    """The plan with a group's settings moved. A band narrows where it meets its machine's rating.

    A machine on standby stays as it is if its rating leaves no room.
    """
    for source in (current(plan, member) for member in group):
        if not isinstance(source, CompressorElement):
            plan = _set(editor, plan, source, "pressure", source.pressure + by, math.inf)
            continue
        limit = math.inf if past_rating or by < 0 else machine_limit(editor, source)
        top = limit - _least_band(plan, source)
        if source.standby and source.load + by > top + _ROUNDING:
            continue
        plan = _set(editor, plan, source, "load", source.load + by, top)
        if source.unload is not None:
            plan = _set(editor, plan, source, "unload", min(source.unload + by, limit), limit)
    return plan


def eased(editor: Editor, plan: Plan, group: Sequence[Any], by: float) -> Plan:
    """The plan with part of a group's rise taken back, and no setting below its old value."""
    for edit in filter(None, (plan.get(key_of(source)) for source in group)):
        source, original = edit.element, edit.original
        rise = max(setting_of(source) - setting_of(original) - by, 0.0)
        keys = ("load", "unload") if isinstance(source, CompressorElement) else ("pressure",)
        for key in keys:
            present, before = getattr(source, key), getattr(original, key)
            if present is not None and present > before + rise:
                plan = _set(editor, plan, source, key, before + rise, present)
    return plan


def capped(editor: Editor, plan: Plan, sources: Sequence[Any], limit: float) -> Plan:
    """The plan with no source above `limit`: by narrower bands, or else by lower settings."""
    sources = [current(plan, source) for source in sources]
    excess = max(setting_of(s) + _least_band(plan, s) - limit for s in sources)
    if excess > _ROUNDING:
        if min(map(setting_of, sources)) - excess <= editor.plant.site.pressure:
            return plan
        for source in sources:
            key = "load" if isinstance(source, CompressorElement) else "pressure"
            lower = setting_of(source) - excess
            plan = _set(editor, plan, source, key, lower, lower)
    for source in sources:
        if (getattr(source, "unload", None) or 0.0) > limit:
            plan = _set(editor, plan, source, "unload", limit, limit)
    return plan
