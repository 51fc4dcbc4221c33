"""Day types: the whole days of a log, grouped by the shape of their power."""

from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np

from ringmain.gas import Array
from ringmain.report import column
from ringmain_audit._period import Mask, Period
from ringmain_simulate.settings import WEEK

_MOST_TYPES = 4
_ALIKE = 0.15
"""Days of one type differ, hour by hour, by less than this share of the highest hourly power."""
_STEPS = 96


@dataclass(frozen=True, kw_only=True)
class DayType:
    """Whole days whose power has the same shape."""

    name: str = column("Day type")
    """A letter, with the days of the week."""
    days: int = column("Days", "whole")
    """How many days are of this type."""
    dates: tuple[str, ...] = column("Dates", detail=True)
    """Those days."""
    mean_power_w: float = column("Mean power", "power")
    """The mean power on those days."""
    mean_demand_kg_s: float | None = column("Mean demand", "gas_flow")
    """The mean demand on those days."""
    peak_demand_kg_s: float | None = column("Busiest hour", "gas_flow")
    """The highest of `hourly_demand_kg_s`."""
    hourly_power_w: Array = field(repr=False)
    """The mean power in each hour from midnight."""
    hourly_demand_kg_s: Array | None = field(repr=False)
    """The mean demand in each hour from midnight."""


def day_types(
    period: Period, powers: Array, demands: Array | None, *, from_monday: bool
) -> tuple[DayType, ...]:
    """The busiest type first. A day counts if every hour of it has readings.

    `from_monday` says that a period with no date is known to start on a Monday.
    """
    power = _hourly(period, powers)
    demand = None if demands is None else _hourly(period, demands)
    whole = np.flatnonzero(np.isfinite(power).all(axis=1))
    groups = [whole[members] for members in _groups(power[whole])]
    groups.sort(key=lambda days: -power[days].mean())
    start, types = period.start, []
    for letter, days in zip("ABCD", groups, strict=False):
        flows = None if demand is None else demand[days].mean(axis=0)
        dates = [start.date() + timedelta(days=int(day)) for day in days] if start else []
        weekdays = _weekdays({(int(day) + (start.weekday() if start else 0)) % 7 for day in days})
        types.append(
            DayType(
                name=f"{letter}: {weekdays}" if start or from_monday else letter,
                days=len(days),
                dates=tuple(map(str, dates)) or tuple(f"day {day + 1}" for day in days),
                mean_power_w=float(power[days].mean()),
                mean_demand_kg_s=None if flows is None else float(flows.mean()),
                peak_demand_kg_s=None if flows is None else float(flows.max()),
                hourly_power_w=power[days].mean(axis=0),
                hourly_demand_kg_s=flows,
            )
        )
    return tuple(types)


def _hourly(period: Period, values: Array) -> Array:
    """A row of 24 means for each calendar day."""
    start, covered = period.start, period.covered
    first = 4 * start.hour + start.minute // 15 if start else 0
    padding = (first, -(first + len(values)) % _STEPS)
    sums, weights = (
        np.pad(item, padding).reshape(-1, 24, 4).sum(axis=2)
        for item in (np.nan_to_num(values) * covered, covered)
    )
    return np.asarray(sums / np.where(weights > 1e-3, weights, np.nan))


def _groups(days: Array) -> list[Mask]:
    from scipy.cluster.hierarchy import fcluster, linkage

    if len(days) < 2:
        return [np.array([True])] * len(days)
    tree = linkage(days / (days.max() or 1) / np.sqrt(24), "complete")
    labels = fcluster(tree, _ALIKE, "distance")
    if labels.max() > _MOST_TYPES:
        labels = fcluster(tree, _MOST_TYPES, "maxclust")
    return [labels == label for label in np.unique(labels)]


def _weekdays(numbers: set[int]) -> str:
    """
    >>> _weekdays({0, 1, 2, 3}), _weekdays({1, 5, 6})
    ('Mon-Thu', 'Tue, Sat, Sun')
    """
    names = [WEEK[number].title() for number in sorted(numbers)]
    in_a_row = len(names) > 2 and max(numbers) - min(numbers) == len(names) - 1
    return f"{names[0]}-{names[-1]}" if in_a_row else ", ".join(names)
