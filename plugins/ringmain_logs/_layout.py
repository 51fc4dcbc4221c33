"""Where a log's rows begin and which rows above them are its header, by what the cells hold."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ringmain.tables import Sheet
from ringmain_logs._clocks import cut, read_clock
from ringmain_logs._columns import is_unit, measured_in, measures
from ringmain_logs._dates import is_date

_SEARCHED_ROWS = 400
_FIGURE = re.compile(r"[-+−–]?[.,]?[0-9][0-9.,'’ ]*(?:[eE][-+]?[0-9]+)?(?P<unit>[^0-9.,].*)?")
_DASHES = re.compile(r"[(\[]?[-–—= ]*[)\]]?")
_FORMAT = re.compile(r"(?i)[(\[].*[)\]]|TS|units?:?|.*\b(?:hh|yy(?:yy)?|jj(?:jj)?|aa(?:aa)?)\b.*")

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
    if not keys:
        return _by_words(rows)
    others = [n for n, cells in enumerate(late) if n not in keys and any(cells)]

    def has_time(row: Row) -> bool:
        return all((is_time if timed else is_figure)(row[n]) for n in keys)

    def has_titles(row: Row) -> bool:
        words = [n for n in others or range(len(row)) if row[n] and not is_figure(row[n])]
        return not any(is_time(row[n]) for n in timed) and any(not is_time(row[n]) for n in words)

    def is_whole(row: Row) -> bool:
        filled = [n for n in figures if is_figure(row[n])]
        return has_time(row) and 2 * len(filled) > len(figures) - (not figures)

    candidates = [n for n, row in enumerate(rows) if has_time(row)]
    first = next((n for n in candidates if is_whole(rows[n])), candidates[0] if candidates else 0)
    end = next((n for n in range(first, 0, -1) if has_titles(rows[n - 1])), 0)
    if not end and first and not has_time(rows[first - 1]):  # channels that have only numbers
        end = first
    if not end:
        message = 'has no header; add a first row that names the columns, like "time,power (kW)"'
        raise block.error(None, None, message)
    top = _top(rows, end, keys, others)
    return Layout(_titles(block, rows, top, end, keys), end, rows[top:end], rows[:top])


def _mostly(answers: list[bool]) -> bool:
    return 3 * sum(answers) >= 2 * len(answers) or (len(answers) < 6 and any(answers))


def _by_words(rows: list[Row]) -> Layout:
    """With no times to go by, the fullest row is taken, so that an error can name the columns."""
    top = max(range(len(rows)), key=lambda n: sum(map(bool, rows[n])))
    return Layout(list(rows[top]), top + 1, [rows[top]], rows[:top])


def _top(rows: list[Row], end: int, keys: list[int], others: list[int]) -> int:
    """The first of the header's rows: titles may have units below them and group names above."""
    top = end - 1
    while top and end - top < 5:
        row, above = rows[top], rows[top - 1]
        names = [row[n] for n in others if row[n]]
        if any(map(is_time, above)) or not any(
            above[n] and not is_figure(above[n]) for n in others
        ):
            break
        over_time = row[keys[0]]
        continued = _DASHES.fullmatch(over_time) or _FORMAT.fullmatch(over_time)
        only_units = all(map(is_unit, names)) and (
            is_unit(over_time) or over_time == above[keys[0]]
        )
        unnamed = len(set(names)) < len(names) and all(above[n] for n in others if row[n])
        grouped = not any(above[: keys[-1] + 1])
        titled_above = bool(above[keys[0]]) and all(above[n] for n in others if row[n])
        continues = continued and (over_time or titled_above or len(names) < len(others))
        if not (grouped or only_units or unnamed or continues):
            break
        top -= 1
    return top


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
    message = f'gives the unit "{unit}" under the header "{title}"; drop one'
    raise block.error(row, None, message)
