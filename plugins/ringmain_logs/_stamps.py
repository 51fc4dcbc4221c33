"""From the dates and times of day that the rows give to seconds, with what had to be decided."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.report import Finding
from ringmain.tables import Sheet
from ringmain.units import DAY, HOUR
from ringmain_logs._cells import Cells
from ringmain_logs._clocks import cut, read_clock, zone_offset
from ringmain_logs._dates import ORDERS, day_number, is_date, month_names, weekdays
from ringmain_logs._layout import Row
from ringmain_logs._rows import Mask, Rows
from ringmain_logs._sources import CURE, Dated, Elapsed

_MONDAY = date(2024, 1, 1).toordinal()
"""Where a log with no date anywhere is put, so that a tariff has a day of the week to go by."""
_PATTERNS = {
    "ymd": r"(?i)\b(?:yy|jj|aa)+\W?mm\W?(?:dd|tt)",
    "dmy": r"(?i)\b(?:dd|tt|jj|gg)\Wmm\W(?:yy|jj|aa)",
    "mdy": r"(?i)\bmm\Wdd\Wyy",
}
_STARTS = re.compile(r"(?i)start|begin|from|first|d[ée]but|ini[cz]io|anfang|\bvon\b")
_SAVED = re.compile(r"(?i)export|print|creat|generat|saved|download|calib|erstellt|\bend|firmware")
_VERSION = re.compile(r"[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{1,2}")
"""Such as a firmware's 2.10.14. It is a date only in a line that is `_DATED`."""
_DATED = re.compile(rf"{_STARTS.pattern}|\bdat[eau]|fecha|^[0-9]{{2}}\.[0-9]{{2}}\.[0-9]{{2}}$")
_MOST_DATES = 20_000


class Clock(NamedTuple):
    seconds: Array
    """The time of each row, from any zero; NaN where the row has no time."""
    local: Array | None
    """The same as the wall clock showed it, from the midnight before day number 1."""
    dated: bool


class Stamps:
    """The dates and times of a log's rows, gathered block by block."""

    def __init__(self, source: Dated | Elapsed, rows: Rows) -> None:
        self._source, self._rows = source, rows
        self._dates: dict[str, int] = {"": 0}
        self._zones: dict[str, int] = {"": 0}
        self._parts: list[tuple[NDArray[np.int32], Array, NDArray[np.int32]]] = []
        self._elapsed = [Cells(column) for column in source.columns]
        self.findings: list[Finding] = []

    def add(self, block: Sheet) -> None:
        if isinstance(self._source, Elapsed):
            for cells in self._elapsed:
                cells.add(block)
            return
        days, clocks = zip(*self._source.written(block), strict=True)
        codes = {day: self._code(day.strip()) for day in dict.fromkeys(days)}
        read = {clock: read_clock(clock) if clock else (-1.0, "") for clock in set(clocks)}
        if 2 * len(bare := [clock for clock in read if clock.isdigit()]) < len(read):
            read |= dict.fromkeys(bare, (np.nan, ""))  # a total's figure, under the times
        seconds = {clock: pair[0] for clock, pair in read.items()}
        zones = {c: self._zones.setdefault(pair[1], len(self._zones)) for c, pair in read.items()}
        self._parts.append(
            (
                np.fromiter(map(codes.__getitem__, days), np.int32, len(days)),
                np.fromiter(map(seconds.__getitem__, clocks), float, len(days)),
                np.fromiter(map(zones.__getitem__, clocks), np.int32, len(days)),
            )
        )

    def _code(self, day: str) -> int:
        if len(self._dates) > _MOST_DATES and day not in self._dates:
            day = "?"
        return self._dates.setdefault(day, len(self._dates))

    def finish(self, order: str | None, preamble: Sequence[Row], empty: Mask, new: Mask) -> Clock:
        """`empty` marks the rows that hold no number, and `new` those whose words have changed."""
        if isinstance(self._source, Elapsed):
            return self._from_start(self._source, order, preamble)
        codes, clocks, zones = (np.concatenate(each) for each in zip(*self._parts, strict=True))
        self._parts.clear()
        week = weekdays([text for text in self._dates if text])
        days = self._days_of_weeks(codes, week) if week else self._day_numbers(codes, order)[codes]
        timed, undated = clocks >= 0, codes == 0
        good = np.where(undated, timed, (days > 0) & ~np.isnan(clocks))
        # A date alone is midnight, unless it heads the times of its day or ends a cut file.
        heading = good & ~timed & empty & timed.any()
        self._rows.headings = heading & np.append(undated[1:] & timed[1:], False)
        good &= ~heading | self._rows.headings
        self._refuse_half_days(days, clocks, good)
        dated = bool((good & ~undated).any())
        if not dated and good.any():
            first, start = self._start_above([*preamble, _in_name(self._rows.name)], order)
            dated, days[good.argmax()] = bool(first), first or _MONDAY
            clocks += start if clocks[good.argmax()] == 0 else 0.0  # the time since the start
        local = np.full(len(codes), np.nan)
        if good.any():
            local[good] = _without_strays(_wall_clock(days[good], clocks[good].clip(0), new[good]))
        local[self._rows.headings] = np.nan
        return Clock(self._steady(local, zones, timed), local, dated and not week)

    def _from_start(self, source: Elapsed, order: str | None, preamble: Sequence[Row]) -> Clock:
        for cells in self._elapsed:
            if error := cells.finish().error:
                raise error
        seconds = np.array(source.seconds) @ [cells.numbers for cells in self._elapsed]
        steps = np.diff(seconds, prepend=seconds[0])
        if (seconds <= DAY).all() and (steps > 0).sum() > 5 * (steps < 0).sum():
            seconds += DAY * np.cumsum(steps < -0.9 * DAY)  # hours of the day, for several days
        starts = [row for row in preamble if _STARTS.search(" ".join(row))]
        try:
            day, start = self._start_above(starts, order)
        except InputError as error:
            text = f"The date above the header is not used: {error.problems[0].message}."
            self.findings.append(Finding("doubtful-date", "warning", self._rows.name, text))
            day, start = 0, 0.0
        return Clock(seconds, day * DAY + start + seconds if day else None, bool(day))

    def _days_of_weeks(self, codes: NDArray[np.int32], week: dict[str, int]) -> NDArray[np.int32]:
        """Each named weekday is the first of its name since the row before."""
        named = np.array([week.get(text, 0) for text in self._dates])[codes[codes > 0]]
        days = np.zeros(len(codes), np.int32)
        days[codes > 0] = _MONDAY + np.cumsum(np.diff(named, prepend=0) % 7)
        return days

    def _refuse_half_days(self, days: NDArray[np.int32], clocks: Array, good: Mask) -> None:
        hours = clocks[good] // HOUR
        if len(hours) > 3 and hours.min() == 1 and hours.max() == 12:
            turns = np.flatnonzero(
                (hours[:-1] == 12) & (hours[1:] == 1) & (np.diff(days[good]) <= 0)
            )
            if len(turns):
                message = "goes from 12 to 1 o'clock with no AM or PM; add that, or write 13:00"
                raise self._error(int(np.flatnonzero(good)[turns[0] + 1]), message)

    def _error(self, row: int, message: str) -> InputError:
        return self._rows.error(row, self._source.columns[0], message)

    def _day_numbers(self, codes: NDArray[np.int32], order: str | None) -> NDArray[np.int32]:
        """For each code, in the only order of day, month and year that reads them all."""
        texts = list(self._dates)
        names, *_ = month_names(texts)
        read = {o: np.array([day_number(text, o, names) for text in texts]) for o in ORDERS}
        dates = np.any([numbers > 0 for numbers in read.values()], axis=0)
        written = [text for text, known in zip(texts, dates, strict=True) if known]
        if not written:
            return read["dmy"].astype(np.int32)
        title = " ".join(column.title for column in self._source.columns)
        stated = order or next((o for o in ORDERS if re.search(_PATTERNS[o], title)), None)
        taken = stated or _likely_order(read, dates, written)
        if not (fits := (read[taken] > 0) | ~dates).all():
            how = f"in the order {stated}" if stated else "like the others"
            bad = int(fits.argmin())
            message = f'"{texts[bad][:40]}" is not a date {how}; {CURE}'
            raise self._error(int((codes == bad).argmax()), message)
        numbers, other = read[taken], read["mdy"]
        if not stated and taken == "dmy" and other[dates].all() and (other != numbers).any():
            self._day_first(texts, codes, int((other != numbers).argmax()))
        self.findings += self._doubts(written, taken, bool(stated))
        return numbers.astype(np.int32)

    def _day_first(self, texts: list[str], codes: NDArray[np.int32], open_: int) -> None:
        if not re.search(r"[0-9]\. ?[0-9]+\.", texts[open_]):  # points go with the day first
            message = (
                f'"{texts[open_]}" may have its day or its month first; say which with '
                "--date-order dmy or --date-order mdy"
            )
            raise self._error(int((codes == open_).argmax()), message)

    def _doubts(self, written: list[str], order: str, stated: bool) -> Iterator[Finding]:
        first = written[0]
        taken, *others = (day_number(first, order, names) for names in month_names(written))
        if (
            not stated
            and len(written) == 1
            and re.fullmatch(r"[0-9]{2}([-/])[0-9]{2}\1[0-9]{2}", first)
        ):
            later = day_number(first, "ymd", {})
            others += [later] if taken < later <= date.today().toordinal() else []
        if other := next((day for day in others if day not in (0, taken)), None):
            text = (
                f'"{first}" is read as {date.fromordinal(taken)}. If it means '
                f"{date.fromordinal(other)}, write the dates in that form."
            )
            yield Finding("doubtful-date", "warning", self._rows.name, text)

    def _start_above(self, preamble: Sequence[Row], order: str | None) -> tuple[int, float]:
        """The day on which a log with no dates begins, and any time of day, from above its header.

        Both are 0 if it is not there.
        """
        found: dict[str, tuple[str, float]] = {}
        for row in preamble:
            line = " ".join(row).strip()
            seconds = np.nan_to_num(read_clock(cut(line)[1])[0])
            for text in (cut(part)[0].strip(" ,T") for c in row for part in (c, _after_label(c))):
                version = _VERSION.fullmatch(text) and not (_DATED.search(line) or seconds)
                if is_date(text) and not (version or _SAVED.search(line)):
                    found.setdefault(text, (line, float(seconds)))
        starts = [text for text, (line, _) in found.items() if _STARTS.search(line)]
        if not (dates := starts or list(found)):
            return 0, 0.0
        self._dates, (line, seconds) = {"": 0, dates[0]: 1}, found[dates[0]]
        day = int(self._day_numbers(np.array([1], np.int32), order)[1])
        text = f'The rows have no date, so {date.fromordinal(day)} is read from "{line[:60]}".'
        self.findings.append(Finding("date-above-header", "info", self._rows.name, text))
        return day, seconds if starts else 0.0

    def _steady(self, local: Array, zones: NDArray[np.int32], timed: Mask) -> Array:
        """The times without the jumps that the wall clock makes when its zone changes."""
        known = ~np.isnan(local)
        names, used = list(self._zones), np.unique(zones[known & timed])
        if len(used) < 2 or len(used) > 4:  # many are the ends of intervals, as in 8:00-8:15
            return local
        offsets = np.array([zone_offset(name) for name in names])
        if (unknown := known & np.isnan(offsets)[zones]).any():
            row = int(unknown.argmax())
            message = "has no time zone though other rows have; write all rows alike"
            if name := names[zones[row]]:
                message = f'has the unknown time zone "{name}"; write it like "+01:00"'
            raise self._error(row, message)
        return np.asarray(local - offsets[zones])


def _in_name(name: str) -> Row:
    """The date in a file's name, as a row above the header would give it."""
    found = re.search(r"(?<![0-9])20[0-9]{2}([-_.]?)[01][0-9]\1[0-3][0-9]", name)
    found = found or re.search(r"(?<![0-9])[0-9]{1,2}([-_.])[0-9]{1,2}\1(?:20[0-9]{2})", name)
    return ["the file's name:", found.group().replace("_", "-")] if found else []


def _after_label(cell: str) -> str:
    return re.sub(r"^[^0-9:=]*[:=]\s*|^[^0-9]*(?=[0-9]+[-./][0-9])", "", cell)


def _likely_order(read: dict[str, NDArray[np.int64]], dates: Mask, texts: list[str]) -> str:
    """The order that reads most dates. The year is first if the others would skip whole years."""
    best = max(ORDERS[:2], key=lambda order: np.count_nonzero(read[order]))
    usual, year_first = read[best][dates], read["ymd"][dates]
    if year_first.all() and np.ptp(year_first) < 360 and len(texts) > 1:
        return "ymd" if not usual.all() or np.ptp(usual) >= 360 else best
    return best


def _wall_clock(days: NDArray[np.int32], clocks: Array, new: Mask) -> Array:
    """A row whose day is 0 follows the last that has one, and a day begins at each midnight.

    If the clock jumps at each `new` tag, one tag follows the other, and each starts again.
    """
    dated = days > 0
    if np.ptp(days[dated]) == 0:  # the day of the start, repeated in every row
        dated = np.arange(len(days)) == dated.argmax()
    elif clocks.max() > DAY:  # a workbook's clock that runs on beside the dates
        clocks = clocks % DAY
    if dated.all():
        return np.asarray(days * DAY + clocks)
    steps = np.diff(clocks, prepend=clocks[0])
    onward = np.count_nonzero(steps > 0) >= np.count_nonzero(steps < 0) or len(steps) < 3
    midnights = np.cumsum(steps < -DAY / 2) if onward else -1 * np.cumsum(steps > DAY / 2)
    if dated.sum() == 1 and (steps[new] * (1 if onward else -1) < 0).all():
        days, dated = np.full(len(days), days[dated.argmax()]), dated | new
    last = np.maximum.accumulate(np.where(dated, np.arange(len(days)), dated.argmax()))
    return np.asarray((days[last] + midnights - midnights[last]) * DAY + clocks)


def _without_strays(local: Array) -> Array:
    """NaN for the few times that lie years from all others, as from a clock that was not set."""
    early, late = np.percentile(local, [10, 90], method="nearest")
    far = max(10 * (late - early), 300 * DAY)
    return np.where((local < early - far) | (local > late + far), np.nan, local)


def moment(local: float) -> datetime:
    """The date and time for a value of `Clock.local`."""
    day, seconds = divmod(local, DAY)
    return datetime.fromordinal(int(day)) + timedelta(seconds=round(seconds, 3))
