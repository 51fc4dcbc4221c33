"""Which row is the header, which holds units, and whether the rest lie under them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ringmain.errors import InputError
from ringmain.tables._grid import Grid
from ringmain.tables._headers import Header, fold, is_unit, split_title, unbracket
from ringmain.tables._sheet import Sheet, label
from ringmain.units._unit_table import is_in_full, spell, unit_size

_NUMERIC = re.compile(r"[-+−–]?[.,]?[0-9]")
_DASHES = re.compile(r"[(\[]?[-–— ]*[)\]]?")
_FORMAT = re.compile(r"(?i)[(\[].*[)\]]|TS|units?:?|.*\b(?:hh|yy(?:yy)?|jj(?:jj)?|aa(?:aa)?)\b.*")
_SEARCHED_ROWS = 100
_TALLEST = 5


def find_header(
    sheet: Sheet,
    first: int | None = None,
    keys: Sequence[int] = (0,),
    *,
    expect: Iterable[str] = (),
    is_value: Callable[[str], bool] = lambda cell: bool(_NUMERIC.match(cell)),
) -> range:
    """The rows of `read_rows` or `read_blocks` that make the header. Raises InputError.

    If the data are known to begin at the row `first`, the header is the words nearest above it,
    with any units under them and names of groups over them. `keys` are the columns that tell the
    rows of data apart, such as a time. Otherwise it is found as `read_table` says.
    """
    rows = sheet._grid.rows[: _SEARCHED_ROWS + 1 if first is None else first]
    words = [[cell for cell in row if cell and not is_value(cell)] for row in rows]
    if first is None:
        top = max(range(len(rows[:_SEARCHED_ROWS])), key=_merit(rows, words, expect))
        end = top + 1 + (top + 1 < len(rows) and _is_unit_row(rows[top + 1], rows[top]))
        end = end if words[top] else 0
    else:
        rows = [[*row, *[""] * (len(sheet.columns) - len(row))] for row in rows]
        titled = [n for n, row in enumerate(rows) if _has_titles(row, keys, is_value)]
        numbered = bool(rows) and not all(is_value(rows[-1][n]) for n in keys)
        end = titled[-1] + 1 if titled else first * numbered
        top = end - 1
        while top > max(end - _TALLEST, 0) and _continues(rows[top], rows[top - 1], keys, is_value):
            top -= 1
    if not end:
        message = 'has no header; add a first row that names the columns, like "length (m)"'
        raise sheet.error(None, None, message)
    return range(top, end)


def with_header(grid: Grid, expect: Iterable[str]) -> Sheet:
    header = find_header(Sheet(grid, ()), expect=expect)
    top, start, titles = header.start, header.stop, grid.rows[header.start]
    columns = [split_title(index, title) for index, title in enumerate(titles)]
    if len(header) > 1:
        columns = [_with_unit(column, grid, top + 1) for column in columns]
    _refuse_data_above(grid, top, start)
    if grid.delimiter == ",":
        _refuse_spill(grid, top, start)
    body = replace(grid, rows=grid.rows[start:], lines=grid.lines[start:], spans=[])
    width = max(map(len, body.rows), default=0)
    columns += [Header(index, "", "", None) for index in range(len(titles), width)]
    whole = Sheet(body, columns)
    return Sheet(body, [column for column in columns if column.title or any(whole.text(column))])


def _merit(
    rows: list[list[str]], words: list[list[str]], expect: Iterable[str]
) -> Callable[[int], tuple[int, int, bool]]:
    expected = set(map(fold, expect)) - {""}

    def merit(number: int) -> tuple[int, int, bool]:
        names = {fold(cell) for cell in words[number]}
        if expected:
            names |= {fold(split_title(0, c).name) for c in words[number] if not c.isalnum()}
        below = rows[number + 1] if number + 1 < len(rows) else []
        leads = any(_shape(below)) or _is_unit_row(below, rows[number])
        return len(names & expected), len(words[number]), leads and not any(_shape(rows[number]))

    return merit


def _has_titles(row: list[str], keys: Sequence[int], is_value: Callable[[str], bool]) -> bool:
    others = [cell for n, cell in enumerate(row) if n not in keys] or row
    return not any(is_value(row[n]) for n in keys) and any(c and not is_value(c) for c in others)


def _continues(
    row: list[str], above: list[str], keys: Sequence[int], is_value: Callable[[str], bool]
) -> bool:
    """Whether a row of a header only adds to the row above it."""
    others = [n for n in range(len(row)) if n not in keys]
    dated = any(is_value(cell) and re.search("[0-9][-:/][0-9]", cell) for cell in above)
    if dated or not _has_titles(above, keys, is_value):
        return False
    names, key, key_above = [row[n] for n in others if row[n]], row[keys[0]], above[keys[0]]
    covered = all(above[n] for n in others if row[n])
    units = all(map(_is_any_unit, names)) and (_is_any_unit(key) or key == key_above)
    alike, grouped = len(set(names)) < len(names) and covered, not any(above[: keys[-1] + 1])
    sparse = len(names) < sum(bool(row[n] or above[n]) for n in others)
    untitled = _DASHES.fullmatch(key) or _FORMAT.fullmatch(key)
    return bool(
        units or alike or grouped or (untitled and (key or sparse or (key_above and covered)))
    )


def _is_any_unit(cell: str) -> bool:
    unit = unbracket(cell[:200]) or "?"
    return is_unit(unit) or is_in_full(unit) or bool(re.match(r"(?i)k?v(?:olt|a)|°", unit))


def _shape(row: list[str]) -> list[bool]:
    """Which cells hold numbers."""
    return [bool(_NUMERIC.match(cell)) for cell in row]


def _unit_in(cell: str, title: str) -> str | None:
    return None if cell == title or _DASHES.fullmatch(cell) else unbracket(cell[:200])


def _is_unit_row(row: list[str], titles: list[str]) -> bool:
    """Units sit under the titles; the first column holds names or times, so it is never enough."""
    if row and all(map(_DASHES.fullmatch, row)):
        return True
    units = list(map(_unit_in, row, titles))
    return any(units[1:]) and all(
        not _NUMERIC.match(unit) and (is_unit(unit) or is_in_full(unit) or unit in "$€£¥")
        for unit in filter(None, units)
    )


def _with_unit(column: Header, grid: Grid, unit_row: int) -> Header:
    cells, above = grid.rows[unit_row], column.unit
    unit = _unit_in(cells[column.index], column.title) if column.index < len(cells) else None
    if not unit or (above and _restates(above, unit)):
        return column
    if above and is_unit(above) and not _restates(unit, above):
        place = grid.place(f"row {grid.lines[unit_row]}", label(column))
        message = f'gives the unit "{unit}" under a header in "{above}"; remove one'
        raise InputError.at(grid.path, place, message)
    return replace(column, unit=unit)


def _restates(unit: str, other: str) -> bool:
    """Whether `unit` is `other`, perhaps with a datum or a reference added."""
    full, bare = (re.sub(r"[ ()]", "", spell(text).casefold()) for text in (unit, other))
    return full in {bare + more for more in ("", "g", "a", "fad")} or unit_size(unit, other) == 1


def _refuse_data_above(grid: Grid, top: int, start: int) -> None:
    """Sorting can carry a header down its table, and the rows above would pass for a title."""
    shapes = [_shape(row) for row in grid.rows[start : start + _SEARCHED_ROWS]]
    for line, row in zip(grid.lines[:top], grid.rows, strict=False):
        shape = _shape(row)
        if len(row) > 2 and not any(shape):
            return  # the rows that follow have a header of their own
        if len(row) > 2 and sum(shape) > 1 and shape in shapes:
            message = (
                f"looks like data, but stands above the header in row {grid.lines[top]}; "
                "move it below, or delete it"
            )
            raise InputError.at(grid.path, grid.place(f"row {line}"), message)


def _refuse_spill(grid: Grid, top: int, start: int) -> None:
    """With commas between cells, a comma within one shifts all that follow it.

    Empty cells at the end of a row can hide that, but the row is then longer than the others.
    """
    width, usual = len(grid.rows[top]), grid.spans[top]
    even = usual in grid.spans[start:]
    for number in range(start, len(grid.rows)):
        row, span = grid.rows[number], grid.spans[number]
        if len(row) > width or (even and span > usual and any(map(_is_cut, row, row[1:]))):
            message = (
                f"has {len(row) if len(row) > width else span} cells under {width} headers; put a "
                "cell that holds a comma in quotes, or give the column a header"
            )
            raise InputError.at(grid.path, f"row {grid.lines[number]}", message)


def _is_cut(one: str, other: str) -> bool:
    return one.lstrip("-").isdigit() and other[:1].isdigit()
