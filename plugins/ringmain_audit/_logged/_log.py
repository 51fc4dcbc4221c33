"""The loggers' files of an audit, joined on one clock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import combinations
from pathlib import Path

import numpy as np

from ringmain.errors import InputError, unknown
from ringmain.gas import Array
from ringmain.network import duty_compressors, station
from ringmain.plant import Plant
from ringmain.report import Finding, listed, say
from ringmain.units import DAY, HOUR, Pressure, parse
from ringmain_audit._logged._channel import Channel, end_to_end
from ringmain_audit._logged._columns import STATION, Columns, Meter, one_in_each_file
from ringmain_audit._logged._electric import power
from ringmain_audit._logged._steps import Steps
from ringmain_audit._period import Period
from ringmain_audit._settings import Audit
from ringmain_logs import LogFile, read_log_file
from ringmain_simulate.engine import machine
from ringmain_simulate.settings import LONGEST
from ringmain_simulate.tariff import QUARTER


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


def read_log(plant: Plant, settings: Audit, paths: Sequence[Path], date_order: str | None) -> Log:
    names = [element.name for element in station(plant)]
    for name in settings.columns.keys() - set(names):
        raise InputError.at(plant.path, "[audit], columns", unknown("compressor", name, names))
    files = [path.name for path in paths]
    for name in settings.clock_ahead.keys() - set(files):
        raise InputError.at(plant.path, "[audit], clock_ahead", unknown("log", name, files))
    reader = _Reader(plant, settings, [read_log_file(p, plant, date_order) for p in paths])
    powers = reader.powers()
    flows, pressure = reader.flows(required=not powers), reader.pressure()
    needed = [*powers.values(), *flows.values()]
    begin, end = reader.shared_time(needed, pressure)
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
    """Reads the columns as channels, with times in seconds from `start`."""

    def __init__(self, plant: Plant, settings: Audit, files: list[LogFile]) -> None:
        self.plant, self.settings, self.files = plant, settings, files
        self.columns = Columns(plant, settings, files)
        self.findings: list[Finding] = []
        self.assumed_factor: set[str] = set()
        self.drive_amps: set[str] = set()
        self.start = files[0].start
        for file in files:
            if (file.dated, file.start is None) != (files[0].dated, self.start is None):
                undated = files[0] if file.dated or not self.start else file
                message = "has no dates, so it cannot be laid beside the other logs; add them"
                raise undated.error(None, message)
        if len(files) > 1 and not files[0].dated:
            text = "The logs have no dates, and are taken to start together."
            self.findings.append(Finding("logs-without-dates", "warning", files[0].path.name, text))

    def channel(self, meters: list[Meter], values: list[Array]) -> Channel:
        parts = []
        for meter, read in zip(meters, values, strict=True):
            file, name = meter.file, meter.file.path.name
            offset = (file.start - self.start).total_seconds() if file.start and self.start else 0.0
            offset -= self.settings.clock_ahead.get(name, 0.0)
            if np.isfinite(read).sum() < 2:
                raise file.error(meter.columns[0], "has fewer than two readings; log it again")
            parts.append(Channel.of(meter.title, name, file.times + offset, read))
        for (_, one), (meter, other) in combinations(zip(meters, parts, strict=True), 2):
            shared = min(one.end, other.end) - max(one.start, other.start)
            if shared > min(one.end - one.start, other.end - other.start) / 2:
                message = (
                    f'logs the same thing at the same time as "{one.title}" of {one.file}. If they '
                    "are two compressors, put each one's name in its column's title or file's name"
                )
                raise meter.file.error(meter.columns[0], message)
        return end_to_end(parts)

    def powers(self) -> dict[str, Channel]:
        chosen, spare = self.columns.electric()
        machines = {e.name: machine(self.plant, e, None) for e in station(self.plant)}
        channels = {}
        for owner, meters in chosen.items():
            fed = list(machines.values()) if owner == STATION else [machines[owner]]
            read = [power(self.plant, self.settings, self.columns, owner, m, fed) for m in meters]
            channels[owner] = self._checked(
                meters[0], self.channel(meters, [r.watts for r in read])
            )
            self.findings += [finding for each in read for finding in each.findings]
            self.assumed_factor |= {owner for each in read if each.assumed_factor}
            self.drive_amps |= {owner for each in read if each.drive_amps}
        if spare:
            text = (
                f"No compressor of the plant matches {_quoted(spare)}. If that is a compressor's "
                "power, its air and energy are missing here; add it to the plant."
            )
            self.findings.append(
                Finding("unused-columns", "warning", spare[0].file.path.name, text)
            )
        return channels

    def flows(self, *, required: bool) -> dict[str, Channel]:
        """A flow that cannot be read is an error if it is `required` or named, else a warning."""
        chosen, doubtful = self.columns.flows()
        duty = {element.name for element in duty_compressors(self.plant) if not element.start}
        if required and STATION not in chosen and not duty <= chosen.keys():
            meters = [*doubtful, *(meter for each in chosen.values() for meter in each)]
            message = (
                f"has no column that is plainly the whole station's flow among {_quoted(meters)}; "
                'name it under [audit], as in flow_column = "TITLE"'
            )
            raise meters[0].file.error(None, message)
        if doubtful:
            text = f"None of {_quoted(doubtful)} is read; name one as flow_column in [audit]."
            self.findings.append(
                Finding("several-flows", "warning", doubtful[0].file.path.name, text)
            )
        channels = {}
        for owner, meters in chosen.items():
            try:
                read = [m.file.read(m.columns[0], unit=self.settings.flow_unit) for m in meters]
                channels[owner] = self._checked(meters[0], self.channel(meters, read))
            except InputError as error:
                if required or self.settings.flow_column or len(self.files) > 1:
                    raise
                text = f"The flow {_quoted(meters)} is not used. It {error.problems[0].message}."
                self.findings.append(
                    Finding("flow-not-read", "warning", meters[0].file.path.name, text)
                )
        return channels

    def pressure(self) -> Channel | None:
        gauges = self.columns.pressures()
        meters = one_in_each_file(gauges)
        if len({meter.title for meter in gauges}) > 1 or not meters or len(meters[0].columns) > 1:
            if gauges:
                text = (
                    f"None of {_quoted(gauges)} is read; name the station's pressure as "
                    "pressure_column in [audit]."
                )
                self.findings.append(
                    Finding("several-pressures", "warning", gauges[0].file.path.name, text)
                )
            return None
        channels = [self.channel([meter], [self._pressure(meter)]) for meter in meters]
        return end_to_end(channels)

    def _pressure(self, meter: Meter) -> Array:
        unit = self.settings.pressure_unit or meter.columns[0].unit
        try:
            parse(f"7 {unit}", Pressure)
        except ValueError:
            message = (
                'does not say whether it is gauge or absolute; add pressure_unit = "bar(g)" or '
                '"psig" to [audit], or pressure_column = "" to leave it out'
            )
            raise meter.file.error(meter.columns[0], message) from None
        return meter.file.read(meter.columns[0], unit=unit)

    @staticmethod
    def _checked(meter: Meter, channel: Channel) -> Channel:
        span, count = channel.end - channel.start, len(channel.times)
        if span < HOUR or count < 10:
            cure = "an audit needs ten readings over an hour at the least, and a week is best"
            message = f"has {count} whole readings over {span / 60:.0f} min; {cure}"
        elif channel.interval > HOUR:
            hours = channel.interval / HOUR
            message = f"has a reading every {hours:.3g} h; export one an hour or more"
        elif span > LONGEST:
            message = f"spans {span / DAY:,.0f} days; check its dates, or cut it to two years"
        else:
            return channel
        raise meter.file.error(None, message)

    def shared_time(self, needed: list[Channel], pressure: Channel | None) -> tuple[float, float]:
        """From the last channel's start to the first one's end."""
        begin, end = max(c.start for c in needed), min(c.end for c in needed)
        if end - begin < HOUR - 1e-6:
            raise self.apart(needed)
        if pressure and (pressure.start >= end or pressure.end <= begin):
            raise self.apart([*needed, pressure])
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


def _quoted(meters: Sequence[Meter]) -> str:
    return listed([f'"{meter.title[:80]}"' for meter in meters], 30)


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
            "{longest:,.0f} min from {at}. They count neither as running nor as rest."
        )
        total, at = sum(length for _, length in gaps), _stamp(start, begins)
        message = say(text, count=len(gaps), total=total / 60, longest=longest / 60, at=at)
        yield Finding("gaps", "warning", name, message)
