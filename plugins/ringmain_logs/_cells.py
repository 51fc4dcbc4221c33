"""A column's cells as numbers, gathered block by block so that no text is kept."""

import math
import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.tables import Header, Sheet
from ringmain.units import convert
from ringmain_logs._columns import is_unit

WORD = math.inf
"""Stands for a cell that holds something other than a number. An empty one is NaN."""
_EMPTY = frozenset({"", "-", "–", "—", "n/a", "na", "#n/a", "nan", "null"})
_PLAIN = re.compile(r"-?[0-9]{1,15}(?:([.,])([0-9]+))?")
_DOUBTFUL = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_NUMBER = re.compile(r"([-+−–]?[.,]?[0-9](?:[0-9.,'’]|\s(?=[0-9]{3}))*(?:[eE][-+]?[0-9]+)?)\s*(.*)")
_STATUS = re.compile(r"\s*\{\s*(?:ok)?\s*\}$")
_MOST_WORDS = 1000


class Cells:
    """The numbers of one column, in the unit of its title or of its first cell that has one."""

    def __init__(self, header: Header) -> None:
        self.header = header
        self.unit: str | None = None
        """The one that the cells themselves give."""
        self.words: Counter[str] = Counter()
        self.error: InputError | None = None
        """Why numbers such as 1,250 are in doubt. They are kept as decimals, and `doubtful`."""
        self._parts: list[Array] = []
        self._doubtful: list[NDArray[np.bool_]] = []
        self._labels: list[NDArray[np.int16]] = []
        self._codes = {"": 0}
        self._open: set[str] = set()
        self._is_decimal: dict[tuple[type, str], bool] = {}

    def add(self, block: Sheet) -> None:
        cells = block.text(self.header)
        rows = dict(zip(reversed(cells), range(len(cells) - 1, -1, -1), strict=True))
        self._open.clear()
        known = {cell: self._number(block, row, cell) for cell, row in reversed(rows.items())}
        numbers = np.fromiter(map(known.__getitem__, cells), float, len(cells))
        words, labels = np.flatnonzero(numbers == WORD).tolist(), np.zeros(len(cells), np.int16)
        if len(self.words) < _MOST_WORDS:
            self.words.update(cells[row][:40] for row in words)
        if len(self._codes) < _MOST_WORDS:
            for cell in (cell for cell, number in known.items() if number == WORD):
                self._codes.setdefault(cell, min(len(self._codes), _MOST_WORDS))
            labels[words] = [self._codes[cells[row]] for row in words]
        self._parts.append(numbers)
        self._labels.append(labels)
        doubtful = map(self._open.__contains__, cells) if self._open else None
        self._doubtful.append(
            np.fromiter(doubtful, bool) if doubtful else np.zeros(len(cells), bool)
        )

    @property
    def numbers(self) -> Array:
        if len(self._parts) != 1:
            self._parts = [np.concatenate(self._parts)]
        return self._parts[0]

    @property
    def own(self) -> NDArray[np.bool_]:
        """The rows in which this column should have a number."""
        return np.ones(len(self.numbers), bool)

    @property
    def doubtful(self) -> NDArray[np.bool_]:
        return np.concatenate(self._doubtful)

    def labels(self) -> tuple[NDArray[np.int16], list[str]]:
        """A code for each row's word, or for its number in a column of numbers, and their texts."""
        if len(self._codes) >= _MOST_WORDS:
            return np.zeros(len(self.numbers), np.int16), [""]
        known = np.isfinite(self.numbers)
        values, codes = np.unique(self.numbers[known], return_inverse=True)
        if known.mean() < 0.5 or len(values) >= _MOST_WORDS:
            return np.concatenate(self._labels), list(self._codes)
        labels = np.zeros(len(known), np.int16)
        labels[known] = codes + 1
        return labels, ["", *(f"{self.header.title} {value:g}" for value in values)]

    def _number(self, block: Sheet, row: int, cell: str) -> float:
        if plain := _PLAIN.fullmatch(cell):
            mark, decimals = plain.groups()
            if not mark or len(decimals) != 3 or self._is_decimal.get((type(cell), mark)):
                return float(cell.replace(",", "."))
        if cell.lower() in _EMPTY:
            return math.nan
        found = _NUMBER.fullmatch(_STATUS.sub("", cell[:100]))
        if not found or (found[2] and not is_unit(found[2])):
            return WORD
        return self._in_unit(self._settled(block, row, cell, found[1], found[2]), found[2])

    def _settled(self, block: Sheet, row: int, cell: str, figures: str, unit: str) -> float:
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

    def _in_unit(self, number: float, unit: str) -> float:
        if not unit:
            return number
        titled = self.header.unit if is_unit(self.header.unit or "") else None
        self.unit = self.unit or unit
        return in_unit(number, unit, titled or self.unit)


def in_unit(number: float, unit: str, wanted: str) -> float:
    """WORD if the units are of different kinds."""
    if wanted == unit or re.fullmatch(rf"{re.escape(unit)} ?\(?(?:[age]|abs|FAD)\)?", wanted):
        return number
    try:
        return float(convert(number, unit, wanted))
    except ValueError:
        return WORD
