"""A file's elements as they are written, before they are validated."""

from collections.abc import Collection, Container, Hashable, Iterator, Mapping, Sequence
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

    def add_sheet(self, heading: Row, lines: Sequence[int], columns: dict[str, list[Any]]) -> None:
        """`heading` has what all its rows share. A key like `cycle.on` is in a table within."""
        self._heading, self._lines, self._columns = heading, lines, columns

    def __len__(self) -> int:
        return len(self._typed) + len(self._lines)

    def __iter__(self) -> Iterator[Row]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, number: int) -> Row:
        if (number := number - len(self._typed)) < 0:
            return self._typed[number]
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
