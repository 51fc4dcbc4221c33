"""Which findings fail the test of all advice."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ringmain.plant import Plant
from ringmain.report import Finding


def faults_among(plant: Plant, findings: Iterable[Finding]) -> Iterator[Finding]:
    """The errors, and two things of which the studies only warn.

    These are a pipe that freezes, and air that `check` expects to fail in `simulate`.
    """
    machines = {element.name for element in plant.compressors}
    for finding in findings:
        if finding.severity == "error":
            yield finding
        elif finding.code == "wet-when-loaded" or (
            finding.code == "freezing" and finding.subject not in machines
        ):
            yield replace(finding, severity="error")
