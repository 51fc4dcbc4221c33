"""A file's elements as they are written, before they are validated."""

from collections.abc import Collection, Container, Hashable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

from ringmain.errors import Problem
from ringmain.plant._base import as_name

NAMES = ("name", "node", "from", "to")
EMPTY = ()
"""In a column, a key that the row does not give."""
MAX_ELEMENTS = 500_000
TOO_MANY = f"has more than the limit of {MAX_ELEMENTS:,} elements of one sort; split the network"


class Row(NamedTuple):
    """An element as written, and where."""

    file: Path
    place: str
    data: dict[str, Any]
    """A spreadsheet's cell that could not be read, and is reported as such, is None."""
    labels: Mapping[str, str] | None = None
    """In a spreadsheet, the column of each key."""

    def text(self, key: str) -> str | None:
        value = as_name(self.data.get(key))
        return value if isinstance(value, str) and value else None

    def problem(self, key: str, message: str) -> Problem:
        return Problem(message, self.file, f"{self.place}, {(self.labels or {}).get(key, key)}")


class Rows:
    """The elements of one sort: those in the TOML file, then those in a spreadsheet.

    A sheet may be long, so it is held by columns, and a `Row` of it is made only when asked for.
    """

    def __init__(self, typed: list[Row]) -> None:
        self._typed = typed
        self._lines: Sequence[int] = ()
        self._columns: dict[str, list[Any]] = {}
        self._edited: dict[int, Row] = {}
        """By their lines, the rows of the sheet that the TOML file changes."""

    def add_sheet(self, heading: Row, lines: Sequence[int], columns: dict[str, list[Any]]) -> None:
        """`heading` has what all its rows share. A key like `cycle.on` is in a table within."""
        self._heading, self._lines, self._columns = heading, lines, columns

    def after(self, typed: list[Row], edits: Mapping[int, Row | None]) -> "Rows":
        """The `typed` rows, and then this sheet's. `edits` replaces or removes those, by number."""
        rows = Rows(typed)
        columns = {key: copy(column) if edits else column for key, column in self._columns.items()}
        for number, row in edits.items():
            if row is not None:
                rows._edited[self._lines[number]] = row
                for key in {*columns, *row.data}:
                    value = row.text(key) or EMPTY if key in NAMES else row.data.get(key, EMPTY)
                    columns.setdefault(key, [EMPTY] * len(self._lines))[number] = value
        lines = self._lines
        if None in edits.values():
            kept = [edits.get(number, True) is not None for number in range(len(lines))]
            columns = {key: list(compress(column, kept)) for key, column in columns.items()}
            lines = list(compress(lines, kept))
        rows.add_sheet(self._heading, lines, columns)
        return rows

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The number of each row, by its name."""
        return {name: number for number, name in enumerate(self.column("name"))}

    def sheet_line(self, number: int) -> int | None:
        """The line that a row has in the spreadsheet; None if it stands in the TOML file."""
        return self._lines[number - len(self._typed)] if number >= len(self._typed) else None

    def versions(self) -> list[Hashable]:
        """A mark for each row, which it keeps from plant to plant until it is changed."""
        lines: Sequence[Hashable] = self._lines
        if edited := self._edited:
            lines = [repr(edited[n].data) if n in edited else n for n in self._lines]
        return [*(id(row.data) for row in self._typed), *lines]

    def __len__(self) -> int:
        return len(self._typed) + len(self._lines)

    def __iter__(self) -> Iterator[Row]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, number: int) -> Row:
        if (number := number - len(self._typed)) < 0:
            return self._typed[number]
        if edited := self._edited.get(self._lines[number]):
            return edited
        data: dict[str, Any] = {}
        for key, column in self._columns.items():
            outer, _, inner = key.partition(".")
            if (value := column[number]) is EMPTY:
                continue
            if inner and value is not None:
                table = data.get(outer, {})
                value = table | {inner: value} if isinstance(table, dict) else table
            data[outer] = value
        place = f"{self._heading.place} {self._lines[number]}"
        return self._heading._replace(place=place, data=data)

    def column(self, key: str) -> list[Any]:
        """What each row says. A name comes as it is compared, and is false if it is no text."""
        typed = [row.text(key) if key in NAMES else row.data.get(key, EMPTY) for row in self._typed]
        return typed + self._columns.get(key, [EMPTY] * len(self._lines))

    def outside(self, key: str, names: Container[str]) -> list[Row]:
        """The rows whose `key` is none of `names`."""
        return [self[number] for number, name in enumerate(self.column(key)) if name not in names]

    def marks(self, free: Collection[str]) -> Iterator[Hashable]:
        """A mark for each row, which rows share if they differ only in what the `free` keys say."""
        for row in self._typed:
            yield repr([key if key in free else (key, value) for key, value in row.data.items()])
        marks = {key: bool if key in NAMES else type for key in free}
        yield from zip(*(map(marks.get(k, repr), c) for k, c in self._columns.items()), strict=True)
