"""The audit simulates a plant that logs and tests have corrected, but a measure changes the file.

This module gives the changed file the same corrections. What a change states wins over them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from ringmain.errors import InputError
from ringmain.network import Graph, Zones, leak_flow
from ringmain.plant import ARRAYS, Change, CompressorElement, Leak, Plant
from ringmain_audit._model._adjusted import Adjusted, adjustable, adjusted
from ringmain_audit._model._changes import simulation
from ringmain_simulate.controllers import MasterController
from ringmain_simulate.settings import Simulation

FOUND, NOT_FOUND = "found", "not found"
"""The names of the leaks of a node: those that the file lists, and the rest."""
_PLACE = frozenset({"name", "node", "from", "load", "unload", "standby", "price"})
_FITTED = {
    "control": ("stop_after",),
    "idle_power": ("idle", "idle_power"),
    "blowdown": ("blowdown",),
}
"""The keys that leave a machine the same machine, and the corrections that each one replaces."""
_OF_THE_DEMAND = ("day", "profile", "duration", "hours_per_year", "date_order", "demand_pressure")
_Band = TypeVar("_Band", CompressorElement, MasterController)


def corrected_like(working: Plant, old: Plant, new: Plant, change: Change) -> Plant:
    """`new` with the corrections that `working` has. `change` made `new` of `old`."""
    parts: dict[str, Any] = {"leaks": tuple(_leaks(working, old, new))}
    for table, (attribute, _) in ARRAYS.items():
        if table not in ("compressor", "leak") and getattr(old, attribute) == getattr(
            new, attribute
        ):
            parts[attribute] = getattr(working, attribute)
        elif table != "leak":
            own, was = ({e.name: e for e in getattr(p, attribute)} for p in (working, old))
            elements = []
            for element in getattr(new, attribute):
                name = element.name
                if name in was and name not in own and not _is_new(old, new, change, name):
                    continue  # It gives no air, so it is not simulated.
                if name in own and name in was and table == "compressor":
                    stated = _stated(old, new, change, name)
                    element = _compressor(own[name], was[name], element, stated)
                elif name in own and name in was:
                    element = _element(own[name], was[name], element)
                elements.append(element)
            parts[attribute] = (*elements, *(e for name, e in own.items() if name not in was))
    return replace(new, **parts)


def _element(own: Any, old: Any, new: Any) -> Any:
    if new == old:
        return own
    if own != old and getattr(new, "equipment", None) and new.equipment == old.equipment:
        return new.model_copy(update={"equipment": own.equipment})
    return new


def _stated(old: Plant, new: Plant, change: Change, name: str) -> set[str]:
    """The keys of a compressor that a change gives, even if the file had that value already."""
    first, last = old.written("compressor", name), new.written("compressor", name)
    named = change.set.get("compressor")
    given = named.get(name) or () if isinstance(named, dict) else ()
    return {*given, *(key for key in first | last if first.get(key) != last.get(key))}


def _is_new(old: Plant, new: Plant, change: Change, name: str) -> bool:
    """Whether another machine has taken this compressor's place."""
    return bool(_stated(old, new, change, name) - _PLACE - _FITTED.keys())


def _compressor(
    own: CompressorElement, old: CompressorElement, new: CompressorElement, stated: Collection[str]
) -> CompressorElement:
    if not stated:
        return own
    new, figures, keys = _band(own, old, new), own.chosen, set(stated) - _PLACE
    if not keys:
        return new.model_copy(update={"equipment": figures})
    if not isinstance(figures, Adjusted):
        return new
    kept = {"intake_temperature"}
    if keys <= _FITTED.keys():
        kept |= {"flow_scale", "power_scale"}
        kept |= {figure for key in _FITTED.keys() - keys for figure in _FITTED[key]}
    plain = adjustable(new.chosen)
    values = {key: getattr(figures, key) for key in kept}
    values = {
        k: v for k, v in values.items() if v != getattr(plain, k) or k in figures.model_fields_set
    }
    return adjusted(new, **values)


def _band(own: _Band, old: _Band, new: _Band) -> _Band:
    """Settings that are taken to be off from the file's are off by as much after a change."""
    load = new.load + own.load - old.load if own.load != old.load else new.load
    unload = new.unload
    if own.unload and own.unload != old.unload:
        moved = new.unload - old.unload if new.unload and old.unload else new.load - old.load
        unload = new.unload if new.unload and not old.unload else own.unload + moved
    return new.model_copy(update={"load": load, "unload": unload and max(unload, load)})


def _leaks(working: Plant, old: Plant, new: Plant) -> Iterator[Leak]:
    """The working plant has the sum of each node's listed leaks, and the rest by its consumers."""
    if all(getattr(old, key) == getattr(new, key) for key in ("leaks", "consumers", "pipes")):
        yield from working.leaks
        return
    now = {leak.name: leak for leak in new.leaks}
    users = {consumer.name: consumer.node for consumer in new.consumers}
    nodes = set(Graph(new).names)
    for leak in working.leaks:
        assert leak.flow is not None
        assert leak.pressure is not None
        if leak.name == FOUND:
            listed = [each for each in old.leaks if each.node == leak.node]
            total = sum(float(leak_flow(old, each, leak.pressure)) for each in listed)
            flows = defaultdict[str, float](float)
            for each in (now.pop(e.name) for e in listed if e.name in now):
                flows[each.node] += float(leak_flow(new, each, leak.pressure))
            for node, flow in ((node, flow) for node, flow in flows.items() if flow > 0):
                yield leak.model_copy(update={"node": node, "flow": leak.flow * flow / total})
            continue
        places = {users.get(c.name, c.node) for c in old.consumers if c.node == leak.node}
        if (node := places.pop() if len(places) == 1 else leak.node) in nodes:
            yield leak.model_copy(update={"node": node})
    pressures = Zones(new).pressures() if now else {}
    for leak in now.values():
        if (at := pressures.get(leak.node, 0.0)) > new.site.pressure:
            flow = float(leak_flow(new, leak, at))
            yield Leak.model_construct(name=FOUND, node=leak.node, flow=flow, pressure=at)


def settings_like(working: Simulation, old: Plant, new: Plant, plant: Plant) -> Simulation:
    """The `[simulation]` of `new`, with what a log has changed in that of `old`.

    `plant` is `new` as it is simulated. Raises InputError for what an audit cannot change.
    """
    first, last = simulation(old), simulation(new)
    keys = {key: value for key, value in last if value != getattr(first, key)}
    fixed = [f"[simulation], {key}" for key in keys if key in _OF_THE_DEMAND]
    fixed += ["[tariff]"] * (old.sections.get("tariff") != new.sections.get("tariff"))
    if fixed:
        message = "must stay as it is, since an audit keeps its period and its prices; use compare"
        raise InputError.at(new.path, fixed[0], message)
    if "sequencer" in keys and working.sequencer and first.sequencer and last.sequencer:
        keys["sequencer"] = _band(working.sequencer, first.sequencer, last.sequencer)
    elif "sequencer" not in keys and working.sequencer and last.sequencer:
        keys["sequencer"] = working.sequencer.model_copy(update={"order": last.sequencer.order})
    if working.start_pressure is None:
        keys.pop("start_pressure", None)
    absent = {e.name for e in new.compressors} - {e.name for e in plant.compressors}
    return without_machines(working.model_copy(update=keys), absent)


def without_machines(settings: Simulation, names: Collection[str]) -> Simulation:
    if not (names and (old := settings.sequencer)):
        return settings
    order = tuple(name for name in old.order if name not in names)
    return settings.model_copy(update={"sequencer": old.model_copy(update={"order": order})})
