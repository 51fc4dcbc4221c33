"""Maps in spreadsheets: a point to a row, or blocks of points by speed line."""

import math
import re
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ringmain.errors import InputError, unknown
from ringmain.gas import Gas
from ringmain.spec import faults
from ringmain.tables import Header, Sheet, read_rows, read_table
from ringmain.units import Efficiency, MassFlow, RotationSpeed, VolumeFlow, convert
from ringmain_turbo._map._lines import (
    FLOW_KEYS,
    VANES,
    DrawnLine,
    Head,
    SpeedLine,
    VaneAngle,
    flow_fault,
)

_COLUMNS: dict[str, Any] = {
    "speed": RotationSpeed,
    "corrected_speed": RotationSpeed,
    "reduced_speed": None,
    "speed_invariant": None,
    "inlet_vanes": VaneAngle,
    "diffuser_vanes": VaneAngle,
    "volume_flow": VolumeFlow,
    "corrected_flow": MassFlow,
    "reduced_flow": None,
    "flow_invariant": None,
    "ratio": None,
    "head": Head,
    "efficiency": Efficiency,
}
"""Each column's type; None for a plain number."""
_OF_A_LINE = (*FLOW_KEYS, *VANES)
_NOTES = ("note", "remark", "comment")
_LEAST_OVERLAP = 0.75


def read_points(path: Path, gas: Gas) -> tuple[DrawnLine, ...]:
    """The lines of a table whose columns are the keys of a line, with its rows in any order."""
    sheet = read_table(path, expect=_COLUMNS)
    columns = {key: found for key in _COLUMNS if (found := sheet.find(key))}
    for column in sheet.columns:
        if column not in columns.values() and column.name.removesuffix("s") not in _NOTES:
            raise sheet.error(None, column, unknown("column", column.name, _COLUMNS))
    if not len(sheet):
        raise sheet.error(None, None, "has no points; add one row for each")
    values = {key: _values(sheet, key, column, gas) for key, column in columns.items()}
    lines: dict[tuple[float, ...], list[int]] = {}
    for row in range(len(sheet)):
        setting = tuple(values[key][row] for key in _OF_A_LINE if key in values)
        lines.setdefault(setting, []).append(row)
    return tuple(_line(sheet, columns, values, rows) for rows in lines.values())


def _values(sheet: Sheet, key: str, column: Header, gas: Gas) -> list[float]:
    kind = _COLUMNS[key]
    if kind is None and column.unit:
        raise sheet.error(None, column, "takes plain numbers; remove the unit from its header")
    read = sheet.numbers(column) if kind is None else sheet.quantities(column, kind, gas=gas)
    values = []
    for row, value in enumerate(read.tolist()):
        if math.isnan(value) and key not in VANES:
            raise sheet.error(row, column, "is empty; give every column a value for each point")
        values.append(0.0 if math.isnan(value) else value)
    return values


def _line(
    sheet: Sheet, columns: dict[str, Header], values: dict[str, list[float]], rows: list[int]
) -> DrawnLine:
    flows = next((values[key] for key in FLOW_KEYS.values() if key in values), None)
    rows = sorted(rows, key=flows.__getitem__) if flows else rows
    fields = {
        key: column[rows[0]] if key in _OF_A_LINE else [column[row] for row in rows]
        for key, column in values.items()
    }
    try:
        return SpeedLine.model_validate(fields).trace()
    except ValidationError as error:
        (key, *point), message = faults(error)[0]
        if key not in columns:
            raise sheet.error(None, None, f'the column "{key}" {message}') from None
        row = rows[int(point[0])] if point else min(rows)
        where = "" if point else "the line that starts here "
        raise sheet.error(row, columns[str(key)], where + message) from None


def read_blocks(heads: Path, efficiencies: Path, flow: float, head: float) -> tuple[DrawnLine, ...]:
    """The lines of two files in which a row of `x` and a speed in rpm opens each block.

    `flow` and `head` are the m3/s and the J/kg that one unit in the files stands for.
    """
    rises, shares = _blocks(heads, math.inf), _blocks(efficiencies, 1.0)
    for speed in sorted(rises.keys() ^ shares.keys()):
        lacking, other = (efficiencies, heads) if speed in rises else (heads, efficiencies)
        message = (
            f"has no line at {speed:g} rpm, which {other.name} has; add it or remove that line"
        )
        raise InputError.at(lacking, "", message)
    traces = []
    for speed, (flows, values) in rises.items():
        known, efficiency = shares[speed]
        place = f"the line at {speed:g} rpm"
        if values[-1] >= max(values):
            raise InputError.at(heads, place, "must fall towards choke; is this the file of heads?")
        overlap = min(flows[-1], known[-1]) - max(flows[0], known[0])
        if overlap < _LEAST_OVERLAP * (flows[-1] - flows[0]):
            message = f"covers too few of the flows in {heads.name}; give both the same range"
            raise InputError.at(efficiencies, place, message)
        trace = DrawnLine(
            form="speed",
            speed=convert(speed, "rpm", "rad/s"),
            flows=tuple(value * flow for value in flows),
            rises=tuple(value * head for value in values),
            is_head=True,
            efficiency_flows=tuple(value * flow for value in known),
            efficiencies=efficiency,
        )
        traces.append(trace)
    return tuple(traces)


def _blocks(path: Path, most: float) -> dict[float, tuple[tuple[float, ...], tuple[float, ...]]]:
    """Each speed's flows, in rising order, and its values."""
    sheet = read_rows(path)
    used = [column for column in sheet.columns if any(sheet.text(column))]
    opens = [row for row, cell in enumerate(sheet.text(used[0])) if cell.lower() == "x"]
    titles = sheet.text(used[0])[: opens[0]] if opens else []
    if len(used) != 2 or not opens or any(re.fullmatch(r"[0-9.,]+", cell) for cell in titles):
        message = 'must have two columns, and a row like "x,9000" with its rpm ahead of each line'
        raise sheet.error(None, None, message)
    blocks = {}
    for start, end in zip(opens, [*opens[1:], len(sheet)], strict=True):
        speed = _positive(sheet, start, used[1])
        points = sorted(
            (_positive(sheet, row, used[0]), _positive(sheet, row, used[1], most))
            for row in range(start + 1, end)
        )
        flows = tuple(flow for flow, _ in points)
        if speed in blocks:
            raise sheet.error(start, None, f"is a second line at {speed:g} rpm; remove one")
        if fault := flow_fault(flows):
            raise sheet.error(start, None, f"the flow of the line that starts here {fault}")
        blocks[speed] = flows, tuple(value for _, value in points)
    return blocks


def _positive(sheet: Sheet, row: int, column: Header, most: float = math.inf) -> float:
    value = sheet.number(row, column)
    if not 1e-6 < value < 1e9:
        raise sheet.error(row, column, "must be a number above zero")
    if value > most:
        raise sheet.error(row, column, f"{value:g} is an efficiency above 1; write 82 % as 0.82")
    return value
