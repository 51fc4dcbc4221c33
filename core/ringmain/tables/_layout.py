"""Which row is the header, which holds units, and whether the rest lie under them."""

import re
from collections.abc import Iterable
from dataclasses import replace

from ringmain.errors import InputError
from ringmain.tables._grid import Grid
from ringmain.tables._headers import Header, fold, is_unit, split_title, unbracket
from ringmain.tables._sheet import Sheet, label
from ringmain.units._unit_table import is_in_full, spell, unit_size

_NUMERIC = re.compile(r"[-+−–]?[.,]?[0-9]")
_DASHES = re.compile(r"[(\[]?[-–— ]*[)\]]?")
_SEARCHED_ROWS = 100


def with_header(grid: Grid, expect: Iterable[str]) -> Sheet:
    top = _header_row(grid, set(map(fold, expect)) - {""})
    titles = grid.rows[top]
    columns = [split_title(index, title) for index, title in enumerate(titles)]
    start = top + 1
    if start < len(grid.rows) and _is_unit_row(grid.rows[start], titles):
        columns = [_with_unit(column, grid, start) for column in columns]
        start += 1
    _refuse_data_above(grid, top, start)
    if grid.delimiter == ",":
        _refuse_spill(grid, top, start)
    body = replace(grid, rows=grid.rows[start:], lines=grid.lines[start:], spans=[])
    width = max(map(len, body.rows), default=0)
    columns += [Header(index, "", "", None) for index in range(len(titles), width)]
    whole = Sheet(body, columns)
    return Sheet(body, [column for column in columns if column.title or any(whole.text(column))])


def _header_row(grid: Grid, expected: set[str]) -> int:
    rows = grid.rows[:_SEARCHED_ROWS]
    words = [[cell for cell in row if cell and not _NUMERIC.match(cell)] for row in rows]

    def merit(number: int) -> tuple[int, int, bool]:
        names = {fold(cell) for cell in words[number]}
        if expected:
            names |= {fold(split_title(0, c).name) for c in words[number] if not c.isalnum()}
        below = rows[number + 1] if number + 1 < len(rows) else []
        leads = any(_shape(below)) or _is_unit_row(below, rows[number])
        return len(names & expected), len(words[number]), leads and not any(_shape(rows[number]))

    best = max(range(len(rows)), key=merit)
    if not words[best]:
        message = 'has no header; add a first row that names the columns, like "length (m)"'
        raise InputError.at(grid.path, grid.place(), message)
    return best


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
        message = f'gives the unit "{unit}" under a header in "{above}"; drop one'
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
