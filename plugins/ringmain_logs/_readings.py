"""Readings in time, whether a logger wrote them at a fixed step or only when they changed."""

from dataclasses import dataclass, replace

import numpy as np

from ringmain.gas import Array

GAP = 2.5
"""Readings more than this many intervals apart have a gap between them."""


@dataclass(frozen=True, eq=False)
class Readings:
    """One channel in W, A, V, kg/s or Pa absolute. Energy and volume give their rate."""

    title: str
    times: Array
    """Seconds from the start of the file, rising."""
    values: Array
    """NaN where the reading is missing or was left out."""
    smoothed: bool = False
    """The steps of a coarse counter were spread over time, so the values show no cycles."""
    held_at: Array | None = None
    """In a log written on change, the edges of the steps at which its logger looked."""

    def at(self, times: Array) -> Array:
        """The reading that holds at each of `times`; NaN in a gap."""
        if np.array_equal(times, self.times):
            return self.values
        step = usual_step(self.times) if self.held_at is None else 0.0
        last = np.searchsorted(self.times, times + step / 4, side="right") - 1
        holds = (last >= 0) & (times - self.times[last] < GAP * (step or np.inf))
        return np.where(holds, self.values[last], np.nan)

    def periodic(self) -> "Readings":
        """The same readings at a fixed step. Those written on change give each step's mean."""
        if (edges := self.held_at) is None:
            return self
        times = np.append(self.times, edges[-1])
        area, known = (
            np.diff(np.interp(edges, times, np.append(0, np.cumsum(each * np.diff(times)))))
            for each in (np.nan_to_num(self.values), ~np.isnan(self.values))
        )
        means = area / np.where(known > np.diff(edges) / 2, known, np.nan)
        return replace(self, times=edges[:-1], values=means.round(9), held_at=None)


def usual_step(times: Array) -> float:
    return float(np.median(np.diff(times))) if len(times) > 1 else 0.0
