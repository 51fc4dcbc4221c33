"""The air that a plant's consumers draw over time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ringmain.gas import Array

__all__ = ["Demand"]


@dataclass(frozen=True, init=False, eq=False)
class Demand:
    """What the consumers draw, without leaks and purge. Each flow holds until the next time.

    `times` are seconds, lengths of time, or dates with times: Python's, numpy's or pandas's. Dates
    also give the `start`. With a time zone they count as real time, also when the clocks change.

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
        times: ArrayLike | Sequence[date] | Sequence[timedelta],
        flows: ArrayLike,
        *,
        duration: float | timedelta | np.timedelta64 | None = None,
        start: datetime | np.datetime64 | None = None,
        pressure: float | None = None,
        consumers: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        (seconds, first), drawn = _read_times(times), _read_flows(flows)
        start = first if start is None else _as_datetime(start)
        if isinstance(duration, timedelta | np.timedelta64):
            duration = float(_seconds(duration))
        if seconds.ndim != 1 or seconds.shape != drawn.shape or not seconds.size:
            raise ValueError("times and flows must be two lists of the same length, not empty")
        if not np.isfinite(seconds).all() or (np.diff(seconds) <= 0).any():
            raise ValueError("times must be finite and rise")
        own = {name: _read_flows(values) for name, values in (consumers or {}).items()}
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


def _read_flows(flows: ArrayLike) -> Array:
    if np.asarray(flows).dtype.kind in "Mm":
        raise ValueError("flows must be numbers, in kg/s; give the times first")
    return np.array(flows, dtype=float)


def _read_times(times: Any) -> tuple[Array, datetime | None]:
    """The seconds from any origin, and the local date and time of the first if they have dates."""
    values = np.asarray(times)
    if values.ndim != 1 or not values.size:
        return np.zeros(0), None
    if (values != values).any():  # NaN, and the NaT of numpy and of pandas
        raise ValueError("times must be finite, and one is missing; remove its row")
    if isinstance(first := values[0], timedelta | np.timedelta64):
        return _seconds(values), None
    if not isinstance(first, date | np.datetime64):
        return values.astype(float), None
    if values.dtype == object:
        zoned = {getattr(value, "tzinfo", None) is not None for value in values}
        if len(zoned) > 1:
            raise ValueError("times must all have a time zone, or none may have one")
        if True in zoned:
            seconds = np.array([value.timestamp() for value in values])
            return (seconds - seconds[0]).round(6), _as_datetime(values[0].replace(tzinfo=None))
    moments = values.astype("datetime64[us]")
    return _seconds(moments - moments[0]), _as_datetime(moments[0])


def _seconds(lengths: Any) -> Array:
    return np.asarray(np.asarray(lengths).astype("timedelta64[us]") / np.timedelta64(1, "s"))


def _as_datetime(moment: Any) -> datetime:
    if moment != moment:
        raise ValueError("start must be a date and time, and not NaT")
    if getattr(moment, "tzinfo", None) is not None:
        return datetime.combine(moment.date(), moment.timetz())
    plain: datetime = np.datetime64(moment, "us").item()
    return plain
