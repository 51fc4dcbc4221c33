"""A table with named columns, read as text, numbers or quantities."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter, ValidationError

from ringmain.errors import InputError, Problem
from ringmain.files._document import for_cell
from ringmain.spec import faults
from ringmain.tables._grid import Exact, Grid, letters
from ringmain.tables._headers import Header, fold, is_unit, split_title
from ringmain.units import _numbers
from ringmain.units._scope import HasDensity, Scope
from ringmain.units._states import ATMOSPHERE

BLANKS = frozenset({"", "-", "–", "—", "n/a", "n.a.", "na", "#n/a", "nan", "null"})
_DATUM = re.compile(r"(?i) ?\(?(?:[age]|abs|FAD|ANR)\)?")
_STAMP = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}|[0-9]{1,2}:[0-9]{2}")
_MAX_PROBLEMS = 20
_USUAL_MARK: dict[str | None, str] = {",": ".", ";": ","}
"""The decimal mark that goes with a delimiter."""


class Sheet:
    """The data rows of a table. `read_table` and `read_rows` make one.

    A `row` argument counts the data rows from 0; `lines[row]` is its number in the file.
    """

    def __init__(self, grid: Grid, columns: Sequence[Header]) -> None:
        self._grid = grid
        self._marks: dict[int, set[str]] = {}
        self.path: Path = grid.path
        self.columns: tuple[Header, ...] = tuple(columns)
        self.lines: Sequence[int] = grid.lines

    def __len__(self) -> int:
        return len(self.lines)

    def titled(self, titles: Sequence[str], first: int = 0) -> "Sheet":
        """The rows from `first` on, as columns with these titles."""
        body = replace(self._grid, rows=self._grid.rows[first:], lines=self._grid.lines[first:])
        return Sheet(body, [split_title(index, title) for index, title in enumerate(titles)])

    def find(self, *names: str) -> Header | None:
        """The column with the first of `names` that any has, as its whole title or its name."""
        for name in filter(None, map(fold, names)):
            found = [column for column in self.columns if fold(column.title) == name]
            found = found or [column for column in self.columns if fold(column.name) == name]
            if len(found) > 1:
                message = f"repeats column {letters(found[0].index)}; rename or remove one"
                raise self.error(None, found[1], message)
            if found:
                return found[0]
        return None

    def text(self, column: Header) -> list[str]:
        """The cells as written, trimmed. A workbook's dates come as `2025-01-15T08:30:00`."""
        cells = self._by_column
        return list(cells[column.index]) if column.index < len(cells) else [""] * len(self)

    @cached_property
    def _by_column(self) -> list[tuple[str, ...]]:
        return list(zip_longest(*self._grid.rows, fillvalue=""))

    def number(self, row: int, column: Header) -> float:
        """One cell as a plain number, NaN if it is empty."""
        cells = self._grid.rows[row]
        try:
            return self._plain(cells[column.index] if column.index < len(cells) else "", column)
        except ValueError as error:
            raise self.error(row, column, str(error)) from None

    def numbers(self, column: Header) -> NDArray[np.float64]:
        """The cells as plain numbers, not converted; NaN where empty, `-` or `N/A`."""
        return self._each(column, lambda cell: self._plain(cell, column))

    def quantities(
        self,
        column: Header,
        field_type: Any,
        unit: str | None = None,
        *,
        atmosphere: float = ATMOSPHERE,
        gas: HasDensity | None = None,
    ) -> NDArray[np.float64]:
        """The cells in SI as one of the types of `ringmain.units`; NaN where empty.

        A cell's own unit comes first, then the header's, then `unit`. Gauge pressures refer to
        `atmosphere`, and volume flows are of `gas`, or else of air.
        """
        adapter: TypeAdapter[float] = TypeAdapter(field_type)
        scope = Scope(self.path, atmosphere=atmosphere, gas=gas)

        def read(cell: str) -> float:
            if cell.lower() in BLANKS:
                return math.nan
            try:
                return adapter.validate_python(self._value(cell, column, unit), context=scope)
            except ValidationError as error:
                raise ValueError(for_cell(faults(error)[0][1])) from None

        return self._each(column, read)

    def error(self, row: int | None, column: Header | None, message: str) -> InputError:
        """The error for a cell, or with None for a whole column, row or sheet."""
        line = "" if row is None else f"row {self.lines[row]}"
        place = self._grid.place(line, label(column) if column else "")
        return InputError.at(self.path, place, message)

    def _each(self, column: Header, read: Callable[[str], float]) -> NDArray[np.float64]:
        known: dict[tuple[type, str], float] = {}
        values, problems = np.empty(len(self)), list[Problem]()
        for row, cell in enumerate(self.text(column)):
            try:
                if (key := (type(cell), cell)) not in known:
                    known[key] = read(cell)
                values[row] = known[key]
            except ValueError as error:
                problems += self.error(row, column, str(error)).problems
                if len(problems) == _MAX_PROBLEMS:
                    break
        if problems:
            raise InputError(*problems)
        return values

    def _plain(self, cell: str, column: Header) -> float:
        if cell.lower() in BLANKS:
            return math.nan
        number, unit = self._split(cell, column)
        if unit and unit != column.unit:
            raise ValueError(f'"{cell}" must be a plain number; put any unit in the header')
        return number

    def _value(self, cell: str, column: Header, unit: str | None = None) -> str | float:
        """A cell as a TOML file would give it: a quantity in text, or a number with no unit."""
        number, own = self._split(cell, column)
        unit = column.unit or unit
        if own and not (unit and unit.startswith(own) and _DATUM.fullmatch(unit, len(own))):
            unit = own
        if unit == "%" and not own and number and column.index in self._shares:
            raise ValueError(
                f"{cell} is ambiguous: a workbook keeps {100 * number:g} % as {cell}; remove % "
                f'from the header if that is meant, or else type the text "{cell} %"'
            )
        return f"{number!r}".removesuffix(".0") + f" {unit}" if unit else number

    def _split(self, cell: str, column: Header) -> tuple[float, str]:
        if _numbers.is_bare(cell) and not _numbers.is_doubtful(cell):  # a short cut
            return float(cell), ""
        if cell.startswith("#"):
            raise ValueError(failed_formula(cell))
        if isinstance(cell, Exact) and ":" in cell:  # a workbook's duration
            return sum(float(part) * 60**n for n, part in enumerate(cell.split(":")[::-1])), "s"
        if _STAMP.match(cell):
            raise ValueError(f"holds a date or time, {cell[:20]}; type it again as a number")
        inches = "/" in cell and cell[-1].isdigit() and column.unit in ("in", '"', "inch", "inches")
        number, unit = _numbers.cut_quantity(f"{cell} {column.unit}" if inches else cell)
        if isinstance(cell, Exact) or not _numbers.is_doubtful(number):
            return _numbers.parse_number(number), unit
        if column.index not in self._marks:
            self._marks[column.index] = _marks_shown(self.text(column)) or self._file_marks
        return _settle(number, self._marks[column.index], self._grid.delimiter), unit

    @cached_property
    def _file_marks(self) -> set[str]:
        """A column with no unit may hold labels like 1.2, so it only bears out the delimiter."""
        usual = {_USUAL_MARK.get(self._grid.delimiter)}
        marks: set[str] = set()
        for column in self.columns:
            cells = self.text(column)
            shown = _marks_shown(cells)
            if column.title and not column.unit and not shown <= usual:
                shown = _marks_shown(cells, bare=False)
            marks |= shown
        return marks

    @cached_property
    def _shares(self) -> set[int]:
        """The columns in % whose numbers all look like a workbook's percent cells."""
        found = set()
        for column in self.columns:
            cells = self.text(column) if self._grid.sheet is not None else []
            exact = [cell for cell in cells if isinstance(cell, Exact) and ":" not in cell]
            if exact and all(abs(float(cell)) <= 1 for cell in exact):
                found.add(column.index)
        return found


def _marks_shown(cells: Iterable[str], *, bare: bool = True) -> set[str]:
    """The decimal marks that `cells` prove; unless `bare`, only those with a unit count."""
    marks = set()
    for cell in {cell for cell in cells if not isinstance(cell, Exact)}:
        try:
            number, unit = _numbers.cut_quantity(cell)
        except ValueError:
            continue
        if (mark := _numbers.mark_shown(number)) and (is_unit(unit) if unit else bare):
            marks.add(mark)
    return marks


def _settle(number: str, marks: set[str], delimiter: str | None) -> float:
    """A number such as 1,250, among cells that show the decimal `marks`.

    The mark that usually goes with the `delimiter` is never taken for a thousands separator.
    """
    own = number[-4]
    if marks == {own} or (not marks and own == "." and delimiter in (",", None)):
        return _numbers.parse_number(number, own)
    if marks == {_numbers.OTHER_MARK[own]} and own != _USUAL_MARK.get(delimiter):
        return _numbers.parse_number(number, _numbers.OTHER_MARK[own])
    raise ValueError(_numbers.both_readings(number))


def failed_formula(cell: str) -> str:
    if cell == "#UNCALCULATED!":
        return "holds a formula that was never calculated; open the workbook, recalculate and save"
    return f"holds a failed formula, {cell[:20]}; correct it, recalculate and save"


def label(column: Header) -> str:
    title = " ".join(column.title[:100].split())
    return f'column "{title}"' if title else f"column {letters(column.index)}"
