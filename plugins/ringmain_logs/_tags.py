"""Logs whose rows say in words what their numbers are: a column of units, or of tags.

A historian writes one row for each tag and time, as `time, tag, value, unit`.
"""

import re
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain.tables import Header
from ringmain_logs._cells import WORD, Cells, in_unit
from ringmain_logs._columns import describe, is_unit, measured_in
from ringmain_logs._rows import Mask

_TAG_TITLE = re.compile(
    r"(?i)(?:tag|var(?:iable)?|channel|kanal|canal|sensor|entity|device|meter|signal|point)"
    r"[ _]?(?:name|id|no\.?|nr\.?)?"
)
Codes = NDArray[np.int16]


class Part(Cells):
    """The rows of a column that belong to one tag, in the units that stand beside them."""

    def __init__(self, header: Header, whole: Cells, tags: Codes, tag: int, units: Cells | None):
        super().__init__(header)
        self._whole, self._tags, self._tag, self._units = whole, tags, tag, units
        self.words, self.error, self.unit = whole.words, whole.error, whole.unit
        if units:
            codes, names = units.labels()
            self.unit = names[np.bincount(codes[self.own]).argmax()] or None

    @property
    def own(self) -> Mask:
        return np.asarray(self._tags == self._tag)

    @property
    def doubtful(self) -> Mask:
        return self._whole.doubtful

    @property
    def numbers(self) -> Array:
        numbers = np.where(self.own, self._whole.numbers, np.nan)
        if self._units and self.unit:
            codes, names = self._units.labels()
            sizes = np.array([in_unit(1.0, name, self.unit) if name else 1.0 for name in names])
            numbers = np.where(np.isinf(sizes)[codes], WORD + numbers, numbers * sizes[codes])
        return numbers


def by_tags(
    cells: list[Cells], seconds: Array, names: Collection[str]
) -> tuple[list[Cells], Codes | None]:
    """The columns with one for each tag, and each row's tag if there are several.

    `seconds` is NaN in the rows that are left out, and `names` are the plant's own.
    """
    kept = np.isfinite(seconds)
    worded = [each for each in cells if np.mean(each.numbers[kept] == WORD) > 0.8]
    units = {each.header.index - 1: each for each in worded if _holds_units(each, kept)}
    numeric = [each for each in cells if np.isfinite(each.numbers[kept]).any()]
    measured = [each for each in numeric if describe(each.header, each.unit).measured]
    titled = [each for each in cells if _TAG_TITLE.fullmatch(each.header.title)]
    tagged = [c for c in dict.fromkeys(titled + worded) if _holds_tags(c, seconds, names)]
    tagged = tagged or [each for each in titled if each in worded and not (measured or units)]
    if tagged:
        tags, labels = tagged[0].labels()
        after = [each for each in numeric if each.header.index > tagged[0].header.index]
        values = [c for c in numeric if c in measured or c.header.index in units] or after[:1]
    else:
        tags, labels = np.zeros(len(kept), np.int16), [""]
        values = [each for each in numeric if each.header.index in units and each not in measured]
    used = np.unique(tags[kept]).tolist()
    spent = [*values, *tagged[:1], *(units.get(each.header.index) for each in values)]
    parts = [each for each in cells if each not in spent]
    for whole in values:
        for tag in used:
            title, index = f"{labels[tag]} {whole.header.title}".strip(), whole.header.index
            header = Header(index + 1000 * tag, title, whole.header.name, whole.header.unit)
            parts.append(Part(header, whole, tags, tag, units.get(index)))
    return sorted(parts, key=lambda part: part.header.index), tags if len(used) > 1 else None


def _holds_units(cells: Cells, kept: Mask) -> bool:
    codes, names = cells.labels()
    used = [names[code] for code in np.unique(codes[kept]).tolist()]
    units = [name for name in used if is_unit(name)]
    return 2 * len(units) >= len(used) and any(map(measured_in, units))


def _holds_tags(cells: Cells, seconds: Array, names: Collection[str]) -> bool:
    """Whether the words tell apart the rows that share a time, or else name the plant's parts.

    A machine's state, such as "loaded", does neither.
    """
    codes, labels = cells.labels()
    kept = np.isfinite(seconds)
    codes, seconds = codes[kept], seconds[kept]
    used = [labels[code] for code in np.unique(codes).tolist() if code]
    if len(used) < 2 or np.mean(codes > 0) < 0.8:
        return False
    repeats = len(seconds) - len(np.unique(seconds))
    within = len(seconds) - len(np.unique(seconds + 1j * codes))
    if repeats > 0.3 * len(seconds) and within < 0.1 * repeats:
        return True
    mixed = np.mean(np.diff(codes[np.argsort(seconds, kind="stable")]) != 0) > 0.3
    columns = [describe(Header(0, label, "", None), None) for label in used]
    named = sum(any(map(column.mentions, names)) for column in columns) > 1
    titled = bool(cells.words and _TAG_TITLE.fullmatch(cells.header.title))
    return bool(mixed) and (named or titled)
