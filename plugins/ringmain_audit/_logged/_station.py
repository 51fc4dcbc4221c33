"""What the whole station did, from the log of each of its machines."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain_audit._logged._air import Air, air
from ringmain_audit._logged._channel import Channel
from ringmain_audit._logged._cycles import Cycles, cycles
from ringmain_audit._logged._levels import Levels, levels
from ringmain_audit._logged._log import Log
from ringmain_audit._logged._steps import Steps
from ringmain_audit._logged._trace import Trace
from ringmain_audit._model._cycling import Cycling, fill_time, full_load, usual_pressure
from ringmain_audit._model._layout import storage
from ringmain_audit._period import Mask
from ringmain_simulate.engine import Machine, machine
from ringmain_simulate.settings import Simulation
from ringmain_simulate.tariff import QUARTER

_BRIEF = 10.0
_NEARLY_FULL, _HELPED = 0.85, 0.04
"""Shares of a machine's flow: its own, and the help that shows it to be loaded throughout."""
_STEADY = 0.06
"""The most by which the quarter hours of a machine that stays loaded differ in power."""
_FEW_STEPS = 24
_BELIEVABLE = (0.6, 1.4)
"""The logged pressures that a running station can have, over its settings."""


@dataclass(frozen=True)
class Pressures:
    """For each reading of a channel."""

    settings: Array
    """Where the settings put the pressure."""
    believed: Mask
    taken: Array
    """The logged pressure where it is believed, and elsewhere the settings'."""


def pressures(log: Log, channel: Channel, settings: Array) -> Pressures:
    if log.pressure is None:
        return Pressures(settings, np.zeros(len(settings), bool), settings)
    read, (low, high) = log.pressure.during(channel), _BELIEVABLE
    believed = (read > low * settings) & (read < high * settings)
    return Pressures(settings, believed, np.where(believed, read, settings))


@dataclass(kw_only=True)
class Logged:
    """One machine in the log."""

    machine: Machine
    steps: Steps
    rated_power: float
    """At full load in the middle of its band."""
    trace: Trace
    levels: Levels
    capacity: Array
    """In each step, kg/s."""
    helped: Array | float = 0.0
    """In each step, the flow of the machines that load after it, kg/s."""

    @property
    def name(self) -> str:
        return self.machine.element.name

    @property
    def power(self) -> Array:
        """The power at each reading."""
        return self.steps.channel.values

    @property
    def highest(self) -> float:
        """The highest power that it holds for longer than a starting surge."""
        count = min(math.ceil(_BRIEF / self.steps.channel.interval), len(self.power))
        return float(sliding_window_view(self.power, count).min(axis=1).max())

    @cached_property
    def air(self) -> Air:
        return air(self.trace, self.levels, self.steps)

    @property
    def flow(self) -> Array:
        """In each step, kg/s.

        Near full load, blowdowns make the mean power nearly the same at any flow. But while a
        later machine has to help, this one does not unload.
        """
        share = self.air.flow
        if self.trace.fixed and not self.counted:
            pressed = np.minimum(self.helped / (_HELPED * self.capacity), 1) * (
                share > _NEARLY_FULL
            )
            share = share + pressed * (1 - share)
        return np.asarray(share * self.capacity)

    @property
    def counted(self) -> bool:
        """Whether its flow follows from its readings alone, whatever the storage."""
        return not self.trace.cycles or self.trace.resolved or self.trace.sharp


class Station:
    """Values are for each step unless they say otherwise, and NaN where nothing was logged."""

    def __init__(
        self,
        plant: Plant,
        settings: Simulation,
        log: Log,
        instant: bool,
        cycling: Mapping[str, Cycling],
    ) -> None:
        self.plant, self.log, self._instant, self._cycling = plant, log, instant, cycling
        self.volume = storage(plant)
        logged = [element for element in plant.compressors if element.name in log.powers]
        self._machines = [machine(plant, element, settings.sequencer) for element in logged]
        self.finest = log.steps(min(log.powers.values(), key=lambda channel: channel.interval))
        self.pressures = self._pressures(self.finest.channel)
        """For each reading of the `finest` channel."""
        self.machines = [self._logged(item) for item in self._machines]
        self.apart = {item.name for item in self.machines if self._runs_apart(item)}
        """The machines that work at their own settings, above the pressure of the others."""
        self.machines = [
            self._logged(item.machine, apart=True) if item.name in self.apart else item
            for item in self.machines
        ]
        for item in self.machines:
            later = (m for m in self.machines if m.machine.load < item.machine.load)
            if item.name not in self.apart:
                item.helped = sum(m.air.flow * m.capacity for m in later)
        self.power: Array = np.sum([item.steps.mean() for item in self.machines], axis=0)

    def _pressures(self, channel: Channel) -> Pressures:
        """The last machine of the cascade that delivers air sets the pressure."""
        ranked = sorted(self._machines, key=lambda item: -item.load)
        pressure = np.full(len(channel.times), ranked[0].middle)
        for item in ranked:
            full, own = full_load(item, item.load)[1], self.log.powers[item.element.name]
            power, lowest = own.during(channel), item.behaviour.curve[0][1] * full
            pressure[power > item.idle_power + 0.1 * (lowest - item.idle_power)] = item.middle
            if item.follows:
                # Cycling lifts the lowest power by a few percent. On a throttled machine's flat
                # curve that is much air, and a mean of its cycles hardly gets so high.
                flat = lowest > full / 2 and own.interval > _BRIEF and not self._instant
                pressure[power > (0.995 if flat else 1.06) * lowest] = usual_pressure(item)
        return pressures(self.log, channel, pressure)

    def _runs_apart(self, item: Logged) -> bool:
        """Whether its power swings while machines with a wholly lower band deliver much air.

        At their pressure it could not unload, so its power would be steady.
        """
        lower = [m for m in self.machines if m.machine.ceiling < item.machine.load]
        if self.log.pressure is not None or not lower:
            return False
        busy = np.any([m.air.flow > 0.25 for m in lower], axis=0) & (item.air.running > 0.99)
        shares = item.steps.mean(item.trace.share)[busy]
        if len(shares) < _FEW_STEPS:
            return False
        low, high = np.percentile(shares, [15, 85])
        return bool(high - low > _STEADY * high)

    def _logged(self, item: Machine, *, apart: bool = False) -> Logged:
        channel, finest = self.log.powers[item.element.name], self.finest.channel
        alike = np.array_equal(channel.times, finest.times)
        pressure = (self.pressures if alike else self._pressures(channel)).taken
        if apart:
            pressure = np.full_like(pressure, usual_pressure(item))
        grid = np.linspace(pressure.min(), pressure.max(), 9)
        flows, powers = item.capacities(grid)
        rated, full = full_load(item)[1], np.interp(pressure, grid, powers)
        trace = Trace(
            share=channel.values / full,
            lift=full / rated,
            overshoot=full_load(item, item.ceiling)[1] / rated,
            times=channel.times,
            widths=channel.widths,
            interval=max(channel.interval, QUARTER * channel.smoothed),
            part=replace(item.behaviour, idle=item.idle_power / rated),
            blowdown=item.element.chosen.blowdown,
            decay=item.decay if item.behaviour.stop_after else 0.0,
            whole_fill_time=fill_time(self.plant, item, self.volume),
            cycling=self._cycling.get(item.element.name, Cycling()),
            instant=self._instant and channel.interval == channel.logged_interval,
        )
        steps = self.log.steps(channel)
        return Logged(
            machine=item,
            steps=steps,
            rated_power=rated,
            trace=trace,
            levels=levels(trace),
            capacity=steps.mean(np.interp(pressure, grid, flows)),
        )

    def cycles(self, item: Logged) -> Cycles:
        if item.steps.channel.smoothed:
            return Cycles()
        spare = np.zeros(len(item.power), bool)
        for other in self.machines:
            if (
                other.machine.load > item.machine.load
                and other.machine.ceiling > item.machine.ceiling
            ):
                share = other.steps.channel.during(item.steps.channel) / other.rated_power
                spare |= (share < 0.85 * other.levels.full) & (share > other.trace.part.idle / 2)
        return cycles(item.trace, item.levels, spare)

    @property
    def fits(self) -> bool:
        """Whether the log can be that of the plant's machines, and shows one of them running."""
        return not any(item.levels.misfit for item in self.machines) and bool(self.on.any())

    @cached_property
    def running(self) -> Mask:
        """For each reading of the `finest` channel, whether any motor ran."""
        channel = self.finest.channel
        each = (
            replace(m.steps.channel, values=m.trace.running.astype(float)) for m in self.machines
        )
        return np.asarray(np.any([own.during(channel) > 0 for own in each], axis=0))

    @cached_property
    def on(self) -> Mask:
        """The logged steps outside shutdowns."""
        return self.log.period.outside_shutdowns(
            self.finest.total(self.running.astype(float)) >= 1e-3
        )

    @cached_property
    def demand(self) -> Array:
        """The air that left the storage, kg/s: use, leaks and purge."""
        supplied: Array = np.sum([item.flow for item in self.machines], axis=0)
        gained = np.sum([item.air.stored * item.capacity for item in self.machines], axis=0)
        if not self._cycling and all(m.trace.resolved or not m.trace.cycles for m in self.machines):
            edges, times, plant = self.log.period.edges, self.finest.channel.times, self.plant
            known = np.interp(edges, times, self.pressures.believed) == 1
            pressure = np.interp(edges, times, self.pressures.taken)
            held = self.volume * plant.gas.density(pressure, plant.temperature)
            whole = known[:-1] & known[1:] & (self.log.period.covered > 0.99 * QUARTER)
            gained = np.where(whole, np.diff(held) / QUARTER, gained)
        return np.asarray(np.maximum(supplied - gained, 0))

    @property
    def mean_pressure(self) -> float:
        """While the station was on."""
        return float(self.finest.mean(self.pressures.taken)[self.on].mean())
