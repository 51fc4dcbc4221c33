"""Readings in time, whether a logger wrote them at a fixed step or only when they changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ringmain.gas import Array

GAP = 2.5
"""Readings more than this many intervals apart have a gap between them."""
_MOST_STEPS = 700_000
_LONGEST_STEP = 900.0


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


def scan_edges(series: Sequence[Array], end: float) -> Array:
    """The steps at which a logger looked for changes, from the times of each of its series."""
    steps = np.concatenate([np.diff(times) for times in series])
    step = float(np.percentile(steps, 5, method="lower")) if len(steps) else _LONGEST_STEP
    step = float(np.median(steps[steps < 1.2 * step]).round()) if len(steps) else step
    if step and np.mean(np.abs(steps / step - (steps / step).round()) < 0.2) < 0.9:
        step = float(np.gcd.reduce(steps.round().astype(int)))
    step = max(step / np.ceil(max(step, 1) / _LONGEST_STEP), np.ceil(end / _MOST_STEPS), 1.0)
    return np.asarray(step * np.arange(end // step + 2))


def on_change(series: Sequence[tuple[Array, Array]]) -> bool | None:
    """Whether these were written on change; None if the file leaves that in doubt.

    Each series is its times, and its values with one row for each column that shares them.
    """
    steps = np.concatenate([np.diff(times) for times, _ in series])
    if len(steps) < 10:
        return False
    short = float(np.percentile(steps, 10))
    repeats = chance = pauses = uneven = rests = 0.0
    for times, values in series:
        apart, moves = np.diff(times), np.diff(values)
        own = min(usual_step(times), GAP * short) if len(times) < 10 else np.percentile(apart, 10)
        quick, pause = apart < 1.5 * own, apart > GAP * own
        repeats += np.count_nonzero((quick & ~moves.any(axis=0))[:-1])
        # How many repeats a logger with a fixed step would have written by chance.
        shares = np.unique(values.sum(axis=0), return_counts=True)[1] / len(times)
        still = np.unique(moves == 0, axis=0).mean(axis=1).prod() if len(apart) else 0.0
        chance += quick.sum() * max((shares**2).sum() - 1 / len(times), still)
        pauses, uneven = pauses + pause.sum(), uneven + (~quick).sum()
        # A pause that begins with a fall to a low level is a rest, and no failure of the logger.
        high = values.max(axis=1, keepdims=True)
        falls = (np.diff(values, prepend=high) < -0.05 * high) & (values < 0.4 * high)
        rests += np.count_nonzero(pause & falls.any(axis=0)[:-1])
    if repeats > 0.01 * len(steps) or not pauses:
        return False
    return (
        bool(rests == pauses or chance > 5 * (1 + 4 * repeats) or uneven > 0.15 * len(steps))
        or None
    )
