"""From the rows of a product range to entries that a catalogue accepts."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

from ringmain.catalogue import Library
from ringmain.equipment import Equipment
from ringmain.errors import InputError, Problem
from ringmain.files import toml_text
from ringmain.report import Finding
from ringmain.tables import Header, Sheet, cell_reader
from ringmain_toolkit import entry_findings

_BLANKS = frozenset({"", "-", "–", "—", "n/a", "n.a.", "poa", "on request"})
_CONTROLS = {
    r"vsd|vfd|inverter|variable[ -]speed|variable[ -]frequency": "variable-speed",
    r"fixed([ -]speed)?|load ?[/ -] ?(un|no[ -])load": "load-unload",
    r"start ?[/ -] ?stop|on ?[/ -] ?off": "start-stop",
}
_FLAGS = {
    'set pressure = "gauge" under [units]': "give --pressure gauge",
    'set flow = "FAD" under [units]': "give --flow FAD",
}
"""The cures for a catalogue's file, and those that take their place here."""


@dataclass
class Product:
    """One row, with its keys as the catalogue will give them."""

    line: int
    keys: dict[str, Any] = field(default_factory=dict)
    fault: str = ""
    """Why it is left out."""
    equipment: Equipment | None = None
    doubts: tuple[Finding, ...] = ()

    @property
    def name(self) -> str:
        return str(self.keys.get("name", ""))


def products(
    sheet: Sheet, columns: Mapping[str, Header], fields: Mapping[str, FieldInfo]
) -> list[Product]:
    """The rows that say more than a name. Those are headings within the range."""
    rows = [Product(line) for line in sheet.lines]
    for key, column in columns.items():
        read = cell_reader(sheet, column, fields[key])
        for row, cell in zip(rows, sheet.text(column), strict=True):
            try:
                if cell.lower() not in _BLANKS:
                    row.keys[key] = read(_usual(key, cell))
            except ValueError as error:
                row.fault = row.fault or f"{column.title}: {error}"
    rows = [row for row in rows if row.keys.keys() - {"name"}]
    _name_apart(rows)
    return rows


def _usual(key: str, cell: str) -> str:
    if key == "control":
        return next(
            (k for words, k in _CONTROLS.items() if re.fullmatch(words, cell.lower())), cell
        )
    if key in ("name", "kind"):
        return " ".join((cell.lower() if key == "kind" else cell).split())
    return cell


def _name_apart(rows: list[Product]) -> None:
    """A model that is listed at several pressures gets the pressure in its name."""
    counts = Counter(row.name for row in rows)
    for row in rows:
        if row.name and counts[row.name] > 1 and "pressure" in row.keys:
            row.keys["name"] = f"{row.name} {row.keys['pressure']}"


def validate(rows: list[Product], family: str, head: Mapping[str, Any], library: Library) -> None:
    """Give each row its equipment, or else its fault."""
    seen = set()
    for row in (row for row in rows if not row.fault):
        if not row.name or row.name in seen:
            row.fault = "An earlier row has its name" if row.name else "It has no name"
            continue
        try:
            (entry,) = library.read(Path(), toml_text({**head, family: [row.keys]})).entries
        except InputError as error:
            row.fault = _reworded(error.problems[0], f'{family} "{row.name}"')
            continue
        findings = [replace(finding, subject=row.name) for finding in entry_findings(entry)]
        if errors := [finding for finding in findings if finding.severity == "error"]:
            row.fault = errors[0].message
        else:
            row.equipment, row.doubts = entry.equipment, tuple(findings)
            seen.add(row.name)


def _reworded(problem: Problem, place: str) -> str:
    key, message = problem.place.removeprefix(place).removeprefix(", "), problem.message
    message = message.replace("write it in quotes, like", "add one to the header or the cell, like")
    for in_file, here in _FLAGS.items():
        message = message.replace(in_file, here)
    if message.startswith("is missing"):
        return f'It has no {key}; fill it in, or add a column "{key}" with its unit'
    return f"Its {key}: {message}" if key else f"It {message}"
