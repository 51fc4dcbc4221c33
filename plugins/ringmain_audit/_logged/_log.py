"""The loggers' files of an audit, joined on one clock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import combinations
from os import PathLike

import numpy as np

from ringmain.errors import InputError, unknown
from ringmain.network import duty_compressors, station
from ringmain.plant import Plant
from ringmain.report import Finding, say
from ringmain.units import DAY, HOUR
from ringmain_audit._logged._channel import Channel, end_to_end
from ringmain_audit._logged._electric import power
from ringmain_audit._logged._steps import Steps
from ringmain_audit._period import Period
from ringmain_audit._settings import Audit
from ringmain_logs import ChannelKeys, LogFile, LogKeys, Measured, Readings, station_channels
from ringmain_simulate.engine import machine
from ringmain_simulate.settings import LONGEST
from ringmain_simulate.tariff import QUARTER

STATION = ""
"""Stands in place of a compressor's name for a meter on the whole station."""
_Parts = list[tuple[LogFile, ChannelKeys]]
"""One quantity's channel in each file that logs it."""


@dataclass(frozen=True, kw_only=True)
class Log:
    """The time that all the meters share. Times are seconds from the start of `period`."""

    name: str
    """The name of the files."""
    period: Period
    first: float
    """The time of the first reading."""
    powers: dict[str, Channel]
    """In W, by compressor, or for `STATION` alone."""
    flows: dict[str, Channel]
    """In kg/s, by compressor or for `STATION`."""
    pressure: Channel | None
    assumed_factor: frozenset[str]
    """The powers that rest on an assumed power factor."""
    drive_amps: frozenset[str]
    """Those of them that come from a drive's current with no logged voltage."""
    rows: int
    repeated: int
    gaps: tuple[tuple[float, float], ...]
    """The start and the length of each."""
    findings: tuple[Finding, ...]

    @property
    def interval(self) -> float:
        return max(channel.logged_interval for channel in (self.powers or self.flows).values())

    def steps(self, channel: Channel) -> Steps:
        return Steps(channel, self.period.edges)

    def stamp(self, seconds: float) -> str:
        """A time of the log, for people."""
        return _stamp(self.period.start, seconds)


def _stamp(start: datetime | None, seconds: float) -> str:
    if start is None:
        return f"{seconds / HOUR:.2f} h"
    return f"{start + timedelta(seconds=seconds):%Y-%m-%d %H:%M}"


def read_log(
    plant: Plant, settings: Audit, given: Sequence[str | PathLike[str]], date_order: str | None
) -> Log | None:
    """The files that are `given`, or else those that `[audit]` names; None if there are none."""
    sources = [LogKeys.of(each, settings.log) for each in filter(None, given)]
    if not (sources := list(dict.fromkeys(sources or map(LogKeys.of, settings.log)))):
        return None
    files = [source.file.name for source in sources]
    for name in settings.clock_ahead.keys() - set(files):
        raise InputError.at(plant.path, "[audit], clock_ahead", unknown("log", name, files))
    reader = _Reader(plant, settings, [LogFile(source, plant, date_order) for source in sources])
    powers = reader.powers()
    flows = reader.flows(list(powers.values()))
    needed = [*powers.values(), *flows.values()]
    begin, end = reader.shared_time(needed)
    pressure = reader.pressure(needed)
    start = reader.start and reader.start + timedelta(seconds=begin)
    late = (60 * start.minute + start.second) % QUARTER if start else 0.0
    start = start and start.replace(microsecond=0) - timedelta(seconds=late)

    def cut(channel: Channel) -> Channel:
        part = channel.between(begin, end)
        return replace(part, times=part.times + late)

    powers, flows = ({name: cut(c) for name, c in each.items()} for each in (powers, flows))
    edges = QUARTER * np.arange(np.ceil((late + end - begin) / QUARTER - 1e-9) + 1)
    channels = [*powers.values(), *flows.values()]
    covered = np.min(
        [Steps(c, edges).covered if len(c.times) else 0 * edges[1:] for c in channels], 0
    )
    if not covered.any():
        raise reader.apart(needed)
    pressure = pressure and cut(pressure)
    gaps = _merged([gap for channel in channels for gap in channel.gaps()])
    name = ", ".join(files)
    return Log(
        name=name,
        period=Period(start, edges, covered),
        first=late,
        powers=powers,
        flows=flows,
        pressure=pressure if pressure and len(pressure.times) else None,
        assumed_factor=frozenset(reader.assumed_factor),
        drive_amps=frozenset(reader.drive_amps),
        rows=sum(file.rows for file in reader.files),
        repeated=sum(file.repeated for file in reader.files),
        gaps=gaps,
        findings=(
            *(finding for file in reader.files for finding in file.findings()),
            *_about_gaps(gaps, start, name),
            *reader.findings,
        ),
    )


class _Reader:
    """Reads the channels, with times in seconds from `start`."""

    def __init__(self, plant: Plant, settings: Audit, files: list[LogFile]) -> None:
        self.plant, self.settings, self.files = plant, settings, files
        proposal = station_channels(files, plant, settings)
        for error in proposal.errors:
            raise error
        self.channels, self.findings = proposal.channels, proposal.findings
        self.assumed_factor: set[str] = set()
        self.drive_amps: set[str] = set()
        self.start = files[0].start
        for file in files:
            if (file.dated, file.start is None) != (files[0].dated, self.start is None):
                undated = files[0] if file.dated or not self.start else file
                message = "has no dates, so it cannot be aligned with the other logs; add them"
                raise undated.error(None, message)
        if len(files) > 1 and not files[0].dated:
            text = "The logs have no dates, so we assume that they start together."
            self.findings.append(Finding("logs-without-dates", "warning", files[0].path.name, text))

    def _by_owner(self, *measured: Measured) -> dict[str, _Parts]:
        found: dict[str, _Parts] = {}
        for file, keys in self.channels:
            if keys.measured in measured and not keys.consumer and keys.meter != "rest":
                found.setdefault(keys.compressor or STATION, []).append((file, keys))
        return found

    def _joined(self, parts: _Parts, read: Sequence[Readings]) -> Channel:
        channels = []
        for (file, keys), readings in zip(parts, read, strict=True):
            offset = (file.start - self.start).total_seconds() if file.start and self.start else 0.0
            offset -= self.settings.clock_ahead.get(file.path.name, 0.0)
            if np.isfinite(readings.values).sum() < 2:
                raise file.error(file.column(keys.columns[0]), "has fewer than two readings")
            channels.append(Channel.of(readings, file.path.name, offset))
        for (_, one), ((file, keys), other) in combinations(zip(parts, channels, strict=True), 2):
            shared = min(one.end, other.end) - max(one.start, other.start)
            if shared > min(one.end - one.start, other.end - other.start) / 2:
                message = (
                    f'logs the same thing at the same time as "{one.title}" of {one.file}. If they '
                    "are two compressors, state the channel of each"
                )
                raise file.error(file.column(keys.columns[0]), message)
        return end_to_end(channels)

    def powers(self) -> dict[str, Channel]:
        machines = {e.name: machine(self.plant, e, None) for e in station(self.plant)}
        chosen = self._by_owner(Measured.POWER, Measured.CURRENT)
        if STATION in chosen:
            alone = len(machines) == 1 and not self.settings.station_column
            duty = {name for name, item in machines.items() if not item.element.standby}
            whole = {next(iter(machines)) if alone else STATION: chosen.pop(STATION)}
            chosen = chosen if duty <= chosen.keys() else whole
        channels = {}
        for owner in (name for name in (STATION, *machines) if name in chosen):
            fed = list(machines.values()) if owner == STATION else [machines[owner]]
            try:
                read = [
                    power(self.plant, self.settings, *part, self.channels, fed)
                    for part in chosen[owner]
                ]
                whole_log = self._joined(chosen[owner], [each.watts for each in read])
                channels[owner] = self._checked(chosen[owner], whole_log)
            except InputError as error:
                file, keys = chosen[owner][0]
                empty = not len(file.numbers(file.column(keys.columns[0]))[0])
                if not (empty and all(item.element.standby for item in fed)):
                    raise
                self.findings.append(_not_read(Measured.POWER, chosen[owner], error))
                continue
            self.findings += [finding for each in read for finding in each.findings]
            self.assumed_factor |= {owner for each in read if each.assumed_factor}
            self.drive_amps |= {owner for each in read if each.drive_amps}
        return channels

    def flows(self, powers: list[Channel]) -> dict[str, Channel]:
        """With no `powers`, the flows must be there. Beside them, a bad one is passed over."""
        chosen, channels = self._by_owner(Measured.FLOW), {}
        duty = {element.name for element in duty_compressors(self.plant) if not element.start}
        if not (powers or STATION in chosen or (chosen and duty <= chosen.keys())):
            message = (
                "has neither the power of each compressor nor the whole station's flow; state its "
                'channels, or flow_column = "TITLE" under [audit]'
            )
            raise self.files[0].error(None, message)
        for owner, parts in chosen.items():
            try:
                channel = self._checked(parts, self._beside(parts, powers))
                if powers and owner == STATION and not channel.values.any():
                    raise parts[0][0].error(None, "reads zero throughout; check the meter")
                channels[owner] = channel
            except InputError as error:
                if not powers:
                    raise
                self.findings.append(_not_read(Measured.FLOW, parts, error))
        return channels

    def pressure(self, needed: list[Channel]) -> Channel | None:
        parts = self._by_owner(Measured.PRESSURE).get(STATION, [])
        try:
            return self._beside(parts, needed) if parts else None
        except InputError as error:
            self.findings.append(_not_read(Measured.PRESSURE, parts, error))
            return None

    def _beside(self, parts: _Parts, others: list[Channel]) -> Channel:
        """Raises InputError unless it was logged at the same time as the `others`."""
        channel = self._joined(parts, [file.read(keys).periodic() for file, keys in parts])
        both = [*others, channel]
        if others and min(c.end for c in both) - max(c.start for c in both) < HOUR - 1e-6:
            raise self.apart(both)
        return channel

    @staticmethod
    def _checked(parts: _Parts, channel: Channel) -> Channel:
        span, count = channel.end - channel.start, len(channel.times)
        if span < HOUR or count < 10:
            cure = "an audit needs at least ten readings and one hour, and a week is best"
            message = f"has {count} whole readings over {span / 60:.0f} min; {cure}"
        elif channel.interval > HOUR:
            hours = channel.interval / HOUR
            message = f"has a reading every {hours:.3g} h; export at least one reading an hour"
        elif span > LONGEST:
            message = f"spans {span / DAY:,.0f} days; check its dates, or cut it to two years"
        else:
            return channel
        if HOUR <= span <= LONGEST:
            message += '. If it is written on change, state readings = "on-change" in its table'
        raise parts[0][0].error(None, message)

    def shared_time(self, needed: list[Channel]) -> tuple[float, float]:
        """From the last channel's start to the first one's end."""
        begin, end = max(c.start for c in needed), min(c.end for c in needed)
        if end - begin < HOUR - 1e-6:
            raise self.apart(needed)
        whole = max(c.end for c in needed) - min(c.start for c in needed)
        if end - begin < 0.9 * whole:
            text = "The meters run together for only {shared:hours} of {whole:hours}, from {at}."
            message = say(text, shared=end - begin, whole=whole, at=_stamp(self.start, begin))
            self.findings.append(
                Finding("logs-overlap-in-part", "warning", self.files[0].path.name, message)
            )
        return begin, end

    def apart(self, channels: list[Channel]) -> InputError:
        late, early = max(channels, key=lambda c: c.start), min(channels, key=lambda c: c.end)
        spans = " and ".join(
            f'"{c.title}" of {c.file} runs from {_stamp(self.start, c.start)} to '
            f"{_stamp(self.start, c.end)}"
            for c in (early, late)
        )
        message = (
            f"the logs do not overlap for an hour: {spans}. Give logs of the same days; or check "
            "--date-order, and correct a logger's clock with clock_ahead in [audit]"
        )
        return next(f for f in self.files if f.path.name == late.file).error(None, message)


def _not_read(measured: Measured, parts: _Parts, error: InputError) -> Finding:
    file, keys = parts[0]
    text = f'The column "{keys.columns[0]}" is not used: {error.problems[0].message}.'
    if measured is Measured.FLOW:
        return Finding("flow-not-read", "warning", file.path.name, text)
    return Finding("channel-not-read", "warning", file.path.name, text)


def _merged(gaps: list[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    """From the starts and ends of gaps that may overlap, to starts and lengths."""
    joined: list[list[float]] = []
    for start, end in sorted(gaps):
        if joined and start <= joined[-1][1]:
            joined[-1][1] = max(joined[-1][1], end)
        else:
            joined.append([start, end])
    return tuple((start, end - start) for start, end in joined)


def _about_gaps(
    gaps: tuple[tuple[float, float], ...], start: datetime | None, name: str
) -> Iterator[Finding]:
    if gaps:
        begins, longest = max(gaps, key=lambda gap: gap[1])
        text = (
            "Gaps in the log: {count:,}, of {total:,.0f} min in all; the longest is "
            "{longest:,.0f} min from {at}. They count neither as running nor as rest. If the "
            'logger writes only changes, state readings = "on-change" in the log\'s table.'
        )
        total, at = sum(length for _, length in gaps), _stamp(start, begins)
        message = say(text, count=len(gaps), total=total / 60, longest=longest / 60, at=at)
        yield Finding("gaps", "warning", name, message)
