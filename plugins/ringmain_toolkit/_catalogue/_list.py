"""`ringmain catalogue list`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from ringmain.catalogue import Entry
from ringmain.errors import InputError, Problem
from ringmain.report import Column, Finding, Result, Table, column, columns_of
from ringmain.units import FreeAir, Pressure
from ringmain_toolkit._air import air_basis
from ringmain_toolkit._catalogue._flags import read_family, read_quantity
from ringmain_toolkit._catalogue._rows import FIGURES, NOTES, Row, row_of
from ringmain_toolkit._catalogue._shelf import Shelf

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Wanted:
    """The filters. An entry that has no such figure does not pass one."""

    family: str | None
    flow: float | None
    max_flow: float | None
    pressure: float | None
    oil_free: bool

    @classmethod
    def read(
        cls,
        family: str | None,
        flow: str | None,
        max_flow: str | None,
        pressure: str | None,
        *,
        oil_free: bool,
    ) -> Self:
        least = read_quantity("--flow", flow, FreeAir)
        most = read_quantity("--max-flow", max_flow, FreeAir)
        if least and most and most < least:
            raise InputError(Problem("is below --flow; swap them", place="--max-flow"))
        level = read_quantity("--pressure", pressure, Pressure)
        return cls(read_family(family), least, most, level, oil_free)

    def row(self, entry: Entry[Any]) -> Row | None:
        item = entry.equipment
        if self.family not in (None, item.family):
            return None
        if self.oil_free and not getattr(item, "oil_free", False):
            return None
        row = row_of(entry, self.pressure)
        if row is None or not (self.flow or self.max_flow):
            return row
        least, most = (self.flow or 0) * (1 - _ROUNDING), (self.max_flow or math.inf)
        return row if least <= row.get("flow_m3_s", math.nan) <= most * (1 + _ROUNDING) else None


@dataclass(frozen=True)
class CatalogueRow:
    name: str = column("Catalogue")
    """The name of the catalogue."""
    entries: int = column("Entries", "whole")
    """How many of its entries are listed."""
    source: str = column("Source")
    """Where its figures come from."""


@dataclass(frozen=True, kw_only=True)
class Listing(Result):
    title: ClassVar[str] = "Catalogues"

    catalogues: tuple[CatalogueRow, ...]
    rows: Mapping[str, Sequence[Row]]
    total: int

    def verdict(self) -> str:
        shown = sum(map(len, self.rows.values()))
        if self.total and not shown:
            return f"None of the {self.total:,} entries fits. Use wider limits."
        text = f"Entries listed: {shown:,} of {self.total:,}."
        if guessed := sum(bool(row["estimated"]) for rows in self.rows.values() for row in rows):
            text += f' With estimated figures: {guessed:,}; "catalogue show MODEL" names them.'
        return text

    def tables(self) -> Sequence[Table]:
        tables = [
            Table(f"{key}s", f"{key.title()}s", _columns(key), rows, note=NOTES.get(key, ""))
            for key, rows in self.rows.items()
        ]
        return (*tables, Table("catalogues", "From", columns_of(CatalogueRow), self.catalogues))


def _columns(family: str) -> tuple[Column, ...]:
    return (
        Column("model", "Model"),
        Column(
            "kind", "Kind", detail=family not in ("dryer", "filter", "fitting", "fan", "consumer")
        ),
        *FIGURES[family],
        Column("price", "Price", "number", detail=True),
        Column("estimated", "Estimated", detail=True),
    )


def list_entries(shelf: Shelf, wanted: Wanted) -> Listing:
    rows: dict[str, list[Row]] = {family: [] for family in FIGURES}
    catalogues, findings, total = [], [], 0
    for catalogue in shelf.catalogues():
        count = 0
        for entry in catalogue.entries:
            try:
                row = wanted.row(entry)
            except Exception as error:  # One vendor's fault must not hide the rest.
                message = f"It is left out: its model raises {type(error).__name__}: {error}"
                findings.append(Finding("model-fault", "warning", entry.model, message))
                continue
            if row is not None:
                rows[entry.equipment.family].append(row)
                count += 1
        total += len(catalogue.entries)
        if count:
            catalogues.append(CatalogueRow(catalogue.name, count, catalogue.source))
    if wanted.flow or wanted.max_flow:
        for members in rows.values():
            members.sort(key=lambda row: row["flow_m3_s"])
    faults = shelf.library.registry.faults()
    findings += [Finding("plugin-fault", "warning", "", str(fault)) for fault in faults]
    return Listing(
        catalogues=tuple(catalogues),
        rows=rows,
        total=total,
        findings=(*findings, *shelf.findings),
        basis=air_basis(),
    )
