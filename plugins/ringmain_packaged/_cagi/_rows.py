"""The columns of a table of CAGI data sheets, and its rows."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ringmain.equipment import Equipment
from ringmain.errors import InputError
from ringmain.tables import Header, Sheet, cell_reader, read_table
from ringmain.units import FreeAir, Power, Pressure, parse

POINTS = ("max capacity", *(f"capacity {n}" for n in (4, 3, 2, 1)), "min capacity")
_PACKAGE = "Total Package Input Power"
_AT_RATING = "at Rated Capacity and Full Load Operating Pressure"
_FLOW, _PRESSURE, _POWER = ("acfm", FreeAir), ("psig", Pressure), ("kW", Power)

# For each figure: the titles it goes by, and its unit on a CAGI sheet with its type.
_COLUMNS: Mapping[str, tuple[tuple[str, ...], tuple[str, Any] | None]] = {
    "model": (("Model Number", "Model"), None),
    "maker": (("Manufacturer", "Vendor"), None),
    "control": (("Control",), None),
    "air": (("Air-cooled",), None),
    "water": (("Water-cooled",), None),
    "oil_injected": (("Oil-injected",), None),
    "oil_free": (("Oil-free",), None),
    "date": (("Date",), None),
    "type": (("Type",), None),
    "price": (("Price", "List Price", "Net Price", "Unit Price"), None),
    "stages": (("# of Stages", "Number of Stages", "Stages"), None),
    "flow": (("Rated Capacity at Full Load Operating Pressure", "Rated Capacity"), _FLOW),
    "pressure": (("Full Load Operating Pressure", "Rated Operating Pressure"), _PRESSURE),
    "max_pressure": (("Maximum Full Flow Operating Pressure",), _PRESSURE),
    "motor": (("Drive Motor Nominal Rating",), ("hp", Power)),
    "fan": (("Fan Motor Nominal Rating",), ("hp", Power)),
    "idle_power": ((f"{_PACKAGE} at Zero Flow",), _POWER),
    "power": ((f"{_PACKAGE} {_AT_RATING}", _PACKAGE), _POWER),
    "specific_power": ((f"Specific Package Input Power {_AT_RATING}",), None),
    **{point: ((point,), _FLOW) for point in POINTS},
    **{f"power at {point}": ((f"{_PACKAGE} at {point}",), _POWER) for point in POINTS},
}
_REQUIRED = ("model", "flow", "pressure", "power")
_YES = frozenset({"yes", "y", "x", "true", "1", "1.0", "✓", "✔"})


def printable(text: str) -> str:
    """`text` on one line, with single spaces."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


@dataclass(frozen=True)
class _Table:
    sheet: Sheet
    columns: Mapping[str, Header]
    texts: Mapping[str, list[str]]
    units: Mapping[str, str]


@dataclass(frozen=True)
class Row:
    """One data sheet."""

    table: _Table
    index: int

    @property
    def line(self) -> int:
        return self.table.sheet.lines[self.index]

    def text(self, key: str) -> str:
        return printable(self.table.texts[key][self.index]) if key in self.table.texts else ""

    def flag(self, key: str) -> bool:
        return self.text(key).casefold() in _YES

    def number(self, key: str) -> float | None:
        """The figure as written, or None if it is blank. Raises InputError if it is no number."""
        if key not in self.table.columns:
            return None
        number = self.table.sheet.number(self.index, self.table.columns[key])
        return None if math.isnan(number) else number

    def price(self) -> object:
        """As a catalogue gives it, or None. Raises ValueError if it cannot be read."""
        if self.text("price") in ("", "-"):
            return None
        field, column = Equipment.model_fields["price"], self.table.columns["price"]
        return cell_reader(self.table.sheet, column, field)(self.table.texts["price"][self.index])

    def unit(self, key: str) -> str:
        return self.table.units[key]

    def written(self, key: str, number: float) -> str:
        """A number of this column as a catalogue gives it."""
        return f"{number:.12g} {self.unit(key)}"


def read_rows(path: Path) -> list[Row]:
    sheet = read_table(path, expect=[name for names, _ in _COLUMNS.values() for name in names])
    columns = {key: found for key, (names, _) in _COLUMNS.items() if (found := sheet.find(*names))}
    missing = [
        problem
        for key in _REQUIRED
        if key not in columns
        for problem in sheet.error(None, None, _lacks(key)).problems
    ]
    if missing:
        raise InputError(*missing)
    units = {key: _unit(sheet, column, _COLUMNS[key][1]) for key, column in columns.items()}
    table = _Table(sheet, columns, {key: sheet.text(c) for key, c in columns.items()}, units)
    return [Row(table, index) for index in range(len(sheet))]


def _lacks(key: str) -> str:
    names, unit = _COLUMNS[key]
    return f'has no column "{names[0]}{f" ({unit[0]})" if unit else ""}"; add it'


def _unit(sheet: Sheet, column: Header, usual: tuple[str, Any] | None) -> str:
    if usual is None:
        return column.unit or ""
    unit, field_type = column.unit or usual[0], usual[1]
    # A capacity on a data sheet is free air, unless it names another reference.
    for spelling in (unit, f"{unit} FAD") if field_type is FreeAir else (unit,):
        try:
            parse(f"1 {spelling}", field_type)
        except ValueError:
            continue
        return spelling
    message = f'"{unit}" is not a clear unit for it; write one like ({usual[0]}) in the header'
    raise sheet.error(None, column, message)
