"""Where a log's rows begin, by what the cells hold, and the titles that its header gives."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ringmain.tables import Sheet, find_header
from ringmain_logs._clocks import cut, read_clock
from ringmain_logs._columns import is_unit, measured_in, measures
from ringmain_logs._dates import is_date

_SEARCHED_ROWS = 400
_FIGURE = re.compile(r"[-+−–]?[.,]?[0-9][0-9.,'’ ]*(?:[eE][-+]?[0-9]+)?(?P<unit>[^0-9.,].*)?")
_DASHES = re.compile(r"[(\[]?[-–—= ]*[)\]]?")

Row = Sequence[str]


@dataclass(frozen=True)
class Layout:
    titles: list[str]
    first: int
    """The first row under the header."""
    header: list[Row]
    preamble: list[Row]


@lru_cache(maxsize=4096)
def is_time(cell: str) -> bool:
    """Whether a cell holds a date, a time of day or both."""
    day, clock = cut(cell)
    if not clock:
        return is_date(day) or (bool(re.search("[-h]|[.].*[.]", day)) and _is_clock(day))
    return _is_clock(clock) and (not day.strip() or is_date(day))


def _is_clock(text: str) -> bool:
    return not math.isnan(read_clock(text)[0])


def is_figure(cell: str) -> bool:
    """Whether a cell holds a number, with or without a unit."""
    found = _FIGURE.fullmatch(cell[:100])
    return found is not None and (not found["unit"] or is_unit(found["unit"].split(" {")[0]))


def find_layout(block: Sheet) -> Layout:
    columns = [block.text(column)[:_SEARCHED_ROWS] for column in block.columns]
    rows: list[Row] = list(zip(*columns, strict=True))
    late = [cells[len(rows) // 2 :][-60:] for cells in columns]
    timed = [n for n, cells in enumerate(late) if _mostly([is_time(cell) for cell in cells])]
    figures = [n for n, cells in enumerate(late) if _mostly([is_figure(cell) for cell in cells])]
    keys = timed or figures[:1]
    timely = [
        n
        for n, row in enumerate(rows)
        if all((is_time if timed else is_figure)(row[k]) for k in keys)
    ]
    whole = (n for n in timely if 2 * sum(is_figure(rows[n][k]) for k in figures) > len(figures))
    first = next(whole, timely[0] if timely else 0) if keys else None
    header = find_header(block, first, keys or [0], is_value=lambda c: is_figure(c) or is_time(c))
    top, end = header.start, header.stop
    return Layout(_titles(block, rows, top, end, keys or [0]), end, rows[top:end], rows[:top])


def _mostly(answers: list[bool]) -> bool:
    return 3 * sum(answers) >= 2 * len(answers) or (len(answers) < 6 and any(answers))


def _titles(block: Sheet, rows: list[Row], top: int, end: int, keys: list[int]) -> list[str]:
    titles = [""] * len(rows[top])
    for number in range(top, end):
        row, below = list(rows[number]), rows[min(number + 1, end - 1)]
        if number == top and not any(map(is_unit, below)):
            for n in range(keys[-1] + 2, len(row)):  # a name that is merged over several columns
                row[n] = row[n] or (row[n - 1] if below[n] else "")
        for n, cell in enumerate(row):
            if not _DASHES.fullmatch(cell) and cell != titles[n]:
                titles[n] = _joined(block, number, titles[n], cell)
    return titles


def _joined(block: Sheet, row: int, title: str, cell: str) -> str:
    unit = cell[1:-1] if cell[0] + cell[-1] in ("()", "[]") else cell
    if not title or not is_unit(unit):
        return f"{title} {cell}".strip()
    above = block.titled([title], len(block)).columns[0].unit
    if not above or not is_unit(above):
        return f"{title} ({unit})"
    if not measures(unit, above) and not (measured_in(unit) and measured_in(above)):
        return f"{title} ({unit})" if measured_in(unit) else f"{title} {cell}"  # "Min" is no minute
    old, new = (re.sub(r"[ ()]", "", text).casefold() for text in (above, unit))
    if old.startswith(new):
        return title
    if new.startswith(old):
        return unit.join(title.rsplit(above, 1))
    message = f'gives the unit "{unit}" under the header "{title}"; remove one'
    raise block.error(row, None, message)
