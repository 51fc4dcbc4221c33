"""Delimited text: commas, semicolons, tabs or bars."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice, repeat
from pathlib import Path

from ringmain.errors import InputError
from ringmain.files import report_progress
from ringmain.tables._grid import MAX_COLUMNS, TOO_LARGE, Grid, too_large, trimmed

_DELIMITERS = ",\t;|"
_DECLARED = re.compile(r'(?i)"?sep=([,\t;|])"?[,\t;| ]*(?=[\r\n])')
_STRAY = re.compile(r"[\t;|]|(?<![0-9]),(?! )|,(?![0-9 ])")
_SAMPLE = 100_000
_BLOCK_CELLS = 100_000
_BAD_QUOTE = "has a stray or unclosed quotation mark, or an endless cell; correct that row"


def read_csv(path: Path, data: bytes, encoding: str, *, blocks: bool) -> Iterator[Grid]:
    """The whole table, or else `blocks` of its rows, in which a broken line is kept as "?"."""
    file = io.BytesIO(data)
    lines = _lines(io.TextIOWrapper(file, encoding, "replace", newline=""))
    head = list(islice(lines, 200))
    sample = "".join(head)[:_SAMPLE]
    if "\0" in sample:
        raise InputError.at(path, "", "is not a text table; save it as CSV (UTF-8) or xlsx")
    if declared := _DECLARED.match(sample):
        delimiter, head[0] = declared[1], "\n"
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _clean_cells(sample, mark))
    grid, last, width = Grid(path, [], [], delimiter=delimiter), 0, 0
    for last, record in _records(path, chain(head, lines), delimiter, lenient=blocks):
        if last % 5000 == 0:
            report_progress(f"Reading {path.name}", file.tell(), len(data))
            if not blocks and too_large(last, width):
                break
        if cells := trimmed(list(map(str.strip, record))):
            if blocks and len(grid.rows) * width > _BLOCK_CELLS and len(grid.rows) > 500:
                yield grid
                grid = Grid(path, [], [], delimiter=delimiter)
            grid.rows.append(cells)
            grid.lines.append(last)
            grid.spans.append(len(record))
            if len(cells) > width and (width := len(cells)) > MAX_COLUMNS:
                break
    if too_large(0 if blocks else last, width):
        raise InputError.at(path, "", f"{TOO_LARGE}; split it")
    yield grid


def _records(
    path: Path, lines: Iterator[str], delimiter: str, *, lenient: bool
) -> Iterator[tuple[int, list[str]]]:
    """Each row's cells, after the number of the line on which it begins."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        line = reader.line_num + 1
        try:
            record = next(reader)
        except StopIteration:
            return
        except csv.Error:
            if not lenient or reader.line_num > line:
                raise InputError.at(path, f"row {line}", _BAD_QUOTE) from None
            record = ["?"]
        if reader.line_num > line and _swallows_rows(record, delimiter):
            message = f"has a quotation mark that hides row {line + 1}; write the text in its place"
            raise InputError.at(path, f"row {line}", message)
        yield line, record


def _lines(text: io.TextIOWrapper) -> Iterator[str]:
    """Without byte-order marks, and without the zeros that a logger leaves when it loses power."""
    whole = map(partial(unicodedata.normalize, "NFC"), text)
    return map(str.strip, whole, repeat("\ufeff\x1a\0"))


def _swallows_rows(record: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines is really whole rows, as between two ditto marks."""
    for cell in record:
        if breaks := len(re.findall(r"\r\n?|\n", cell)):
            ditto = cell[0] in f"\r\n{delimiter}" and cell.rstrip(" ").endswith(delimiter)
            whole = cell.count(delimiter) == breaks * (len(record) - 1)
            if ditto or (whole and any(part[:1].isdigit() for part in cell.split(delimiter)[1:])):
                return True
    return False


def _clean_cells(sample: str, delimiter: str) -> int:
    """How many cells `delimiter` yields that hold no other delimiter, but for commas in text."""
    text = io.StringIO(sample, newline="")
    records = islice(csv.reader(text, delimiter=delimiter, skipinitialspace=True), 200)
    return sum(not _STRAY.search(cell) for record in records if len(record) > 1 for cell in record)
