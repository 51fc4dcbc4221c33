"""What the cells of a file do not show: its delimiter, its calendar, and how it ends."""

import os
import re
import zipfile
from datetime import date
from pathlib import Path

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00"
"""The record Date1904 of Microsoft's [MS-XLS]."""
_XML_1904 = re.compile(rb"""date1904=["'](?:1|true)|null-date[^>]*1904-01-01""")
_PIECE = 1_000_000


def is_unended(path: Path) -> bool:
    """Whether delimited text stops with no end of line, as when a logger loses its power."""
    if not path.is_file():  # a pipe cannot be read again
        return False
    with path.open("rb") as file:
        is_workbook = file.read(4) in (_ZIP, _OLE)
        file.seek(max(file.seek(0, os.SEEK_END) - _PIECE, 0))
        return not is_workbook and not file.read().rstrip(b"\0\x1a").endswith((b"\n", b"\r"))


def has_only_commas(path: Path) -> bool:
    """Whether it is text with nothing but commas between its cells."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        head = file.read(10_000)
    return not head.startswith((_ZIP, _OLE)) and not re.search(b"[;\t|]", head[len(head) // 2 :])


def epoch(path: Path) -> date:
    """The day that a spreadsheet's number 0 stands for."""
    from_1904 = False
    if path.is_file():
        with path.open("rb") as file:
            head = file.read(4096)
        from_1904 = head.startswith(_OLE) and _XLS_1904 in head
        if head.startswith(_ZIP):
            with zipfile.ZipFile(path) as book:
                part = "content.xml" if "content.xml" in book.namelist() else "xl/workbook.xml"
                from_1904 = bool(_XML_1904.search(book.open(part).read(_PIECE)))
    return date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
