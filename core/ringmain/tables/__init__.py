"""CSV files and workbooks, read as people really save them."""

from ringmain.tables._cells import cell_reader
from ringmain.tables._headers import Header
from ringmain.tables._layout import find_header
from ringmain.tables._read import read_blocks, read_rows, read_table
from ringmain.tables._sheet import Sheet

__all__ = [
    "Header",
    "Sheet",
    "cell_reader",
    "find_header",
    "read_blocks",
    "read_rows",
    "read_table",
]
