"""Changes to rows that come from a spreadsheet. They stand in the TOML file, under `[network]`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ringmain.errors import InputError
from ringmain.files._versions import Version, first_version
from ringmain.plant._base import as_name
from ringmain.plant._change import Change, Tables, applied, difference, names_in
from ringmain.plant._rows import Row, Rows


class Sheet(NamedTuple):
    """A spreadsheet's rows, as they were read."""

    path: Path
    rows: Rows


def edited_rows(sheet: Sheet, table: str, typed: list[Row], edits: Change, file: Path) -> Rows:
    """The `typed` rows of one table, and then the sheet's with the `edits` of `[network]`."""
    own = Change(set=_part(edits.set, table), remove=_part(edits.remove, table))
    before = _named(sheet.rows, table, own)
    try:
        after = applied({table: list(before.values())}, own)
    except InputError as error:
        (problem,) = error.problems
        raise InputError.at(file, f"[network], {problem.place}", problem.message) from None
    changed = {
        number: None if data is None else Row(file, f'{table} "{data.get("name")}"', data)
        for number, data in _changed(before, after.get(table, [])).items()
    }
    return sheet.rows.after(typed, changed)


def applied_with_sheets(
    tables: Tables, change: Change, sheets: Mapping[str, Sheet], rows: Mapping[str, Rows]
) -> Tables:
    """`applied`, for a file with `sheets`. Its `rows` are those of the file and of the sheets."""
    borrowed = {}
    for table in sheets:
        named = _named(rows[table], table, change)
        borrowed[table] = {n: data for n, data in named.items() if rows[table].sheet_line(n)}
    widened = Version.of(tables)
    for table in rows:
        if table not in tables or borrowed.get(table):
            widened[table] = [*tables.get(table, ()), *borrowed.get(table, {}).values()]
    new = Version.of(applied(widened, change))
    for table, before in borrowed.items():
        if before:
            firsts, after = set(map(id, map(first_version, before.values()))), new.get(table, [])
            new[table] = [data for data in after if id(first_version(data)) not in firsts]
            if changed := _changed(before, after):
                new = _noted(new, table, sheets[table].rows, rows[table], changed)
    for table in [table for table in rows if new.get(table) == [] != tables.get(table)]:
        del new[table]
    return new


def _part(tree: Mapping[str, Any], table: str) -> dict[str, Any]:
    return {table: tree[table]} if tree.get(table) else {}


def _named(rows: Rows, table: str, change: Change) -> dict[int, Tables]:
    """The rows that a change names. If a name is unknown, all of them, to find the likely one."""
    within = (change.set.get(table), change.add.get(table))  # As lists, they hold new rows.
    trees = [change.remove.get(table, []), *(tree for tree in within if isinstance(tree, Mapping))]
    numbers = {rows.numbers.get(str(as_name(name))) for tree in trees for name in names_in(tree)}
    found = range(len(rows)) if None in numbers else [n for n in numbers if n is not None]
    return {number: rows[number].data for number in sorted(found)}


def _changed(before: Mapping[int, Tables], after: list[Tables]) -> dict[int, Tables | None]:
    """The new version of each row that has one, or None if it is gone."""
    later = {id(first_version(data)): data for data in after}
    versions = {number: later.get(id(first_version(data))) for number, data in before.items()}
    return {number: data for number, data in versions.items() if data is not before[number]}


def _noted(
    tables: Tables, table: str, sheet: Rows, rows: Rows, changed: Mapping[int, Tables | None]
) -> Version:
    """The tables, with `[network]` saying how these rows now differ from the sheet's."""
    places = {sheet.sheet_line(number): number for number in range(len(sheet))}
    differences = {}
    for number, data in changed.items():
        first = sheet[places[rows.sheet_line(number)]].data
        differences[first["name"]] = data and difference(first, data)
    noted = Change(set={table: {k: v for k, v in differences.items() if v != {}}}).for_file()
    network = Version.of(tables.get("network", {}))
    values = network.get("set", {}).get(table, {})
    values = {name: keys for name, keys in values.items() if name not in differences}
    removed = network.get("remove", {}).get(table, [])
    removed = [
        {name: item[name]} if isinstance(item, dict) else item
        for item in (removed if isinstance(removed, list) else [removed])
        for name in names_in(item)
        if name not in differences
    ]
    values |= noted.get("set", {}).get(table, {})
    removed += noted.get("remove", {}).get(table, [])
    for key, own in (("set", values), ("remove", removed)):
        part = {k: v for k, v in (network.pop(key, {}) | {table: own}).items() if v}
        network |= {key: part} if part else {}
    new = Version.of(tables)
    new["network"] = network
    return new
