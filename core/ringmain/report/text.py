"""A result's values as text, and its tables fitted to a width. It serves every output."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from rich.cells import cell_len

from ringmain.report import Column, Display, Figures, Table
from ringmain.units._text import worded

__all__ = [
    "QUANTITY", "TextColumn", "as_text", "figure_lines", "filled", "fit_columns", "worst_rows",
]  # fmt: skip

GAP = 2
_SHORT_TEXT, _LONG_WORD = 18, 26  # a text may wrap if it is longer, and a word be broken
_CONTROL = re.compile(
    r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_IN_ASCII = {"°": "deg", "─": "-", "−": "-", "–": "-", "×": "x", "µ": "u", "’": "'", "±": "+/-"}
QUANTITY = re.compile(
    r"\d[\d.,]* (?:m?bar|psi[ag]?|inH2O|[kM]?Pa|ksi|[kM]Wh?|hp|kJ|Btu|kg|mg|lbf?|t|l|gal|gpm|cfm"
    r"|Nm3|MMSCFD|Mcf|scfh"
    r"|m[23m]?|ft[23]?|in|s|min|h|rpm|Hz|N|K|(?:°|deg)[CF]?|%|[A-Z]{3})(?!\w)"
    r"(?:\([ag]\)|/100 cfm|/[\w/()]+)?(?: FAD)?"
)
"""A number with its unit or currency, which a line does not break."""


def printable(text: str) -> str:
    """`text` without the characters that would steer a terminal or that XML forbids."""
    return _CONTROL.sub("?", text.replace("\t", " "))


def spelled(text: str, encoding: str) -> str:
    """`text` with each character that `encoding` lacks given by a like one, or else by its code."""

    def spell(character: str) -> str:
        if character.encode(encoding, "ignore"):
            return character
        bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
        return _IN_ASCII.get(character) or (bare or character.encode("unicode_escape")).decode()

    return text if text.isascii() else "".join(map(spell, text))


def as_text(value: Any, display: Display) -> str:
    """A value that has no measure, safe to print. A sentence from `say` follows the display."""
    if value is None:
        return "-"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, tuple | list):
        return ", ".join(as_text(item, display) for item in value)
    return printable(worded(value, display) if isinstance(value, str) else str(value))


def _cells(column: Column, rows: Sequence[Any], display: Display) -> list[str]:
    values = [column.of(row) for row in rows]
    if column.measure is None:
        return [as_text(value, display) for value in values]
    return display.numbers(values, column.measure)


def _unit(column: Column, display: Display) -> str:
    return display.unit(column.measure) if column.measure else ""


def filled(columns: Sequence[Column], rows: Sequence[Any]) -> list[Column]:
    """The columns that hold something for a reader."""
    return [c for c in columns if not c.data_only and any(_is_given(c.of(row)) for row in rows)]


def _is_given(value: Any) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    return value is not None and not (isinstance(value, str | tuple | list) and not value)


def figure_lines(
    block: Figures, display: Display, *, details: bool
) -> list[tuple[str, str, str, bool]]:
    """The title, value and unit of each figure, and whether it is a number."""
    rows = [] if block.row is None else [block.row]
    shown = [column for column in filled(block.columns, rows) if details or not column.detail]
    return [
        (as_text(c.title, display), _cells(c, rows, display)[0], _unit(c, display), bool(c.measure))
        for c in shown
    ]


def worst_rows(table: Table, most: int | None) -> tuple[Sequence[Any], str]:
    """The rows to show, and a sentence about those left out."""
    if most is None or table.worst is None or len(table.rows) <= most:
        return table.rows, ""
    shown = sorted(table.rows, key=table.worst, reverse=True)[:most]
    return shown, f"The worst {most} of {len(table.rows):,} rows."


@dataclass(frozen=True)
class TextColumn:
    """A column's title, unit and cells as text, and whether it holds numbers."""

    title: str
    unit: str
    cells: list[str]
    numeric: bool
    least: int
    """The width at which no number, unit or ordinary word is broken."""
    full: int
    """The width at which no cell wraps."""


def fit_columns(
    columns: Sequence[Column],
    rows: Sequence[Any],
    display: Display,
    width: int,
    spell: Callable[[str], str] = str,
) -> list[list[TextColumn]]:
    """The columns that hold something, as the fewest tables of at most `width` characters.

    The first column leads each table. All text passes through `spell`.
    """
    made = []
    for column in filled(columns, rows):
        title, symbol = spell(as_text(column.title, display)), spell(_unit(column, display))
        texts = [spell(text) for text in _cells(column, rows, display)]
        least = full = _widest(texts)
        if column.measure is None:
            longest = _widest([part for text in texts for part in text.split()])
            least = min(full, max(_SHORT_TEXT, min(longest, _LONG_WORD)))
        heading = max(min(_widest(title.split()), _LONG_WORD), _widest(symbol.split()), 1)
        numeric = column.measure is not None
        made.append(
            TextColumn(title, symbol, texts, numeric, max(least, heading), max(full, heading))
        )
    return _parts(made, width) if made else []


def _widest(texts: Sequence[str]) -> int:
    return max(map(cell_len, texts), default=0)


def _span(columns: Sequence[TextColumn]) -> int:
    return sum(column.least + GAP for column in columns) - GAP


def _parts(columns: Sequence[TextColumn], width: int) -> list[list[TextColumn]]:
    def packed(limit: int) -> list[list[TextColumn]]:
        tables = [list(columns[:2])]
        for column in columns[2:]:
            if _span([*tables[-1], column]) > limit:
                tables.append([columns[0]])
            tables[-1].append(column)
        return tables

    fewest = len(packed(width))
    return next(tables for limit in range(width + 1) if len(tables := packed(limit)) == fewest)
