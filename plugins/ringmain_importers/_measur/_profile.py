"""Each machine's power and flow through each day type, and the days that stand for the year."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from math import gcd, sqrt

import numpy as np

from ringmain.gas import Array
from ringmain.plugins import Registry
from ringmain.report import Finding, listed, say
from ringmain_importers._measur._export import Export, distinct
from ringmain_importers._measur._machines import NODE, Compressor, alone
from ringmain_importers._measur._model import DayType, Interval
from ringmain_importers._measur._result import Notes
from ringmain_importers._measur._units import Units, number
from ringmain_simulate import simulate

_FLOWS = ("airflow", "percentCapacity")
_SHARES = np.linspace(0, 1, 11)
_AGREE = 0.01
"""Two stored figures that differ by less than this share of full load say the same."""
_CLOSE = 0.003
"""The share by which the energy of the log may differ from that of the assessment."""


@dataclass(frozen=True, eq=False)
class Day:
    """A day type. Its arrays have a row for each machine, and a column for each interval."""

    key: str
    name: str
    count: float
    """Its days in a year."""
    by_flow: bool
    """Whether the flows were entered, and not the powers."""
    powers: Array
    flows: Array
    orders: Array

    @property
    def mean_power(self) -> float:
        return float(self.powers.sum(axis=0).mean())


def yearly_mean(days: Sequence[Day], value: Callable[[Day], float]) -> float:
    return float(np.average([value(day) for day in days], weights=[day.count for day in days]))


def days_of(
    export: Export, machines: Sequence[Compressor], units: Units, registry: Registry, notes: Notes
) -> list[Day]:
    """The day types on which a machine runs, with the most frequent first."""
    storage = export.assessment.system_information.total_air_storage
    curves = [cache(partial(_curve, item, storage, units, registry)) for item in machines]
    kinds, days = export.assessment.compressed_air_day_types, []
    for name, kind in zip(distinct((k.name for k in kinds), "Day type"), kinds, strict=True):
        if not kind.number_of_days:
            notes.leave_out(f'The day type "{name}"', "It has no days.")
            continue
        rows = [_row(export, kind, *pair) for pair in zip(machines, curves, strict=True)]
        powers, flows, orders = np.array(rows).transpose(2, 0, 1)
        by_flow = kind.profile_data_type in _FLOWS
        if powers.any():
            days.append(
                Day(kind.day_type_id, name, kind.number_of_days, by_flow, powers, flows, orders)
            )
        else:
            reason = "No compressor runs on these days, so hours_per_year leaves them out."
            notes.leave_out(f'The day type "{name}"', reason)
    if not days:
        message = "has no hour in which a compressor runs; fill it in in MEASUR, and export again"
        raise export.error("systemProfile", message)
    if (total := sum(kind.number_of_days for kind in kinds)) > 366:
        message = f"add up to {total:g} days in a year; correct them in MEASUR, and export again"
        raise export.error("compressedAirDayTypes", message)
    if guessed := [m.name for m, c in zip(machines, curves, strict=True) if c.cache_info().misses]:
        text = (
            "For some hours the file has only the power or only the flow of {names}. The other "
            "figure is simulated for the machine alone, and may differ from MEASUR's."
        )
        notes.findings.append(
            Finding("profile-simulated", "warning", "Profile", say(text, names=listed(guessed, 20)))
        )
    return sorted(days, key=lambda day: -day.count)


def _row(
    export: Export, kind: DayType, item: Compressor, curve: Callable[[], Array]
) -> list[tuple[float, float, float]]:
    """The power, flow and order of one machine in each interval of a day."""
    profile = export.assessment.system_profile
    hours, wanted = (
        profile.system_profile_setup.data_interval,
        (item.given.item_id, kind.day_type_id),
    )
    place = f'systemProfile, "{kind.name}", "{item.name}"'
    found = [s for s in profile.profile_summary if (s.compressor_id, s.day_type_id) == wanted]
    entries = {e.time_interval: e for each in found[:1] for e in each.profile_summary_data}
    starts = np.arange(0, 24, hours).tolist()
    if 24 % hours or entries.keys() != set(starts):
        message = (
            f"does not have one entry for every {hours:g} h of the day; fill in the profile in "
            "MEASUR, and export again"
        )
        raise export.error(place, message)
    row: list[tuple[float, float, float]] = []
    for start in starts:
        entry = entries[start]
        entered = _entered(entry, kind, item) if entry.order else 0.0
        if entered is None or not 0 <= entered < 1e9:
            message = (
                f"has no usable {kind.profile_data_type} at hour {start:g}; enter it or switch the "
                "compressor off in MEASUR, and export again"
            )
            raise export.error(place, message)
        row.append(
            (*_both(entry, entered, kind.profile_data_type in _FLOWS, item, curve), entry.order)
        )
    return row


def _entered(entry: Interval, kind: DayType, item: Compressor) -> float | None:
    """The power or the flow that the user gave."""
    full = item.given.performance_points.full_load
    factors = {
        "power": (entry.power,),
        "percentPower": (entry.percent_power, full.power / 100),
        "powerFactor": (entry.volts, entry.amps, entry.power_factor, sqrt(3) / 1000),
        "airflow": (entry.airflow,),
        "percentCapacity": (entry.percent_capacity, full.airflow / 100),
    }[kind.profile_data_type]
    known = [factor for factor in factors if factor is not None]
    return float(np.prod(known)) if len(known) == len(factors) else None


def _both(
    entry: Interval, entered: float, by_flow: bool, item: Compressor, curve: Callable[[], Array]
) -> tuple[float, float]:
    """The power and the flow. MEASUR stores the one that it works out, but not always anew."""
    full = item.given.performance_points.full_load
    if not entry.order or not (entered or (by_flow and item.stays_on)):
        return 0.0, 0.0
    power, flow = entry.power or 0.0, entry.airflow or 0.0
    if by_flow:
        same = (flow / full.airflow, (entry.percent_capacity or 0.0) / 100)
        if power > 0 and np.allclose(same, entered / full.airflow, rtol=0, atol=_AGREE):
            return power, entered
        return float(np.interp(entered / full.airflow, _SHARES, curve())), entered
    same = (power / full.power, (entry.percent_power or 0.0) / 100)
    idling = entered <= 1.1 * item.given.performance_points.no_load.power
    if (flow > 0 or idling) and np.allclose(same, entered / full.power, rtol=0, atol=_AGREE):
        return entered, max(flow, 0.0)
    return entered, full.airflow * float(np.interp(entered, curve(), _SHARES))


def _curve(item: Compressor, storage: float, units: Units, registry: Registry) -> Array:
    """The mean power in kW at each of `_SHARES` of its flow, alone on the storage."""
    powers = []
    for share in _SHARES.clip(0.005, 0.995):
        flow = units.flow(share * item.given.performance_points.full_load.airflow)
        plant = alone(
            item,
            units,
            registry,
            receiver=[{"name": "Storage", "node": NODE, "volume": units.volume(storage)}],
            consumer=[{"name": "Demand", "node": NODE, "flow": flow}],
            simulation={"duration": "12 h"},
        )
        powers.append(simulate(plant).mean_power_w / 1e3)
    return np.maximum.accumulate(powers)


def apportioned(days: Sequence[Day], total: int) -> list[int]:
    """How many of `total` days each day type gets, by the largest remainder."""
    counts = np.array([day.count for day in days])
    exact = total * counts / counts.sum()
    whole = np.floor(exact).astype(int)
    whole[np.argsort(whole - exact, kind="stable")[: total - whole.sum()]] += 1
    return [int(count) for count in whole]


def sample(days: Sequence[Day], notes: Notes) -> list[Day]:
    """The fewest days, from a week up, that have the year's mean power.

    They are lengthened to four weeks at most for the sake of a rare day type.
    """
    powers, mean = [day.mean_power for day in days], yearly_mean(days, lambda day: day.mean_power)
    for total in range(7, 367):
        counts = apportioned(days, total)
        close = abs(np.average(powers, weights=counts) / mean - 1) <= _CLOSE
        if close and (all(counts) or total >= 28):
            break
    for day in (day for day, count in zip(days, counts, strict=True) if not count):
        reason = "It is too rare. Its days are given to the other day types."
        notes.leave_out(f'The day type "{day.name}" in the power profile', reason)
    return [day for day, count in zip(days, counts, strict=True) for _ in range(count)]


def log_of(
    chosen: Sequence[Day], names: Sequence[str], units: Units
) -> tuple[str, dict[str, object]]:
    """These days as a logger's file, and the keys of `[audit]` that say how to read it."""
    # The titles hold no names, which a spreadsheet could take for formulas.
    titles = [f"Power {n} (kW)" for n in range(1, len(names) + 1)]
    keys: dict[str, object] = {"columns": dict(zip(names, titles, strict=True))}
    values = np.hstack([day.powers for day in chosen])
    if any(day.by_flow for day in chosen):
        titles.append("Total flow")
        keys |= {"flow_column": titles[-1], "flow_unit": units.actual}
        values = np.vstack([values, np.hstack([day.flows.sum(axis=0) for day in chosen])])
    minutes = 24 * 60 // chosen[0].powers.shape[1]
    step = gcd(minutes, 60)
    rows = np.repeat(values.T, minutes // step, axis=0)
    lines = (",".join(map(number, (step * n, *row))) for n, row in enumerate(rows))
    return "\n".join([",".join(["Time (min)", *titles]), *lines, ""]), keys
