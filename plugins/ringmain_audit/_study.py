"""Puts an audit together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from os import PathLike

from ringmain.commands import Progress
from ringmain.errors import InputError, OutOfRange
from ringmain.plant import Plant
from ringmain.report import Finding, Plot, say
from ringmain_audit._evidence._baseline import Baseline, baseline_of
from ringmain_audit._logged._log import read_log
from ringmain_audit._measures._plan import planned
from ringmain_audit._model._service import runs
from ringmain_audit._pricing._ranges import Ranges
from ringmain_audit._pricing._repairs import repairs
from ringmain_audit._pricing._savings import price
from ringmain_audit._pricing._year import Year
from ringmain_audit._report import _present as present
from ringmain_audit._report._corrections import about, corrections, test_rows
from ringmain_audit._report._days import day_types
from ringmain_audit._report._losses import by_machine, losses
from ringmain_audit._report._plots import charts
from ringmain_audit._report._result import AuditResult
from ringmain_audit._report._sankeys import sankeys
from ringmain_audit._rows import Gap
from ringmain_audit._settings import Audit
from ringmain_simulate.engine import on_duty
from ringmain_simulate.settings import Simulation
from ringmain_simulate.tariff import Tariff
from ringmain_simulate.waste import waste_findings

_File = str | PathLike[str]
_AGREES = 0.05


def audit(
    plant: Plant,
    *,
    log: _File | Sequence[_File] | None = None,
    date_order: str | None = None,
    progress: Progress | None = None,
) -> AuditResult:
    """Where the plant's energy and air go, and what each measure and repair would save.

    `log` is a logger's file or several, in place of those that `[audit]` names.
    """
    settings = plant.section("audit", Audit) or Audit()
    simulation = plant.section("simulation", Simulation) or Simulation()
    done, steps = count(), len(settings.measure) + 3

    def step() -> None:
        if progress:
            progress(next(done), steps)

    step()
    plant.require_chosen()
    remarks = tuple(_remarks(plant, simulation))
    given = [log] if isinstance(log, str | PathLike) else log or ()
    date_order = date_order or settings.date_order
    readings = read_log(plant, settings, given, date_order)
    step()
    base = baseline_of(plant, settings, simulation, readings, date_order)
    tariff = plant.section("tariff", Tariff) or Tariff()
    year = Year(base.period, base.on, tariff, simulation.hours_per_year)
    profile = present.profile_of(base)
    result = _as_it_is(base, year, profile, remarks)
    if not base.fits:
        return result
    plan = planned(settings.measure, base.present)
    steps = len(plan) + 3
    step()
    ranges = Ranges(year, base, profile.mismatch or 0.0)
    guarded = base.present.on_same_run(unseen=ranges.unseen)
    asked = bool(settings.measure)
    priced = price(year, guarded, ranges, plan, step)
    survey = repairs(base, year, ranges)
    step()
    sources = tuple(dict.fromkeys((*result.basis.sources, *priced.sources)))
    return replace(
        result,
        basis=replace(result.basis, sources=sources),
        findings=(
            *result.findings,
            *waste_findings(base.present.run),
            *_notes(base, year, profile.mismatch, asked),
            *base.leakage.findings(logged=readings is not None),
            *survey.findings,
            *priced.findings,
        ),
        drops=tuple(present.drops(base)),
        consumers=tuple(present.consumers(base)),
        survey=survey.figures,
        leaks=survey.rows,
        measures=priced.alone,
        combination=priced.additions,
        combined=priced.combined,
    )


def _remarks(plant: Plant, simulation: Simulation) -> Iterator[Finding]:
    if not on_duty(plant, simulation):
        message = "has no [[compressor]] on duty; add one, or remove standby from one"
        raise InputError.at(plant.path, "", message)
    for machine in on_duty(plant, simulation.model_copy(update={"use_standby": True})):
        name = machine.element.name
        try:
            remarks = machine.full_load(machine.load).remarks
        except OutOfRange as error:
            raise InputError.at(plant.path, f'compressor "{name}", load', str(error)) from None
        yield from (Finding.of(name, remark) for remark in remarks)


def _as_it_is(
    base: Baseline, year: Year, profile: present.Profile, remarks: Sequence[Finding]
) -> AuditResult:
    seen, measured = base.observed, tuple(corrections(base))
    days = day_types(base.period, profile.power, profile.demand, from_monday=seen is None)
    totals, machines = (
        present.totals(base, year, profile),
        tuple(present.compressors(base, profile)),
    )
    gaps = [Gap(start=seen.log.stamp(t), duration_s=s) for t, s in seen.log.gaps] if seen else []
    shares = by_machine(base, machines, totals) if base.fits else {}

    def plots() -> list[Plot]:
        flows = sankeys(base, machines, shares) if base.fits else ()
        return [*charts(base, profile, days), *flows]

    return AuditResult(
        basis=base.file.basis(),
        findings=(*base.findings, *(f for row in measured for f in about(row)), *remarks),
        log=present.log_figures(seen) if seen else None,
        gaps=tuple(gaps),
        totals=totals,
        losses=losses(shares, totals) if shares else (),
        compressors=machines,
        corrections=measured,
        tests=tuple(test_rows(base)),
        day_types=days,
        profile=tuple(present.steps(base, profile)),
        _plots=plots,
    )


def _notes(base: Baseline, year: Year, mismatch: float | None, asked: bool) -> Iterator[Finding]:
    if mismatch is not None and abs(mismatch) > _AGREES:
        text = (
            "Simulated on this demand, the plant draws {share:share} {way} than the log shows, "
            "and savings are measured from the simulation. Check that the file has the real "
            "plant's control, stop_after, idle_power, settings and storage."
        )
        message = say(text, share=abs(mismatch), way="more" if mismatch > 0 else "less")
        yield Finding("simulation-differs", "warning", "Plant", message)
    run = max(runs(base.present), key=lambda each: each.time_below / each.duration)
    if run.time_below > 1:
        text = (
            "Simulated as it is, it leaves a consumer below its min_pressure for {share:share} of "
            "the running time. A measure counts as unsafe only if it makes that worse."
        )
        share = run.time_below / run.duration
        yield Finding("already-short", "warning", "Plant", say(text, share=share))
    for duty in run.boosters if mismatch is not None else ():
        text = (
            "Its log is not read, and the totals leave it out. Savings count its power, as "
            "simulated on its consumers' share of the demand."
        )
        yield Finding("booster-averaged", "info", duty.machine.element.name, text)
    for duty in base.present.run.duties:
        if duty.idle_time and duty.machine.lacks_blowdown:
            text = (
                "It has no blowdown, so we assume that its power falls at once when it unloads. "
                "An oil-injected screw takes about 40 s. Set blowdown."
            )
            yield Finding("assumed-blowdown", "info", duty.machine.element.name, text)
    if base.plant.supplies:
        text = "The air that a [[supply]] gives is not priced, and a log's demand leaves it out."
        yield Finding("supply-not-priced", "warning", "Plant", text)
    if year.tariff.price_per_kwh is None:
        text = "Add [tariff] with price_per_kwh to see money and paybacks."
        yield Finding("no-tariff", "info", "Measures", text)
    if not asked:
        text = (
            "The file lists no measures, so we tried those that the findings suggest, with "
            "assumed figures. To get a payback, list your own as [[audit.measure]], each with its "
            "cost."
        )
        yield Finding("usual-measures", "info", "Measures", text)
