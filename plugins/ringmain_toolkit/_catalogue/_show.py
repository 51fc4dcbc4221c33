"""`ringmain catalogue show`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import tomlkit

from ringmain.catalogue import Entry
from ringmain.equipment import Compressor
from ringmain.report import Column, Figures, Plot, Result, Source, Table, column, columns_of, say
from ringmain_toolkit._air import air_basis, reference_intake
from ringmain_toolkit._catalogue._compare_compressors import Curve, part_load, part_load_charts
from ringmain_toolkit._catalogue._flags import read_family
from ringmain_toolkit._catalogue._rows import FIGURES, NOTES, Row, row_of
from ringmain_toolkit._catalogue._shelf import Shelf
from ringmain_toolkit._catalogue._validate import entry_findings

_LABELS = ("name", "kind", "source", "estimated")
_ABOUT = tuple(Column(key, key.title()) for key in ("model", "type", "kind", "source"))


@dataclass(frozen=True)
class FieldRow:
    key: str = column("Key")
    """A key of the entry."""
    written: str = column("As written")
    """Its value, as the catalogue gives it."""
    estimated: bool = column("Estimated")
    """Whether the figure is not the vendor's own."""


@dataclass(frozen=True, kw_only=True)
class Shown(Result):
    title: ClassVar[str] = "Catalogue entry"

    entry: Row
    rated: Row
    fields: tuple[FieldRow, ...]
    curve: Curve = ()

    def verdict(self) -> str:
        estimates = sum(field.estimated for field in self.fields)
        text = "A {type}. Estimated figures: {estimates} of {count}."
        return say(text, type=self.entry["type"], estimates=estimates, count=len(self.fields))

    def tables(self) -> Sequence[Table | Figures]:
        family = self.entry["type"]
        columns = [replace(item, detail=False) for item in FIGURES[family]]
        note = NOTES.get(family, "")
        return (
            Figures("entry", "Entry", _ABOUT, self.entry),
            Figures("rated", "Rated", columns, self.rated, note=note),
            Table("fields", "Fields", columns_of(FieldRow), self.fields),
        )

    def plots(self) -> Sequence[Plot]:
        return part_load_charts(self.curve)


def _text(value: Any) -> str:
    """A value as its file gives it, without the quotes."""
    if isinstance(value, dict):
        if set(value) == {"unit", "values"}:
            return f"{_text(value['values'])} {value['unit']}"
        return "; ".join(f"{key} = {_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        parts = (f"({_text(v)})" if isinstance(v, dict | list) else _text(v) for v in value)
        return ", ".join(parts)
    return value if isinstance(value, str) else tomlkit.item(value).as_string()


def _fields(entry: Entry[Any]) -> tuple[FieldRow, ...]:
    estimated = entry.equipment.estimated
    texts = {key: _text(value) for key, value in entry.written.items() if key not in _LABELS}
    texts |= {key: "(the kind's default)" for key in estimated if key not in texts}
    return tuple(FieldRow(key, text, key in estimated) for key, text in texts.items())


def show(shelf: Shelf, model: str, family: str | None) -> Shown:
    entry = shelf.find(model, read_family(family))
    item, findings = entry.equipment, tuple(entry_findings(entry))
    curve: Curve = ()
    if isinstance(item, Compressor) and all(f.severity != "error" for f in findings):
        rating = item.rating()
        curve, _ = part_load(entry, reference_intake(rating), rating.pressure)
    sources = (Source(entry.model, item.source, item.estimated),)
    return Shown(
        entry={"model": entry.model, "type": item.family, "kind": item.kind, "source": item.source},
        rated=row_of(entry) or {},
        fields=_fields(entry),
        curve=curve,
        findings=findings,
        basis=replace(air_basis(entry.model), sources=sources),
    )
