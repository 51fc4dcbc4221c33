"""`ringmain catalogue import table`: a product range in a spreadsheet, as a catalogue."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ringmain.catalogue import INTERFACES, Library
from ringmain.errors import InputError, Problem, unknown
from ringmain.files import toml_text
from ringmain.plant import FORMAT
from ringmain.report import Basis, Finding, listed, say
from ringmain.tables import Sheet, read_table
from ringmain_importers._table._columns import fields_of, matched, titles_of
from ringmain_importers._table._entries import Product, products, validate
from ringmain_importers._table._result import ColumnRow, ImportedRow, LeftOutRow, TableImport

_USUAL_KINDS = {"compressor": "data-sheet", "consumer": "tool"}


def run(
    path: Path,
    name: str,
    *,
    type: str | None = None,
    kind: str | None = None,
    source: str | None = None,
    pressure: str | None = None,
    flow: str | None = None,
) -> tuple[str | None, TableImport]:
    """The catalogue's text, or None if no row is sound, and what became of each row."""
    family, library = _family(type), Library(())
    kinds = dict(library.registry.kinds(family))
    if kind is not None and kind not in kinds:
        raise InputError(Problem(unknown(f"{family} kind", kind, kinds), place="--kind"))
    usual = kind or _USUAL_KINDS.get(family) or INTERFACES[family].default_kind
    sheet = read_table(path, expect=titles_of(fields_of(kinds.values())))
    stated = sheet.text(column) if (column := sheet.find("kind")) else []
    in_use = [each for each in (usual, *map(str.lower, stated)) if each in kinds] or list(kinds)
    fields = fields_of(kinds[each] for each in dict.fromkeys(filter(None, in_use)))
    columns = matched(sheet, fields)
    if "name" not in columns:
        raise sheet.error(None, None, 'has no column "Model" or "name"; add one, or rename one')
    rows = products(sheet, columns, fields)
    for row in rows:
        row.keys = {"name": row.name, "kind": usual or _only_fit(kinds, row), **row.keys}
        if row.keys["kind"] is None:
            choice = f"Add a column for kind, or give --kind: {listed(sorted(kinds), most=9)}"
            row.fault = row.fault or f"Its figures do not show which kind it is. {choice}"
    head: dict[str, Any] = {
        "format": FORMAT,
        "name": name,
        "source": source or f"The table {path.name}",
    }
    if units := {key: value for key, value in (("pressure", pressure), ("flow", flow)) if value}:
        head["units"] = units
    library.read(path, toml_text(head))
    validate(rows, family, head, library)
    good = [row for row in rows if row.equipment]
    used = {column.index: key for key, column in columns.items()}
    result = TableImport(
        imported=tuple(
            ImportedRow(row.line, row.name, item.kind, item.price)
            for row in good
            if (item := row.equipment)
        ),
        left_out=tuple(LeftOutRow(row.line, row.name, row.fault) for row in rows if row.fault),
        columns=tuple(ColumnRow(c.title, used.get(c.index)) for c in sheet.columns if c.title),
        findings=tuple(_findings(sheet, used, rows, family)),
        basis=Basis(name=name, path=path),
    )
    return toml_text({**head, family: [row.keys for row in good]}) if good else None, result


def _family(name: str | None) -> str:
    if name is None or name not in INTERFACES:
        missing = f"is missing; choose from {', '.join(INTERFACES)}"
        message = unknown("type", name, INTERFACES) if name else missing
        raise InputError(Problem(message, place="--type"))
    return name


def _only_fit(kinds: Mapping[str, Any], row: Product) -> str | None:
    """The kind that takes all of a row's keys and needs no others, if there is just one."""
    given = row.keys.keys() - {"kind", "auto"}
    fits = [
        name
        for name, kind in kinds.items()
        if given <= kind.model_fields.keys()
        and all(key in given for key, field in kind.model_fields.items() if field.is_required())
    ]
    return fits[0] if len(fits) == 1 else None


def _findings(
    sheet: Sheet, used: Mapping[int, str], rows: list[Product], family: str
) -> Iterator[Finding]:
    if unused := [f'"{c.title}"' for c in sheet.columns if c.title and c.index not in used]:
        cure = 'To use one, give it the name of a key; "ringmain schema catalogue" lists them.'
        message = f"These columns are not used: {listed(unused, most=20)}. {cure}"
        yield Finding("columns-unused", "warning", "", message)
    for row in rows:
        yield from row.doubts
        if row.fault:
            text = "Line {line} is left out. {reason}{stop}"
            stop = "" if row.fault.endswith((".", "?")) else "."
            message = say(text, line=row.line, reason=row.fault, stop=stop)
            yield Finding("row-left-out", "warning", row.name, message)
    if not any(row.equipment for row in rows):
        message = "No row could be imported. Correct the rows listed, or add some below the header."
        yield Finding("nothing-imported", "error", "", message)
    elif family == "compressor" and "power" in used.values():
        message = (
            "The power is read as what the whole package draws at full load. That is usually 10 to "
            "20 % more than the size of the motor."
        )
        yield Finding("package-power", "info", "", message)
