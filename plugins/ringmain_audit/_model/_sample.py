"""Half a day that stands for a longer demand, on which many versions of a plant can be tried."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ringmain_audit._model._case import Case
from ringmain_simulate.demand import Demand
from ringmain_simulate.tariff import QUARTER, quarters

_BLOCK, _BLOCKS = 4, 12
"""The quarter hours in a block, and the blocks in a sample."""
Blocks = NDArray[np.intp] | None


def blocks(case: Case) -> Blocks:
    """The first quarter hours of blocks that are spread evenly over the demand's range.

    None if the demand is short, or if a consumer keeps a week of its own.
    """
    count, demand = len(case.clock) // _BLOCK, case.demand
    if count < 1.5 * _BLOCKS or any(day.consumer for day in case.settings.day):
        return None
    edges = quarters(demand.duration, demand.start)
    flows = demand.flows + sum(demand.consumers.values())
    drawn = np.interp(
        edges,
        np.append(demand.times, demand.duration),
        np.append(0, np.cumsum(flows * demand.spans)),
    )
    # The first and the last quarter hour may be short.
    firsts = np.arange(int(edges[1] < QUARTER), len(edges) - _BLOCK - 1, _BLOCK)
    ranked = firsts[np.argsort((drawn[firsts + _BLOCK] - drawn[firsts]).round(6), kind="stable")]
    return np.sort(ranked[((np.arange(_BLOCKS) + 0.5) * len(ranked) / _BLOCKS).astype(np.intp)])


def sample(case: Case, firsts: Blocks) -> Case:
    """The case on those blocks alone."""
    if firsts is None:
        return case
    demand, length = case.demand, _BLOCK * QUARTER
    times, rows = [], []
    for number, start in enumerate(quarters(demand.duration, demand.start)[firsts]):
        low = np.searchsorted(demand.times, start, side="right") - 1
        inside = np.arange(low, np.searchsorted(demand.times, start + length - 1e-6))
        rows.append(inside)
        times.append(np.maximum(demand.times[inside] - start, 0) + number * length)
    taken = np.concatenate(rows)
    shorter = Demand(
        np.concatenate(times),
        demand.flows[taken],
        duration=len(firsts) * length,
        pressure=demand.pressure,
        consumers={name: flows[taken] for name, flows in demand.consumers.items()},
    )
    steps = (firsts[:, None] + np.arange(_BLOCK)).ravel()
    running = {name: shares[steps] for name, shares in case.running.items()}
    return replace(case, demand=shorter, clock=case.clock[steps], running=running)
