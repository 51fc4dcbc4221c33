"""The air that a plant's consumers draw over time."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from ringmain.gas import Array

__all__ = ["Demand"]


@dataclass(frozen=True, init=False, eq=False)
class Demand:
    """What the consumers draw, without leaks and purge. Each flow holds until the next time.

    >>> demand = Demand([0, 60, 120], [0.1, 0.4, 0.1])
    >>> demand.duration, round(demand.mean, 3), demand.peak
    (180.0, 0.2, 0.4)
    """

    times: Array
    """Seconds from the first, rising."""
    flows: Array
    """In kg/s: the total of the consumers that have no cycle, day types or flows of their own."""
    duration: float
    """Left out, the last flow lasts for the usual step between times."""
    start: datetime | None
    """The local date and time of the first flow, for a tariff. Left out, a Monday at 00:00."""
    pressure: float | None
    """The station's pressure, Pa, at which unregulated users draw these flows."""
    consumers: Mapping[str, Array]
    """The flows, kg/s, of the consumers that have their own, by name: one for each time."""

    def __init__(
        self,
        times: ArrayLike,
        flows: ArrayLike,
        *,
        duration: float | None = None,
        start: datetime | None = None,
        pressure: float | None = None,
        consumers: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        seconds, drawn = np.array(times, dtype=float), np.array(flows, dtype=float)
        if seconds.ndim != 1 or seconds.shape != drawn.shape or not seconds.size:
            raise ValueError("times and flows must be two lists of the same length, not empty")
        if not np.isfinite(seconds).all() or (np.diff(seconds) <= 0).any():
            raise ValueError("times must be finite and rise")
        own = {name: np.array(values, dtype=float) for name, values in (consumers or {}).items()}
        if any(values.shape != seconds.shape for values in own.values()):
            raise ValueError("each consumer must have one flow for each time")
        if any(not np.isfinite(v).all() or (v < 0).any() for v in (drawn, *own.values())):
            raise ValueError("flows must be finite and not below zero")
        seconds -= seconds[0]
        if duration is None and len(seconds) > 1:
            duration = seconds[-1] + np.median(np.diff(seconds))
        if duration is None or not 0 < duration < np.inf:
            raise ValueError("duration must be given for a single flow, and be above zero")
        if pressure is not None and not 0 < pressure < np.inf:
            raise ValueError("pressure must be absolute, in Pa")
        kept = seconds < duration
        seconds, drawn = seconds[kept], drawn[kept]
        own = {name: values[kept] for name, values in own.items()}
        for values in (seconds, drawn, *own.values()):
            values.flags.writeable = False
        vars(self).update(times=seconds, flows=drawn, duration=float(duration), consumers=own)
        vars(self).update(start=start, pressure=pressure)

    @property
    def spans(self) -> Array:
        """How long each flow lasts, s."""
        return np.diff(self.times, append=self.duration)

    @property
    def mean(self) -> float:
        """The mean of `flows`, kg/s."""
        return float((self.flows * self.spans).sum() / self.duration)

    @property
    def peak(self) -> float:
        """The highest of `flows`, kg/s."""
        return float(self.flows.max())
