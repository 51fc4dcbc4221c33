"""Dates and times of day that a log gives as plain numbers."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.tables import Header, Sheet
from ringmain.units import DAY, HOUR, convert
from ringmain_logs._cells import Cells
from ringmain_logs._columns import measures
from ringmain_logs._dates import is_date
from ringmain_logs._saved import epoch
from ringmain_logs._sources import CURE, Dated, Texts, Written, clocks_of, paired

_SERIALS = (35_064, 73_051)
"""A spreadsheet's numbers for the days of the years 2000 to 2099, in either of its calendars."""
_UNIX = (9.5e8, 4.1e9)
"""The seconds from 1970 to the same years."""
_PERIODS = (48, 96, 144, 288)
"""The counts of a day's intervals, where a meter numbers them from 1."""


def numbers_of(block: Sheet, column: Header) -> Array:
    cells = Cells(column)
    cells.add(block)
    return np.where(np.isfinite(cells.finish().numbers), cells.numbers, np.nan)


def _known(numbers: Array) -> Array:
    return numbers[~np.isnan(numbers)]


def _as_clocks(seconds: Callable[[Sheet], Array]) -> Texts:
    return lambda block: [
        f"{s // HOUR:.0f}:{s // 60 % 60:02.0f}:{s % 60:06.3f}" if 0 <= s < 1e7 else "?"
        for s in seconds(block).round(3).tolist()
    ]


def counted_dates(block: Sheet, numbers: dict[Header, Array], clocks: list[Header]) -> Dated | None:
    """Dates that are numbers: a spreadsheet's days, Unix time, or a year, a month and a day."""
    for column, values in numbers.items():
        known = _known(values)
        if not len(known):
            continue
        low, high = np.percentile(known, [5, 95])
        step = float(np.median(np.abs(np.diff(known)))) if len(known) > 1 else 0.0
        for per_second in (1, 1000):
            if _UNIX[0] < low / per_second < high / per_second < _UNIX[1] and not clocks:
                return _from_count(column, np.datetime64("1970-01-01"), 1 / per_second)
        if _SERIALS[0] <= low <= high < _SERIALS[1] and not measures(column.unit or "", "s"):
            if (known % 1).any() and step < 0.045:  # seconds are not logged in such small steps
                return _from_count(column, np.datetime64(epoch(block.path)), DAY)
            if not (known % 1).any() and (step == 0 or len(known) < 4):
                with suppress(InputError):
                    return dates_beside(
                        block,
                        (column,),
                        _serial_days(column, epoch(block.path)),
                        numbers,
                        clocks,
                        True,
                    )
    for parts in _triples(block, numbers):
        return dates_beside(block, parts, _joined_days(parts), numbers, clocks)
    for column in numbers if clocks else ():
        if _is_six_figure_date(block, column, clocks[0]):
            return dates_beside(block, (column,), _six_figure_days(column), numbers, clocks)
    return None


def _is_six_figure_date(block: Sheet, column: Header, clock: Header) -> bool:
    """Such as 250314, beside the clock. One that never changes may be a serial number."""
    days = set(_six_figure_days(column)(block))
    changes = 1 < len(days) <= len(block) / 4 or bool(re.search("(?i)dat|day", column.title))
    return changes and abs(column.index - clock.index) == 1 and all(map(is_date, days))


def _six_figure_days(column: Header) -> Texts:
    return lambda block: [
        re.sub(r"^([0-9]{2})([0-9]{2})([0-9]{2})$", r"\1/\2/\3", cell)
        for cell in block.text(column)
    ]


def _from_count(column: Header, zero: np.datetime64, seconds: float) -> Dated:
    def written(block: Sheet) -> Written:
        counts = numbers_of(block, column) * seconds
        counts = np.where(np.abs(counts) < 1e10, counts, np.nan)
        # A spreadsheet's day numbers are seldom written with enough figures for a second's parts.
        ticks = np.round(counts, 0 if seconds == DAY else 3) * 1000
        texts = np.datetime_as_string(zero + ticks.round().astype("timedelta64[ms]")).tolist()
        return [(text[:10], text[11:] or "?") for text in texts]

    return Dated((column,), written, serial=seconds == DAY)


def _serial_days(column: Header, zero: date) -> Texts:
    return lambda block: [
        str(zero + timedelta(day)) if 0 < day < _SERIALS[1] else "?"
        for day in numbers_of(block, column).tolist()
    ]


def _triples(block: Sheet, numbers: dict[Header, Array]) -> Iterator[tuple[Header, ...]]:
    """Three neighbours that hold a year, a month and a day, in an order that a date has."""
    years = [c for c, n in numbers.items() if np.mean((n >= 2000) & (n < 2100)) > 0.8]
    for year in years:
        for first in (year.index, year.index - 2):
            parts = block.columns[first : first + 3] if first >= 0 else ()
            days = _joined_days(parts)(block)
            whole = [is_date(day) and not re.search("[.,][0-9]", day) for day in days]
            if len(parts) == 3 and np.mean(whole) > 0.8:
                yield parts


def _joined_days(parts: tuple[Header, ...]) -> Texts:
    return lambda block: ["/".join(row) for row in zip(*map(block.text, parts), strict=True)]


def dates_beside(
    block: Sheet,
    dates: tuple[Header, ...],
    days: Texts,
    numbers: dict[Header, Array],
    clocks: Sequence[Header] = (),
    serial: bool = False,
) -> Dated:
    """Dates with the time of day that stands beside them, which may be plain numbers."""
    if clocks:
        return paired(dates, days, (clocks[0],), clocks_of(clocks[0]), serial=serial)
    written = days(block)
    beside = [c for c in numbers if c.index > dates[-1].index][:3]
    hours = [c for n, c in enumerate(beside, 1) if c.index == dates[-1].index + n]
    repeated = 2 * sum(one == other for one, other in pairwise(written)) >= len(written) > 1
    ways = list(_clocks_in_numbers(block, hours)) if repeated or serial else []
    # A spreadsheet's clock, which is a share of a day, may run on past midnight.
    for (used, seconds), most in [
        *((way, DAY) for way in ways),
        *((w, 400 * DAY) for w in ways[:1]),
    ]:
        if _runs_evenly(_known(seconds(block)), most):
            return paired(dates, days, used, _as_clocks(seconds), serial=serial)
    if repeated or serial:
        message = f"has dates but no time of day, and no column beside it has one; {CURE}"
        raise block.error(None, dates[0], message)
    return paired(dates, days, (), lambda block: [""] * len(block))


def _runs_evenly(seconds: Array, most: float) -> bool:
    """Whether these can be a logger's times of day, at an interval that people set."""
    steps = np.diff(seconds) % DAY
    usual = round(np.median(steps)) if len(steps) else 0
    if not usual or (usual % 60 and 60 % usual) or (usual > HOUR and seconds.max() > DAY):
        return False
    long = len(seconds) < 4 or (seconds.min() >= 0 and np.ptp(seconds) >= HOUR / 2)
    return bool(long and seconds.max() <= most and np.mean(np.abs(steps - usual) <= 1) > 0.8)


def _clocks_in_numbers(
    first_block: Sheet, columns: list[Header]
) -> Iterator[tuple[tuple[Header, ...], Callable[[Sheet], Array]]]:
    """Each way in which plain numbers can give the time of day."""

    def sixties(used: tuple[Header, ...]) -> Callable[[Sheet], Array]:
        def seconds(block: Sheet) -> Array:
            parts = np.array([numbers_of(block, column) for column in used])
            total = np.array([HOUR, 60, 1])[: len(used)] @ parts
            return np.where((parts[1:] < 60).all(axis=0) & (parts[:2] % 1 == 0).all(0), total, -1)

        return seconds

    def digits(scale: float) -> Callable[[Sheet], Array]:
        def seconds(block: Sheet) -> Array:
            whole = (numbers_of(block, columns[0]) * scale).round(3)
            total = whole // 10_000 * HOUR + whole // 100 % 100 * 60 + whole % 100
            return np.where((whole // 100 % 100 > 59) | (whole % 100 > 59), -1, total)

        return seconds

    def scaled(size: float, first: int = 0) -> Callable[[Sheet], Array]:
        return lambda block: ((numbers_of(block, columns[0]) - first) * size).round()

    if not columns:
        return
    first = (columns[0],)
    if measures(unit := columns[0].unit or "", "s"):
        yield first, scaled(convert(1.0, unit, "s"))
        return
    yield first, scaled(DAY)
    yield first, scaled(HOUR)
    for count in range(2, len(columns) + 1):
        yield tuple(columns[:count]), sixties(tuple(columns[:count]))
    if (last := np.nanmax(numbers_of(first_block, columns[0]), initial=0)) in _PERIODS:
        yield first, scaled(DAY / last, first=1)
    for scale in (10_000, 100, 1):  # 8.30, 830 and 83000
        yield first, digits(scale)
