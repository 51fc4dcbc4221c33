"""The log corrects the plant file: each machine's powers, blowdown and stops, and the storage."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ringmain.network import station, unload_pressure
from ringmain.plant import CompressorElement, Plant
from ringmain_audit._logged._bands import BandFit
from ringmain_audit._logged._cycles import Cycles
from ringmain_audit._logged._station import Logged, Station
from ringmain_audit._model._adjusted import adjusted, scaled, with_machines
from ringmain_audit._model._changes import pressure
from ringmain_audit._model._cycling import fill_time
from ringmain_audit._model._layout import with_storage
from ringmain_simulate.engine import BLOWDOWN_TIME_CONSTANTS
from ringmain_simulate.settings import Simulation

_FEW = 3
_LEAST_ERROR = 0.04
_WIDEST_SCATTER = 0.6
"""Cycles whose middle half gives storages further apart than this share give none."""


@dataclass(frozen=True, kw_only=True)
class MachineFit:
    """What the log shows of one machine; None for what it does not."""

    power: float = 1.0
    """Its full-load power over the file's."""
    idle: float | None = None
    most_idle: float = math.inf
    """The highest idle power that the log leaves possible, W."""
    blowdown: float | None = None
    blur: float = 0.0
    """The share by which the time between readings leaves that blowdown open."""
    stop_after: float | None = None
    longest_idle: float | None = None


@dataclass(frozen=True, kw_only=True)
class Fit:
    machines: Mapping[str, MachineFit] = field(default_factory=dict)
    storage: float | None = None
    storage_error: float = 0.0
    """As a share."""
    timed: str = ""
    """The machine whose cycles gave the storage."""
    bands: Mapping[str, BandFit] = field(default_factory=dict)

    def of(self, name: str) -> MachineFit:
        return self.machines.get(name, MachineFit())

    def after(self, earlier: "Fit") -> "Fit":
        """Both together, where this one was made on the plant that `earlier` corrected."""
        machines = {
            name: replace(
                fit,
                power=fit.power * earlier.of(name).power,
                stop_after=earlier.of(name).stop_after
                if fit.stop_after is None
                else fit.stop_after,
                blowdown=earlier.of(name).blowdown if fit.blowdown is None else fit.blowdown,
                idle=earlier.of(name).idle if fit.idle is None else fit.idle,
            )
            for name, fit in self.machines.items()
        }
        return replace(self if self.storage else earlier, machines=machines)


def fit_of(logged: Station) -> Fit:
    """The storage comes from the machine that shows the most cycles."""
    ran = [item for item in logged.machines if item.trace.running.any()]
    cycles = [logged.cycles(item) for item in ran]
    fit = Fit(machines={m.name: _machine_fit(m, c) for m, c in zip(ran, cycles, strict=True)})
    # A machine that turns down within another's band takes the air that would fill the storage.
    held = min((m.machine.set_point for m in ran if m.machine.follows), default=math.inf)
    free = [pair for pair in zip(ran, cycles, strict=True) if pair[0].machine.ceiling <= held]
    if not free:
        return fit
    item, seen = max(free, key=lambda pair: len(pair[1].lengths))
    idle = item.levels.idle / item.levels.full if seen.idle is None else seen.idle
    decay = item.trace.decay if seen.decay is None else seen.decay
    fills, shares = seen.fill_times(decay, (item.trace.overshoot - idle) / max(1 - idle, 0.01))
    if len(fills) < _FEW:
        return fit
    unit = fill_time(logged.plant, item.machine, 1.0)
    volumes = fills / item.trace.cycling.reach(shares) / unit
    low, volume, high = np.percentile(volumes, [25, 50, 75]).tolist()
    scatter, blur = (high - low) / volume, item.trace.interval / (unit * volume)
    if scatter > _WIDEST_SCATTER:
        return fit
    error = math.hypot(_LEAST_ERROR, scatter / 3, 0.17 * blur)
    return replace(fit, storage=volume, storage_error=error, timed=item.name)


def _machine_fit(item: Logged, seen: Cycles) -> MachineFit:
    levels, rated = item.levels, item.rated_power
    idle = levels.idle * rated if levels.idle_seen else None
    idles = item.trace.part.stop_after if seen.stop_after is None else seen.stop_after
    if seen.idle is not None and idles:
        idle = seen.idle * levels.full * item.trace.part.curve[0][1] * rated
    return MachineFit(
        power=levels.full,
        idle=idle,
        most_idle=levels.most_idle * rated,
        blowdown=None if seen.decay is None else seen.decay * BLOWDOWN_TIME_CONSTANTS,
        blur=0.1 * item.trace.interval / (seen.decay or math.inf),
        stop_after=seen.stop_after,
        longest_idle=seen.longest_idle,
    )


def corrected(plant: Plant, fit: Fit, idle_powers: Mapping[str, float]) -> Plant:
    """`idle_powers` are those of the plant's machines, W."""

    def change(element: CompressorElement) -> CompressorElement:
        own = fit.of(element.name)
        idle = own.idle
        if idle is None and idle_powers.get(element.name, 0.0) * own.power > own.most_idle:
            idle = own.most_idle
        figures = {"idle": idle, "blowdown": own.blowdown, "stop_after": own.stop_after}
        shown = {key: value for key, value in figures.items() if value is not None}
        if not shown and own.power == 1:
            return element
        return adjusted(scaled(element, power=own.power), **shown)

    plant = with_machines(plant, change)
    return plant if fit.storage is None else with_storage(plant, fit.storage)


def with_bands(file: Plant, settings: Simulation, bands: Mapping[str, BandFit]) -> Plant:
    """The plant's file with the settings that the log shows."""

    def keys(load: float, unload: float, band: BandFit) -> dict[str, str]:
        if not (band.load or band.unload):
            return {}
        return {
            "load": pressure(load + (band.load or 0.0)),
            "unload": pressure(unload + (band.unload or 0.0)),
        }

    change: dict[str, Any]
    if old := settings.sequencer:
        shown = [band for band in bands.values() if band.switched] or [*bands.values(), BandFit()]
        change = {"simulation": {"sequencer": keys(old.load, old.unload, shown[0])}}
        return file.changed(set=change) if change["simulation"]["sequencer"] else file
    change = {
        e.name: new
        for e in station(file)
        if (new := keys(e.load, unload_pressure(file, e), bands.get(e.name, BandFit())))
    }
    return file.changed(set={"compressor": change}) if change else file
