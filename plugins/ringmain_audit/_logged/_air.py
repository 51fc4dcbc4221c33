"""From one compressor's power to the air that it delivered."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain_audit._logged._levels import Levels, settled
from ringmain_audit._logged._steps import Steps
from ringmain_audit._logged._trace import LOADED, Trace, after, before
from ringmain_audit._model._cycling import cycle_power
from ringmain_audit._period import Mask, runs
from ringmain_simulate.engine import blowdown_energy
from ringmain_simulate.tariff import QUARTER

STATES = ("off", "idle", "part load", "loaded")
_DIP = 0.12
"""A loaded machine's power may dip by this share, as when the supply's voltage does."""
_NOISE = 0.06
"""The share of the step from idle to loaded within which a reading is at one end of it."""


@dataclass(frozen=True)
class Air:
    flow: Array
    """In each step, as a share of full flow."""
    loaded: Array
    """The share of each step for which it delivered air."""
    running: Array
    """The share of each step for which its motor ran."""
    stored: Array
    """The part of `flow` that only raised the pressure, where the cycles show that."""
    states: NDArray[np.int8]
    """The state at each reading, as an index of `STATES`."""
    at_readings: Array
    """The share of full flow at each reading. It holds if the readings show every cycle."""


def air(trace: Trace, level: Levels, steps: Steps) -> Air:
    flows, powers = np.array(trace.part.curve).T
    share, idle = trace.share / level.full, level.idle / level.full
    along = np.interp(share, np.maximum.accumulate(powers), flows) - flows[0]
    # From here on, powers are shares of the lowest at which it delivers air.
    power, idle = share / powers[0], min(idle / powers[0], 0.98)
    rise = (power * trace.lift - idle) / (trace.lift - idle).clip(0.01)
    if trace.cycles:
        loaded = _loaded(trace, rise, power, idle, steps)
    else:
        rise = np.where(power > 0.75, 1.0, 0.0)
        loaded = steps.mean(rise)
    turning = np.ones_like(share) if trace.sharp or not idle else np.clip(power / idle, 0, 1)
    turning = np.where(turning > 1 - 2 * _NOISE, 1, turning) * trace.running
    running = np.maximum(steps.mean(turning), loaded) if idle else loaded
    line = _line(idle)
    full = rise > line if trace.fixed else share > 0.95
    delivering = rise > (line if trace.sharp or trace.resolved else _NOISE)
    states = trace.running * (1 + delivering.astype(np.intp) + (delivering & full))
    flow = flows[0] * loaded + steps.mean(along)
    loading = (after(rise) > line) * (rise - before(rise)).clip(0, 1)
    each = flows[0] * np.where(rise > line, 1.0, loading) + along
    return Air(flow, loaded, running, _stored(trace, full, steps), states.astype(np.int8), each)


def _line(idle: float) -> float:
    """How far up the step from idling a reading is a loaded one. On a small step, a dip is much."""
    return min(LOADED, max(1 - _DIP / (1 - idle), 0.5))


def _stored(trace: Trace, loaded: Mask, steps: Steps) -> Array:
    """The storage is low each time that the machine loads, and full each time that it unloads."""
    changes = np.flatnonzero(loaded[1:] != loaded[:-1]) + 1
    if not (trace.fixed and trace.resolved and len(changes)):
        return np.zeros(len(steps.covered))
    held = np.interp(steps.edges, trace.times[changes], ~loaded[changes])
    return np.where(steps.covered > 0.99 * QUARTER, trace.fill_time * np.diff(held) / QUARTER, 0)


def _loaded(trace: Trace, rise: Array, power: Array, idle: float, steps: Steps) -> Array:
    """The loaded share of each step. `rise` is 0 when idling and 1 when loaded."""
    peak = (trace.overshoot - idle) / (1 - idle)
    if trace.sharp:
        # A blowdown stays above a threshold for as long as it takes to fall by that ratio again.
        level = (power * trace.lift - idle) / (1 - idle)
        line = _line(idle) * min(1.0, float((trace.lift.min() - idle) / (1 - idle)) + 0.05)
        tail = (level <= line) & (level > line**2 / peak) & (trace.decay > 0)
        return np.clip(steps.mean((level > line) - tail.astype(float)), 0, 1)
    rise = _with_starts(trace, np.maximum(rise, 0), power)
    if not trace.fixed:
        rise, power = np.minimum(rise, 1), np.minimum(power, 1)
    if trace.resolved:
        return np.clip(steps.mean(_less_blowdowns(trace, rise, peak, _line(idle))), 0, 1)
    shares = np.linspace(0, 1, 401)
    if trace.blurs_stops:
        mean, stop = steps.mean(power * trace.running), trace.part.stop_after
    else:
        mean = idle + (1 - idle) * steps.mean(np.where(rise < _NOISE / 3, 0, rise))
        stop = np.inf
    fill = trace.whole_fill_time * trace.cycling.reach(shares)
    curve = cycle_power(shares, fill, trace.decay, idle, trace.overshoot, stop)
    curve += trace.cycling.extra(shares)
    return np.interp(mean, np.maximum.accumulate(curve.clip(0, 1)), shares)


def _with_starts(trace: Trace, rise: Array, from_rest: Array) -> Array:
    """A reading in which the motor starts is a mean of rest and load, not of idling and load."""
    started = trace.running & (before(trace.running) == 0)
    shortest = np.where(after(rise) > LOADED, 1, (trace.fill_time + trace.decay) / trace.interval)
    return np.where(started, np.maximum(rise, np.minimum(from_rest, shortest)), rise)


def _less_blowdowns(trace: Trace, rise: Array, peak: float, line: float) -> Array:
    """Each counted unloading is charged its blowdown, and the plateaus lose their noise."""
    loaded = rise > line
    # The first moments of a blowdown also read as loaded.
    ahead = np.minimum(
        np.arange(len(rise)) + 1 + int(trace.decay / 2 / trace.interval), len(rise) - 1
    )
    inside = loaded & (before(loaded) * after(loaded) > 0) & loaded[ahead]
    idling = settled(trace, loaded) & (after(loaded) == 0) & (rise < 3 * _NOISE)
    clean = np.where(inside, 1.0, np.where(idling, 0.0, rise))
    if trace.decay:
        starts, ends = runs(~loaded)
        starts, ends = starts[starts > 0], ends[starts > 0]
        spell = (ends - starts) * trace.interval - trace.decay * np.log(line)
        clean[starts] -= blowdown_energy(peak, trace.decay, spell) / trace.widths[starts]
    return clean
