"""The base of every study's result."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path
from types import NoneType
from typing import Any, ClassVar, Literal

from ringmain import _installed
from ringmain.equipment import Remark
from ringmain.report._front import FrontPage, Heading
from ringmain.report._plots import Plot
from ringmain.report._tables import Column, Figures, Table, column, columns_of
from ringmain.units._measures import Display
from ringmain.units._text import worded

_SEVERITIES = ("error", "warning", "info")
_PLAIN = {str, int, bool, NoneType}


@dataclass(frozen=True)
class Finding:
    """Something the reader should know or do. An error means that a requirement is not met."""

    code: str = column("Code")
    """A fixed name for this kind of finding, such as "low-pressure"."""
    severity: Literal["error", "warning", "info"] = column("Severity")
    """An error fails the study. A warning is advice, and info is a note."""
    subject: str = column("Subject")
    """The name of the element that it is about, or empty."""
    message: str = column("Message")
    """What was found, and what to do about it."""

    @classmethod
    def of(cls, subject: str, remark: Remark) -> "Finding":
        """What a model remarked about the element `subject`."""
        return cls(remark.code, remark.severity, subject, remark.message)


@dataclass(frozen=True)
class Source:
    """Where a piece of equipment's figures come from, and which of them are estimates."""

    name: str = column("Equipment")
    """The name of the element or catalogue entry."""
    source: str = column("Source")
    """The data sheet or other document that gives its figures."""
    estimated: tuple[str, ...] = column("Estimated", default=())
    """The keys whose figures are not the vendor's own."""


@dataclass(frozen=True, kw_only=True)
class Basis:
    """What a result is based on. `Plant.basis` makes one."""

    name: str = ""
    path: Path | None = None
    text: str = field(default="", repr=False)
    """The input file, which the HTML page shows."""
    gauge_zero: float | None = None
    """This and the next two are as in `Display`."""
    free_air_density: float | None = None
    low_pressure: bool = False
    sources: tuple[Source, ...] = ()
    standard_densities: tuple[float, float] | None = None
    """As in `Display`."""
    heading: Heading | None = None
    """The file's `[report]` table."""

    def display(self, units: Literal["metric", "us"] = "metric") -> Display:
        rest = self.free_air_density, self.low_pressure, self.standard_densities
        return Display(units, self.gauge_zero, *rest)


@dataclass(frozen=True, kw_only=True)
class Result(ABC):
    """A study's answer. A subclass is a frozen dataclass whose fields are named as in JSON."""

    title: ClassVar[str]
    """The report's heading. Set it in the class, with no annotation."""

    findings: tuple[Finding, ...] = ()
    basis: Basis = Basis()
    """Give `plant.basis()`, to show pressures as the file has them and flows as free air."""

    def __post_init__(self) -> None:
        ranked = sorted(dict.fromkeys(self.findings), key=lambda f: _SEVERITIES.index(f.severity))
        object.__setattr__(self, "findings", tuple(ranked))

    @property
    def ok(self) -> bool:
        """Whether every requirement is met."""
        return all(finding.severity != "error" for finding in self.findings)

    @abstractmethod
    def verdict(self) -> str:
        """The answer in a sentence or two."""

    @abstractmethod
    def tables(self) -> Sequence[Table | Figures]:
        """The tables, in the order they are read."""

    def plots(self) -> Sequence[Plot]:
        """What `--plot` and `--html` draw."""
        return ()

    def front_page(self) -> FrontPage:
        """What is for the reader who decides. By default it is the first of each kind."""
        blocks = self.tables()
        tables = (b for b in blocks if isinstance(b, Table) and not (b.detail or b.data_only))
        figures = (b for b in blocks if isinstance(b, Figures) and b.row is not None)
        return FrontPage(
            answer=self.verdict(),
            figures=next(figures, None),
            table=next((table for table in tables if table.rows), None),
        )

    def _repr_html_(self) -> str | None:
        """The report, as a notebook shows it. None if no plugin offers that."""
        output = _installed.library().registry.outputs().get("html")
        if output is None or output.notebook is None:
            return None
        return str(output.notebook(self, self.basis.display()))

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints: SI and absolute, with None for a value there is none of."""
        display = replace(self.basis.display(), gauge_zero=None)
        data: dict[str, Any] = {"ok": self.ok, "verdict": _plain(self.verdict(), display)}
        findings = Table("findings", "", columns_of(Finding), self.findings)
        sources = Table("sources", "", columns_of(Source), self.basis.sources)
        for block in (findings, *self.tables(), sources):
            if isinstance(block, Table):
                data[block.key] = _records(block.columns, block.rows, display)
            else:
                target = data if block.key is None else data.setdefault(block.key, {})
                target.update(*_records(block.columns, [block.row], display))
        return data


def _records(
    columns: Sequence[Column], rows: Sequence[Any], display: Display
) -> list[dict[str, Any]]:
    """It goes by columns, because most hold plain values and so need no work for each cell."""
    objects = not any(issubclass(kind, dict | None) for kind in set(map(type, rows)))
    records = list(map(dict.copy, [dict.fromkeys(item.key for item in columns)] * len(rows)))
    for item in columns:
        key = item.key
        if objects and type(item) is Column:
            values = list(map(attrgetter(key), rows))
        else:
            values = [None if row is None else item.of(row) for row in rows]
        kinds = set(map(type, values))
        if not (kinds <= _PLAIN or (kinds == {float} and math.isfinite(sum(values)))):
            values = [_plain(value, display) for value in values]
        if kinds != {NoneType}:
            for record, value in zip(records, values, strict=True):
                record[key] = value
    return records


def _plain(value: Any, display: Display) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, str):
        return str(worded(value, display))
    if isinstance(value, tuple | list):
        return [_plain(item, display) for item in value]
    return _plain(value.tolist(), display) if hasattr(value, "tolist") else value
