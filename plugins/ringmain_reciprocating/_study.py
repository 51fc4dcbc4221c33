"""`ringmain pumpdown`."""

from collections.abc import Sequence

from ringmain.commands import Progress
from ringmain.plant import Plant
from ringmain_reciprocating._cases import compare_cases
from ringmain_reciprocating._result import PumpdownResult
from ringmain_reciprocating._sweep import (
    read_sweep,
)
from ringmain_reciprocating._trial import PlannedCase, details, read_job


def pumpdown(
    plant: Plant,
    *,
    sweep: str | Sequence[str] = (),
    compare: bool = False,
    progress: Progress | None = None,
) -> PumpdownResult:
    """Empty the section that the file's `[pumpdown]` describes.

    Each `sweep`, such as "length=5..40 km:8", multiplies the cases, and `compare` runs each unit
    by itself. With either, the result also has `cases`.
    """
    job = read_job(plant)
    sweeps = [read_sweep(text) for text in ([sweep] if isinstance(sweep, str) else sweep)]
    if not sweeps and not compare:
        descent, found = PlannedCase(plant, job).run()
        basis = plant.basis(unit.machine for unit in job.units)
        return PumpdownResult(findings=found, basis=basis, **details(descent))
    return compare_cases(plant, job, sweeps, compare, progress)
