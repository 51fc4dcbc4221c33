"""From a path to a Sheet: which reader, which sheet, which code page."""

import re
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path

from ringmain.errors import InputError, unknown
from ringmain.files._encodings import CODE_PAGES, encoding_of
from ringmain.files._io import read_bytes
from ringmain.tables._csv import read_csv
from ringmain.tables._grid import Grid
from ringmain.tables._headers import Header
from ringmain.tables._layout import with_header
from ringmain.tables._sheet import Sheet

_NAMED_SHEET = re.compile(r"(?is)(.+\.(?:xls[xm]?|ods))#(.+)")
_NAMED_PAGE = re.compile(r"(?is)(.+\.[a-z]{3})#([\w-]+)")
_MAX_BYTES_IN_BLOCKS = 500_000_000
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_table(
    path: str | PathLike[str], *, expect: Iterable[str] = (), sheet: str | None = None
) -> Sheet:
    """The table in a CSV file or a workbook. Raises InputError.

    The header is the row with most of the names in `expect`, and then with most words. A
    workbook with several sheets needs `sheet`, or a path like "site.xlsx#Pipes". A path like
    "pipes.csv#cp1251" states the code page of a file that is not Unicode.
    """
    return with_header(read_grid(Path(path), sheet), expect)


def read_rows(path: str | PathLike[str], sheet: str | None = None) -> Sheet:
    """As `read_table`, for a layout with no header: every row is data, and no column is named."""
    return _untitled(read_grid(Path(path), sheet))


def read_blocks(path: str | PathLike[str], sheet: str | None = None) -> Iterator[Sheet]:
    """As `read_rows`, some thousand rows at a time, for a file too long to hold as text."""
    return map(_untitled, _grids(Path(path), sheet, None, blocks=True))


def _untitled(grid: Grid) -> Sheet:
    return Sheet(grid, [Header(index, "", "", None) for index in range(max(map(len, grid.rows)))])


def read_grid(path: Path, sheet: str | None, usual: str | None = None) -> Grid:
    """`usual` is the sheet to take if none is named and the workbook has it."""
    return next(_grids(path, sheet, usual, blocks=False))


def _grids(path: Path, sheet: str | None, usual: str | None, *, blocks: bool) -> Iterator[Grid]:
    code_page = None
    if named := _NAMED_SHEET.fullmatch(path.name):
        path, sheet = path.with_name(named[1]), sheet or named[2]
    elif named := _NAMED_PAGE.fullmatch(path.name):
        path, code_page = path.with_name(named[1]), named[2].lower()
        if code_page not in CODE_PAGES:
            message = unknown("code page", code_page, CODE_PAGES)
            raise InputError.at(path, "", f"is not a workbook, and has an {message}")
    data = read_bytes(path, _MAX_BYTES_IN_BLOCKS) if blocks else read_bytes(path)
    if data.startswith((_ZIP, _OLE)):
        from ringmain.tables._workbook import read_workbook

        grids: Iterable[Grid] = [read_workbook(path, sheet, usual, zipped=data[:4] == _ZIP)]
    elif sheet:
        raise InputError.at(
            path, "", f'is not a workbook, so it has no sheet "{sheet}"; remove the sheet\'s name'
        )
    else:
        grids = read_csv(path, data, encoding_of(data, path, code_page), blocks=blocks)
    for grid in grids:
        if not grid.rows:
            raise InputError.at(path, grid.place(), "is empty; fill in the table")
        yield grid
