"""A log's rows: their numbers in the file, and which of them are not rows of readings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.report import Finding
from ringmain.tables import Header, Sheet
from ringmain_logs._layout import Layout
from ringmain_logs._saved import is_unended

MOST_LEFT_OUT = 0.15
"""The share of a log's rows, or of a column's cells, that may be unreadable."""
_SUMMARY = re.compile(
    r"(?i)(?:grand )?(?:totals?|totale|sum(?:me|a)?|somme|gesamt|average|avg|mean|mittel(?:wert)?"
    r"|moyenne|media|m(?:in|ax)(?:imum)?)\b"
)
_NAMED = 3
Mask = NDArray[np.bool_]


class Rows:
    """Gathered block by block. A `row` counts those under the header from 0."""

    def __init__(self, first: Sheet, layout: Layout) -> None:
        self.name = first.path.name
        self.headings: Mask = np.zeros(0, bool)
        """The rows that only give the date of those below."""
        self._titled = first.titled(layout.titles, len(first))
        self._above = {tuple(filter(None, row)) for row in (*layout.header, *layout.preamble)}
        self._lines: list[NDArray[np.int32]] = []
        self._repeated: list[int] = []
        self._last: list[tuple[str, ...]] = []
        self._unended = is_unended(first.path)
        self.count = 0

    def add(self, block: Sheet) -> None:
        columns = [block.text(column) for column in block.columns]
        openings = {row[0] for row in self._above if row}
        for cells in columns[:3]:
            for row in (n for n, cell in enumerate(cells) if cell in openings):
                if tuple(filter(None, (each[row] for each in columns))) in self._above:
                    self._repeated.append(self.count + row)
        self._last = [*self._last, *zip(*(cells[-30:] for cells in columns), strict=True)][-30:]
        self._lines.append(np.array(block.lines, np.int32))
        self.count += len(block)

    @property
    def lines(self) -> NDArray[np.int32]:
        if len(self._lines) != 1:
            self._lines = [np.concatenate(self._lines)]
        return self._lines[0]

    def error(self, row: int | None, column: Header | None, message: str) -> InputError:
        problem = self._titled.error(None, column, message).problems[0]
        sheet, mark, rest = problem.place.partition("column ")
        line = "" if row is None else f"row {self.lines[row]}"
        place = ", ".join(filter(None, (sheet.removesuffix(", "), line, mark + rest)))
        return InputError(replace(problem, place=place))

    def named(self, rows: Mask | NDArray[np.intp]) -> str:
        """How many `rows` there are, and the first of them."""
        lines = self.lines[rows]
        more = " and others" if len(lines) > _NAMED else ""
        return f"{len(lines):,} (" + ", ".join(f"row {n}" for n in lines[:_NAMED]) + f"{more})"

    def sift(self, timed: Mask, column: Header, cure: str) -> tuple[Mask, list[Finding]]:
        """The rows of readings among those that are `timed`, and what is said of the others."""
        repeated, cut, summary = (np.zeros(self.count, bool) for _ in range(3))
        repeated[self._repeated] = True
        closing = self.count - len(self._last)
        for row, cells in enumerate(self._last, closing):
            summary[row] = not timed[row:].any() and any(map(_SUMMARY.match, cells))
        cut[-1] = self._is_cut(bool(timed[-1])) and not summary[-1]
        explained = repeated | cut | summary
        explained[: len(self.headings)] |= self.headings
        untimed = ~timed & ~explained
        if untimed.sum() > MOST_LEFT_OUT * (self.count - explained.sum()) or not timed.any():
            message = f"has no time that can be read. Such rows are too many: {self.named(untimed)}"
            raise self.error(int(untimed.argmax()), column, f"{message}; {cure}")
        return timed & ~explained, list(self._findings(repeated, cut, summary, untimed))

    def disorder(self, times: Array, series: list[NDArray[np.intp]]) -> tuple[int, list[Finding]]:
        """How many rows repeat a time within their series, and what is said of the order."""
        repeats, back = np.zeros(len(times), bool), []
        for rows in series:
            steps = np.diff(seconds := times[rows])
            if not (steps > 0).all():
                repeats[rows] = True
                repeats[rows[np.unique(seconds, return_index=True)[1]]] = False
            if (steps < 0).any() and (steps > 0).any():
                back.append(self.lines[rows[(steps < 0).argmax() + 1]])
        notes = []
        if repeats.any():
            text = (
                f"Rows that repeat an earlier row's time: {self.named(repeats)}. Readings that "
                "share a time are averaged. If a column distinguishes them, state it as tag."
            )
            notes.append(Finding("repeated-timestamps", "warning", self.name, text))
        if back:
            text = (
                f"The time goes back at row {back[0]}, as when clocks change; the rows are sorted."
            )
            notes.append(Finding("time-goes-back", "warning", self.name, text))
        return int(repeats.sum()), notes

    def _findings(
        self, repeated: Mask, cut: Mask, summary: Mask, untimed: Mask
    ) -> Iterator[Finding]:
        if repeated.any():
            text = f"Rows that repeat the header are left out: {self.named(repeated)}."
            yield Finding("repeated-header", "info", self.name, text)
        if untimed.any():
            text = f"Rows with no time that can be read are left out: {self.named(untimed)}."
            yield Finding("rows-without-time", "warning", self.name, text)
        if cut.any():
            text = f"The last line is cut short, and is left out: {self.named(cut)}."
            yield Finding("cut-last-line", "warning", self.name, text)
        if summary.any():
            text = f"The summary from row {self.lines[summary][0]} on is left out."
            yield Finding("summary-rows", "info", self.name, text)

    def _is_cut(self, timed: bool) -> bool:
        """Whether the file ends within a row: it has fewer cells or decimals than all before."""
        if not self._unended or len(self._last) < 4:
            return False
        *before, last = map(_extent, self._last)
        usual = sorted(before)[len(before) // 5]
        even = sum(extent == usual for extent in before) > 0.8 * len(before)
        return last[0] < usual[0] or (timed and even and last < usual)


def _extent(cells: Sequence[str]) -> tuple[int, int]:
    """How far a row reaches: its last cell, and the decimals in that."""
    last = max((n for n, cell in enumerate(cells) if cell), default=0)
    decimals = re.search("[.,][0-9]*$", cells[last])
    return last, len(decimals.group()) if decimals else 0
