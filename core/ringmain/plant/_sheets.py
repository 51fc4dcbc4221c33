"""Elements from spreadsheets: each row becomes the table that TOML would give."""

import math
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from itertools import compress, count, islice
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

from ringmain.errors import InputError, InputWarning, closest
from ringmain.files._document import MAX_PROBLEMS, Document
from ringmain.plant._base import Equipped
from ringmain.plant._register import Register
from ringmain.plant._rows import EMPTY, MAX_ELEMENTS, NAMES, TOO_MANY, Row, Rows
from ringmain.plugins import Registry
from ringmain.spec import Spec
from ringmain.tables import Header, Sheet
from ringmain.tables._cells import cell_reader, inline_list, table_in
from ringmain.tables._headers import fold
from ringmain.tables._layout import with_header
from ringmain.tables._read import read_grid
from ringmain.tables._sheet import BLANKS, label

_NOTES = frozenset({"comment", "comments", "note", "notes", "remark", "remarks"})
_BORE = re.compile(r"(?:pipe_)?(?:bore|i_d|(?:inner|inside|internal)_(?:bore|dia(?:meter)?))")
_SUM = r"(?i)(?:grand |sub[ -]?)?(?:tota[al]l?[es]?|sum(?:m?[ae])?|somme|gesamt|razem)\b"
_TOTAL = re.compile(rf"{_SUM}.*|.* total:?")
_BARE_TOTAL = re.compile(rf"{_SUM}(?: flow| demand| length)?:?")
_BETWEEN_FITTINGS = re.compile(r"[\r\n]|(?:,| \+)(?=[^;,+]*/)")
_NO_VALUE = BLANKS - {"#n/a"}  # which is a failed formula
_NO_NAME = BLANKS | {"N/A"}


def read_sheet(
    document: Document,
    path: Path,
    key: str,
    model: type[Spec],
    registry: Registry,
    plant: Mapping[str, Rows],
) -> tuple[Row, list[int], dict[str, list[Any]]]:
    """The heading, the line numbers and the columns of the table that `[network]` names as `key`.

    `plant` has the rows of the tables before it.
    Raises InputError if it cannot be read as a whole; a bad cell is noted in `document`.
    """
    fields = _fields(model, registry, equipment=True)
    sheet = with_header(read_grid(path, None, usual=key), fields)
    if getattr(model, "in_place", None) and not sheet.find("model", "kind"):
        fields = _fields(model, registry, equipment=False)
    if not sheet and key != "nodes":
        raise sheet.error(None, None, f"has no rows under its header; list the {key} there")
    if len(sheet) > MAX_ELEMENTS:
        raise sheet.error(None, None, TOO_MANY)
    required = [f.alias or name for name, f in model.model_fields.items() if f.is_required()]
    if register := Register(sheet) if key == "leaks" else None:
        sheet, required = register.sheet, []
    columns = _match(sheet, fields, required)
    names = [columns[name] for name in NAMES if name in columns and (register or name in required)]
    amount = columns.get("flow") or columns.get("length")
    totals = _bare_totals(sheet) if register and not names[1:] else _totals(sheet, names, amount)
    left_out = [*totals, *(register.repaired() if register else ())]
    values = {}
    for name, column in columns.items():
        cells = sheet.text(column)
        for number in left_out:
            cells[number] = ""
        read = cell_reader(sheet, column, fields[name])
        if name == "fittings":
            read = partial(_fittings, sheet)
        values[name], faults = _values(name, cells, read, typed=bool(sheet._grid.sheet))
        for number, message in islice(faults, MAX_PROBLEMS + 1):
            document.problems += sheet.error(number, column, message).problems
    if register:
        register.complete(values, plant)
    passed = [c for c in sheet.columns if c not in columns.values() and c.name not in _NOTES]
    notes = [sheet.error(n, None, "is taken for a total, and left out") for n in totals]
    notes += [sheet.error(None, c, f"is not a key of {key}, so it is passed over") for c in passed]
    for note in [*(register.notes if register else ()), *notes][:MAX_PROBLEMS]:
        warnings.warn(str(note), InputWarning, stacklevel=1)
    labels = {key: label(column) for key, column in columns.items()}
    lines = list(sheet.lines)
    if EMPTY in values["name"]:  # Leave out the rows that say nothing.
        filled = [row.count(EMPTY) < len(row) for row in zip(*values.values(), strict=True)]
        values = {name: list(compress(cells, filled)) for name, cells in values.items()}
        lines = list(compress(lines, filled))
    return Row(sheet.path, sheet._grid.place("row"), {}, labels), lines, values


def _fields(model: type[Spec], registry: Registry, *, equipment: bool) -> dict[str, FieldInfo]:
    """The keys of a table within the element, such as a `cycle`, are named like `cycle.on`."""
    models = [model]
    fields = {}
    if issubclass(model, Equipped) and equipment:
        models = [model.interface, *registry.kinds(model.interface.family).values(), model]
        fields["kind"] = FieldInfo(annotation=str)
    for each in models:
        fields |= {field.alias or name: field for name, field in each.model_fields.items()}
    fields.pop("equipment", None)
    for key, field in list(fields.items()):
        if inner := table_in(field):
            fields |= {f"{key}.{name}": part for name, part in inner.model_fields.items()}
    return fields


def _match(sheet: Sheet, fields: Mapping[str, FieldInfo], required: list[str]) -> dict[str, Header]:
    keys = {fold(key): key for key in fields}
    columns, errors, others = dict[str, Header](), [], []
    for column in sheet.columns:
        key = keys.get(fold(column.title)) or keys.get(fold(column.name))
        if not key and (_BORE.fullmatch(column.name) or (column.name == "id" and column.unit)):
            key = keys.get("diameter")
        if key in columns:
            errors.append(sheet.error(None, column, f"repeats {label(columns[key])}; drop one"))
        elif key:
            columns[key] = column
        elif column.title and column.name not in _NOTES:
            others.append(column)
        elif not column.title and column.index and any(c[:1].isdigit() for c in sheet.text(column)):
            errors.append(sheet.error(None, column, 'has no header; give it one, such as "notes"'))
    missing = [key for key in fields if key not in columns]
    meant = {column: key for column in others if (key := _near_miss(column.name, missing))}
    for column, key in meant.items():
        message = f'unknown column "{column.name}"; did you mean "{key}"?'
        errors.append(sheet.error(None, column, f'{message} If not, head it "notes"'))
    required = required or ([] if columns else ["diameter"])
    lacking = [key for key in required if key not in columns and key not in meant.values()]
    cure = "add one, or rename a column"
    errors += [sheet.error(None, None, f'has no column "{key}"; {cure}') for key in lacking]
    if errors:
        raise InputError(*(error.problems[0] for error in errors))
    return columns


def _near_miss(name: str, keys: list[str]) -> str | None:
    """The key that a title misspells, shortens or reorders; "location" is not "elevation"."""
    name = re.sub(r"(?<=^k)_\w+", "", name)  # as in "K factor"
    words = set(name.split("_"))
    alike = [key for key in keys if key[0] == name[:1] or words & set(key.split("_"))]
    short = (key for key in keys if len(name) > 2 and key.startswith(name))
    worded = (key for key in keys if "_" in key and set(key.split("_")[1:]) <= words)
    return closest(name, alike) or next(short, None) or next(worded, None)


def _bare_totals(sheet: Sheet) -> list[int]:
    return [n for n, row in enumerate(sheet._grid.rows) if any(map(_BARE_TOTAL.fullmatch, row))]


def _totals(sheet: Sheet, names: list[Header], amount: Header | None) -> list[int]:
    """The rows that only say "Total", and a last row that holds the sum of the `amount` above."""
    columns = list(map(sheet.text, names))
    gaps = {n for cells in columns for n in compress(count(), map(_NO_NAME.__contains__, cells))}
    said = ((n, {cells[n] for cells in columns} - _NO_NAME) for n in sorted(gaps))
    totals = [n for n, cells in said if len(cells) == 1 and _TOTAL.fullmatch(min(cells))]
    last_row = [cells[-1] for cells in columns if cells]
    unplaced = last_row and (not last_row[-1] or _BARE_TOTAL.fullmatch(last_row[0]))
    if amount and not totals and len(sheet) > 2 and unplaced:
        with suppress(InputError):
            *above, last = sheet.numbers(amount)
            return [len(above)] if math.isclose(sum(above), last, rel_tol=0.005) else []
    return totals


def _values(
    key: str, cells: list[str], read: Callable[[str], Any], *, typed: bool
) -> tuple[list[Any], Iterator[tuple[int, str]]]:
    """What the cells say, and the row and the fault of each that cannot be read and so is None."""
    if key in NAMES and "#" not in "".join(cells):  # no formula has failed
        return [cell or EMPTY for cell in cells], iter(())
    faults = {}

    @lru_cache(None, typed=typed)  # In a workbook, a number and a text may be spelt alike.
    def value(cell: str) -> Any:
        try:
            return read(cell) if cell and (key in NAMES or cell.lower() not in _NO_VALUE) else EMPTY
        except ValueError as error:
            faults[cell] = str(error)
            return None

    values = list(map(value, cells))
    return values, ((n, faults[cells[n]]) for n, item in enumerate(values) if item is None)


def _fittings(sheet: Sheet, cell: str) -> Any:
    """`2 x fittings/a; fittings/b`, or a list as in TOML."""
    return inline_list(sheet, cell) if cell[0] in "[{" else _BETWEEN_FITTINGS.sub(";", cell)
