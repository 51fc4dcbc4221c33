"""Several pump-downs in one run: the cases, the best of them, and their findings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from ringmain.commands import Progress
from ringmain.errors import InputError
from ringmain.plant import Plant
from ringmain.report import Axis, Finding, Series, listed, say
from ringmain_reciprocating import _rows
from ringmain_reciprocating._comparison import ComparedPumpdowns, PumpdownCase
from ringmain_reciprocating._descent import Descent
from ringmain_reciprocating._job import Job
from ringmain_reciprocating._sweep import (
    MOST_CASES,
    Sweep,
    Variants,
    refusal,
    shown,
)
from ringmain_reciprocating._trial import PlannedCase, details, read_job


def compare_cases(
    plant: Plant, job: Job, sweeps: Sequence[Sweep], by_unit: bool, progress: Progress | None
) -> ComparedPumpdowns:
    """Run every combination of the sweeps' values, with each unit alone if `by_unit`."""
    if by_unit and len(job.unit) < 2:
        cure = "write each as a [[pumpdown.unit]]"
        raise InputError.at(plant.path, "--compare", f"needs two units or more; {cure}")
    trials = list(_trials(plant, job, sweeps, by_unit))
    varied = [*(item.name for item in sweeps), *["unit"] * by_unit]
    return _compare(plant, trials, ", ".join(varied), _axis(sweeps), progress)


def _trials(
    plant: Plant, job: Job, sweeps: Sequence[Sweep], compare: bool
) -> Iterator[PlannedCase]:
    count = math.prod(len(item.values) for item in sweeps) * (len(job.unit) if compare else 1)
    if count > MOST_CASES:
        raise refusal(f"makes {count:,} cases, and the limit is {MOST_CASES:,}; use fewer points")
    names = [item.name for item in sweeps]
    if len(set(names)) < len(names):
        raise refusal("names one key twice; give all of its values in one flag")
    variants = Variants(plant) if sweeps else None
    for values in product(*(item.values for item in sweeps)):
        varied = variants.with_values([*zip(names, values, strict=True)]) if variants else plant
        whole = read_job(varied)
        if not compare:
            yield PlannedCase(varied, whole, values)
        for unit in whole.units if compare else ():
            alone = whole.model_copy(update={"unit": (unit,)})
            yield PlannedCase(varied, alone, (*values, (None, unit.name)))


def _axis(sweeps: Sequence[Sweep]) -> Axis | None:
    values = sweeps[0].values if sweeps else ()
    units = {unit for _, unit in values}
    if len(values) < 2 or len(units) > 1 or any(number is None for number, _ in values):
        return None
    return Axis(", ".join(filter(None, [sweeps[0].name, *units])))


def _compare(
    plant: Plant,
    trials: list[PlannedCase],
    varied: str,
    axis: Axis | None,
    progress: Progress | None,
) -> ComparedPumpdowns:
    cases: list[PumpdownCase] = []
    found: list[tuple[Finding, ...]] = []
    for trial in trials:
        descent, its_findings = trial.run()
        labels = tuple(map(shown, trial.values))
        cases.append(
            PumpdownCase(
                name=", ".join(labels),
                ok=all(finding.severity != "error" for finding in its_findings),
                values=labels,
                _x=trial.values[0][0],
                _curve=_curve(", ".join(labels), descent),
                **vars(_rows.summary(descent)),
            )
        )
        found.append(its_findings)
        if progress:
            progress(len(cases), len(trials))
    best = min(range(len(cases)), key=lambda index: _rank(cases[index]))
    return ComparedPumpdowns(
        findings=(*_failing(cases, best), *_gathered(cases, found, best)),
        basis=plant.basis(unit.machine for trial in trials for unit in trial.job.units),
        cases=tuple(cases),
        selected=cases[best].name,
        _varied=varied,
        _axis=axis,
        **details(trials[best].run()[0]),
    )


def _rank(case: PumpdownCase) -> tuple[bool, int, float]:
    """Meeting the limits comes first, then getting low, then being quick."""
    return not case.ok, round(case.final_pressure_pa), case.duration_s


def _curve(label: str, descent: Descent) -> Series:
    times, pressures, start = [0.0], [descent.job.pressure], 0.0
    for stretch in descent.stretches:
        steps = np.linspace(0, stretch.duration, 25)[1:].tolist()
        times += [start + step for step in steps]
        pressures += map(stretch.pressure_at, steps)
        start += stretch.duration
    return Series(label, times, pressures)


def _failing(cases: Sequence[PumpdownCase], best: int) -> Iterator[Finding]:
    """Keeps a passing result from being read as a pass for every case."""
    if cases[best].ok and (names := [f'"{case.name}"' for case in cases if not case.ok]):
        text = (
            "A limit is not met with {names}. The result passes only because another case meets "
            "every limit."
        )
        yield Finding("cases-fail", "warning", "", say(text, names=listed(names)))


def _gathered(
    cases: Sequence[PumpdownCase], found: Sequence[Sequence[Finding]], best: int
) -> Iterator[Finding]:
    """Each kind of finding once, with the cases that have it. One good case is enough to pass."""
    groups: dict[tuple[str, str, str, int], dict[int, Finding]] = {}
    for index, its_findings in enumerate(found):
        for finding in dict.fromkeys(its_findings):
            kind, place = (finding.code, finding.severity, finding.subject), 0
            while index in groups.setdefault((*kind, place), {}):
                place += 1
            groups[*kind, place][index] = finding
    for group in groups.values():
        index = best if best in group else next(iter(group))
        finding = group[index]
        if finding.severity == "error" and cases[best].ok:
            finding = replace(finding, severity="warning")
        alike = len(group) == len(cases) and len({f.message for f in group.values()}) == 1
        if not alike and cases[index].name != finding.subject:
            text = "With {name}{more}: {message}"
            more = f" (one of {len(group)} such cases)" if len(group) > 1 else ""
            message = say(text, name=cases[index].name, more=more, message=finding.message)
            finding = replace(finding, message=message)
        yield finding
