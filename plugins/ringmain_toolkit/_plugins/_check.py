"""What `ringmain plugin check` reports."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar
from unittest import SkipTest

from ringmain.files import report_progress
from ringmain.plugins import Registry
from ringmain.report import Finding, Result, Table, column, columns_of, say
from ringmain.testing import Check, checks
from ringmain_toolkit._air import air_basis


@dataclass(frozen=True)
class CheckOutcome:
    subject: str = column("Subject")
    """The plugin, kind or entry that is checked."""
    check: str = column("Check")
    """The name of the check."""
    status: str = column("Status")
    """It is "passed", "failed" or "skipped"."""


@dataclass(frozen=True)
class Tally:
    check: str = column("Check")
    """The name of the check."""
    passed: int = column("Passed", "whole")
    """How many subjects pass it."""
    failed: int = column("Failed", "whole")
    """How many subjects fail it."""
    skipped: int = column("Skipped", "whole")
    """For how many subjects it could not be run."""


@dataclass(frozen=True, kw_only=True)
class Conformance(Result):
    title: ClassVar[str] = "Conformance"

    checks: tuple[Tally, ...]
    outcomes: tuple[CheckOutcome, ...]

    def verdict(self) -> str:
        counts = Counter(outcome.status for outcome in self.outcomes)
        rest = "".join(f", {counts[key]:,} {key}" for key in ("failed", "skipped") if counts[key])
        return f"Checks: {counts['passed']:,} passed{rest}."

    def tables(self) -> Sequence[Table]:
        return (
            Table("checks", "Checks", columns_of(Tally), self.checks),
            Table("outcomes", "Outcomes", columns_of(CheckOutcome), self.outcomes, detail=True),
        )


def reason(error: BaseException) -> str:
    """A failure's own sentence, which still follows the reader's units."""
    first = error.args[0] if error.args else "An assertion in its code fails."
    return first if isinstance(first, str) else str(first)


def _run(check: Check) -> tuple[str, Finding | None]:
    try:
        check()
    except SkipTest as skip:
        return "skipped", Finding("not-checked", "warning", check.subject, reason(skip))
    except AssertionError as error:
        message = say("{why} ({name})", why=reason(error), name=check.name)
        return "failed", Finding(check.name, "error", check.subject, message)
    return "passed", None


def check_plugin(registry: Registry, name: str) -> Conformance:
    outcomes, findings = [], []
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    found = list(checks(name, registry=registry))
    for done, check in enumerate(found):
        report_progress("Running the checks", done, len(found))
        status, finding = _run(check)
        outcomes.append(CheckOutcome(check.subject, check.name, status))
        counts[check.name][status] += 1
        findings += [finding] if finding else []
    tallies = (Tally(key, n["passed"], n["failed"], n["skipped"]) for key, n in counts.items())
    return Conformance(
        checks=tuple(tallies),
        outcomes=tuple(outcomes),
        findings=tuple(findings),
        basis=air_basis(name),
    )
