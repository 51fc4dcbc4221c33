"""Which columns of a log hold its times, by what their cells hold and under any titles."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from enum import Enum, auto
from itertools import pairwise

import numpy as np

from ringmain.gas import Array
from ringmain.tables import Header, Sheet
from ringmain.units import DAY, convert
from ringmain_logs._clocks import cut, read_clock
from ringmain_logs._columns import describe, measures, titles
from ringmain_logs._counted import counted_dates, dates_beside, numbers_of
from ringmain_logs._dates import is_date, is_like_date, weekdays
from ringmain_logs._layout import is_figure
from ringmain_logs._sources import CURE, Dated, Elapsed, Texts, clocks_of, paired

_TIME_TITLE = re.compile(
    r"(?i)date|time|elapsed|^t\b|^(?:second|minute|hour)s?\b|zeit|temps|tiempo"
)
_LATER = re.compile(r"(?i)receiv|upload|export|insert|creat|sync|server|saved|stored|empfang")
"""The titles of a time at which a reading was stored, and not taken."""
_END = re.compile(r"(?i)(?<![a-z])(?:end|to|until|stop|bis|fin)(?![a-z])")
_SAMPLE = 200


class _Holds(Enum):
    STAMP = auto()
    DATE = auto()
    CLOCK = auto()
    DATE_OR_CLOCK = auto()
    """Such as 12-31-24."""
    HALF_DAY = auto()
    NUMBER = auto()
    OTHER = auto()


def time_columns(block: Sheet, columns: Sequence[Header]) -> Dated | Elapsed:
    """The fullest time that `columns` give: a date is never passed over for a clock alone."""
    samples = {column: _sample(block.text(column)) for column in columns}
    holds = {column: _holds(cells) for column, cells in samples.items()}
    variety = {column: len(set(cells)) for column, cells in samples.items()}
    either = sorted((c for c in holds if holds[c] is _Holds.DATE_OR_CLOCK), key=variety.__getitem__)
    for column in either:
        dated = _Holds.DATE in holds.values() and variety[column] > 1
        holds[column] = _Holds.CLOCK if dated else _Holds.DATE

    def holding(kind: _Holds) -> list[Header]:
        """Those that change come first: a constant one is a duration or the day of the export."""
        return sorted((c for c in holds if holds[c] is kind), key=lambda c: variety[c] < 2)

    stamps, clocks = holding(_Holds.STAMP), holding(_Holds.CLOCK)
    numbers = {c: numbers_of(block, c) for c in holding(_Holds.NUMBER) if not _is_reading(c)}
    coarse = bool(stamps and clocks) and _has_one_clock(samples[stamps[0]])
    if stamps and not coarse and (variety[stamps[0]] > 1 or not (clocks or numbers)):
        stamps = [c for c in stamps if variety[c] > 1] or stamps
        stamps = [c for c in stamps if not _is_universal(c, samples[c])] or stamps
        most = max(map(variety.__getitem__, stamps))
        column = min(stamps, key=lambda c: (variety[c] < 0.9 * most, bool(_LATER.search(c.title))))
        rivals = tuple(
            c for c in stamps if variety[c] > 1 and c is not column and not _END.search(c.title)
        )
        return Dated((column,), lambda block: list(map(cut, block.text(column))), rivals=rivals)
    dates = holding(_Holds.DATE) + stamps
    if not dates and (counted := counted_dates(block, numbers, clocks)):
        return counted
    if clocks:
        clock = clocks[0]
        halves = tuple(c for c in holding(_Holds.HALF_DAY) if c.index == clock.index + 1)
        day = min(dates, key=lambda c: abs(c.index + 0.5 - clock.index), default=None)
        day = day or _weekday_column(block, clock, samples)
        days = _days(day) if day else None
        return paired((day,) if day else (), days, (clock, *halves), clocks_of(clock, halves))
    if dates:
        return dates_beside(block, (dates[0],), _days(dates[0]), numbers)
    return _elapsed(block, numbers, samples)


def _has_one_clock(cells: list[str]) -> bool:
    """As a workbook's dates have, which all come with midnight."""
    return Counter(cut(cell)[1] for cell in cells).most_common(1)[0][1] > 0.8 * len(cells)


def _is_universal(column: Header, cells: list[str]) -> bool:
    """A tariff and a shift go by the local time, so that is taken where a log has both."""
    return bool(re.search(r"(?:UTC|GMT)(?! ?[-+])", column.title)) or cells[0].endswith(
        ("Z", "UTC")
    )


def _weekday_column(block: Sheet, clock: Header, samples: dict[Header, list[str]]) -> Header | None:
    """Raises InputError for dates that cannot be read, so that none is invented in their place."""
    for column in sorted(samples, key=lambda c: abs(c.index + 0.5 - clock.index)):
        days = [cut(cell)[0].strip() for cell in samples[column] if cell != column.title]
        if not (days := [day for day in days if day and "1899" not in day]):
            continue
        if len(set(days)) == 1 and column is not clock and not _TIME_TITLE.search(column.title):
            continue
        worded = [day for day in days if not is_figure(day) or re.search(r"\.$|[0-9]/", day)]
        if 2 * sum(map(is_like_date, worded)) > len(days):
            known = "is not a date that can be read"
            why = known if re.search("[0-9]{4}", days[0]) else "has no year"
            row = next(n for n, cell in enumerate(block.text(column)) if days[0] in cut(cell)[0])
            raise block.error(row, column, f'"{days[0][:40]}" {why}; {CURE}')
        if 2 * sum(a != b for a, b in pairwise(days)) < len(days) and weekdays(set(days)):
            return column
    return None


def _sample(cells: list[str]) -> list[str]:
    filled = [cell for cell in cells if cell]
    return filled[: _SAMPLE // 2] + filled[_SAMPLE // 2 :: max(1, 2 * len(filled) // _SAMPLE)]


def _holds(cells: list[str]) -> _Holds:
    if 2 * len(others := [cell for cell in cells if not cell.isdigit()]) > len(cells):
        cells = others  # a total's figure under the column says nothing of it

    def most(test: Callable[[str], object], texts: Sequence[str] = cells) -> bool:
        return bool(texts) and 2 * sum(bool(test(text)) for text in texts) >= len(texts)

    def is_clock(text: str) -> bool:
        return not np.isnan(read_clock(text)[0])

    days, clocks = zip(*map(cut, cells), strict=True) if cells else ((), ())
    if most(is_clock, clocks):
        dated = [day for day in days if day.strip() and "1899" not in day]
        return _Holds.STAMP if dated and most(is_date, dated) else _Holds.CLOCK
    if most(is_figure) and not most(is_date) and not most(re.compile(r"\d+\.\d\d\.\d\d$").match):
        return _Holds.NUMBER
    if most(is_clock) and sum(map(is_clock, cells)) >= sum(map(is_date, cells)):
        return _Holds.DATE_OR_CLOCK if all(map(is_date, filter(is_clock, cells))) else _Holds.CLOCK
    if most(is_date):
        return _Holds.DATE
    return _Holds.HALF_DAY if most(re.compile(r"(?i)[ap]\.?m\.?$").match) else _Holds.OTHER


def _is_reading(column: Header) -> bool:
    return describe(column).measured is not None


def _days(column: Header) -> Texts:
    def days(block: Sheet) -> list[str]:
        cells = block.text(column)
        known = {cell: cut(cell)[0] for cell in set(cells)}
        return [known[cell] for cell in cells]

    return days


def _repeats(numbers: Array) -> bool:
    return len(numbers) > 3 and bool(np.mean(np.diff(numbers) == 0) >= 0.5)


def _elapsed(
    block: Sheet, numbers: dict[Header, Array], samples: dict[Header, list[str]]
) -> Elapsed:
    def size(column: Header) -> float:
        own = re.sub(r"^[-+0-9., ]+", "", samples[column][0])
        units = (column.unit or "", column.name, own)
        return next((convert(1.0, unit, "s") for unit in units if measures(unit, "s")), 0.0)

    named = [c for c in samples if _TIME_TITLE.search(c.title) or len(samples) == 1]
    timed = [c for c in dict.fromkeys([*named, *numbers]) if c in numbers and size(c)]
    if timed:
        used = timed[:1]
        for coarse, fine in pairwise(sorted(timed, key=lambda column: column.index)):
            # The hour of the day, and the minute of the hour.
            within = np.nanmax(numbers[fine]) * size(fine) <= size(coarse) > size(fine)
            if within and _repeats(numbers[coarse]) and {coarse, fine} & set(used):
                used = list(dict.fromkeys([*(c for c in used if c is not fine), coarse, fine]))
        if size(used[-1]) >= DAY and _repeats(numbers[used[-1]]):
            raise block.error(None, used[0], f"counts days, and no column has the hour; {CURE}")
        return Elapsed(tuple(used), tuple(map(size, used)))
    if named and named[0] in numbers:
        message = f'holds numbers with no unit of time; head it like "time (min)", or else {CURE}'
        raise block.error(None, named[0], message)
    if named and (cells := block.text(named[0]))[0]:
        raise block.error(0, named[0], f'"{cells[0][:40]}" is not a time; {CURE}')
    message = (
        f"has no column of times among {titles(samples)}; add one and {CURE}, or head it "
        '"time (min)"'
    )
    raise block.error(None, None, message)
