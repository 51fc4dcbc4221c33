"""The runs in time of one search: short ones to find a cure, and the whole one to prove it."""

import numpy as np

from ringmain.plant import Plant
from ringmain.units import HOUR
from ringmain_simulate.demand import Demand
from ringmain_simulate.engine import Run, demand_of, run_plant
from ringmain_verify import short_duration

_BEFORE, _AFTER = 2 * HOUR, HOUR / 2
"""How much of a long profile a short run covers, around the worst moment."""


class Runs:
    """`failed` is a whole run of the plant as it is. Left out, the file gives the demand."""

    def __init__(self, plant: Plant, failed: Run | None = None) -> None:
        self.whole = failed.demand if failed else demand_of(plant, None, None, None)[0]
        self.short = self.whole
        length = short_duration(plant)
        if length and len(self.whole.times) == 1 and length < self.whole.duration:
            self.short = _part(self.whole, 0.0, length)
        if failed:
            self.learn(failed)

    def run(self, plant: Plant, *, whole: bool) -> Run:
        return run_plant(plant, self.whole if whole else self.short)

    def learn(self, failed: Run) -> None:
        """Let the short runs of a profile cover the moment at which a whole run was worst."""
        margins = failed.consumer_lowest - failed.graph.min_pressures
        follows_clock = any(day.consumer for day in failed.settings.day)
        is_long = len(self.whole.times) > 1 and self.whole.duration > 3 * (_BEFORE + _AFTER)
        if is_long and len(margins) and not follows_clock and not failed.settings.start_pressure:
            worst = float(failed.watches["worst_at"][margins.argmin()])
            end = min(worst + _AFTER, self.whole.duration)
            self.short = _part(self.whole, max(worst - _BEFORE, 0.0), end)


def _part(demand: Demand, start: float, end: float) -> Demand:
    kept = slice(int(np.searchsorted(demand.times, start, "right")) - 1, None)
    return Demand(
        np.maximum(demand.times[kept], start),
        demand.flows[kept],
        duration=end - start,
        pressure=demand.pressure,
        consumers={name: flows[kept] for name, flows in demand.consumers.items()},
    )
