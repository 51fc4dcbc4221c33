"""A column's cells as numbers, gathered block by block so that no text is kept."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.tables import Header, Sheet
from ringmain_logs._columns import is_unit

WORD = math.inf
"""Stands for a cell that holds something other than a number. An empty one is NaN."""
_EMPTY = frozenset({"", "-", "–", "—", "n/a", "na", "#n/a", "nan", "null"})
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:([.,])([0-9]+))?")
_DOUBTFUL = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_NUMBER = re.compile(r"([-+−–]?[.,]?[0-9](?:[0-9.,'’]|\s(?=[0-9]{3}))*(?:[eE][-+]?[0-9]+)?)\s*(.*)")
_STATUS = re.compile(r"\s*\{\s*(?:ok)?\s*\}$")
_NARROW = {code + 0xFEE0: code for code in b"0123456789.,-"}
_MOST_WORDS = 100_000
TOO_MANY = "other words"
"""Stands for the words of a column beyond the most that are kept."""
Codes = NDArray[np.int32]


class Cells:
    """The numbers of one column, and the text of each cell: a word, or the number's unit."""

    def __init__(self, header: Header) -> None:
        self.header = header
        self.error: InputError | None = None
        """Why numbers such as 1,250 are in doubt. They are kept as decimals, and `doubtful`."""
        self._parts: list[tuple[Array, Codes, NDArray[np.bool_]]] = []
        self._codes = {"": 0}
        self._open: set[str] = set()
        self._is_decimal: dict[tuple[type, str], bool] = {}

    def add(self, block: Sheet) -> None:
        cells = block.text(self.header)
        rows = dict(zip(reversed(cells), range(len(cells) - 1, -1, -1), strict=True))
        self._open.clear()
        self._texts: dict[str, str] = {}
        known = {cell: self._number(block, row, cell) for cell, row in reversed(rows.items())}
        codes, doubtful = np.zeros(len(cells), np.int32), np.zeros(len(cells), bool)
        if self._texts:
            coded = {cell: self._code(text) for cell, text in self._texts.items()}
            codes[:] = [coded.get(cell, 0) for cell in cells]
        if self._open:
            doubtful[:] = [cell in self._open for cell in cells]
        numbers = np.fromiter(map(known.__getitem__, cells), float, len(cells))
        self._parts.append((numbers, codes, doubtful))

    def finish(self) -> "Cells":
        self.numbers, self.codes, self.doubtful = map(
            np.concatenate, zip(*self._parts, strict=True)
        )
        self.texts = list(self._codes)
        self._parts.clear()
        return self

    def labels(self) -> tuple[Codes, list[str]]:
        """A code for each row's word or number, and the text of each code. 0 is an empty cell."""
        known = np.isfinite(self.numbers)
        values, numbered = np.unique(self.numbers[known], return_inverse=True)
        codes = self.codes.copy()
        codes[known] = len(self.texts) + numbered
        return codes, [*self.texts, *(f"{value:.15g}" for value in values)]

    def _code(self, text: str) -> int:
        full = len(self._codes) > _MOST_WORDS and text not in self._codes
        return self._codes.setdefault(TOO_MANY if full else text, len(self._codes))

    def _number(self, block: Sheet, row: int, cell: str) -> float:
        if plain := _PLAIN.fullmatch(cell if cell.isascii() else cell.translate(_NARROW)):
            mark, decimals = plain.groups()
            if not mark or len(decimals) != 3 or self._is_decimal.get((type(cell), mark)):
                return float(plain[0].replace(",", "."))
        if cell.lower() in _EMPTY:
            return math.nan
        found, number = _NUMBER.fullmatch(_STATUS.sub("", cell[:100])), WORD
        if found and (not found[2] or is_unit(found[2])):
            number = self._settled(block, row, cell, found[1])
        if text := found[2] if found and number != WORD else cell:
            self._texts[cell] = text
        return number

    def _settled(self, block: Sheet, row: int, cell: str, figures: str) -> float:
        """The sheet decides what the mark in 1,250 is, once for the whole column."""
        doubtful, key = _DOUBTFUL.fullmatch(figures), (type(cell), figures[-4:-3])
        if doubtful and key in self._is_decimal:
            return float(re.sub("[.,]", "." if self._is_decimal[key] else "", figures))
        own = cell[len(figures) :].strip() or None
        if not (doubtful and self.error):
            try:
                number = block.number(row, Header(self.header.index, self.header.title, "", own))
            except InputError as error:
                if not doubtful:
                    return WORD
                self.error = error
        if doubtful and self.error:
            self._open.add(cell)
            return float(figures.replace(",", "."))
        if doubtful:
            self._is_decimal[key] = abs(number) < 1000
        return number
