"""What the reader must know before trusting the demand that a log gives."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ringmain.report import Finding, say
from ringmain.units import DAY
from ringmain_audit._logged._air import air
from ringmain_audit._logged._levels import FIT
from ringmain_audit._logged._log import Log
from ringmain_audit._logged._station import Logged, Pressures, Station
from ringmain_audit._logged._trace import LOADED
from ringmain_audit._period import Mask, runs

OTHER_PRESSURE = 0.05
"""A logged pressure that is further than this share from the settings is not theirs."""
_WORTH_SAYING = 0.05
_FLAT = 0.8
_CYCLES, _FEW_READINGS = 20, 5
_CURE = (
    " No air demand is calculated. Check that the column belongs to this machine, and check its "
    "unit. For a current, check the volts and power factor. Also check the machine's {keys} in "
    "the plant file."
)


def about_machines(station: Station, *, metered: bool) -> Iterator[Finding]:
    """`metered` says that the demand comes from a flow meter, and not from the power."""
    for item in station.machines:
        if item.levels.misfit:
            yield _misfit(item)
        elif station.fits and not metered and item.trace.running.any():
            yield from _plateaus(item)
            yield from _method(station, item)
    if not station.running.any() and not any(item.levels.misfit for item in station.machines):
        text = "No machine draws enough power to be running; check the unit and the columns."
        yield Finding("never-runs", "error", station.log.name, text)


def _misfit(item: Logged) -> Finding:
    top, rated = item.levels.top * item.rated_power, item.rated_power
    text = "The log reaches {top:power}, but this machine draws {rated:power} at full load."
    keys = "power and control"
    if item.levels.misfit == "under-idle":
        text = "The log runs mostly at {usual:power}, but this machine idles at {idle:power}."
        keys = "power, idle_power and control"
    running = item.power[item.trace.running]
    usual = float(np.median(running)) if len(running) else 0.0
    idle = item.machine.idle_power
    message = say(text + _CURE, top=top, rated=rated, usual=usual, idle=idle, keys=keys)
    return Finding("log-does-not-fit", "error", item.name, message)


def _plateaus(item: Logged) -> Iterator[Finding]:
    found, rated, stated = item.levels, item.rated_power, item.machine.idle_power
    idles = item.trace.cycles and np.nanmean(item.air.running - item.air.loaded) > 0.02
    if idles and not found.idle_seen and item.machine.element.chosen.idle_power is None:
        text = (
            "We assume an idle power of {idle:power}, which affects the demand. Set idle_power to "
            "the true figure."
        )
        yield Finding("assumed-idle-power", "warning", item.name, say(text, idle=stated))
    if item.highest < (1 - FIT) * rated:
        text = (
            "The log stays near or below {top:power} and never shows its full load of "
            "{rated:power}, so it cannot confirm the rating. If the machine is smaller than the "
            "plant file says, the demand is wrong."
        )
        message = say(text, top=item.highest, rated=rated)
        yield Finding("never-at-full-load", "warning", item.name, message)
    surges = float(np.mean(item.trace.share > (1 + FIT) * found.full))
    if surges > 0.002:
        text = "{share:share} of its readings are far above full load, and count as full flow."
        yield Finding("readings-above-rating", "warning", item.name, say(text, share=surges))


def _method(station: Station, item: Logged) -> Iterator[Finding]:
    trace, period = item.trace, station.log.period
    yield from (Finding.of(item.name, remark) for remark in trace.part.remarks)
    if trace.part.blow_off and np.nanmean(item.air.flow < 1.02 * trace.part.curve[0][0]) > 0.02:
        text = (
            "At its lowest power it vents an unknown part of its air, which is counted as demand. "
            "The true demand and leaks are lower."
        )
        yield Finding("blow-off-hides-demand", "warning", item.name, text)
    if item.name in station.apart:
        text = (
            "Its power varies while compressors with much lower settings deliver air. At their "
            "pressure it would stay at full load. We assume that it works at its own settings, as "
            "it would behind a valve or a dryer. Check load and unload, or log the pressure."
        )
        yield Finding("own-pressure", "warning", item.name, text)
    if _in_step(item):
        text = (
            "Its cycles are synchronous with readings that are {interval:seconds} apart, so each "
            "loaded period may be wrong by one reading. The demand, leaks and storage may have "
            "large errors. Log with a shorter interval."
        )
        message = say(text, interval=trace.interval)
        yield Finding("cycles-in-step", "warning", item.name, message)
    flow, power = trace.part.curve[0]
    flat = trace.cycles and item.levels.idle > _FLAT * power * item.levels.full
    if flat and np.nanmean((item.air.running > 0.5) & (item.air.flow < flow)) > 0.02:
        text = (
            "It draws nearly as much when idle as at its lowest flow, so its power says little "
            "about a low demand or the leaks. Make a timed test or log the flow."
        )
        yield Finding("idling-hides-demand", "warning", item.name, text)
    if trace.cycles and not (trace.resolved or trace.sharp):
        smaller = replace(trace, whole_fill_time=trace.whole_fill_time / 1.5)
        other = air(smaller, item.levels, item.steps).flow
        shift = period.total((item.air.flow - other) * item.capacity)
        share = abs(shift) / (period.total(station.demand) or 1)
        if share > 0.01:
            text = (
                "Readings {interval:seconds} apart do not show each of its cycles, so its "
                "blowdowns are calculated from {volume:volume} of storage. With a third less "
                "storage, the demand would be {share:share} lower."
            )
            message = say(text, interval=trace.interval, volume=station.volume, share=share)
            serious = share > _WORTH_SAYING
            yield Finding("cycles-not-seen", "warning" if serious else "info", item.name, message)


def _in_step(item: Logged) -> bool:
    """Whether snapshots meet each cycle at the same moments, so that their errors do not cancel."""
    share = item.trace.share / item.levels.full
    starts, ends = runs(share > LOADED)
    starts, ends = starts[starts > 1], ends[starts > 1]
    if not item.trace.fixed or len(starts) < 2 * _CYCLES:
        return False
    first = starts[:-_CYCLES]
    repeats = starts[_CYCLES:] - first == _CYCLES * np.diff(starts)[: len(first)]
    at_once = share[first - 1] < share[first - 2] + 0.02
    brief = ends[:-_CYCLES] - first <= _FEW_READINGS
    return bool(np.mean(repeats & at_once & brief) > 0.25)


def about_pressure(log: Log, pressures: Pressures, running: Mask) -> Iterator[Finding]:
    if log.pressure is None or not running.any():
        return
    name, believed = log.pressure.file, pressures.believed & running
    if ignored := int((running & ~believed).sum()):
        text = (
            "Pressure readings that are empty or far from the settings while a machine runs: "
            f"{ignored:,}. The settings are used in their place."
        )
        most = ignored > _WORTH_SAYING * running.sum()
        yield Finding("pressure-ignored", "warning" if most else "info", name, text)
    if believed.any():
        seen, set_at = pressures.taken[believed].mean(), pressures.settings[believed].mean()
        if abs(seen / set_at - 1) > OTHER_PRESSURE:
            text = (
                "The logged pressure averages {seen:level}, but load and unload put it near "
                "{set:level}. Correct these settings. Or, if the sensor is far from the "
                'compressors, set pressure_column = "" in [audit].'
            )
            yield Finding("pressure-differs", "warning", name, say(text, seen=seen, set=set_at))


def about_period(log: Log) -> Iterator[Finding]:
    period = log.period
    days = period.covered.sum() / DAY
    if days < 6.5:
        text = f"Yearly figures are based on only {days:.2g} days of readings. Log a whole week."
        yield Finding("short-log", "warning", log.name, text)
    elif period.start:
        share = period.mean((period.clock >= 5 * DAY).astype(float))
        if abs(share - 2 / 7) > _WORTH_SAYING:
            text = (
                f"Weekends are {100 * share:.0f} % of the log but 29 % of a year, which distorts "
                "the yearly figures. Cut the log to whole weeks."
            )
            yield Finding("uneven-week", "warning", log.name, text)
