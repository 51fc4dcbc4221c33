"""The end uses, the leaks and the day types of the plant file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ringmain.report import Finding, listed, say
from ringmain_importers._measur._export import distinct
from ringmain_importers._measur._machines import NODE, Compressor, Keys
from ringmain_importers._measur._model import Assessment
from ringmain_importers._measur._profile import Day, apportioned, yearly_mean
from ringmain_importers._measur._result import Notes
from ringmain_importers._measur._units import Units, percent
from ringmain_simulate.settings import WEEK

_NOTHING = 0.005
"""A share of the demand that is only rounding."""


@dataclass(frozen=True)
class Demand:
    """Flows are yearly means."""

    consumers: list[Keys]
    leaks: list[Keys]
    day_types: list[Keys]
    leak_flow: float
    used_flow: float


def demand_of(
    given: Assessment, days: Sequence[Day], pressure: float, units: Units, notes: Notes
) -> Demand:
    """`pressure` is the station's usual one."""
    total = yearly_mean(days, lambda day: float(day.flows.sum(axis=0).mean()))
    leak = _leak_flow(given, days, notes)
    if leak >= total:
        notes.leave_out("The leaks", "They are not below the whole demand of the profile.")
        leak = 0.0
    leaks = [
        {"name": "Leaks", "node": NODE, "flow": units.flow(round(leak, 2))}
        | {"pressure": units.level(pressure)}
    ]
    return Demand(
        consumers=list(_consumers(given, days, total - leak, units, notes)),
        leaks=leaks if leak else [],
        day_types=list(_day_types(days, leak, units, notes)),
        leak_flow=leak,
        used_flow=total - leak,
    )


def usual_pressure(machines: Sequence[Compressor], days: Sequence[Day]) -> float:
    """The middle of the band of the machine that the mean demand needs last."""
    left = yearly_mean(days, lambda day: float(day.flows.sum(axis=0).mean()))
    ranked = sorted(machines, key=lambda item: -item.load)
    for item in ranked:
        if (left := left - item.given.performance_points.full_load.airflow) <= 0:
            return item.middle
    return ranked[-1].middle


def _mean(days: Sequence[Day], by_day: Mapping[str, float]) -> float:
    return yearly_mean(days, lambda day: by_day.get(day.key, 0.0))


def _differ(days: Sequence[Day], by_day: Mapping[str, float]) -> bool:
    return len({by_day.get(day.key, 0.0) for day in days}) > 1


def _leak_flow(given: Assessment, days: Sequence[Day], notes: Notes) -> float:
    rates = given.end_use_data.end_use_day_type_setup.day_type_leak_rates
    by_day = {rate.day_type_id: rate.day_type_leak_rate for rate in rates}
    # Leaks do not stop on a day type for which no rate was entered.
    if known := [day for day in days if by_day.get(day.key)]:
        if _differ(known, by_day):
            reason = "A leak follows only the pressure. The plant has their yearly mean."
            notes.leave_out("The leak rate of each day type", reason)
        return _mean(known, by_day)
    mended = (each.reduce_air_leaks for each in given.modifications)
    return max((measure.leak_flow for measure in mended if measure.used), default=0.0)


def _consumers(
    given: Assessment, days: Sequence[Day], used: float, units: Units, notes: Notes
) -> Iterator[Keys]:
    uses, rest, varies = given.end_use_data.end_uses, used, False
    *names, other = distinct([*(use.end_use_name for use in uses), "Other uses"], "End use")
    for name, use in zip(names, uses, strict=True):
        by_day = {each.day_type_id: each.average_airflow for each in use.day_type_end_uses}
        free = {
            e.day_type_id: e.average_airflow for e in use.day_type_end_uses if e.regulated is False
        }
        flow = _mean(days, by_day)
        keys = {"name": name, "node": NODE, "flow": units.flow(round(flow, 2))}
        if use.required_pressure:
            keys["min_pressure"] = units.level(use.required_pressure)
        if unregulated := _mean(days, free):
            keys["unregulated"] = percent(round(unregulated / flow, 2))
        rest, varies = rest - flow, varies or _differ(days, by_day)
        yield keys
    if rest > _NOTHING * used:
        yield {"name": other, "node": NODE, "flow": units.flow(round(rest, 2))}
    elif rest < -_NOTHING * used:
        text = (
            "The end uses are {share:share} more than the profile leaves after the leaks. The "
            "profile gives the demand, and the end uses share it by their flows."
        )
        notes.findings.append(
            Finding("uses-exceed-profile", "warning", "End uses", say(text, share=-rest / used))
        )
    if varies:
        reason = "Each end use has its yearly mean flow, and all follow the plant's profile."
        notes.leave_out("The flow of each end use on each day type", reason)
    if uses:
        reason = "An assessment has no pipes, so every end use is at the compressors' pressure."
        notes.leave_out("The location and measured pressure of each end use", reason)


def _day_types(days: Sequence[Day], leak: float, units: Units, notes: Notes) -> Iterator[Keys]:
    """A week for `simulate`. The leaks are added to these flows."""
    week, rare = iter(WEEK), []
    for day, count in zip(days, apportioned(days, len(WEEK)), strict=True):
        total = day.flows.sum(axis=0)
        flows = np.maximum(total - leak, 0)
        # Raising the hours that lie below the leaks to zero must not add air.
        flows *= max(float((total - leak)[total > 0].sum()), 0) / (flows.sum() or 1)
        if count:
            values = {"unit": units.actual, "values": flows.round(2).tolist()}
            yield {"name": day.name, "days": list(islice(week, count)), "flows": values}
        else:
            rare.append(f'"{day.name}"')
    if rare:
        reason = "They are too rare for the one week that simulate runs."
        notes.leave_out(f"The day types {listed(rare, 20)} in the simulated week", reason)
    if not all(day.powers.sum(axis=0).all() for day in days):
        reason = "The audit counts them, but simulate keeps the plant under pressure all day."
        notes.leave_out("The hours with every compressor off in the simulated week", reason)
