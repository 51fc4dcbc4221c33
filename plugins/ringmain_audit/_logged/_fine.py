"""The demand from moment to moment: the air supplied, less what goes into the storage."""

import numpy as np

from ringmain.gas import Array
from ringmain_audit._logged._channel import Channel
from ringmain_audit._logged._station import Station
from ringmain_audit._logged._steps import Steps
from ringmain_simulate.tariff import QUARTER

_STEP = 15.0
"""Seconds. In a shorter time, the last digit of a gauge stands for too much air."""


def fine_demand(station: Station) -> Array | None:
    """A row of flows for each quarter hour, kg/s. It needs a fine log with a pressure."""
    gauge, machines = station.log.pressure, station.machines
    channels = [item.steps.channel for item in machines]
    if gauge is None or not _are_fine([gauge, *channels]):
        return None
    if any(item.trace.cycles and not item.trace.resolved for item in machines):
        return None
    edges, plant, read = _edges(station.log.period.edges), station.plant, station.pressures
    supplied = sum(
        Steps(item.steps.channel, edges).mean(item.air.at_readings)
        * np.repeat(item.capacity, int(QUARTER / _STEP))
        for item in machines
    )
    finest = station.finest.channel
    times = finest.times + finest.widths / 2
    held = plant.gas.density(np.interp(edges, times, read.taken), plant.temperature)
    known = np.interp(edges, times, read.believed) == 1
    reach = min(float(item.trace.cycling.reach(0.5)) for item in machines)
    gained = np.where(known[:-1] & known[1:], np.diff(held), np.nan) * reach * station.volume
    return _rows(supplied - gained / _STEP)


def fine_flow(meter: Channel, quarters: Array) -> Array | None:
    """The same from a flow meter, which stands after the station's storage."""
    return _rows(Steps(meter, _edges(quarters)).mean()) if meter.interval <= 4 * _STEP else None


def _are_fine(channels: list[Channel]) -> bool:
    return all(channel.interval <= _STEP and not channel.smoothed for channel in channels)


def _edges(quarters: Array) -> Array:
    return np.arange(0, quarters[-1] + _STEP / 2, _STEP)


def _rows(flows: Array) -> Array:
    """Where there is no reading, the flow is the mean of its quarter hour."""
    rows = flows.reshape(-1, int(QUARTER / _STEP))
    known = np.isfinite(rows)
    means = np.where(known, rows, 0).sum(axis=1) / np.maximum(known.sum(axis=1), 1)
    return np.where(known, rows, means[:, None])
