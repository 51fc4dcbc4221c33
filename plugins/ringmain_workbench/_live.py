"""The answer that follows each edit: the steady check, or what the plant still needs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from ringmain.errors import InputError, Problem, RingmainError
from ringmain.plant import ARRAYS
from ringmain.report import Display, Table
from ringmain.report.text import as_text
from ringmain_check import CheckResult, check
from ringmain_workbench._version import Row, Version, is_unfinished, noting_warnings

Units = Literal["metric", "us"]
_MOST_FINDINGS = 200
_PLACE = re.compile(r'(?:(\w+) "(.*)"|\[(\w+)\])(?:, .*)?', re.DOTALL)
_TABLES = {array[0]: table for table, array in ARRAYS.items()}


@dataclass(frozen=True)
class Answer:
    version: Version
    status: Literal["ok", "fails", "errors", "unfinished", "to-size", "no-network"]
    verdict: str
    problems: tuple[Problem, ...] = ()
    result: CheckResult | None = None
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, version: Version) -> "Answer":
        if not all(map(is_unfinished, version.faults)) or version.errors:
            return cls(version, "errors", "The file has errors.", version.faults)
        if not any(version.rows.values()) and not version.faults:
            return cls(version, "no-network", "This file has no network to check.")
        if needs := (*_lacks(version), *version.faults, *version.draft.gaps):
            return cls(version, "unfinished", "The plant is not finished yet.", needs)
        rows = (row for table in version.rows.values() for row in table.values())
        if count := sum(str(row.get("model")).split("/")[-1].strip() == "auto" for row in rows):
            words = "1 model is" if count == 1 else f"{count:,} models are"
            return cls(version, "to-size", f"{words} still to be chosen.")
        try:
            with noting_warnings() as notes:
                result = check(version.draft.plant(), cures=False)
        except Exception as error:  # A fault in a vendor's model must not stop the editing.
            return cls(version, "errors", "The plant cannot be checked.", problems_of(error))
        return cls(version, "ok" if result.ok else "fails", result.verdict(), (), result, (*notes,))

    def display(self, units: Units) -> Display:
        return self.result.basis.display(units) if self.result else Display(units)

    def to_dict(self, units: Units) -> Row:
        display = self.display(units)
        nodes = self.result.nodes if self.result else ()
        levels = [node.pressure_pa for node in nodes]
        texts = display.numbers(levels, "level")
        findings = list(self._findings(display))
        return {
            "status": self.status,
            "verdict": as_text(self.verdict, display),
            "findings": findings[:_MOST_FINDINGS],
            "failing": [f["target"] for f in findings if f["severity"] == "error" and f["target"]],
            "unit": display.unit("level"),
            "pressures": {
                node.name: {"value": float(display.value(node.pressure_pa, "level")), "text": text}
                for node, text in zip(nodes, texts, strict=True)
                if text != "-"
            },
        }

    def _findings(self, display: Display) -> Iterator[Row]:
        for problem in self.problems:
            found = _PLACE.fullmatch(problem.place)
            line = re.match(r"line (\d+)", problem.place) if self.version.errors else None
            yield {
                "severity": "error" if self.status == "errors" else "need",
                "subject": problem.place,
                "message": problem.message,
                "target": [part for part in found.groups() if part] if found else None,
                "line": int(line[1]) if line else None,
            }
        for finding in self.result.findings if self.result else ():
            tables = ["consumer", *list(ARRAYS)[1:], "node"]
            table = next((t for t in tables if finding.subject in self.version.rows[t]), None)
            yield {
                "severity": finding.severity,
                "subject": finding.subject,
                "message": as_text(finding.message, display),
                "target": [table or "node", finding.subject] if finding.subject else None,
            }
        for warning in (*self.version.warnings, *self.warnings):
            yield {"severity": "warning", "subject": "", "message": warning, "target": None}

    def figures(self, table: str, name: str, units: Units) -> list[list[str]]:
        """What the check says about one element, as titles and values."""
        display, figures = self.display(units), list[list[str]]()
        for block in self.result.tables() if self.result else ():
            if not isinstance(block, Table) or block.key not in (*_TABLES, "devices"):
                continue
            for row in block.rows:
                if row.name == name and (_TABLES.get(block.key) or row.type) == table:
                    figures += _figures(block, row, display)
        return figures


def _figures(block: Table, row: Any, display: Display) -> Iterator[list[str]]:
    for column in block.columns[1:]:
        if not column.detail and (value := column.of(row)) is not None:
            measure = column.measure
            yield [column.title, display.quantity(value, measure) if measure else str(value)]


def _lacks(version: Version) -> Iterator[Problem]:
    rows = version.rows
    if any(rows.values()) and not (rows["compressor"] or rows["supply"]):
        yield Problem("Add a compressor or a supply.")


def problems_of(error: Exception) -> tuple[Problem, ...]:
    if isinstance(error, InputError):
        return error.problems
    ours = isinstance(error, RingmainError)
    return (Problem(str(error) if ours else f"{type(error).__name__}: {error}"),)
