"""MEASUR's compressors as data sheets with their controls."""

from dataclasses import dataclass, replace
from typing import Any

from ringmain.plant import FORMAT, Plant
from ringmain.plugins import Registry
from ringmain.report import Finding
from ringmain.units import convert
from ringmain_importers._measur._model import Machine, Point
from ringmain_importers._measur._result import Notes
from ringmain_importers._measur._units import Units, kilowatts, number, percent
from ringmain_simulate.engine import machine as simulated

Keys = dict[str, Any]
NODE = "station"
TIMER = "10 min"
"""MEASUR says whether a machine has a shutdown timer, but not its time."""

_OIL_INJECTED, _OIL_FREE = (1, 2), (3, 6)
_CONTROLS = {
    1: ("modulation", "no_load"),
    2: ("modulation-unload", "unload_point"),
    3: ("variable-displacement", "unload_point"),
    4: ("load-unload", None),
    5: ("multi-step", None),
    6: ("start-stop", None),
    7: ("blow-off", "blowoff"),
    8: ("centrifugal-unload", "unload_point"),
    9: ("blow-off", "blowoff"),
    10: ("centrifugal-unload", "unload_point"),
    11: ("variable-speed", "turndown"),
}
"""By MEASUR's number: our control, and the performance point at its lowest flow."""
_NEVER_IDLE = ("modulation", "start-stop", "blow-off")
_SAME = 0.015
"""A rating this close to the figure at the site is written as MEASUR has it."""


@dataclass(frozen=True)
class Compressor:
    name: str
    given: Machine
    sheet: Keys
    """The keys of the equipment."""
    load: float
    unload: float | None

    def settings(self, units: Units) -> Keys:
        band = {"unload": units.level(self.unload)} if self.unload else {}
        return {"load": units.level(self.load), **band}

    def element(self, units: Units) -> Keys:
        return {"name": self.name, "node": NODE, **self.settings(units), **self.sheet}

    def moved(self, load: float, full_flow_limit: float) -> "Compressor":
        """With new settings. A machine that turns down keeps the width of its band."""
        if self.unload is None:
            return replace(self, load=load)
        cycles = "throttling_range" not in self.sheet["control"] and full_flow_limit > load
        unload = full_flow_limit if cycles else load + self.unload - self.load
        return replace(self, load=load, unload=unload)

    @property
    def middle(self) -> float:
        return (self.load + (self.unload or self.load)) / 2

    @property
    def has_timer(self) -> bool:
        return "stop_after" in self.sheet["control"]

    @property
    def stays_on(self) -> bool:
        """Whether its motor runs on while no air is wanted."""
        return not self.has_timer and self.sheet["control"]["kind"] != "start-stop"

    @property
    def idles(self) -> bool:
        return self.sheet["control"]["kind"] not in _NEVER_IDLE


def compressor(
    name: str, given: Machine, units: Units, registry: Registry, notes: Notes
) -> Compressor:
    points, full = given.performance_points, given.performance_points.full_load
    kind, key = _CONTROLS[given.compressor_controls.control_type]
    lowest: Point = getattr(points, key) if key else Point()
    load = full.discharge_pressure
    top = lowest.discharge_pressure if key else 0.0
    top = max(top, 0.0 if kind in ("modulation", "blow-off") else _full_flow_limit(given, kind))
    control = _control(given, kind, lowest)
    if control["kind"] == kind and key and top > load:
        control["throttling_range"] = units.drop(top - load)
    if key and control["kind"] == kind and "minimum_power" not in control:
        notes.leave_out(
            f'The part-load point of "{name}"',
            "It is empty, or not below full load. A typical curve is used.",
        )
    highest = max(load, top, given.design_details.max_full_flow_pressure)
    sheet: Keys = {
        "kind": "data-sheet",
        "flow": units.rating(full.airflow),
        "pressure": units.level(load),
        "power": kilowatts(full.power),
        "max_pressure": units.level(highest),
        "control": control,
        **_idling(given, kind),
    }
    if given.nameplate_data.compressor_type in _OIL_FREE:
        sheet["oil_free"] = True
    unload = top if top > load and kind not in ("modulation", "blow-off") else None
    scale = _rated(Compressor(name, given, sheet, load, unload), units, registry, notes)
    middle = points.mid_turndown
    if kind == "variable-speed" and 0 < lowest.airflow < middle.airflow < full.airflow:
        del control["minimum"], control["minimum_power"]
        flows, powers = [lowest.airflow, middle.airflow], [lowest.power, middle.power]
        sheet["curve_flow"] = [units.rating(flow) for flow in flows]
        sheet["curve_power"] = [kilowatts(scale * power) for power in powers]
    return Compressor(name, given, sheet, load, unload)


def _full_flow_limit(given: Machine, kind: str) -> float:
    """MEASUR keeps an old figure in a point that the control does not use."""
    unused = kind == "variable-speed"
    return 0.0 if unused else given.performance_points.max_full_flow.discharge_pressure


def _control(given: Machine, kind: str, lowest: Point) -> Keys:
    full, controls = given.performance_points.full_load, given.compressor_controls
    flow, power = lowest.airflow / full.airflow, min(lowest.power / full.power, 1.0)
    control: Keys = {"kind": kind}
    if kind == "modulation" and power > 0:
        control["minimum_power"] = percent(power)
    elif kind == "multi-step":
        # MEASUR counts no flow as one of the steps.
        control["steps"] = max(controls.number_of_unload_steps - 1, 2)
    elif 0 < flow <= 0.99 and power > 0:
        control |= {"minimum": percent(flow), "minimum_power": percent(power)}
    elif flow > 0.99 and kind in ("modulation-unload", "variable-displacement"):
        control["kind"] = "load-unload"
    if controls.automatic_shutdown and kind not in _NEVER_IDLE:
        control["stop_after"] = TIMER
    return control


def _idling(given: Machine, kind: str) -> Keys:
    if kind in _NEVER_IDLE:
        return {}
    keys: Keys = {}
    if "power" in (idle := given.performance_points.no_load).model_fields_set:
        keys["idle_power"] = kilowatts(idle.power)
    # Only an oil-injected machine has a sump to vent, whatever the field holds.
    oiled = given.nameplate_data.compressor_type in _OIL_INJECTED
    if (seconds := given.design_details.blowdown_time if oiled else 0) is not None:
        keys["blowdown"] = f"{number(seconds)} s"
    return keys


def alone(item: Compressor, units: Units, registry: Registry, **tables: Any) -> Plant:
    """A plant with only this machine."""
    site = {"pressure": units.atmosphere}
    whole = {"format": FORMAT, "catalogues": [], "site": site, "compressor": [item.element(units)]}
    return Plant.from_dict(whole | tables, registry=registry)


def _rated(item: Compressor, units: Units, registry: Registry, notes: Notes) -> float:
    """Restates the power of a machine high above the sea, and gives the factor on it.

    MEASUR's full load holds at the site, but a data sheet's holds at 1 bar(a).
    """
    plant = alone(item, units, registry)
    at_site = simulated(plant, plant.compressors[0], None)
    stated = item.given.performance_points.full_load.power
    scale = stated / float(convert(at_site.full_load(at_site.load).power, "W", "kW"))
    if abs(scale - 1) <= _SAME:
        return 1.0
    item.sheet["power"] = kilowatts(round(scale * stated, 2))
    text = (
        f"Its power is written as {item.sheet['power']}, for an intake at 1 bar(a). At this site "
        f"that gives the assessment's {kilowatts(stated)}."
    )
    notes.findings.append(Finding("power-restated", "info", item.name, text))
    return scale
