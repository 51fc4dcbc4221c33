"""The plant as it is: its file, corrected by the timed tests and the logs, on its demand."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain_audit._evidence._fit import with_bands
from ringmain_audit._evidence._leaks import (
    Leakage,
    Survey,
    leakage_of,
    survey_of,
    with_leaks,
)
from ringmain_audit._evidence._lines import Lines, lines_of
from ringmain_audit._evidence._no_output import NoOutput, no_output
from ringmain_audit._evidence._observed import Observed, has_each_machine, observe
from ringmain_audit._evidence._swings import Swings, busy, wander_of
from ringmain_audit._logged._bands import BandFit, bands
from ringmain_audit._logged._doubts import OTHER_PRESSURE
from ringmain_audit._logged._log import Log
from ringmain_audit._logged._station import Station
from ringmain_audit._measures._base import BadKeyError
from ringmain_audit._model._adjusted import adjusted, with_machines
from ringmain_audit._model._case import Case
from ringmain_audit._model._changes import simulation
from ringmain_audit._model._corrected import without_machines
from ringmain_audit._model._cycling import usual_pressure
from ringmain_audit._model._layout import with_storage
from ringmain_audit._period import Mask, Period
from ringmain_audit._settings import Audit
from ringmain_audit._timed import CycleTime, Outcome, TimedTest
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import Adjustment, demand_of, on_duty
from ringmain_simulate.settings import Simulation
from ringmain_simulate.tariff import QUARTER, quarters

_CLOSE = 0.002
"""A simulated demand within this share of the logged one is left as it is."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Baseline:
    file: Plant
    refiled: Plant
    """The file with the `load` and `unload` that the log shows."""
    bands: Mapping[str, BandFit] = field(default_factory=dict)
    plant: Plant
    """As the tests and the log correct it. Its leaks are the file's."""
    settings: Simulation
    period: Period
    on: Mask
    """The steps of the period that are simulated."""
    lines: Lines
    survey: Survey
    tests: tuple[TimedTest, ...]
    timed_storage: float | None
    observed: Observed | None = None
    stated: Demand | None = None
    """The plant file's demand, if there is no log."""
    findings: tuple[Finding, ...] = ()
    no_output: NoOutput

    @property
    def fits(self) -> bool:
        """Whether there is a demand."""
        return self.observed is None or self.observed.demand is not None

    @property
    def _flows(self) -> Array | None:
        return self.observed.demand if self.observed else None

    @property
    def _wasted(self) -> dict[str, float]:
        """The logged energy of each machine that gives no air, over the simulated time."""
        time = float(self.period.covered[self.on].sum())
        return {m.name: self.period.total(m.steps.mean()) / time for m in self.no_output.machines}

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """Each test's outcome. Cycles are timed on the file's plant, leaks on the corrected."""
        return [
            _outcome(test, number, plant, self.settings)
            for number, test in enumerate(self.tests, 1)
            for plant in [self.file if isinstance(test, CycleTime) else self.plant]
        ]

    @cached_property
    def leakage(self) -> Leakage:
        return self._leakage(self.plant, self._flows)

    def _leakage(self, plant: Plant, flows: Array | None) -> Leakage:
        tests = [
            _outcome(test, number, plant, self.settings)
            for number, test in enumerate(self.tests, 1)
            if not isinstance(test, CycleTime)
        ]
        flows = None if flows is None else np.where(self.on, flows, np.nan)
        return leakage_of(plant, self.lines, self.survey, tests, flows)

    @cached_property
    def present(self) -> Case:
        case = self._calibrated[0]
        pinned = zip(case.plant.consumers, case.run.demand_pressures.tolist(), strict=True)
        uses = {c.name: Adjustment(demand_pressure=p) for c, p in pinned if c.unregulated}
        return case.on_same_run(uses=uses, like=case.run)

    @cached_property
    def _calibrated(self) -> tuple[Case, float]:
        """With the factor on the consumers' flows at which the simulated demand is the logged.

        Leaks and end uses draw by the pressure at their own node, which the log does not give.
        """
        flows = self._flows
        case = self._case(self.plant, flows, self.leakage, 1.0)
        if flows is None or not case.run.used:
            return case, 1.0
        run = case.run
        lacking = QUARTER * float(flows[self.on].sum()) + run.fed - run.consumed - run.unmet
        if abs(lacking) < _CLOSE * run.consumed or self.plant.supplies:
            return case, 1.0
        factor = float(np.clip(1 + lacking / (run.used + run.unmet), 0.5, 2.0))
        return replace(self._case(self.plant, flows, self.leakage, factor), like=run), factor

    @cached_property
    def misplaced(self) -> float:
        """The share of the logged energy that the simulation gives to the wrong machine."""
        if not (self.observed and self.observed.station):
            return 0.0
        present, machines = self.present, self.observed.station.machines
        errors = {m.name: -QUARTER * float(m.steps.mean()[self.on].sum()) for m in machines}
        logged = -sum(errors.values())
        for duty in present.run.duties:
            name = duty.machine.element.name
            by_hand = float(np.sum(present.idling_by_hand.get(name, 0.0)))
            errors[name] = errors.get(name, 0.0) + duty.energy + by_hand
        return (sum(map(abs, errors.values())) - abs(sum(errors.values()))) / 2 / logged

    @cached_property
    def swings(self) -> Swings:
        """What the logged demand is taken to do within each quarter hour."""
        assert self.observed
        assert self._flows is not None
        fine = self.observed.fine
        if fine is not None:
            return Swings(seen=fine[self.on])
        return Swings(wander_of(self._flows[self.on]))

    def version(
        self,
        plant: Plant,
        *,
        flows: Array | None = None,
        leaks: float = 1.0,
        swings: Swings | None = None,
    ) -> Case:
        """The plant as it would be with other figures.

        `flows` stands in for the logged demand, and `leaks` is a factor on the leaks.
        """
        flows = self._flows if flows is None else flows
        leakage = self._leakage(plant, flows)
        case = self._case(plant, flows, leakage, self._calibrated[1], leaks, swings)
        return replace(case, uses=self.present.uses, like=self.present.run)

    def read_as(self, plant: Plant) -> Case:
        """The same, on the demand that the log gives if the plant is this one."""
        infer = self.observed and self.observed.infer
        return self.version(plant, flows=infer(plant) if infer else None)

    def _case(
        self,
        plant: Plant,
        flows: Array | None,
        leakage: Leakage,
        use: float,
        leaks: float = 1.0,
        swings: Swings | None = None,
    ) -> Case:
        lines, clock = self.lines, self.period.clock[self.on]
        plant = with_leaks(plant, lines, self.survey, leakage)
        if self.stated is not None:
            case = Case(
                file=self.file, plant=plant, settings=self.settings, demand=self.stated, clock=clock
            )
            return case.with_leaks(leaks)
        assert flows is not None
        assert self.observed
        injected = sum(max(-consumer.mean_flow, 0.0) for consumer in plant.consumers)
        leaked = leaks * leakage.flow * lines.lifts(flows)[self.on]
        left = flows[self.on] + injected - leaked - lines.purge(flows[self.on])
        used = left.clip(0)
        # Scatter takes some steps below the leaks, and raising those to zero must not add air.
        used *= use * max(left.sum(), 0) / (used.sum() or 1)
        machines = self.observed.station.machines if self.observed.station else []
        idling = [fit.longest_idle for fit in self.observed.fit.machines.values()]
        logged, set_at = self.observed.logged_pressure or (1.0, 1.0)
        stated = sum(max(consumer.mean_flow, 0.0) for consumer in plant.consumers)
        return Case(
            file=self.refiled,
            no_output=self._wasted,
            plant=plant,
            settings=self.settings,
            demand=(swings or self.swings).demand(plant, used),
            clock=clock,
            averaged=True,
            uses={
                consumer.name: Adjustment(demand_pressure=lines.pressures[consumer.node])
                for consumer in plant.consumers
                if consumer.unregulated
            },
            running={item.name: item.air.running[self.on] for item in machines},
            longest_idle=max((spell for spell in idling if spell is not None), default=None),
            shortfall=set_at - logged if logged < (1 - OTHER_PRESSURE) * set_at else 0.0,
            listed=min(stated / (busy(used) or np.inf), 1.0),
        ).with_leaks(leaks)


def _outcome(test: TimedTest, number: int, plant: Plant, settings: Simulation) -> Outcome:
    try:
        return test.outcome(plant, settings)
    except BadKeyError as error:
        key, cure = error.args
        raise InputError.at(plant.path, f"[audit], test {number}, {key}", cure) from None


def baseline_of(
    file: Plant, audit: Audit, settings: Simulation, log: Log | None, date_order: str | None
) -> Baseline:
    instant = audit.readings == "instant"
    shown = _bands(file, settings, log, instant) if log and has_each_machine(log) else {}
    refiled = with_bands(file, settings, shown)
    settings = settings if refiled is file else simulation(refiled)
    plant, timed = _with_timed_storage(with_machines(refiled, adjusted), settings, audit.test)
    seen, stated, dead = None, None, NoOutput()
    if log:
        # The log stands in for all that the file says of the demand.
        settings = settings.model_copy(
            update={"day": (), "start_pressure": None, "demand_pressure": None}
        )
        seen = observe(plant, settings, log, instant)
        dead = no_output(file, seen.station, audit.no_output)
        if dead.machines:
            plant, settings = dead.plant_without(plant), without_machines(settings, dead.names)
            seen = observe(plant, settings, dead.log_without(log), instant)
        plant, settings, lines, period = seen.plant, seen.settings, seen.lines, log.period
        findings = (*dead.findings, *seen.findings)
    else:
        stated, remarks = demand_of(file, None, date_order, None)
        edges, machines = quarters(stated.duration, stated.start), on_duty(plant, settings)
        period = Period(stated.start, edges, np.diff(edges))
        lines = lines_of(plant, machines, usual_pressure(machines[0]))
        text = (
            "No log is given, so the demand is the plant file's and the energy is simulated. A "
            "week's log of the compressors' power, given with --log, would measure both."
        )
        findings = (Finding("no-log", "info", "Demand", text), *remarks)
    return Baseline(
        file=file,
        refiled=refiled,
        bands=shown,
        plant=plant,
        settings=settings,
        period=period,
        on=seen.on if seen else np.ones(len(period.covered), bool),
        lines=lines,
        survey=survey_of(plant, lines),
        tests=audit.test,
        timed_storage=timed,
        observed=seen,
        stated=stated,
        findings=findings,
        no_output=dead,
    )


def _bands(file: Plant, settings: Simulation, log: Log, instant: bool) -> Mapping[str, BandFit]:
    station = Station(file, settings, log, instant, {})
    return bands(station) if station.fits else {}


def _with_timed_storage(
    plant: Plant, settings: Simulation, tests: Sequence[TimedTest]
) -> tuple[Plant, float | None]:
    volumes = [
        _outcome(test, number, plant, settings).storage or 0.0
        for number, test in enumerate(tests, 1)
        if isinstance(test, CycleTime)
    ]
    if not volumes:
        return plant, None
    volume = sum(volumes) / len(volumes)
    return with_storage(plant, volume), volume
