"""`ringmain catalogue validate`: what is impossible is an error, what is doubtful a warning."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ringmain.catalogue import Entry
from ringmain.equipment import Equipment, Pipe
from ringmain.report import Finding, Result, Table, column, columns_of
from ringmain.testing import checks
from ringmain_toolkit._air import air_basis, colebrook
from ringmain_toolkit._catalogue._shelf import Shelf
from ringmain_toolkit._plugins._check import reason
from ringmain_toolkit._rules._shared import Unanswered

_STATUS = {"error": "impossible", "warning": "doubtful"}
_USUAL_REYNOLDS = 1e5
_POSSIBLE = "efficiency-is-plausible"
"""An entry that fails this check is doubtful, but breaks no law of physics."""


@dataclass(frozen=True)
class EntryRow:
    model: str = column("Model")
    """The entry, written as "catalogue/entry"."""
    type: str = column("Type")
    """The type of equipment, such as "compressor"."""
    status: str = column("Status")
    """It is "sound", "doubtful" or "impossible"."""


@dataclass(frozen=True, kw_only=True)
class Validation(Result):
    title: ClassVar[str] = "Catalogue"

    entries: tuple[EntryRow, ...]

    def verdict(self) -> str:
        counts = Counter(row.status for row in self.entries)
        rest = "".join(f", {counts[key]:,} {key}" for key in _STATUS.values() if counts[key])
        return f"It is well formed. Entries: {counts['sound']:,} sound{rest}."

    def tables(self) -> Sequence[Table]:
        return (Table("entries", "Entries", columns_of(EntryRow), self.entries, detail=True),)


def entry_findings(entry: Entry[Any]) -> Iterator[Finding]:
    """The first conformance check that an entry fails, or else its doubts."""
    doubts = []
    for check in checks(entry.equipment):
        try:
            check()
        except Unanswered as error:
            yield Finding("not-checked", "warning", entry.model, reason(error))
        except AssertionError as error:
            if check.name != _POSSIBLE:
                yield Finding(check.name, "error", entry.model, reason(error))
                return
            doubts.append(reason(error))
    for doubt in list(_doubts(entry.equipment)) or doubts:
        yield Finding("implausible", "warning", entry.model, doubt)


def _doubts(item: Equipment) -> Iterator[str]:
    yield from item.doubts()
    if isinstance(item, Pipe):
        limits = item.out_of_range(np.array([_USUAL_REYNOLDS]), colebrook())
        yield from (wording for wording, beyond in limits.items() if np.any(beyond))


def validate(shelf: Shelf) -> Validation:
    (catalogue,) = shelf.catalogues()
    rows, findings = [], []
    for entry in catalogue.entries:
        found = list(entry_findings(entry))
        status = _STATUS[found[-1].severity] if found else "sound"
        rows.append(EntryRow(entry.model, entry.equipment.family, status))
        findings += found
    if not rows:
        message = "It has no entries; add one under a heading such as [[compressor]]."
        findings.append(Finding("empty", "warning", catalogue.name, message))
    basis = replace(air_basis(catalogue.name), path=catalogue.path)
    return Validation(entries=tuple(rows), findings=tuple(findings), basis=basis)
