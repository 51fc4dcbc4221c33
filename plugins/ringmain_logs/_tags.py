"""From a file's columns to its series, by the columns that give a row's tag, unit or quality.

A historian writes one row for each tag and time, such as `time, tag, value, unit, quality`.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain.tables import Header, Sheet
from ringmain_logs._cells import TOO_MANY, WORD, Cells, Codes
from ringmain_logs._columns import Column, describe, is_unit, measured_in, title_of, words
from ringmain_logs._rows import Mask
from ringmain_logs._sifting import counts_rows

_TAG = re.compile(
    r"(?i)_?(?:tag|var(?:iable)?|channel|kanal|canal|sensor|entity|device|meter|signal|(?:data)?"
    r"point|field|measurement|metric|parameter|item|series|topic|messstelle)"
    r"[ _]?(?:name|id|n[or]\.?)?"
)
_VALUE = re.compile(r"(?i)(?:value|wert|val(?:eur|ore?)?|waarde|state|reading)(?![a-z])")
_QUALITY = re.compile(r"(?i)qualit|kwaliteit|calidad|valid|güte")
_GOOD = re.compile(r"(?i)\W*(?:good|ok|gut|bon|buen|valid|true|normal|gültig|$)")
_BAD = re.compile(
    r"(?i)\W*(?:bad|uncertain|invalid|question|schlecht|ungültig|stale|no data|time ?out"
    r"|not connected|comm\w*[ _.]*(?:fail|err|los))|\{(?:down|fault)"
)
_STATE = re.compile(r"(?i)on|off|(?:un)?load.*|idl.*|run.*|stop.*|standby|ok|true|false|day.?\d+")


@dataclass(frozen=True, eq=False)
class Series:
    """Where the readings of one `Column` stand in the file."""

    cells: Cells
    rows: NDArray[np.intp]
    units: Cells
    """The column whose texts give each row's unit, which may be `cells` itself."""
    flagged: Mask
    """Which of `rows` have a bad quality."""

    @property
    def numbers(self) -> Array:
        return np.asarray(self.cells.numbers[self.rows])


def new_words(cells: Sequence[Cells]) -> Mask:
    """The rows whose words, which may be tags, differ from those of the row before."""
    codes = [each.codes for each in cells if _may_be_tags(each) and not _holds_quality(each)]
    return np.append(False, np.diff([0 * cells[0].codes, *codes]).any(axis=0))


class Roles:
    """Which columns hold tags, values, units and qualities. Those that are `stated` are taken."""

    def __init__(
        self,
        cells: Sequence[Cells],
        seconds: Array,
        stated: dict[str, list[Cells]],
        names: Collection[str],
    ) -> None:
        """`seconds` is NaN in the rows that are left out, and `names` are the plant's own."""
        self._rows = np.flatnonzero(np.isfinite(seconds))
        self._seconds = seconds[self._rows]
        free = [each for each in cells if not any(each in found for found in stated.values())]
        self.quality = stated.get("quality", [each for each in free if _holds_quality(each)])
        self._units = [each for each in free if _is_worded(each) and self._holds_units(each)]
        free = [each for each in free if each not in self.quality + self._units]
        numeric = [each for each in free if np.isfinite(each.numbers[self._rows]).any()]
        measured = [each for each in free if _described(each).measured]
        worded = [each for each in free if _may_be_tags(each) and each not in measured]
        self.tag = stated["tag"] if "tag" in stated else self._named(worded, measured, names)
        sharing = len(self._rows) / len(np.unique(self._seconds))
        numbered = [c for c in numeric if c not in measured and _may_number_tags(c, sharing)]
        if stated.get("tag") != []:
            self.tag = self.tag + self._telling_apart([*worded, *numbered, *self._units])
        if self.tag and "tag" not in stated:  # A description beside the tag may name the machine.
            key = self._key(self.tag)
            more = [c for c in worded if c not in self.tag and self._alternates(c)]
            self.tag += [c for c in more if self._key([*self.tag, c]).max() == key.max()]
        numeric = [each for each in numeric if each not in self.tag]
        self.value = stated.get("value") or self._values(numeric, measured)
        self.rivals = [c for c in worded if c not in self.tag and self._alternates(c) > 0.3]
        """Columns of words that change so often that they could be tags."""

    def series(self, block: Sheet) -> Iterator[tuple[Column, Series]]:
        order = np.argsort(key := self._key(self.tag), kind="stable")
        groups = np.split(self._rows[order], np.flatnonzero(np.diff(key[order])) + 1)
        tags = [(each, *each.labels()) for each in self.tag]
        others = {each.header.title for each in self.value}
        for cells in self.value:
            units = self._beside(cells, self._units) or cells
            quality = self._beside(cells, self.quality)
            header = cells.header
            flagged = _flagged(quality) if quality else np.zeros(len(cells.codes), bool)
            for rows in groups:
                named = [(each, texts[codes[rows[0]]]) for each, codes, texts in tags]
                parts = [t if _is_worded(c) else f"{c.header.title} {t}" for c, t in named]
                tag, unit = " ".join(filter(None, parts)), _usual_unit(units, cells, rows)
                whole = f"{tag} {header.title}".strip()
                column = describe(header, unit, others)
                if tag:
                    plain = len(self.value) == 1 or _VALUE.search(header.title)
                    own = [describe(each) for each in block.titled(parts, len(block)).columns]
                    label = " ".join(each.label for each in own)
                    main = min(own, key=lambda each: (not each.measured, not each.unit))
                    column = replace(
                        main,
                        index=header.index,
                        title=tag if plain else whole,
                        label=label if plain else f"{label} {column.label}",
                        sized=main.sized and not column.unit,
                        unit=column.unit or main.unit,
                        aliases=(whole, tag, header.title, *(text for _, text in named)),
                    )
                series = Series(cells, rows, units, flagged[rows])
                yield replace(column, title=title_of(column)), series

    def _key(self, columns: Sequence[Cells]) -> Codes:
        """A number for each row, which is the same where all of `columns` are."""
        key = np.zeros(len(self._rows), np.int64)
        for each in columns:
            codes = each.labels()[0][self._rows]
            key = np.unique(key * (codes.max() + 1) + codes, return_inverse=True)[1]
        return key.astype(np.int32)

    def _repeats(self, columns: Sequence[Cells]) -> int:
        return len(self._rows) - len(np.unique(self._seconds + 1j * self._key(columns)))

    def _alternates(self, cells: Cells) -> float:
        """The share of the rows whose word differs from that of the time before."""
        codes = cells.codes[self._rows][np.argsort(self._seconds, kind="stable")]
        return np.count_nonzero(np.diff(codes)) / len(codes)

    def _named(
        self, worded: list[Cells], values: list[Cells], names: Collection[str]
    ) -> list[Cells]:
        """The columns that are titled as tags, or whose words have units or the plant's names."""

        def holds_tags(cells: Cells) -> bool:
            used = [cells.texts[code] for code in np.unique(cells.codes[self._rows])[:200]]
            tags = [describe(Header(0, text, "", None)) for text in used if text]
            known = sum(bool(tag.measured or any(map(tag.mentions, names))) for tag in tags)
            changes = np.count_nonzero(np.diff(cells.codes[self._rows]))
            overlap = bool(self._alternates(cells) * len(self._rows) > 2 * changes + 1)
            if not values:
                return _is_titled(cells) or known > 1 or overlap
            if any(_described(each).mentions(name) for each in values for name in names):
                return False
            mixed = self._alternates(cells) > (
                len(tags) / len(self._rows) if _is_titled(cells) else 0.3
            )
            return overlap or (mixed and (_is_titled(cells) or known > 1))

        return list(filter(holds_tags, worded))

    def _telling_apart(self, candidates: list[Cells]) -> list[Cells]:
        """The fewest further columns that tell apart the rows that share a time."""
        needed = [each for each in candidates if each not in self.tag]
        repeats = self._repeats(self.tag) if needed else 0
        if repeats < max(2, 0.02 * len(self._rows)):
            return []
        if (left := self._repeats(self.tag + needed)) > 0.6 * repeats:
            return []
        for each in needed[::-1]:
            fewer = [other for other in needed if other is not each]
            needed = fewer if self._repeats(self.tag + fewer) <= left + 0.01 * repeats else needed
        return needed

    def _values(self, numeric: list[Cells], measured: list[Cells]) -> list[Cells]:
        if not self.tag and len(self._units) != 1:
            return sorted({*numeric, *measured}, key=lambda each: each.header.index)
        plain = [each for each in numeric if each not in measured]
        plain = [c for c in plain if not counts_rows(c.numbers[self._rows], self._seconds)]
        titled = [each for each in plain if _VALUE.search(each.header.title)]
        beside = [
            c for c in plain if any(c.header.index + 1 == u.header.index for u in self._units)
        ]
        varied = [each for each in plain if len(np.unique(each.numbers[self._rows])) > 2]
        if measured and not (titled or self._units):
            return measured
        return [*(titled or ([] if self.tag else beside) or varied or plain), *measured]

    def _holds_units(self, cells: Cells) -> bool:
        counts = np.bincount(cells.codes[self._rows])
        used = [cells.texts[code] for code in np.argsort(-counts)[:200] if code and counts[code]]
        units = [text for text in used if is_unit(text)]
        titled = re.match(r"(?i)_?(?:units?|einheit|uom|unit[àé]|unidad)", cells.header.title)
        mostly = 2 * len(units) > len(used) and not _is_titled(cells)
        return bool(titled or mostly) and any(map(measured_in, units))

    def _beside(self, value: Cells, columns: list[Cells]) -> Cells | None:
        """The one of `columns` that speaks of `value`: by its title, or else by its place."""
        if len(self.value) == 1 or not columns:
            return next(iter(columns), None)
        for each in columns:
            own = [w for w in words(each.header.title) if not re.match("qual|valid|stat|unit", w)]
            if own and own == words(value.header.title)[: len(own)]:
                return each
            if not own and len(columns) == 1:
                return each if each in self.quality or not _described(value).unit else None
        return next((c for c in columns if c.header.index == value.header.index + 1), None)


def _is_worded(cells: Cells) -> bool:
    return bool((cells.numbers == WORD).sum() > np.isfinite(cells.numbers).sum())


def _is_titled(cells: Cells) -> bool:
    return bool(_TAG.fullmatch(cells.header.title))


def _may_be_tags(cells: Cells) -> bool:
    """Words in nearly every row, which recur and are not a machine's states."""
    counts = np.bincount(cells.codes, minlength=len(cells.texts))
    states = sum(n for n, text in zip(counts, cells.texts, strict=True) if _STATE.fullmatch(text))
    recur = TOO_MANY not in cells.texts and 3 * np.count_nonzero(counts) <= 2 * len(cells.codes)
    return bool(_is_worded(cells) and counts[0] + states < 0.2 * len(cells.codes) and recur)


def _may_number_tags(cells: Cells, sharing: float) -> bool:
    """Whether it has about as many numbers as there are rows that share a time."""
    few = sharing > 1.5 and len(np.unique(cells.numbers)) <= 1.5 * sharing
    return _is_titled(cells) or (few and not re.match("(?i)m?s(?:e[ck]|$)", cells.header.title))


def _described(cells: Cells) -> Column:
    return describe(cells.header, _usual_unit(cells, cells, np.arange(len(cells.codes))))


def _usual_unit(units: Cells, values: Cells, rows: NDArray[np.intp]) -> str | None:
    codes = units.codes[rows][np.isfinite(values.numbers[rows])]
    return units.texts[np.bincount(codes[codes > 0], minlength=1).argmax()].strip("[]") or None


def _holds_quality(cells: Cells) -> bool:
    if _QUALITY.search(cells.header.title):
        return len(np.unique(cells.labels()[0])) < 30 and not _described(cells).unit
    if re.search("(?i)stat|flag|^q$", cells.header.title) and np.mean(cells.numbers == 192) > 0.5:
        return True
    return _is_worded(cells) and len(cells.texts) < 30 and any(map(_BAD.match, cells.texts))


def _flagged(cells: Cells) -> Mask:
    """The rows that are not marked as good. Among unknown marks, the commonest is good."""
    codes, texts = cells.labels()
    good = np.array([bool(_GOOD.match(t) or re.fullmatch("19[2-9]|2[01][0-9]", t)) for t in texts])
    if not good[1:].any():  # OPC writes 192 for good, and others 0 or 1
        good[np.bincount(codes).argmax()] = True
        good &= [not _BAD.match(text) for text in texts]
    return np.asarray(~good[codes] & (codes > 0))
