"""Which key of an entry each column of a product range gives."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from pydantic.fields import FieldInfo

from ringmain.equipment import Equipment
from ringmain.tables import Header, Sheet

_USUAL = {
    "name": "model, model number, model no, model name, product, designation, item, size, type",
    "price": "list price, net price, unit price, cost",
    "flow": "fad, free air delivery, capacity, rated capacity, flow rate, rated flow, air flow, "
    "airflow, delivery, inlet flow, air consumption, consumption",
    "pressure": "working pressure, operating pressure, rated pressure, discharge pressure, "
    "reference pressure, inlet pressure",
    "max_pressure": "maximum pressure, max working pressure, maximum working pressure, "
    "max operating pressure, pressure rating",
    "min_pressure": "minimum pressure",
    "power": "package power, input power, total power, package input power, power consumption, "
    "total package input power, electric power, full load power, power input",
    "idle_power": "unloaded power, unload power, no load power, off load power, idling power",
    "dew_point": "pdp, pressure dew point",
    "pressure_drop": "dp, pressure loss, differential pressure",
    "diameter": "bore, inner diameter, inside diameter, internal diameter, id",
    "outside_diameter": "od, outer diameter, external diameter",
    "volume": "capacity, content",
    "control": "regulation, control type",
}
"""The titles that makers give a key, in the order in which they are tried."""
_FREE_AIR = re.compile(r"(?:^|_)fad(?:_|$)|free_air")
_HAS_STATE = re.compile(r"(?i)FAD|ANR|^[NS] ?[mlcd]|kg|lb| at ")


def fields_of(kinds: Iterable[type[Equipment]]) -> dict[str, FieldInfo]:
    """The keys that an entry of any of these kinds may have."""
    fields = {"kind": FieldInfo(annotation=str), "auto": FieldInfo(annotation=bool)}
    for kind in reversed(list(kinds)):
        fields |= {field.alias or name: field for name, field in kind.model_fields.items()}
    return fields


def titles_of(fields: Iterable[str]) -> list[str]:
    return [title for key in fields for title in _titles(key)]


def _titles(key: str) -> list[str]:
    return [key, *filter(None, _USUAL.get(key, "").split(", "))]


def matched(sheet: Sheet, fields: Mapping[str, FieldInfo]) -> dict[str, Header]:
    """The column of each key. A key's own name comes before any usual title."""
    columns = {key: column for key in fields if (column := sheet.find(key))}
    for key in (key for key in fields if key not in columns):
        found = (sheet.find(title) for title in _titles(key))
        if column := next((c for c in found if c and c not in columns.values()), None):
            columns[key] = column
    flow = columns.get("flow")  # In "FAD (m3/min)", the title gives the reference state.
    if flow and flow.unit and _FREE_AIR.search(flow.name) and not _HAS_STATE.search(flow.unit):
        columns["flow"] = replace(flow, unit=f"{flow.unit} FAD")
    return dict(sorted(columns.items(), key=lambda item: item[1].index))
