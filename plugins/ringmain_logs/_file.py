"""A logger's file as times and columns of readings, with what was left out of it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import chain
from os import PathLike
from pathlib import Path

import numpy as np

from ringmain.errors import InputError, Problem
from ringmain.files import report_progress
from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain.tables import Header, Sheet, read_blocks
from ringmain_logs import _readings
from ringmain_logs._cells import Cells
from ringmain_logs._columns import Column, Measured, describe, measured_in, titles
from ringmain_logs._dates import ORDERS
from ringmain_logs._layout import find_layout
from ringmain_logs._rows import Rows
from ringmain_logs._saved import has_only_commas
from ringmain_logs._series import Series, Timeline
from ringmain_logs._sources import CURE, Dated
from ringmain_logs._stamps import Clock, Stamps, moment
from ringmain_logs._tags import Codes, by_tags
from ringmain_logs._times import time_columns

_USUAL = {Measured.PRESSURE: 8e5, Measured.VOLTAGE: 400.0, Measured.POWER_FACTOR: 1.0}
_NEAR = 20.0
"""If two readings are a thousand times apart, one within this factor of the usual is taken."""
_MOST_CELLS = 60_000_000


def read_log_file(
    path: str | PathLike[str], plant: Plant, date_order: str | None = None
) -> "LogFile":
    """Read a CSV file or a workbook. `plant` gives the site's pressure and the gas.

    Raises InputError, which asks for `--date-order` where day and month could be swapped.
    """
    if date_order not in (None, *ORDERS):
        raise InputError(Problem("must be dmy (day first), mdy or ymd", place="--date-order"))
    report_progress(f"Reading {Path(path).name}", 0, 1)
    blocks = read_blocks(path)
    head = next(blocks)
    layout = find_layout(head)
    first = head.titled(layout.titles, layout.first)
    if not len(first):
        raise first.error(None, None, "has no rows under its header; fill in the table")
    source, rows = time_columns(first), Rows(first, layout)
    stamps = Stamps(source, rows)
    cells = [Cells(column) for column in first.columns if column not in source.columns]
    if not cells:
        message = "has no column but its times; put commas, semicolons or tabs between the cells"
        raise first.error(None, None, message)
    for block in chain([first], (block.titled(layout.titles) for block in blocks)):
        rows.add(block)
        stamps.add(block)
        for each in cells:
            each.add(block)
        if rows.count * len(first.columns) > _MOST_CELLS:
            raise first.error(None, None, f"has more than {_MOST_CELLS:,} cells; split it")
    report_progress(f"Reading {Path(path).name}", 1, 1)
    if has_only_commas(first.path):
        _refuse_cut_numbers(cells, rows)
    empty = ~np.any([np.isfinite(each.numbers) for each in cells], axis=0)
    clock = stamps.finish(date_order, layout.preamble, empty)
    log = LogFile(first, plant, rows, source.columns, clock, cells)
    log._findings += stamps.findings
    if isinstance(source, Dated) and source.serial:
        text = (
            f"Its times are read as a spreadsheet's day numbers, from {log.start:%Y-%m-%d %H:%M}."
        )
        log._findings.append(Finding("serial-dates", "info", rows.name, text))
    return log


def _refuse_cut_numbers(cells: list[Cells], rows: Rows) -> None:
    """Decimal commas between commas leave the decimals in a last column that has no title."""
    if len(cells) < 2 or cells[-1].header.title or not cells[0].header.title:
        return
    *_, last = columns = [each.numbers[np.isfinite(each.numbers)] for each in cells]
    whole = not any((numbers % 1).any() for numbers in columns)
    if whole and len(np.unique(last)) > 5 and last.min() >= 0 and np.median(np.diff(last)) != 1:
        message = (
            "has no title, and seems to hold the decimals of the column before it; put semicolons "
            "between the cells, or else give this column a title"
        )
        raise rows.error(None, cells[-1].header, message)


class LogFile:
    """The rows of one file in order of time. Rows that share a time count as one."""

    def __init__(
        self,
        sheet: Sheet,
        plant: Plant,
        rows: Rows,
        time_columns: tuple[Header, ...],
        clock: Clock,
        cells: list[Cells],
    ) -> None:
        self._plant, self._rows, self._time_columns = plant, rows, time_columns
        self._kept, self._findings = rows.sift(np.isfinite(clock.seconds), time_columns[0], CURE)
        seconds = clock.seconds[self._kept]
        names = [element.name for element in (*plant.compressors, *plant.consumers)]
        cells, tags = by_tags(cells, np.where(self._kept, clock.seconds, np.nan), names)
        rising = bool((np.diff(seconds) > 0).all())
        times, place = (seconds, None) if rising else np.unique(seconds, return_inverse=True)
        self.path = sheet.path
        self.times: Array = (times - times[0]).round(6)
        """Seconds from the first, rising."""
        self.start: datetime | None = None
        """The local time of the first; None if the file gives elapsed times."""
        if clock.local is not None:
            self.start = moment(clock.local[self._kept][seconds.argmin()])
        self.dated = clock.dated
        """False if the file has no date. `start` is then on a Monday, or the weekday named."""
        self.interval = float(np.median(np.diff(self.times))) if len(times) > 1 else 0.0
        """The usual step between times, s."""
        self.rows = len(seconds)
        self.repeated = 0
        """How many rows repeat an earlier row's time."""
        self._findings += [] if rising else self._disorder(seconds, tags)
        self._line = Timeline(rows=rows, kept=self._kept, times=self.times, place=place)
        filled = [c for c in cells if c.header.title or not np.isnan(c.numbers).all()]
        self._cells = {each.header.index: each for each in filled}
        self._described = [describe(each.header, each.unit) for each in filled]
        self.columns = tuple(c for c in self._described if self._may_be_read(c, seconds))
        """Without the times, the row counters and the columns of words that have no unit."""
        self._used: dict[int, Series] = {}

    def _may_be_read(self, column: Column, seconds: Array) -> bool:
        if column.measured:
            return True
        numbers = self._cells[column.index].numbers[self._kept]
        known = np.isfinite(numbers)
        return bool(known.any()) and not _readings.counts_rows(numbers[known], seconds[known])

    def columns_of(self, measured: Measured) -> list[Column]:
        """The columns that give `measured`. A meter's total is left out if there is a flow."""
        found = [column for column in self.columns if column.measured is measured]
        rates = [column for column in found if not column.is_amount]
        return rates if measured is Measured.FLOW and rates else found

    def find(self, title: str) -> Column | None:
        """The column with this whole title, or else this name; case and punctuation aside."""
        wanted = _folded(title)
        found = [c for c in self.columns if _folded(c.title) == wanted]
        found = found or [c for c in self.columns if c.is_named(title) or _folded(c.name) == wanted]
        if len(found) > 1:
            message = f'has several columns called "{title}": {titles(found)}; rename or drop one'
            raise self.error(None, message)
        return found[0] if found and wanted else None

    def error(self, column: Header | None, message: str) -> InputError:
        """The error for a column, or with None for the whole file."""
        return self._rows.error(None, column, message)

    def read(
        self, column: Column, *, unit: str | None = None, rating: float | None = None
    ) -> Array:
        """A reading for each of `times`, in W, A, V, kg/s or Pa absolute; NaN where there is none.

        `unit` replaces the column's own. Readings far beyond `rating`, which is in SI like the
        result, are left out. Energy and volume give their rate until the next time.
        """
        if unit:
            column = replace(column, unit=unit, measured=measured_in(unit))
        shares = sum(other.measured is column.measured for other in self.columns) > 1
        series = Series(column, self._cells[column.index], self._line, self._plant, shares)
        self._used[column.index] = series
        return self._settled(series, rating) if series.cells.error else series.read(rating)

    def _settled(self, series: Series, rating: float | None) -> Array:
        """Numbers such as 25,100 in the only one of their two readings that fits the plant."""
        assert series.cells.error
        usual = rating or _USUAL.get(series.column.measured)  # type: ignore[arg-type]
        if series.column.measured is Measured.FLOW and not rating:
            usual = sum(abs(consumer.flow) for consumer in self._plant.consumers)
        for factor, mark in ((1.0, "a decimal mark"), (1e3, "a mark of thousands")):
            high = np.nanpercentile(replace(series, notes=[]).read(None, factor), 90)
            if usual and usual / _NEAR < high < usual * _NEAR:
                text = (
                    f"The numbers in {titles([series.column])} have three figures after their "
                    f"mark. It is taken as {mark}, since only that fits this plant."
                )
                series.notes.append(Finding("doubtful-mark", "warning", self._rows.name, text))
                return series.read(rating, factor)
        raise series.cells.error

    def _disorder(self, seconds: Array, tags: Codes | None) -> Iterator[Finding]:
        rows = np.flatnonzero(self._kept)
        if tags is not None:  # one tag after the other
            order = np.argsort(tags[rows], kind="stable")
            rows, seconds = rows[order], seconds[order] - seconds.min()
            seconds = seconds + (seconds.max() + 1) * tags[rows]
        steps, repeats = np.diff(seconds), self._kept.copy()
        repeats[rows[np.unique(seconds, return_index=True)[1]]] = False
        self.repeated = int(repeats.sum())
        if repeats.any():
            text = (
                f"Rows that repeat an earlier row's time: {self._rows.named(repeats)}. Readings "
                "that share a time are averaged."
            )
            yield Finding("repeated-timestamps", "warning", self._rows.name, text)
        if (steps < 0).any() and (steps > 0).sum() > (0 if tags is None else tags.max()):
            line = self._rows.lines[rows[(steps < 0).argmax() + 1]]
            text = f"The time goes back at row {line}, as when clocks change; the rows are sorted."
            yield Finding("time-goes-back", "warning", self._rows.name, text)

    def findings(self) -> list[Finding]:
        """Which columns were read and which were not, and which rows were left out."""
        used = [self._used[index] for index in sorted(self._used)]
        text = f"Times are from {titles(self._time_columns)}"
        if self.start and self.dated:
            text += f", starting on {self.start:%A %Y-%m-%d at %H:%M}"
        elif self.start:
            text += f". The file has no date, so its first day is taken as a {self.start:%A}"
        listed = ", ".join(titles([series.column]) + series.how for series in used)
        text += f". Columns used: {listed or 'none'}."
        if passed := [c for c in self._described if c.index not in self._used]:
            text += f" Passed over: {titles(passed)}."
        notes = (note for series in used for note in series.notes)
        return [Finding("columns-used", "info", self._rows.name, text), *self._findings, *notes]


def _folded(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())
