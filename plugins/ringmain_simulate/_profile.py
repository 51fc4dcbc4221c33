"""The demand that a file or a command line asks for: constant, by day types, or logged."""

from collections.abc import Iterator
from datetime import timedelta
from os import PathLike

import numpy as np

from ringmain.errors import InputError, Problem
from ringmain.gas import Array
from ringmain.plant import Consumer, Plant
from ringmain.report import Finding, listed, say
from ringmain.units import DAY, HOUR, parse
from ringmain_logs import LogFile, LogKeys, Measured, Readings, demand_channels
from ringmain_simulate._engine._schedule import by_day_types, refuse_too_long, sharing
from ringmain_simulate.demand import Demand
from ringmain_simulate.settings import Period, Simulation

Profile = str | PathLike[str] | Demand
_METERS_AGREE = 0.05
_ASSUMED = (
    "We assume that the consumers draw their stated flow day and night for a week. For true "
    "yearly figures give --profile, or day types or hours_per_year under [simulation]."
)
_GAP = 5
"""A step longer than this many usual steps is a gap."""


def demand_of(
    plant: Plant, profile: Profile | None, date_order: str | None, duration: str | float | None
) -> tuple[Demand, list[Finding]]:
    """The demand to simulate, and what to say of it. The options override the file."""
    settings = plant.section("simulation", Simulation) or Simulation()
    # The file's duration belongs to the file's demand, not to a profile given in its place.
    length = _seconds(duration) or (None if profile else settings.duration)
    source, findings = profile or settings.profile, list[Finding]()
    refuse_too_long(plant, length or 0.0)
    total = sum(consumer.flow for consumer in sharing(plant, settings))
    if isinstance(source, Demand):
        whole = source
    elif source:
        whole, findings = read_profile(source, plant, date_order or settings.date_order)
    elif shared := [kind for kind in settings.day if kind.consumer is None]:
        whole = Demand(*by_day_types(shared, total, length or 7 * DAY), duration=length or 7 * DAY)
    else:
        whole = Demand([0], [total], duration=length or 7 * DAY)
        if not (length or settings.day or "hours_per_year" in settings.model_fields_set):
            findings.append(Finding("assumed-demand", "info", "simulation", _ASSUMED))
    if length and length > whole.duration * (1 + 1e-9):
        message = (
            f"is longer than the profile's {whole.duration / HOUR:.4g} h; shorten or remove it"
        )
        raise InputError.at(plant.path, "duration", message)
    demand = Demand(
        whole.times,
        whole.flows,
        duration=length or whole.duration,
        start=whole.start,
        pressure=whole.pressure or settings.demand_pressure,
        consumers=whole.consumers,
    )
    return demand, findings


def _seconds(duration: str | float | None) -> float | None:
    if duration is None:
        return None
    try:
        return parse(duration if isinstance(duration, str) else f"{duration} s", Period)
    except ValueError as error:
        raise InputError(Problem(str(error), place="--duration")) from None


def read_profile(
    source: str | PathLike[str] | LogKeys, plant: Plant, date_order: str | None = None
) -> tuple[Demand, list[Finding]]:
    """A log of flows, put in order, with what was amiss in it."""
    settings = plant.section("simulation", Simulation) or Simulation()
    log = LogFile(LogKeys.of(source, [settings.profile]), plant, date_order)
    proposal = demand_channels(log, plant)
    for error in proposal.errors:
        raise error
    flows = [c for _, c in proposal.channels if c.measured is Measured.FLOW and not c.compressor]
    read = {channel.consumer: log.read(channel) for channel in flows}
    if not read or len(read) < len(flows):
        raise log.error(None, "needs one channel for the whole flow, or one for each consumer")
    seconds = np.unique(np.concatenate([r.times[~np.isnan(r.values)] for r in read.values()]))
    if len(seconds) < 2:
        raise log.error(log.column(flows[0].columns[0]), "needs flows at two times at least")
    own = {name: _held(readings, seconds) for name, readings in read.items() if name}
    others = sharing(plant, settings, list(own))
    rest = np.full(len(seconds), sum(consumer.flow for consumer in others))
    findings = [f for f in log.findings() if f.code != "written-on-change"]  # Both readings hold.
    findings += proposal.findings
    if total := read.get(None):
        rest = _held(total, seconds)
        if own and all(channel.meter != "rest" for channel in flows):
            left = rest - np.sum(list(own.values()), axis=0)
            lost = left - left.clip(0) * bool(others)
            if abs(share := float(lost.sum() / (rest.sum() or 1))) > _METERS_AGREE:
                text = (
                    "The consumers' columns give {share:share} {way} than the total {title}. The "
                    "consumers' columns are used unchanged. Check the meters."
                )
                way, title = "less" if share > 0 else "more", f'"{total.title}"'
                message = say(text, share=abs(share), way=way, title=title)
                findings.append(Finding("meters-disagree", "warning", log.path.name, message))
            rest, own_apart = left - lost, list(own)
        else:
            own_apart = []
        apart = [c.name for c in plant.consumers if c.flow >= 0 and c not in others]
        findings += _who_shares(log, total, others, apart, own_apart)
    elif others:
        text = (
            f"The log has no column for {listed([c.name for c in others])}, so the stated flow is "
            "used."
        )
        findings.append(Finding("shared-demand", "info", log.path.name, text))
    steps = np.diff(seconds)
    if log.layout.readings != "on-change" and (gaps := steps[steps > _GAP * np.median(steps)]).size:
        text = "The last flow is held through gaps in the log: {n}, of {time:hours} in all."
        message = say(text, n=gaps.size, time=float(gaps.sum()))
        findings.append(Finding("gaps", "warning", log.path.name, message))
    start = log.start and log.start + timedelta(seconds=seconds[0])
    return Demand(seconds, rest, start=start, consumers=own), findings


def _held(readings: Readings, seconds: Array) -> Array:
    """Each flow holds until the next, and the first also holds before its time."""
    known = ~np.isnan(readings.values)
    last = np.searchsorted(readings.times[known], seconds, side="right") - 1
    return np.asarray(readings.values[known][last.clip(0)])


def _who_shares(
    log: LogFile, total: Readings, others: list[Consumer], apart: list[str], within: list[str]
) -> Iterator[Finding]:
    """Says who shares the total, where that is not all consumers. It includes those `within`."""
    if others and apart:
        less = f", less the flow of {listed(within)}," if within else ""
        text = (
            f'The column "{total.title}"{less} is shared among {listed([c.name for c in others])}.'
        )
        if added := [name for name in apart if name not in within]:
            text += (
                f" The demand of {listed(added)} is added to it. If the meter saw that demand too, "
                'give it a column of its own, and state meter = "flow" for the total.'
            )
        yield Finding("shared-demand", "info", log.path.name, text)
