"""What the logs show, whichever meters they come from."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ringmain.gas import Array
from ringmain.network import duty_compressors
from ringmain.plant import Plant
from ringmain.report import Finding, say
from ringmain_audit._evidence._fit import Fit, corrected, fit_of
from ringmain_audit._evidence._flow_meter import flow_ratios
from ringmain_audit._evidence._lines import Lines, lines_of
from ringmain_audit._evidence._station_meter import demand_from_power
from ringmain_audit._logged._doubts import about_machines, about_period, about_pressure
from ringmain_audit._logged._fine import fine_demand, fine_flow
from ringmain_audit._logged._levels import FIT
from ringmain_audit._logged._log import STATION, Log
from ringmain_audit._logged._station import Pressures, Station, pressures
from ringmain_audit._model._adjusted import scaled, with_machines
from ringmain_audit._model._cycling import cycling, full_load, usual_pressure
from ringmain_audit._period import Mask
from ringmain_simulate.engine import on_duty
from ringmain_simulate.settings import Simulation

_BELIEVABLE = (0.6, 1.25)
"""The metered flows that a machine can give, over its rating."""
_RUNNING = 0.01
"""Below this share of the station's flow or power, nothing runs."""


@dataclass(frozen=True, kw_only=True)
class Observed:
    """Arrays have a value for each step of the log's period, and NaN where it has none."""

    log: Log
    plant: Plant
    """As the log corrects it."""
    settings: Simulation
    on: Mask
    """The logged steps outside shutdowns."""
    power: Array | None
    """The power of all compressors; None if only a flow is logged."""
    demand: Array | None
    """All the air that leaves the storage; None if the log cannot be this plant's."""
    metered: bool
    """Whether a flow meter gives the demand."""
    infer: Callable[[Plant], Array] | None = None
    """The demand if the plant were another. None if storage, idling and blowdown do not matter."""
    pressures: Pressures
    running: Mask
    """Like `pressures`, for each reading of the finest channel."""
    lines: Lines
    station: Station | None = None
    """None unless each machine has its own meter."""
    fit: Fit = field(default_factory=Fit)
    fine: Array | None = None
    """A row of flows for each step, where the log shows the demand from moment to moment."""
    flow_ratios: Mapping[str, float] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    @property
    def logged_pressure(self) -> tuple[float, float] | None:
        """The mean while a machine ran, and where the settings put it."""
        read = self.pressures.believed & self.running
        if not read.any():
            return None
        return float(self.pressures.taken[read].mean()), float(self.pressures.settings[read].mean())


def observe(plant: Plant, settings: Simulation, log: Log, instant: bool) -> Observed:
    if has_each_machine(log):
        seen = _by_machine(plant, settings, log, instant)
    else:
        seen = _as_a_whole(plant, settings, log)
    findings = (
        *log.findings,
        *seen.findings,
        *about_pressure(log, seen.pressures, seen.running),
        *about_period(log),
    )
    fine = None
    if STATION in log.flows and seen.metered:
        fine = fine_flow(log.flows[STATION], log.period.edges)
    elif seen.station and seen.demand is not None:
        fine = fine_demand(seen.station)
    return replace(seen, fine=fine, findings=findings)


def has_each_machine(log: Log) -> bool:
    """Whether each machine's power has a meter of its own."""
    return bool(log.powers) and STATION not in log.powers


def _metered(log: Log, plant: Plant, lines: Lines) -> Array | None:
    """The station's meter stands after the dryers, and a machine's own before them."""
    if STATION in log.flows:
        flows = total = log.steps(log.flows[STATION]).mean()
        for _ in range(4):
            total = flows + lines.purge(np.nan_to_num(total))
        return np.where(flows > 0, total, flows)
    needed = log.powers or [e.name for e in duty_compressors(plant) if not e.start]
    if all(name in log.flows for name in needed):
        return np.asarray(np.sum([log.steps(each).mean() for each in log.flows.values()], axis=0))
    return None


def _about_purge(log: Log, lines: Lines) -> Iterator[Finding]:
    if STATION in log.flows and lines.purges.any():
        text = (
            "We assume that the flow meter is after the dryers, so their purge is added to its "
            "flow."
        )
        yield Finding("meter-after-dryers", "info", log.flows[STATION].file, text)


def _by_machine(plant: Plant, settings: Simulation, log: Log, instant: bool) -> Observed:
    station = Station(plant, settings, log, instant, {})
    if any(m.machine.element.standby and np.nanmax(m.flow) > 0 for m in station.machines):
        settings = settings.model_copy(update={"use_standby": True})
    hidden = cycling(plant, settings) if station.fits else {}
    if hidden:
        station = Station(plant, settings, log, instant, hidden)
    fit, idle_powers = Fit(), {m.name: m.machine.idle_power for m in station.machines}
    fitted = plant
    for _ in range(2 if station.fits else 0):  # Which readings show a cycle depends on the storage.
        trial = fit_of(station).after(fit)
        candidate = corrected(plant, trial, idle_powers)
        if candidate == fitted:
            fit = trial
            break
        reach = cycling(candidate, settings) if trial.storage else hidden
        if not (better := Station(candidate, settings, log, instant, reach)).fits:
            break
        fit, fitted, station, hidden = trial, candidate, better, reach
    machines = on_duty(fitted, settings)
    pressure = station.mean_pressure if station.fits else usual_pressure(machines[0])
    lines = lines_of(fitted, machines, pressure, station.finest.mean(station.pressures.taken))

    def infer(other: Plant) -> Array:
        return Station(other, settings, log, instant, hidden).demand

    seen = Observed(
        log=log,
        plant=fitted,
        settings=settings,
        on=station.on,
        power=station.power,
        demand=station.demand if station.fits else None,
        metered=False,
        infer=None if all(item.counted for item in station.machines) else infer,
        pressures=station.pressures,
        running=station.running,
        lines=lines,
        station=station,
        fit=fit,
    )
    if log.flows and station.fits:
        seen = _with_flow_meter(seen, station)
        if seen.flow_ratios:
            station = Station(seen.plant, settings, log, instant, hidden)
            demand = seen.demand if seen.metered else station.demand
            seen = replace(seen, station=station, demand=demand)
    return replace(seen, findings=(*about_machines(station, metered=seen.metered), *seen.findings))


def _with_flow_meter(seen: Observed, station: Station) -> Observed:
    log = seen.log
    total = _metered(log, seen.plant, seen.lines)
    ratios, (least, most) = flow_ratios(station, total), _BELIEVABLE
    for name, ratio in ratios.items():
        if not least <= ratio <= most:
            text = (
                "By the flow meter it gives {ratio:share} of the air that its power shows, so the "
                "meter is not used. Check the meter's unit, and that all the air passes it."
            )
            doubt = Finding("flow-meter-differs", "warning", name, say(text, ratio=ratio))
            return replace(seen, findings=(doubt,))
    plant = with_machines(seen.plant, lambda e: scaled(e, flow=ratios.get(e.name, 1.0)))
    fit = seen.fit
    if fit.storage and ratios:  # The cycles give a time, which is a volume at the true flow.
        fit = replace(fit, storage=fit.storage * ratios.get(fit.timed, 1.0))
        plant = corrected(plant, Fit(storage=fit.storage), {})
    return replace(
        seen,
        plant=plant,
        fit=fit,
        flow_ratios=ratios,
        demand=seen.demand if total is None else total,
        metered=total is not None,
        infer=seen.infer if total is None else None,
        findings=tuple(_about_purge(log, seen.lines)),
    )


def _as_a_whole(plant: Plant, settings: Simulation, log: Log) -> Observed:
    """From one power meter for the station, a flow meter, or both."""
    spares = settings.model_copy(update={"use_standby": True})
    kind, meter = (1, log.powers[STATION]) if log.powers else (0, next(iter(log.flows.values())))
    duty, everything = (
        sum(full_load(item)[kind] for item in on_duty(plant, each)) for each in (settings, spares)
    )
    steps, machines = log.steps(meter), on_duty(plant, settings)
    settled = np.full(len(meter.times), usual_pressure(machines[0]))
    read = pressures(log, meter, settled)
    running = meter.values > _RUNNING * duty
    on = log.period.outside_shutdowns(steps.total(running.astype(float)) >= 1e-3)
    pressure = float(steps.mean(read.taken)[on].mean()) if on.any() else float(settled[0])
    lines = lines_of(plant, machines, pressure)
    flows = _metered(log, plant, lines) if log.flows else None
    power = steps.mean() if log.powers else None
    values = flows if power is None else power
    assert values is not None
    top = float(np.percentile(values[on], 98)) if on.any() else 0.0
    if top > 1.05 * duty:
        settings = spares
    seen = Observed(
        log=log,
        plant=plant,
        settings=settings,
        on=on,
        power=power,
        demand=flows,
        metered=flows is not None,
        pressures=read,
        running=running,
        lines=lines,
        findings=tuple(_about_purge(log, lines)),
    )
    if misfit := _misfit(seen, top, everything):
        return replace(seen, demand=None, findings=(misfit,))
    if power is None:
        text = (
            "The log has no power, so the energy is that of the plant file's machines, simulated "
            "on the metered flow. Log their kW to measure it."
        )
        note = Finding("power-simulated", "info", log.name, text)
        return replace(seen, findings=(*seen.findings, note))
    if flows is not None:
        return seen

    def infer(other: Plant) -> Array:
        return demand_from_power(other, settings, power)

    text = (
        "One meter gives the power of all machines, so the demand depends on the plant file's "
        "settings and order of loading. If that meter also feeds a dryer or a fan, the demand is "
        "overstated."
    )
    note = Finding("one-meter", "info", log.name, text)
    return replace(seen, demand=infer(plant), infer=infer, findings=(note,))


def _misfit(seen: Observed, top: float, most: float) -> Finding | None:
    """`top` is the highest logged power, or else flow, and `most` that of all machines."""
    if not seen.on.any():
        text = "The readings are too low for any machine to run; check the unit and the columns."
        return Finding("never-runs", "error", seen.log.name, text)
    if top <= (1 + FIT) * most:
        return None
    measure = "gas_flow" if seen.power is None else "power"
    text = (
        f"The log reaches {{top:{measure}}}, but all machines together reach {{most:{measure}}}. "
        "No measure is priced. Check the column's unit, and that the plant file has every machine."
    )
    return Finding("log-does-not-fit", "error", seen.log.name, say(text, top=top, most=most))
