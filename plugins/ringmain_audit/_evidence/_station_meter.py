"""From one meter on the whole station to the air, by simulating the station at each flow."""

import math
from dataclasses import replace

import numpy as np

from ringmain.gas import Array
from ringmain.plant import Plant
from ringmain.units import HOUR
from ringmain_audit._model._case import with_mean_flows
from ringmain_audit._model._cycling import full_load
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import on_duty, run_plant
from ringmain_simulate.settings import Simulation
from ringmain_simulate.tariff import QUARTER

_SHARES = (0.995, 0.9, 0.75, 0.6, 0.45, 0.3, 0.18, 0.08, 0.02)
"""Shares of each machine's flow, on top of all that those before it give."""
_QUARTERS, _SETTLING = 8, 2
"""How long each flow is held, and how much of that is not counted."""
_SWITCHED_OFF = 0.95


def demand_from_power(plant: Plant, settings: Simulation, powers: Array) -> Array:
    """The flow in each step; NaN where `powers` is.

    A machine that never stops by itself idles on once it has been needed. So there is a curve for
    each number of machines started, and the log is followed from one curve to the next.
    """
    machines = on_duty(plant, settings)
    capacities = [full_load(item, item.load)[0] for item in machines]
    steady = with_mean_flows(replace(plant, leaks=()))
    stays_on = any(item.behaviour.stop_after > HOUR for item in machines[1:])
    counts = range(1, len(machines) + 1) if stays_on else [len(machines)]
    curves = [_curve(steady, settings, capacities[:count]) for count in counts]
    flows, started = np.full(len(powers), np.nan), 0
    for step, power in enumerate(powers.tolist()):
        if math.isnan(power):
            continue
        while started and power < _SWITCHED_OFF * curves[started][0][0]:
            started -= 1
        while started + 1 < len(curves) and power > curves[started][0][-1] / _SWITCHED_OFF:
            started += 1
        flows[step] = np.interp(power, *curves[started])
    return flows


def _curve(plant: Plant, settings: Simulation, capacities: list[float]) -> tuple[Array, Array]:
    """Rising powers and their flows, as the demand falls from all that these machines give."""
    ahead = np.cumsum([0.0, *capacities[:-1]])
    demands = np.sort(np.ravel(ahead[:, None] + np.outer(capacities, _SHARES)))[::-1]
    if len(capacities) < len(on_duty(plant, settings)):
        demands = np.minimum(demands, ahead[-1] + _SHARES[1] * capacities[-1])
    purge = sum(element.chosen.purge_flow() for element in plant.dryers)
    injected = sum(min(consumer.flow, 0.0) for consumer in plant.consumers)
    span = _QUARTERS * QUARTER
    demand = Demand(
        span * np.arange(len(demands)),
        np.maximum(demands - purge - injected, 0),
        duration=span * len(demands),
    )
    run = run_plant(plant, demand, settings)
    powers, flows = (
        np.sum(each, axis=0).reshape(-1, _QUARTERS)[::-1, _SETTLING:].mean(axis=1) / QUARTER
        for each in zip(
            *((d.quarter_energies, d.quarter_supplied) for d in run.duties), strict=True
        )
    )
    order = np.argsort(flows)
    powers, flows = np.maximum.accumulate(powers[order]), flows[order]
    # Both ends are carried on in a straight line, to no flow and to the machines' whole flow.
    ends = []
    for flow, near in ((0.0, slice(None, 3)), (max(sum(capacities), flows[-1]), slice(-4, None))):
        slope = np.ptp(powers[near]) / (np.ptp(flows[near]) or math.inf)
        end = 0 if not flow else -1
        ends.append((max(powers[end] + slope * (flow - flows[end]), 0.0), flow))
    return (
        np.array([ends[0][0], *powers, ends[1][0]]),
        np.array([ends[0][1], *flows, ends[1][1]]),
    )
