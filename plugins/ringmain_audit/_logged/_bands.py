"""The `load` and `unload` of each machine, as the logged pressure shows them."""

import math
from typing import NamedTuple

import numpy as np

from ringmain.gas import Array
from ringmain_audit._logged._station import Logged, Station
from ringmain_audit._logged._trace import LOADED
from ringmain_audit._period import runs

_FEW = 4
_SAME = 0.04e5
"""A setting that is this near to the file's confirms it."""
_SCATTER = 0.12e5
"""The middle half of the pressures that show a setting must be as close as this."""
_FARTHEST = 0.5e5
"""A pressure that is further from the settings is not that at the compressors."""
_TRIMS = (0.08, 0.25, 0.85)
"""Between the last two shares of its range, a machine holds the pressure; alone, from the first."""
_SLOPE_TIME = 4.0


class BandFit(NamedTuple):
    """How far the settings are above the file's, Pa. None for what the log does not show."""

    load: float | None = None
    unload: float | None = None
    switched: bool = False
    """The log shows each switching. Otherwise its means show only the level of the band."""


def bands(station: Station) -> dict[str, BandFit]:
    """By machine. It is empty without a logged pressure."""
    if station.log.pressure is None:
        return {}
    found = {item.name: _band(station, item) for item in station.machines}
    return {name: band for name, band in found.items() if band != BandFit()}


def _band(station: Station, item: Logged) -> BandFit:
    machine, (load, unload) = item.machine, _switchings(station, item)
    if item.machine.follows:
        load = _level(station, item)
    elif load is None or unload is None:
        level = _level(station, item)
        return BandFit(_shift(level), _shift(level))
    if load is None:
        load = None if unload is None else 0.0
    if load is None or (unload is not None and machine.load + load >= machine.unload + unload):
        return BandFit()
    return BandFit(_shift(load), _shift(load if unload is None else unload), unload is not None)


def _shift(value: float | None) -> float | None:
    if value is None or abs(value) > _FARTHEST:
        return None
    return round(value, -3) if abs(value) > _SAME else 0.0


def _switchings(station: Station, item: Logged) -> tuple[float | None, float | None]:
    """From the pressures at which it loads and unloads."""
    gauge, channel, trace = station.log.pressure, item.steps.channel, item.trace
    if not (gauge and trace.cycles and trace.resolved) or channel.smoothed:
        return None, None
    if gauge.interval > trace.fill_time / 2:
        return None, None
    lowest = item.levels.full * trace.part.curve[0][1]
    idle = min(item.levels.idle / lowest, 0.9)
    rise = ((trace.share / lowest - idle) / (1 - idle)).clip(0, 1)
    starts, ends = runs(rise > LOADED)
    starts, ends = starts[starts > 1], ends[ends < len(rise)]
    loads = (
        channel.times[starts] - np.maximum(rise[starts - 1] - rise[starts - 2], 0) * trace.interval
    )
    # The power is still near its full value for the first part of the blowdown.
    crossing = (rise[ends - 1] - LOADED) / (rise[ends - 1] - rise[ends]) - 0.5
    unloads = channel.times[ends] + crossing * trace.interval + trace.decay * math.log(LOADED)
    middles = gauge.times + gauge.widths / 2

    def reached(times: Array, setting: float) -> float | None:
        """A mean blunts the turn of the pressure, so its slope before the turn is carried on."""
        last = np.searchsorted(gauge.times + gauge.widths, times + 1e-6) - 1
        first = last - math.ceil(_SLOPE_TIME / gauge.interval)
        times, last, first = times[first >= 0], last[first >= 0], first[first >= 0]
        slopes = (gauge.values[last] - gauge.values[first]) / (middles[last] - middles[first])
        return _usual(gauge.values[last] + slopes * (times - middles[last]) - setting)

    return reached(loads, item.machine.load), reached(unloads, item.machine.unload)


def _level(station: Station, item: Logged) -> float | None:
    """From the mean pressure of the quarter hours in which this machine alone trims."""
    machine, share = item.machine, item.air.flow
    least = item.trace.part.curve[0][0] if machine.follows else 0.0
    place = (share - least) / (1 - least)
    others = [other.air.flow for other in station.machines if other is not item]
    resting = np.all([flow < 0.01 for flow in others], axis=0)
    steady = np.all([(flow < 0.01) | (flow > 0.98) for flow in others], axis=0)
    trims = steady & (place > np.where(resting, *_TRIMS[:2])) & (place < _TRIMS[2])
    trims &= station.finest.mean(station.pressures.believed.astype(float)) > 0.99
    expected: Array | float = machine.middle
    if machine.follows:
        expected = machine.set_point + machine.behaviour.throttling_range * (1 - place)
    return _usual((station.finest.mean(station.pressures.taken) - expected)[trims])


def _usual(pressures: Array) -> float | None:
    """Their median, if they are enough and agree."""
    if len(pressures) < _FEW:
        return None
    low, usual, high = np.percentile(pressures, [25, 50, 75]).tolist()
    return usual if high - low < _SCATTER else None
