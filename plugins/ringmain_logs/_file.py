"""A logger's file as plain columns of readings, with what was left out of it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain
from os import PathLike

import numpy as np

from ringmain.errors import InputError, Problem, unknown
from ringmain.files import report_progress
from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain.tables import Header, Sheet, read_blocks
from ringmain_logs._cells import Cells
from ringmain_logs._columns import Column, Measured, describe, title_of, titles, words
from ringmain_logs._dates import ORDERS
from ringmain_logs._keys import ChannelKeys, LogKeys
from ringmain_logs._layout import find_layout
from ringmain_logs._pauses import Pauses
from ringmain_logs._readings import Readings
from ringmain_logs._rows import Rows
from ringmain_logs._saved import has_only_commas
from ringmain_logs._series import Reader
from ringmain_logs._sifting import counts_rows
from ringmain_logs._sources import CURE, Dated, Elapsed
from ringmain_logs._stamps import Clock, Stamps, moment
from ringmain_logs._tags import Roles, Series, new_words
from ringmain_logs._times import time_columns

_MOST_CELLS = 60_000_000
_ADDED = (Measured.POWER, Measured.FLOW)


class LogFile:
    """A CSV file or a workbook. `plant` gives the names in its tags, the site and the gas.

    Raises InputError, which asks for `--date-order` where day and month could be swapped.
    """

    def __init__(
        self,
        source: str | PathLike[str] | LogKeys,
        plant: Plant | None = None,
        date_order: str | None = None,
    ) -> None:
        if date_order not in (None, *ORDERS):
            raise InputError(Problem("must be dmy (day first), mdy or ymd", place="--date-order"))
        self.stated, self._plant = LogKeys.of(source), plant
        """The keys that the user gave for it."""
        self._notes: list[Finding] = []
        self._used: dict[Column, Reader] = {}
        order = self.stated.date_order or date_order
        sheet, times, clock, cells = self._load(order)
        self.path = sheet.path
        kept, left_out = self._rows.sift(np.isfinite(clock.seconds), times.columns[0], CURE)
        self._notes += left_out
        first = int(np.where(kept, clock.seconds, np.inf).argmin())
        self._seconds = np.where(kept, clock.seconds - clock.seconds[first], np.nan).round(6)
        self.start: datetime | None = None if clock.local is None else moment(clock.local[first])
        """The local time of the first row; None if the file gives elapsed times."""
        self.dated = clock.dated
        """False if the file has no date. `start` is then on a Monday, or the weekday named."""
        self.duration = float(np.nanmax(self._seconds))
        """The seconds from the first time to the last."""
        self.rows = int(kept.sum())
        self.rows_left_out = len(kept) - self.rows
        stated = {
            key: [next(c for c in cells if c.header is h) for h in self._headers(key, cells)]
            for key in ("tag", "value", "quality")
            if getattr(self.stated, key) is not None
        }
        names = [each.name for each in (*plant.compressors, *plant.consumers)] if plant else []
        roles = Roles(cells, self._seconds, stated, names)
        self._series = dict(_distinct(roles.series(sheet)))
        self.columns = tuple(c for c, s in self._series.items() if c.unit or not self._counts(s))
        """Without the times, the row counters and the columns of words that have no unit."""
        spent = [
            *roles.tag,
            *roles.quality,
            *(s.units for s in self._series.values()),
            *roles.value,
        ]
        self._others = [c.header for c in cells if c not in spent and c.header.title]
        groups: dict[int, list[Series]] = {}
        for column in self.columns:
            groups.setdefault(id(self._series[column].rows), []).append(self._series[column])
        own_rows = [group[0].rows for group in groups.values()]
        self.repeated, disorder = self._rows.disorder(self._seconds, own_rows)
        """How many rows repeat the time of an earlier row with the same tag."""
        self._notes += disorder
        self._pauses = Pauses(list(groups.values()), self._seconds, self.stated)
        self.layout = LogKeys(
            file=self.stated.file,
            time=tuple(map(title_of, times.columns)),
            date_order=order,  # type: ignore[arg-type]
            tag=_titled(roles.tag) or (() if roles.rivals else self.stated.tag),
            value=_titled(roles.value) if roles.tag else self.stated.value,
            quality=_titled(roles.quality) or self.stated.quality,
            readings=self._pauses.readings,
        )
        """The keys that say how its rows were read, whether they were stated or found."""
        self._note_guesses(times, roles)

    def _load(self, order: str | None) -> tuple[Sheet, Dated | Elapsed, Clock, list[Cells]]:
        report_progress(f"Reading {self.stated.file.name}", 0, 1)
        blocks = read_blocks(self.stated.file)
        head = next(blocks)
        layout = find_layout(head)
        first = head.titled(layout.titles, layout.first)
        if not len(first):
            raise first.error(None, None, "has no rows under its header; fill in the table")
        self._rows = rows = Rows(first, layout)
        cells = list(map(Cells, first.columns))
        source = time_columns(first, self._headers("time", cells) or first.columns)
        stamps = Stamps(source, rows)
        if not (cells := [each for each in cells if each.header not in source.columns]):
            message = (
                "has no column but its times; put commas, semicolons or tabs between the cells"
            )
            raise first.error(None, None, message)
        for block in chain([first], (block.titled(layout.titles) for block in blocks)):
            rows.add(block)
            stamps.add(block)
            for each in cells:
                each.add(block)
            if rows.count * len(first.columns) > _MOST_CELLS:
                raise first.error(None, None, f"has more than {_MOST_CELLS:,} cells; split it")
        report_progress(f"Reading {self.stated.file.name}", 1, 1)
        empty = ~np.any([np.isfinite(each.finish().numbers) for each in cells], axis=0)
        if has_only_commas(first.path):
            _refuse_cut_numbers(cells, rows)
        clock = stamps.finish(order, layout.preamble, empty, new_words(cells))
        self._notes += stamps.findings
        return first, source, clock, cells

    def _headers(self, key: str, cells: Sequence[Cells]) -> list[Header]:
        """The file's columns that one of the log's keys names."""
        headers = {describe(replace(c.header, title=title_of(c.header))): c.header for c in cells}
        return [headers[self._one(t, key, list(headers))] for t in getattr(self.stated, key) or ()]

    def _counts(self, series: Series) -> bool:
        known = np.isfinite(series.numbers)
        return counts_rows(series.numbers[known], self._seconds[series.rows][known])

    def _note_guesses(self, times: Dated | Elapsed, roles: Roles) -> None:
        name, stated = self.path.name, self.stated
        if isinstance(times, Dated) and times.serial:
            text = f"Its times are read as a spreadsheet's day numbers, from {self.start:%F %H:%M}."
            self._notes.append(Finding("serial-dates", "info", name, text))
        if isinstance(times, Dated) and times.rivals:
            text = (
                f"The times are taken from {titles(times.columns)}, and not from "
                f'{titles(times.rivals)}. To choose, state time = "TITLE" in the log\'s table.'
            )
            self._notes.append(Finding("several-times", "warning", name, text))
        if roles.rivals and not (roles.tag or stated.channel or stated.tag is not None):
            title = titles([roles.rivals[0].header])
            text = (
                f"All rows are read as one series. If {title} says which channel a row belongs "
                f"to, state tag = {title} in the log's table, and otherwise tag = []."
            )
            self._notes.append(Finding("may-be-tags", "warning", name, text))

    def find(self, title: str) -> list[Column]:
        """The columns with this title, or else with this name or tag."""
        return _matching(title, list(self._series))

    def column(self, title: str, measured: Measured | None = None) -> Column:
        """The one column with this title, name or tag, and if need be of this kind."""
        alike = [column for column in self.find(title) if column.measured is measured]
        return (
            alike[0]
            if measured and len(alike) == 1
            else self._one(title, "columns", list(self._series))
        )

    def _one(self, title: str, key: str, columns: list[Column]) -> Column:
        if len(found := _matching(title, columns)) == 1:
            return found[0]
        why = f'has several columns called "{title}": {titles(found)}; name one'
        if not found:
            why = f"has an {unknown('column', title, [column.title for column in columns])}"
        raise self.error(None, f"for the key {key}, it {why}")

    def error(self, column: Header | None, message: str) -> InputError:
        """The error for a column, or with None for the whole file. It points to `ringmain log`."""
        name, message = self.stated.file.name, re.sub(r"(?<!\?)$", ".", message)
        return self._rows.error(None, column, f"{message} `ringmain log {name}` shows its columns")

    def numbers(self, column: Column) -> tuple[Array, Array]:
        """The times and the numbers of a column, as they are written."""
        series = self._series[column]
        known = np.isfinite(series.numbers) & ~series.flagged
        seconds = self._seconds[series.rows][known]
        order = np.argsort(seconds, kind="stable")
        return seconds[order], series.numbers[known][order]

    def read(self, channel: ChannelKeys, rating: float | None = None) -> Readings:
        """The readings of a channel. Those far beyond `rating`, which is in SI, are left out."""
        columns = [self.column(title) for title in channel.columns]
        readers = [self._reader(column, channel.unit) for column in columns]
        added = readers[0].column.measured in _ADDED
        parts = [reader.read(rating) for reader in readers]
        self._used |= dict(zip(columns, readers, strict=True))
        times = parts[0].times
        if self._pauses.held_at is not None:
            times = np.unique(np.concatenate([part.times for part in parts]))
        values = np.sum([part.at(times) for part in parts], axis=0) / (1 if added else len(parts))
        title, smoothed = ", ".join(c.title for c in columns), any(p.smoothed for p in parts)
        return Readings(title, times, values, smoothed, self._pauses.held_at)

    def _reader(self, column: Column, unit: str | None) -> Reader:
        stated, series = replace(column, unit=unit or column.unit), self._series[column]
        if not stated.measured:
            message = f'has the unit "{stated.unit}", which' if stated.unit else "has no unit that"
            raise self.error(column, f"{message} a study can use; state its channel with a unit")
        shares = sum(other.measured is column.measured for other in self.columns) > 1
        seconds, held_at = self._seconds[series.rows], self._pauses.held_at
        return Reader(
            stated, series, self._rows, seconds, held_at, column.unit, self._plant, shares
        )

    def findings(self) -> list[Finding]:
        """Which columns were read and which were not, what was guessed, and what was left out."""
        used = {column: self._used[column] for column in self._series if column in self._used}
        text = "Times are from " + ", ".join(f'"{title}"' for title in self.layout.time)
        if self.start and self.dated:
            text += f", starting on {self.start:%A %Y-%m-%d at %H:%M}"
        elif self.start:
            text += f". The file has no date, so we assume that its first day is a {self.start:%A}"
        listed = ", ".join(titles([column]) + reader.how for column, reader in used.items())
        text += f". Columns used: {listed or 'none'}."
        if passed := [*(c for c in self._series if c not in used), *self._others]:
            text += f" Passed over: {titles(passed)}."
        read = [c for c in used if c.measured is not Measured.PRESSURE] or self.columns[:20]
        pauses = self._pauses.findings(self.path.name, {c.title: self.numbers(c) for c in read})
        notes = [*self._notes, *pauses, *(note for each in used.values() for note in each.notes)]
        return [Finding("columns-used", "info", self.path.name, text), *notes]


def _titled(cells: Sequence[Cells]) -> tuple[str, ...]:
    return tuple(title_of(each.header) for each in cells)


def _matching(title: str, columns: Sequence[Column]) -> list[Column]:
    """By the exact title or tag, then without case and punctuation, and then without the unit."""
    wanted = "".join(words(title))
    ways = (
        lambda c: title == c.title,
        lambda c: title in c.aliases,
        lambda c: wanted in ("".join(words(text)) for text in (c.title, *c.aliases) if wanted),
        lambda c: wanted in ("".join(words(text)) for text in (c.label, c.name) if wanted),
    )
    return next(filter(None, (list(filter(way, columns)) for way in ways)), [])


def _distinct(found: Iterator[tuple[Column, Series]]) -> Iterator[tuple[Column, Series]]:
    """A title that comes again gets a number, so that a key can name it."""
    seen = Counter[str]()
    for column, series in found:
        seen[title := column.title] += 1
        yield replace(column, title=f"{title} #{seen[title]}" if seen[title] > 1 else title), series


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
