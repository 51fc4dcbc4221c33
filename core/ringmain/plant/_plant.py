"""The Plant, and the one way to change it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from ringmain.errors import InputError, unknown
from ringmain.files import check_outputs, write_file
from ringmain.files._document import FORMAT
from ringmain.files._moving import moved, named_files
from ringmain.plant._adopt import adopted
from ringmain.plant._base import as_name
from ringmain.plant._change import Change, Tables, difference, plain, whole
from ringmain.plant._contents import ARRAYS, Contents
from ringmain.plant._overrides import warn_of_overrides
from ringmain.plant._read import read_again, read_file
from ringmain.plant._sheet_edits import applied_with_sheets
from ringmain.plant._source import Original, Source
from ringmain.plugins import Registry


@dataclass(frozen=True, kw_only=True, repr=False)
class Plant(Contents):
    """A loaded file. One that is only for a study such as `fan` has no elements."""

    _source: Source | None = field(default=None, compare=False)

    @classmethod
    def from_dict(
        cls,
        tables: Mapping[str, Any],
        path: str | PathLike[str] = "plant.toml",
        *,
        registry: Registry | None = None,
    ) -> "Plant":
        """The plant of a file with these tables. Other files are found beside `path`."""
        if not isinstance(tables, Mapping):
            raise InputError.at(path, "", 'must be a dict, like {"format": 1, "supply": [...]}')
        own = whole(plain(tables))
        return cls._of(read_file(Original("", {}), own, Path(path), registry or Registry()))

    @classmethod
    def _of(cls, source: Source) -> "Plant":
        return cls(**source.values, _source=source)

    @cached_property
    def _current(self) -> Source:
        """Its source, with whatever `dataclasses.replace` has altered since it was read."""
        blank, registry = {"format": FORMAT}, self.library.registry
        source = self._source or read_file(Original("", {}), blank, self.path, registry)
        pairs = ((vars(self)[key], v) for key, v in source.values.items() if key != "text")
        # A pickle keeps the identity of all objects but numbers.
        as_read = (now == v if isinstance(v, float) else now is v for now, v in pairs)
        return source if all(as_read) else adopted(source, self)

    def changed(
        self,
        *,
        set: Mapping[str, Any] | None = None,
        add: Mapping[str, Any] | None = None,
        remove: Mapping[str, Any] | None = None,
    ) -> "Plant":
        """The plant of the file with this `Change` made. Raises InputError as that file would.

        Values are written as in a file: `set={"pipe": {"Line": {"length": "60 m"}}}`.
        """
        before = self._current
        try:
            change = Change(set=set or {}, add=add or {}, remove=remove or {})
            tables = applied_with_sheets(before.tables, change, before.sheets, before.rows)
        except InputError as error:
            raise InputError(*(replace(p, file=self.path) for p in error.problems)) from None
        source = read_again(before, tables, change)
        values = source.values
        if before is not self._source:  # A file cannot say these two, so they are carried over.
            kept = [key for key in ("friction", "gauge") if values[key] == before.values[key]]
            values = values | {key: getattr(self, key) for key in kept}
        warn_of_overrides(source.built, change)
        return Plant(**values, _source=source)

    def with_scenario(self, name: str) -> "Plant":
        """The plant with one of its `[[scenario]]` changes made, and named after it."""
        scenarios = {scenario.name: scenario for scenario in self.scenarios}
        if (scenario := scenarios.get(str(as_name(name)))) is None:
            cure = "" if scenarios else "; add a [[scenario]]"
            raise InputError.at(self.path, "", unknown("scenario", name, scenarios) + cure)
        title = {"name": f"{self.name}: {scenario.name}"}
        rest = self.changed(set=title, remove={"scenario": [scenario.name]})
        try:
            return rest.changed(**scenario.change.to_dict())
        except InputError as error:
            place = f'scenario "{scenario.name}"'
            placed = (replace(p, place=f"{place}, {p.place}".rstrip(", ")) for p in error.problems)
            raise InputError(*placed) from None

    def to_dict(self) -> dict[str, Any]:
        """The tables of its file, as `from_dict` takes them. Spreadsheets are named, not copied."""
        return dict(plain(self._current.tables))

    def written(self, table: str, name: str) -> dict[str, Any]:
        """The keys of one element, as its file or its spreadsheet has them."""
        rows = self._current.built[table].rows
        if name not in rows.numbers:
            raise InputError.at(self.path, "", unknown(table, name, rows.numbers))
        return dict(plain(rows[rows.numbers[name]].data))

    def change_to(self, other: "Plant") -> Change:
        """The change that turns this plant into `other`, such as the sum of several changes."""
        old, new = self._current, other._current
        values = difference(_apart_from_elements(old.tables), _apart_from_elements(new.tables))
        added, removed = {}, {}
        for table in ARRAYS:
            was, now = old.built[table].rows, new.built[table].rows
            if was is now:
                continue
            first, last = ({k: r[n].data for k, n in r.numbers.items()} for r in (was, now))
            rows = difference(first, last)
            added[table] = [rows.pop(name) for name in last if name not in first]
            removed[table] = [name for name in first if name not in last]
            if rows := {name: keys for name, keys in rows.items() if keys is not None}:
                values[table] = rows
        added, removed = ({k: v for k, v in part.items() if v} for part in (added, removed))
        return Change(set=values, add=added, remove=removed)

    def save(self, path: str | PathLike[str], *, force: bool = False) -> None:
        """Write its file, whole or not at all. Only with `force` does it replace a file.

        In another folder, the paths in it are rewritten to lead to the same files. It never
        replaces one of those.
        """
        source, target, home = self._current, Path(path), self.path.parent
        check_outputs([target], inputs=named_files(source.tables, home), force=force)
        tables = moved(source.tables, home, target.parent)
        write_file(target, source.original.text_with(tables), force=force)


def _apart_from_elements(tables: Tables) -> Tables:
    rest = {key: value for key, value in tables.items() if key not in ARRAYS}
    network = {k: v for k, v in rest.pop("network", {}).items() if k not in ("set", "remove")}
    return rest | ({"network": network} if network else {})
