"""A fan's curve from a spreadsheet."""

from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from ringmain.tables import Header, Sheet, read_table
from ringmain.units import FanFlow, Fraction, as_inlet_volume
from ringmain_rateau._points import BadPoints, FanPressure, Points, ShaftPower, checked_points

_TYPES = {"pressure": FanPressure, "power": ShaftPower, "efficiency": Fraction}
_NAMES = {
    "flow": ("flow", "volume flow", "airflow", "flow rate", "cfm", "scfm"),
    "pressure": ("pressure", "static pressure", "total pressure", "pressure rise", "sp", "tp"),
    "power": ("power", "shaft power", "brake power", "brake horsepower", "bhp", "hp", "kw"),
    "efficiency": ("efficiency", "static efficiency", "total efficiency", "eff"),
}
_OWN_UNITS = {
    "cfm": "cfm",
    "scfm": "scfm",
    "brake_horsepower": "hp",
    "bhp": "hp",
    "hp": "hp",
    "kw": "kW",
}
"""The titles that give their own unit."""
_BOTH = (
    ("pressure", "static pressure", "total pressure"),
    ("pressure", "sp", "tp"),
    ("efficiency", "static efficiency", "total efficiency"),
)


def read_points(path: Path, density: float) -> Points:
    """Other columns are passed over, and so is efficiency beside power."""
    sheet = read_table(path, expect=[name for names in _NAMES.values() for name in names])
    found = {key: column for key, names in _NAMES.items() if (column := sheet.find(*names))}
    values = {}
    third = "efficiency" if "efficiency" in found and "power" not in found else "power"
    for key, static, total in _BOTH:
        used = key in ("pressure", third) and not sheet.find(key)
        if used and sheet.find(static) and sheet.find(total):
            message = f'has static and total {key}; call the one to use "{key}"'
            raise sheet.error(None, None, message)
    if third == "efficiency":
        _refuse_mixed_kinds(
            sheet, found["pressure"].name if "pressure" in found else "", found[third]
        )
    for key in ("flow", "pressure", third):
        if key not in found:
            cure = 'name the columns like "flow (m3/h)", "pressure (Pa)" and "power (kW)"'
            raise sheet.error(None, None, f"has no {key} column; {cure}")
        kind = _volumes(density) if key == "flow" else _TYPES[key]
        values[key] = sheet.quantities(found[key], kind, _OWN_UNITS.get(found[key].name))
        if key == "efficiency":  # Tables leave it empty where it is zero.
            idle = values["flow"] * values["pressure"] <= 0
            values[key] = np.where(idle, np.nan_to_num(values[key]), values[key])
        if (empty := np.isnan(values[key])).any():
            raise sheet.error(
                int(empty.argmax()), found[key], "is empty; fill it or remove the row"
            )
    try:
        return checked_points(values)
    except BadPoints as fault:
        raise sheet.error(fault.index, found[fault.key], fault.message) from None


def _volumes(density: float) -> object:
    return Annotated[FanFlow, AfterValidator(lambda flow: as_inlet_volume(flow, density))]


def _refuse_mixed_kinds(sheet: Sheet, pressure: str, efficiency: Header) -> None:
    """A total efficiency with a static pressure would understate the power."""
    kinds = {"sp": "static", "tp": "total"}.get(pressure, pressure), efficiency.name
    if {kind.partition("_")[0] for kind in kinds} == {"static", "total"}:
        message = "does not go with the pressure: one is static and one total; give the power"
        raise sheet.error(None, efficiency, message)
