"""What the station must deliver, found by running the plant on a fixed pressure in its place."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ringmain.gas import Array
from ringmain.network import storage_volume
from ringmain.plant import Supply
from ringmain.units import HOUR
from ringmain_select._brief import Brief
from ringmain_simulate.engine import Run, run_plant

_BINS = 16
_MOST_WINDOWS = 100_000
_SMOOTHED = 60.0
"""Seconds. For the estimate of energy, storage is taken to even out what is shorter."""
_RESOLUTION = 500.0  # Pa
_MOST_TIMES = 2.0
"""The highest pressure that is tried, over `load`."""


@dataclass(frozen=True)
class Need:
    """Flows are in kg/s, with leaks and purge."""

    flows: Array
    weights: Array
    """The share of the time at each of `flows`."""
    lasting: NDArray[np.bool_]
    """Which of them are drawn for an hour or more."""
    peak: float
    sustained: float
    """The mean of the busiest hour."""
    capacity: float
    """The least that keeps the needed pressure, with storage carrying short peaks."""
    pressure: float | None
    """The lowest at the station that serves all consumers; None if no pressure does."""
    short: tuple[str, ...]
    """The consumers that fall short while the station holds `load`."""

    @property
    def ample(self) -> float:
        """The flow by which machines are judged too large: the peak, unless storage carries it."""
        return min(self.peak, 2 * max(self.capacity, self.sustained))


def stored_between(brief: Brief, low: float, high: float) -> float:
    """What the station's storage holds between two pressures, kg."""
    plant = brief.without_station
    thin, dense = plant.gas.density(np.array([low, high]), plant.temperature)
    return float(storage_volume(brief.plant, brief.node) * (dense - thin))


def need_of(brief: Brief, load: float) -> Need:
    """The need of a station that loads at `load`."""
    edges = _edges(brief)
    run = _held_at(brief, load, edges=edges)
    flows, spans = np.maximum(run.logged_fed, 0.0), np.diff(edges)
    pressure, reserve = _lowest_pressure(brief, run, load), 0.0
    if pressure and any(consumer.min_pressure for consumer in brief.plant.consumers):
        reserve = stored_between(brief, pressure, load)
    lacking = (run.consumer_time_below > 0) | (run.consumer_unmet > 0)
    typical, weights = _histogram(flows, edges)
    return Need(
        flows=typical,
        weights=weights,
        lasting=weights * run.duration >= HOUR,
        peak=float(flows.max()),
        sustained=_busiest_hour(flows, edges),
        capacity=_least_capacity(flows, spans, reserve),
        pressure=pressure,
        short=tuple(brief.plant.consumers[index].name for index in np.flatnonzero(lacking)),
    )


def _held_at(
    brief: Brief, pressure: float, like: Run | None = None, edges: Array | None = None
) -> Run:
    supply = Supply(name="station", node=brief.node, pressure=pressure)
    plant = replace(brief.without_station, supplies=(supply,))
    settings = brief.settings.model_copy(update={"sequencer": None})
    return run_plant(plant, brief.demand, settings, like=like, log_edges=edges)


def _edges(brief: Brief) -> Array:
    """Times between which the flow is about steady, as far as a limit on their number allows."""
    demand, plant = brief.demand, brief.plant
    steps = [draw.cycle.on / 2 for c in plant.consumers for draw in c.draws if draw.cycle]
    if brief.without_station.compressors:
        steps.append(_SMOOTHED / 4)  # Boosters cycle.
    if any(kind.consumer for kind in brief.settings.day):
        steps.append(_SMOOTHED)
    edges = np.append(demand.times, demand.duration)
    if steps:
        step = max(min(steps), demand.duration / _MOST_WINDOWS)
        grid = np.arange(0.0, demand.duration, step)
        nearest = edges[np.searchsorted(edges, grid - step / 100)]
        edges = np.union1d(edges, grid[np.abs(nearest - grid) > step / 100])
    return edges


def _serves(run: Run) -> bool:
    return not run.time_below and not run.unmet


def _lowest_pressure(brief: Brief, run: Run, load: float) -> float | None:
    """By bisection, unless the consumers' pressure is known to follow the station's."""
    plant, low, high = brief.without_station, brief.plant.site.pressure, load
    if not _serves(run):
        low, high = load, _MOST_TIMES * load
        if not _serves(_held_at(brief, high, run)):
            return None
    elif not np.isfinite(run.margin):
        return load
    elif not plant.regulators and not plant.compressors:
        # Pipes lose a fixed amount of squared pressure.
        needs = run.graph.min_pressures
        spare = (run.consumer_lowest**2 - needs**2)[needs > 0].min()
        return float(np.sqrt(max(load**2 - spare, 0.0)))
    while high - low > _RESOLUTION:
        middle = (low + high) / 2
        low, high = (low, middle) if _serves(_held_at(brief, middle, run)) else (middle, high)
    return high


def _least_capacity(flows: Array, spans: Array, reserve: float) -> float:
    """The flow at which the air that is owed never exceeds `reserve`, kg."""
    low, high = float(np.average(flows, weights=spans)), float(flows.max())
    for _ in range(20 if reserve > 0 else 0):
        trial = (low + high) / 2
        owed = np.cumsum(np.append(0, (flows - trial) * spans))
        enough = (owed - np.minimum.accumulate(owed)).max() <= reserve
        low, high = (low, trial) if enough else (trial, high)
    return high


def _busiest_hour(flows: Array, edges: Array) -> float:
    masses, span = np.append(0.0, np.cumsum(flows * np.diff(edges))), min(HOUR, edges[-1])
    return float((np.interp(edges + span, edges, masses) - masses).max() / span)


def _histogram(flows: Array, edges: Array) -> tuple[Array, Array]:
    """Some typical flows, and the share of the time at each."""
    masses = np.append(0.0, np.cumsum(flows * np.diff(edges)))
    _, kept = np.unique(edges // _SMOOTHED, return_index=True)
    kept = np.union1d(kept, len(edges) - 1)
    masses, spans = np.diff(masses[kept]), np.diff(edges[kept])
    means = masses / spans
    place = np.minimum(means / (means.max() or 1.0) * _BINS, _BINS - 1).astype(np.intp)
    times, masses = np.bincount(place, spans), np.bincount(place, masses)
    return masses[times > 0] / times[times > 0], times[times > 0] / edges[-1]
