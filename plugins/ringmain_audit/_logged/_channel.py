"""One logged quantity, on its own logger's clock."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ringmain.gas import Array
from ringmain_logs import GAP, Readings

_MOST_READINGS = 700_000
"""A week of one-second readings. A longer log is averaged down to this."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Channel:
    """Readings in order of time. Each holds for its width, and none is NaN."""

    title: str
    file: str
    times: Array
    widths: Array
    values: Array
    interval: float
    logged_interval: float
    """The logger's own, which is shorter if the readings were averaged down."""
    smoothed: bool = False
    """The steps of a coarse counter were spread over time, so the readings show no cycles."""

    @classmethod
    def of(cls, readings: Readings, file: str, offset: float = 0.0) -> "Channel":
        """From the periodic readings of a file that starts at `offset`."""
        known = np.isfinite(readings.values)
        times, values = readings.times[known] + offset, readings.values[known]
        interval = float(np.median(np.diff(times))) if len(times) > 1 else 0.0
        apart = np.diff(times, append=times[-1:] + interval)
        widths = np.where(apart > GAP * interval, interval, apart)
        whole = cls(
            title=readings.title,
            file=file,
            times=times,
            widths=widths,
            values=values,
            interval=interval,
            logged_interval=interval,
            smoothed=readings.smoothed,
        )
        return whole._thinned() if len(times) > _MOST_READINGS else whole

    def _thinned(self) -> "Channel":
        interval = self.interval * math.ceil(len(self.times) / _MOST_READINGS)
        firsts = np.flatnonzero(np.diff((self.times - self.times[0]) // interval, prepend=-1))
        widths = np.add.reduceat(self.widths, firsts)
        values = np.add.reduceat(self.values * self.widths, firsts) / widths
        return replace(
            self, times=self.times[firsts], widths=widths, values=values, interval=interval
        )

    @property
    def start(self) -> float:
        return float(self.times[0])

    @property
    def end(self) -> float:
        return float(self.times[-1] + self.widths[-1])

    def between(self, start: float, end: float) -> "Channel":
        """The readings of that period, with times counted from its start."""
        ends = np.minimum(self.times + self.widths, end)
        times = np.maximum(self.times, start)
        kept = ends > times + 1e-6
        return replace(
            self, times=times[kept] - start, widths=(ends - times)[kept], values=self.values[kept]
        )

    def gaps(self) -> list[tuple[float, float]]:
        """The start and the end of each."""
        ends = self.times + self.widths
        after = np.flatnonzero(self.times[1:] - ends[:-1] > self.interval / 2)
        return list(zip(ends[after].tolist(), self.times[after + 1].tolist(), strict=True))

    def integral(self, values: Array, until: Array) -> Array:
        """The integral of `values`, one for each reading, from the start to each of `until`."""
        areas = values * self.widths
        reading = np.maximum(np.searchsorted(self.times, until, side="right") - 1, 0)
        into = np.clip(until - self.times[reading], 0, self.widths[reading])
        return np.asarray((np.cumsum(areas) - areas)[reading] + values[reading] * into)

    def during(self, other: "Channel") -> Array:
        """Its mean during each of another channel's readings; NaN where it has none."""
        if np.array_equal(self.times, other.times):
            return self.values
        ends, ones = other.times + other.widths, np.ones(len(self.times))
        total = self.integral(self.values, ends) - self.integral(self.values, other.times)
        time = self.integral(ones, ends) - self.integral(ones, other.times)
        return np.asarray(total / np.where(time > 1e-3, time, np.nan))


def end_to_end(parts: Sequence[Channel]) -> Channel:
    """One channel from files that follow each other. Where two overlap, the earlier counts."""
    whole, *later = sorted(parts, key=lambda part: part.start)
    for part in later:
        new = part.times >= whole.end - 1e-6
        whole = replace(
            whole,
            times=np.append(whole.times, part.times[new]),
            widths=np.append(whole.widths, part.widths[new]),
            values=np.append(whole.values, part.values[new]),
            interval=max(whole.interval, part.interval),
            logged_interval=max(whole.logged_interval, part.logged_interval),
            smoothed=whole.smoothed or part.smoothed,
        )
    return whole
