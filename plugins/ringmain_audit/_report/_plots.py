"""The log with its states, the demand, and the day types."""

from collections.abc import Iterator, Sequence

import numpy as np

from ringmain.report import Axis, Chart, Measure, Series
from ringmain.units import DAY, HOUR
from ringmain_audit._evidence._baseline import Baseline
from ringmain_audit._logged._air import STATES
from ringmain_audit._logged._station import Logged
from ringmain_audit._report._days import DayType
from ringmain_audit._report._present import Profile
from ringmain_audit._report._result import DEMAND, SUPPLY, TRANSMISSION
from ringmain_simulate.engine import Run
from ringmain_simulate.tariff import QUARTER
from ringmain_simulate.waste import waste_findings

_POWER, _FLOW = Axis("Power", "power"), Axis("Flow", "gas_flow")


def charts(base: Baseline, profile: Profile, days: Sequence[DayType]) -> Iterator[Chart]:
    seen, start, edges = base.observed, base.period.start, base.period.edges
    since = f" from {start:%a %Y-%m-%d %H:%M}" if start else ""
    time = Axis(f"Time{since}", Measure("s", "d", "d") if edges[-1] > 2 * DAY else "hours")
    if seen and seen.station:
        for item in (*seen.station.machines, *base.no_output.machines):
            yield Chart(f"{item.name}: logged power", time, _POWER, _states(item), SUPPLY)
    else:
        title = "Logged power" if seen and seen.power is not None else "Simulated power"
        series = [Series("", edges[:-1], profile.power, "steps"), _zero(edges[-1])]
        yield Chart(title, time, _POWER, series, SUPPLY)
    if base.fits:
        yield from _swings(base.present.run)
    if seen and (gauge := seen.log.pressure):
        series = [Series("", gauge.times, gauge.values, "points")]
        yield Chart("Logged pressure", time, Axis("Pressure", "level"), series, TRANSMISSION)
    if profile.demand is not None:
        series = [Series("Demand, with leaks", edges[:-1], profile.demand, "steps")]
        if leak := base.leakage.flow:
            series.append(Series("Leaks", edges[[0, -1]], [leak, leak], "limit"))
        yield Chart("Air demand", time, _FLOW, [*series, _zero(edges[-1])], DEMAND)
    if days:
        axis, series = _POWER if profile.demand is None else _FLOW, [_day(day) for day in days]
        yield Chart("Day types", Axis("Time of day", "hours"), axis, [*series, _zero(DAY)], DEMAND)


def _swings(run: Run) -> Iterator[Chart]:
    """Means hide a control gap and short cycles, so each machine's flow is shown step by step."""
    if not any(found.code in ("control-gap", "short-cycling") for found in waste_findings(run)):
        return
    cycling = max(run.duties, key=lambda duty: duty.load_cycles)
    share = cycling.quarter_supplied / np.diff(run.quarters) / cycling.machine.capacity
    start = float(run.quarters[int(np.argmax((share * (1 - share)).round(2)))])
    trace = run.replay(start, min(start + QUARTER, run.duration))
    spans = np.diff(trace.times)
    flows = np.diff(trace.supplied, axis=0)[spans > 0] / spans[spans > 0, None]
    times = trace.times[:-1][spans > 0] - start
    series = [
        Series(duty.machine.element.name, times, flows[:, number], "steps")
        for number, duty in enumerate(run.duties)
    ]
    title = "Each machine's flow in one quarter hour, as simulated"
    yield Chart(title, Axis("Time", "seconds"), _FLOW, series, SUPPLY)


def _zero(end: float) -> Series:
    """It starts the axis at zero, so that a ripple does not look like a swing."""
    return Series("", [0.0, end], [0.0, 0.0], "guide")


def _states(item: Logged) -> list[Series]:
    times = item.steps.channel.times
    rated = Series("full load", times[[0, -1]], [item.rated_power] * 2, "limit")
    if item.levels.misfit:
        return [Series("readings", times, item.power, "points"), rated]
    points = [
        Series(label, times[chosen], item.power[chosen], "points")
        for number, label in reversed(list(enumerate(STATES)))
        for chosen in [item.air.states == number]
    ]
    return [*points, rated]


def _day(day: DayType) -> Series:
    values = day.hourly_power_w if day.hourly_demand_kg_s is None else day.hourly_demand_kg_s
    return Series(day.name, HOUR * np.arange(25.0), np.append(values, values[-1]), "steps")
