"""Where a log's times come from: columns of dates and times of day, or of elapsed time."""

from collections.abc import Callable
from dataclasses import dataclass

from ringmain.tables import Header, Sheet
from ringmain_logs._clocks import cut

CURE = 'write it like "2025-01-15 08:30:00"'

Written = list[tuple[str, str]]
"""The date and the time of day of each row, as text."""
Texts = Callable[[Sheet], list[str]]


@dataclass(frozen=True)
class Dated:
    """Columns that give dates, times of day or both."""

    columns: tuple[Header, ...]
    written: Callable[[Sheet], Written]
    serial: bool = False
    rivals: tuple[Header, ...] = ()
    """Other columns that give a date and a time for each row."""


@dataclass(frozen=True)
class Elapsed:
    """A column that gives the time from the start, or several, such as a day and an hour."""

    columns: tuple[Header, ...]
    seconds: tuple[float, ...]
    """In the unit of each."""


def clocks_of(column: Header, halves: tuple[Header, ...] = ()) -> Texts:
    def clocks(block: Sheet) -> list[str]:
        cells = block.text(column)
        cells = [
            c if c.isascii() and " " not in c and "PT" not in c else cut(c)[1] or c for c in cells
        ]
        for half in halves:
            cells = [" ".join(pair).strip() for pair in zip(cells, block.text(half), strict=True)]
        return [cell or "?" for cell in cells]

    return clocks


def paired(
    date_columns: tuple[Header, ...],
    days: Texts | None,
    clock_columns: tuple[Header, ...],
    clocks: Texts,
    *,
    serial: bool = False,
) -> Dated:
    def written(block: Sheet) -> Written:
        return list(zip(days(block) if days else [""] * len(block), clocks(block), strict=True))

    return Dated(tuple(dict.fromkeys((*date_columns, *clock_columns))), written, serial)
