"""The plant as it is, in rows: logged where a meter shows it, and elsewhere simulated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ringmain.gas import Array
from ringmain.network import station
from ringmain_audit import _rows as rows
from ringmain_audit._evidence._baseline import Baseline
from ringmain_audit._evidence._leaks import as_sized, tested_leak
from ringmain_audit._evidence._observed import Observed
from ringmain_audit._logged._station import Logged
from ringmain_audit._model._cycling import full_load
from ringmain_audit._model._layout import storage
from ringmain_audit._model._peak import peak_state
from ringmain_audit._model._service import runs
from ringmain_audit._pricing._year import Year
from ringmain_audit._report._losses import good_specific_power
from ringmain_simulate.engine import machine

_MOST_DROPS = 10


@dataclass(frozen=True)
class Profile:
    """For each step of the period; NaN where nothing is known."""

    power: Array
    demand: Array | None
    mismatch: float | None = None
    """The share by which the compressors' simulated energy exceeds the logged."""


def profile_of(base: Baseline) -> Profile:
    seen, spans = base.observed, np.diff(base.period.edges)
    power = np.where(base.period.logged, 0.0, np.nan)
    if seen and seen.demand is None:
        return Profile(power if seen.power is None else seen.power, None)
    run = base.present.run
    if seen and seen.power is not None:
        power = seen.power + sum(item.steps.mean() for item in base.no_output.machines)
        logged = float((power * spans)[base.on].sum())
        return Profile(power, seen.demand, base.present.compressors_energy / logged - 1)
    power[base.on] = run.quarter_energies / spans[base.on]
    if seen:  # A step with few readings is not simulated, and has the mean.
        return Profile(np.where(base.period.logged, power, np.nanmean(power)), seen.demand)
    supplied = base.present.supplied
    return Profile(power, supplied * (run.consumed - run.fed) / (supplied @ spans or 1.0))


def log_figures(seen: Observed) -> rows.LogFigures:
    log, period = seen.log, seen.log.period
    return rows.LogFigures(
        file=log.name,
        start=log.stamp(log.first) if period.start else None,
        rows=log.rows,
        interval_s=log.interval,
        logged_s=float(period.covered.sum()),
        shutdown_s=float(period.covered[period.logged & ~seen.on].sum()),
        gaps=len(log.gaps),
        repeated_timestamps=log.repeated,
    )


def totals(base: Baseline, year: Year, profile: Profile) -> rows.Totals:
    period, seen = base.period, base.observed
    energy = period.total(profile.power)
    energies = np.where(period.logged, profile.power, 0) * np.diff(period.edges)
    pressure = seen.logged_pressure if seen else None
    row = rows.Totals(
        energy_j=energy,
        mean_power_w=period.mean(profile.power),
        yearly_energy_j=year.of(float(energies.sum())),
        yearly_cost=year.cost(energies),
        currency=year.tariff.currency or None,
        mean_pressure_pa=pressure and pressure[0],
        storage_m3=storage(base.plant),
        file_storage_m3=storage(base.file),
    )
    if profile.demand is None:
        return row
    mean, idle = period.mean(profile.demand), base.leakage.idle
    specific = row.mean_power_w * base.plant.free_air_density / mean if mean else None
    while_on = period.total(np.where(base.on, profile.power, 0))
    both = seen is not None and seen.metered and seen.power is not None
    return replace(
        row,
        simulated_energy_j=None
        if profile.mismatch is None
        else energy + profile.mismatch * while_on,
        mean_demand_kg_s=mean,
        peak_demand_kg_s=float(profile.demand[base.on].max()),
        specific_power_j_m3=specific,
        measured_specific_power_j_m3=specific if both else None,
        good_specific_power_j_m3=good_specific_power(base) if specific else None,
        idle_demand_kg_s=idle.flow if idle else None,
        leakage_kg_s=_leakage(base) or None,
    )


def _leakage(base: Baseline) -> float:
    """At the station's mean pressure, or as a timed test measured it near that."""
    if base.leakage.flow != base.leakage.tested:
        return base.leakage.flow
    leaks = [tested_leak(each, base.lines) for each in base.outcomes if each.storage is None]
    return float(np.mean([as_sized(base.plant, leak, base.lines.station) for leak in leaks]))


def compressors(base: Baseline, profile: Profile) -> Iterator[rows.CompressorRow]:
    seen, sequencer = base.observed, base.settings.sequencer
    rated = {e.name: full_load(machine(base.file, e, sequencer))[1] for e in station(base.file)}
    if seen and seen.station:
        yield from (_logged(base, item, rated[item.name]) for item in seen.station.machines)
        for item in base.no_output.machines:
            row = _logged(base, item, rated[item.name])
            running = (row.loaded_s or 0.0) + (row.idle_s or 0.0)
            yield replace(row, loaded_s=0.0, idle_s=running, mean_flow_kg_s=0.0)
    elif base.fits:
        run, whole = base.present.run, float(base.period.covered.sum())
        share = float(base.period.covered[base.on].sum()) / run.duration
        for duty in run.duties:
            name = duty.machine.element.name
            loaded, idle = share * duty.loaded_time, share * duty.idle_time
            yield rows.CompressorRow(
                name=name,
                energy_j=share * duty.energy / (1 + (profile.mismatch or 0.0)),
                loaded_s=loaded,
                idle_s=idle,
                off_s=max(round(whole - loaded - idle, 3), 0.0),
                mean_flow_kg_s=share * duty.supplied / whole,
                rated_power_w=rated[name],
                idle_power_w=duty.machine.idle_power,
            )


def _logged(base: Baseline, item: Logged, rated: float) -> rows.CompressorRow:
    period = base.period
    row = rows.CompressorRow(
        name=item.name,
        column_title=item.steps.channel.title,
        energy_j=period.total(item.steps.mean()),
        rated_power_w=rated,
        top_power_w=item.highest,
    )
    if item.levels.misfit:
        return row
    loaded, running = period.total(item.air.loaded), period.total(item.air.running)
    return replace(
        row,
        loaded_s=loaded,
        idle_s=max(running - loaded, 0.0),
        off_s=max(float(period.covered.sum()) - running, 0.0),
        mean_flow_kg_s=period.mean(item.flow),
        idle_power_w=item.levels.idle * item.rated_power,
    )


def steps(base: Baseline, profile: Profile) -> Iterator[rows.Step]:
    for step in np.flatnonzero(base.period.logged).tolist():
        yield rows.Step(
            time_s=float(base.period.edges[step]),
            power_w=float(profile.power[step]),
            demand_kg_s=None if profile.demand is None else float(profile.demand[step]),
        )


def drops(base: Baseline) -> list[rows.DropRow]:
    """The largest first."""
    state, plant = peak_state(base.present), base.present.plant
    if not state.solved:
        return []
    found = [
        rows.DropRow(
            name=link.name,
            mass_flow_kg_s=abs(flow),
            pressure_drop_pa=abs(state.pressure(link.start) - state.pressure(link.end)),
        )
        for link in (*plant.treatment, *plant.pipes, *plant.valves)
        if abs(flow := state.flow(link)) > 1e-9
    ]
    return sorted(found, key=lambda row: -row.pressure_drop_pa)[:_MOST_DROPS]


def consumers(base: Baseline) -> Iterator[rows.ConsumerRow]:
    run = base.present.run
    lowest = np.min([each.consumer_lowest for each in runs(base.present)], axis=0)
    for consumer, used, low in zip(run.plant.consumers, run.consumer_used, lowest, strict=False):
        yield rows.ConsumerRow(
            name=consumer.name,
            mean_flow_kg_s=float(used) / run.duration,
            min_pressure_pa=float(low),
            needed_pressure_pa=consumer.min_pressure,
        )
