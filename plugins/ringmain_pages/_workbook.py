"""A result as a workbook in the reader's units. Numbers are numbers, and no text is a formula."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any

from xlsxwriter import Workbook

from ringmain.report import (
    Column,
    Display,
    Figures,
    Finding,
    Heading,
    Result,
    Source,
    Table,
    columns_of,
)
from ringmain.report.text import as_text, filled
from ringmain_pages._folders import without_folders
from ringmain_pages._front import cautions, heading_lines

_MOST_ROWS, _LONGEST_NAME, _WIDEST = 1_000_000, 31, 70
_FORMATS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "head": {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"},
    "label": {"bold": True, "valign": "top"},
    "text": {"text_wrap": True, "valign": "top"},
}


def to_workbook(result: Result, display: Display) -> bytes:
    """A summary with the single figures, then a sheet for each table."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        book, front = _Book(workbook, display), result.front_page()
        book.summary(result)
        tables = [block for block in result.tables() if isinstance(block, Table)]
        first = [table for table in tables if front.table and table.key == front.table.key]
        for table in (
            *(first or filter(None, [front.table])),
            *(table for table in tables if table not in first),
            Table("findings", "Findings", columns_of(Finding), result.findings),
            Table("sources", "Sources", columns_of(Source), result.basis.sources),
        ):
            if table.title and (columns := filled(table.columns, table.rows)):
                book.table(table, columns)
    return content.getvalue()


class _Book:
    def __init__(self, workbook: Any, display: Display) -> None:
        self._workbook, self._display = workbook, display
        self._formats = {name: workbook.add_format(keys) for name, keys in _FORMATS.items()}

    def summary(self, result: Result) -> None:
        sheet, front = self._sheet("Summary"), result.front_page()
        sheet.set_column(0, 0, 38)
        sheet.set_column(1, 1, _WIDEST)
        sheet.set_column(2, 2, 16)
        self._text(sheet, 0, 0, ": ".join(filter(None, [result.title, result.basis.name])), "title")
        lines = [*heading_lines(result.basis.heading or Heading()), ("Answer", front.answer)]
        for found in cautions(result, front, self._display):
            lines.append((found.subject or found.severity.capitalize(), found.message))
        for row, (label, text) in enumerate(lines, 2):
            self._text(sheet, row, 0, label, "label")
            self._text(sheet, row, 1, text)
        row = len(lines) + 2
        for block in (block for block in result.tables() if isinstance(block, Figures)):
            rows = [] if block.row is None else [block.row]
            if columns := filled(block.columns, rows):
                self._text(sheet, row + 1, 0, block.title, "label")
                row += 2
            for column in columns:
                self._text(sheet, row, 0, column.title)
                self._cells(sheet, row, 1, column, rows)
                self._text(sheet, row, 2, self._display.unit(column.measure or "number"))
                row += 1

    def table(self, table: Table, columns: Sequence[Column]) -> None:
        sheet, rows = self._sheet(table.title), table.rows[:_MOST_ROWS]
        for place, column in enumerate(columns):
            unit = self._display.unit(column.measure or "number")
            title = as_text(column.title, self._display)
            self._text(sheet, 0, place, f"{title} ({unit})" if unit else title, "head")
            width = self._cells(sheet, 1, place, column, rows)
            sheet.set_column(
                place, place, min(max(width, *map(len, title.split()), 10) + 2, _WIDEST)
            )
        sheet.freeze_panes(1, 0)
        cut = f"These are the first {len(rows):,} rows." if len(rows) < len(table.rows) else ""
        for row, note in enumerate(filter(None, (table.note, cut)), len(rows) + 2):
            sheet.write_string(row, 0, as_text(note, self._display))

    def _sheet(self, title: str) -> Any:
        """A sheet's name is short, has none of a few marks, and differs from the others'."""
        name = re.sub(r"[][:*?/\\'\n]", " ", as_text(title, self._display)).strip() or "Table"
        taken = {"history", *(sheet.name.lower() for sheet in self._workbook.worksheets())}
        names = (name[:_LONGEST_NAME], *(f"{name[:27]} {n}" for n in range(2, len(taken) + 2)))
        return self._workbook.add_worksheet(next(n for n in names if n.lower() not in taken))

    def _text(self, sheet: Any, row: int, place: int, value: Any, style: str = "text") -> int:
        """Returns its length."""
        text = "" if value is None else without_folders(as_text(value, self._display))
        if text:
            sheet.write_string(row, place, text, self._formats[style])
        return len(text)

    def _cells(self, sheet: Any, top: int, place: int, column: Column, rows: Sequence[Any]) -> int:
        """Each number is whole in its cell, and shows the report's decimals. Returns the width."""
        values = [column.of(row) for row in rows]
        if column.measure is None:
            return max(self._text(sheet, n, place, value) for n, value in enumerate(values, top))
        known = {n: v for n, v in enumerate(values, top) if v is not None and math.isfinite(v)}
        shown = self._display.numbers([max(known.values(), key=abs)], column.measure)[0]
        decimals = len(shown.partition(".")[2])
        code = "#,##0" + ("." + "0" * decimals) * bool(decimals)
        if code not in self._formats:
            self._formats[code] = self._workbook.add_format({"num_format": code, "valign": "top"})
        for row, value in known.items():
            number = float(self._display.value(value, column.measure))
            sheet.write_number(row, place, number, self._formats[code])
        return len(shown)
