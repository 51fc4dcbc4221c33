"""The headline figures of an entry, for each interface."""

from collections.abc import Mapping
from functools import singledispatch
from typing import Any

import numpy as np

from ringmain.catalogue import Entry
from ringmain.equipment import (
    Compressor,
    EndUse,
    Equipment,
    Feed,
    Inlet,
    Pipe,
    Receiver,
    Throttle,
    Treatment,
    within_pressure_rating,
)
from ringmain.errors import OutOfRange
from ringmain.report import Column, Measure, say
from ringmain.thermo import ATMOSPHERE, FREE_AIR
from ringmain_toolkit._air import air, as_free_air, reference_intake

Row = dict[str, Any]

_FLOW = Column("flow_m3_s", "Flow, FAD", Measure("m3/s", "m3/min", "cfm", (2, 1)))
"""With fixed decimals, as one list holds flows from 0.05 to 150 m3/min."""
_PRESSURE = Column("pressure_pa", "Pressure", "level")
_HIGHEST = Column("max_pressure_pa", "Highest", "level")
_TREATMENT = (_FLOW, _PRESSURE, Column("pressure_drop_pa", "Drop", "drop"))
_THROTTLE = (_FLOW, Column("choked_flow_m3_s", "Choked flow", "free_air"), _HIGHEST)
_LINE, _LOSS = ATMOSPHERE + 6.3e5, 0.5e5
"""The inlet pressure and the drop, Pa, at which a throttle's flow is listed."""
FIGURES: Mapping[str, tuple[Column, ...]] = {
    "compressor": (
        _FLOW,
        _PRESSURE,
        Column("power_w", "Power", "power"),
        Column("oil_free", "Oil-free"),
        Column("inlet_pressure_pa", "Suction", "level"),
        Column("specific_power_j_m3", "Specific power", "specific_power", detail=True),
        Column("max_pressure_pa", "Highest", "level", detail=True),
        Column("control", "Control", detail=True),
    ),
    "cooler": _TREATMENT,
    "dryer": _TREATMENT,
    "filter": _TREATMENT,
    "pipe": (
        Column("diameter_m", "Bore", "diameter"),
        Column("outside_diameter_m", "Outside", "diameter"),
        _HIGHEST,
    ),
    "fitting": _THROTTLE,
    "receiver": (Column("volume_m3", "Volume", "volume"), _HIGHEST),
    "fan": (),
    "consumer": (
        _FLOW,
        _PRESSURE,
        Column("duty_factor", "Duty factor", "share"),
        Column("min_pressure_pa", "Lowest", "level", detail=True),
        Column("max_pressure_pa", "Highest", "level", detail=True),
    ),
    "valve": _THROTTLE,
    "regulator": _THROTTLE,
}
_AS_RATED = "These are rated figures. The capacity in your conditions differs."
_THROTTLED = say(
    "A flow is the one that loses {loss:drop} from an inlet at {p:level}, or at --pressure.",
    loss=_LOSS,
    p=_LINE,
)
NOTES: Mapping[str, str] = {
    "compressor": "At full load, drawing dry air at 20 °C and 1 bar(a), or at a booster's suction. "
    '"catalogue compare" takes your site.',
    **dict.fromkeys(("cooler", "dryer", "filter"), _AS_RATED),
    **dict.fromkeys(("fitting", "valve"), _THROTTLED),
    "regulator": say("Wide open. {rest}", rest=_THROTTLED),
    "consumer": "The flow is what it draws while it runs, at that pressure.",
}


def row_of(entry: Entry[Any], pressure: float | None = None) -> Row | None:
    """An entry's figures; None if it is not known to be fit for `pressure`."""
    item = entry.equipment
    figures = _figures(item, pressure)
    shared = {"model": entry.model, "kind": item.kind, "price": item.price}
    return None if figures is None else shared | {"estimated": item.estimated} | figures


def _known_to_cover(limit: float | None, pressure: float | None) -> bool:
    return pressure is None or (limit is not None and within_pressure_rating(pressure, limit))


@singledispatch
def _figures(item: Equipment, pressure: float | None) -> Row | None:
    return {} if pressure is None else None


@_figures.register
def _(item: Compressor, pressure: float | None) -> Row | None:
    rating = item.rating()
    intake, at = reference_intake(rating), pressure or rating.pressure
    in_range = _known_to_cover(rating.max_pressure, pressure) and _known_to_cover(
        at, rating.min_pressure
    )
    if pressure and not (in_range and pressure > intake.pressure):
        return None
    row = {
        "pressure_pa": at,
        "max_pressure_pa": rating.max_pressure,
        "inlet_pressure_pa": rating.inlet_pressure,
        "oil_free": item.oil_free,
        "control": item.control and item.control.kind,
    }
    try:
        full = item.full_load(intake, at)
    except OutOfRange:
        return None if pressure else row
    if pressure and any(remark.severity == "error" for remark in full.remarks):
        return None
    flow = as_free_air(full.mass_flow)
    specific = full.power / flow if flow else None
    return row | {"flow_m3_s": flow, "power_w": full.power, "specific_power_j_m3": specific}


@_figures.register
def _(item: Treatment, pressure: float | None) -> Row | None:
    row = {
        "flow_m3_s": as_free_air(item.flow),
        "pressure_pa": item.pressure,
        "pressure_drop_pa": item.pressure_drop,
    }
    return row if _known_to_cover(item.max_pressure or item.pressure, pressure) else None


@_figures.register
def _(item: Pipe, pressure: float | None) -> Row | None:
    row = {
        "diameter_m": item.diameter,
        "outside_diameter_m": item.outside_diameter,
        "max_pressure_pa": item.max_pressure,
    }
    return row if _known_to_cover(item.max_pressure, pressure) else None


@_figures.register
def _(item: Receiver, pressure: float | None) -> Row | None:
    row = {"volume_m3": item.volume, "max_pressure_pa": item.max_pressure}
    return row if _known_to_cover(item.max_pressure, pressure) else None


@_figures.register
def _(item: EndUse, pressure: float | None) -> Row | None:
    at = pressure or item.pressure
    fits = _known_to_cover(at, item.min_pressure) and within_pressure_rating(at, item.max_pressure)
    if at <= ATMOSPHERE or (pressure and not fits):
        return None
    feed = Feed(
        gas=air(), pressure=np.array([at]), temperature=FREE_AIR[1], ambient_pressure=ATMOSPHERE
    )
    return {
        "flow_m3_s": as_free_air(np.ravel(item.mass_flow(feed))[0]),
        "pressure_pa": at,
        "duty_factor": item.duty_factor,
        "min_pressure_pa": item.min_pressure,
        "max_pressure_pa": item.max_pressure,
    }


@_figures.register
def _(item: Throttle, pressure: float | None) -> Row | None:
    def inlet(flows: Any) -> Inlet:
        level = np.full_like(flows, pressure or _LINE)
        return Inlet(gas=air(), mass_flow=flows, pressure=level, temperature=FREE_AIR[1])

    choked = float(np.ravel(item.choked_flow(inlet(np.zeros(1))))[0])
    flows = np.geomspace(1e-8, min(0.999 * choked, 100), 2000)
    drops = np.broadcast_to(item.drop(inlet(flows)), flows.shape)
    row = {"choked_flow_m3_s": as_free_air(choked), "max_pressure_pa": item.max_pressure}
    if drops[-1] >= _LOSS:
        row["flow_m3_s"] = as_free_air(float(np.interp(_LOSS, drops, flows)))
    return row if _known_to_cover(item.max_pressure, pressure) else None
