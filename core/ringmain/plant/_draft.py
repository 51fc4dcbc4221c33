"""A plant's file while it is being written."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ringmain.catalogue import Library
from ringmain.errors import InputError, Problem
from ringmain.files import parse_toml
from ringmain.plant._change import Change, plain
from ringmain.plant._overrides import warn_of_overrides
from ringmain.plant._plant import Plant
from ringmain.plant._read import read_again, read_file
from ringmain.plant._sheet_edits import applied_with_sheets
from ringmain.plant._source import Original, Source
from ringmain.plugins import Registry


class Draft:
    """A file that need not be a whole plant yet. It takes the same changes as a `Plant`.

    Where a `Plant` raises InputError, it lists its `faults` and `gaps`. An editor holds one.

    >>> shop = {"name": "Shop", "node": "shop", "flow": "2 m3/min FAD"}
    >>> draft = Draft.of("format = 1").changed(add={"consumer": [shop]})
    >>> draft.gaps[0].message
    '"shop" is connected to no supply or compressor; add a [[supply]] or a [[compressor]]'
    """

    def __init__(self, source: Source) -> None:
        self._source = source

    @classmethod
    def of(
        cls,
        text: str,
        path: str | PathLike[str] = "plant.toml",
        *,
        registry: Registry | None = None,
    ) -> "Draft":
        """The draft of a file's text. Raises InputError if that is not TOML, or not a plant."""
        original = Original(text, parse_toml(text, Path(path)))
        registry = registry or Registry()
        return cls(read_file(original, original.tables, Path(path), registry, strict=False))

    def changed(
        self,
        *,
        set: Mapping[str, Any] | None = None,
        add: Mapping[str, Any] | None = None,
        remove: Mapping[str, Any] | None = None,
    ) -> "Draft":
        """The draft with this `Change` made. Raises InputError if it names what is not there."""
        before = self._source
        try:
            change = Change(set=set or {}, add=add or {}, remove=remove or {})
            tables = applied_with_sheets(before.tables, change, before.sheets, before.rows)
        except InputError as error:
            path = before.scope.path
            raise InputError(*(replace(p, file=path) for p in error.problems)) from None
        source = read_again(before, tables, change, strict=False)
        if not source.faults:
            warn_of_overrides(source.built, change)
        return Draft(source)

    @property
    def text(self) -> str:
        """The file, with its comments and order kept."""
        return self._source.text

    @property
    def faults(self) -> tuple[Problem, ...]:
        """The keys that are wrong or missing."""
        return self._source.faults

    @property
    def gaps(self) -> tuple[Problem, ...]:
        """What is wrong with the way that its elements are named and joined."""
        return self._source.gaps

    @property
    def library(self) -> Library:
        """The catalogues that it uses."""
        library: Library = self._source.scope.library
        return library

    def to_dict(self) -> dict[str, Any]:
        """The tables of its file. Spreadsheets are named, not copied."""
        return dict(plain(self._source.tables))

    def elements(self, table: str) -> list[tuple[dict[str, Any], Any]]:
        """Each element of one sort, spreadsheets included: its keys as written, and the element.

        The element is None if its keys have a fault.
        """
        rows, elements, _ = self._source.built[table]
        return [(plain(row.data), element) for row, element in zip(rows, elements, strict=True)]

    def plant(self) -> Plant:
        """The plant. Raises InputError if there are faults or gaps."""
        if problems := (*self.faults, *self.gaps):
            raise InputError(*problems)
        return Plant._of(self._source)
