"""`ringmain log`: how a file is read, and the keys that state it."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import tomlkit

from ringmain.errors import InputError
from ringmain.gas import Array
from ringmain.plant import Plant, load
from ringmain.plugins import Registry
from ringmain.report import (
    Axis,
    Basis,
    Chart,
    Column,
    Figures,
    Finding,
    Plot,
    Result,
    Series,
    Table,
    Timeline,
    column,
    columns_of,
)
from ringmain_logs._columns import Measured
from ringmain_logs._demand import demand_channels
from ringmain_logs._file import LogFile
from ringmain_logs._keys import ChannelKeys, LogKeys, MeterKeys
from ringmain_logs._meters import ELECTRIC
from ringmain_logs._readings import GAP, usual_step
from ringmain_logs._station import station_channels

_MOST_CHARTS, _MOST_CURVES = 5, 8


@dataclass(frozen=True, kw_only=True)
class LogChannel:
    """A column or a tag. Its figures are in its own unit, as the file has them."""

    title: str = column("Title")
    """The column's title, or the tag."""
    unit: str | None = column("Unit")
    """The one in which it is read."""
    used_as: str | None = column("Used as")
    """A compressor's or a consumer's name, or the kind of meter; null if it is not read."""
    readings: int = column("Readings", "whole")
    """How many numbers it has."""
    lowest: float | None = column("Lowest", "number")
    """The lowest of its numbers."""
    median: float | None = column("Median", "number")
    """The median of its numbers."""
    highest: float | None = column("Highest", "number")
    """The highest of its numbers."""
    times: Array = field(repr=False, compare=False)
    numbers: Array = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class LogResult(Result):
    """How a logger's file is read."""

    title = "Log"
    start: str | None = column("Start")
    """The local time of the first row; null if the file has no date."""
    end: str | None = column("End")
    """The same for the last row."""
    duration_s: float = column("Period", "hours")
    """From the first time to the last."""
    interval_s: float = column("Usual step", "seconds")
    """The median time between two readings of a channel."""
    rows: int = column("Rows read", "whole")
    """The rows that have a time."""
    rows_left_out: int = column("Rows left out", "whole")
    """Such as a repeated header or a summary. The findings name them."""
    channels: tuple[LogChannel, ...]
    table: str
    """Where `proposal` belongs in a plant: "audit.log" or "simulation.profile"."""
    proposal: dict[str, Any]
    """The log's table, as a plant file has it."""

    @property
    def keys(self) -> str:
        """The same table as text, to put at the end of the plant file."""
        table = dict(self.proposal)
        channels = table.pop("channel", [])
        head = f"[[{self.table}]]" if self.table == "audit.log" else f"[{self.table}]"
        parts = [(head, table), *((f"[[{self.table}.channel]]", each) for each in channels)]
        return "".join(f"{title}\n{_lines(values)}" for title, values in parts)

    def verdict(self) -> str:
        used = sum(bool(channel.used_as) for channel in self.channels)
        return (
            f"Channels in the file: {len(self.channels):,}. Used: {used:,}. Check each use below."
        )

    def tables(self) -> Sequence[Table | Figures]:
        rows = columns_of(LogChannel)
        keys = [Column("table", "Table"), Column("keys", "Keys", detail=True)]
        return [
            Figures(None, "The file", columns_of(LogResult), self),
            Table("channels", "Channels", rows, self.channels, worst=lambda c: bool(c.used_as)),
            Figures(None, "Keys for the end of the plant file", keys, self, note=self.keys),
        ]

    def plots(self) -> Sequence[Plot]:
        """A chart for each unit, of the channels that are used or else of all."""
        units: dict[str, list[Series]] = {}
        for each in [c for c in self.channels if c.used_as] or self.channels:
            pauses = np.flatnonzero(np.diff(each.times) > GAP * usual_step(each.times)) + 1
            gaps = pauses[: 0 if self.proposal.get("readings") == "on-change" else None]
            times = np.insert(each.times, gaps, each.times[gaps - 1])
            curve = Series(each.title, times, np.insert(each.numbers, gaps, np.nan), "steps")
            units.setdefault(each.unit or "No unit", []).append(curve)
        time = Axis(f"Time from {self.start or 'the start'}", "hours")
        charts = [Chart("", time, Axis(u), curves[:_MOST_CURVES]) for u, curves in units.items()]
        return [Timeline("The readings", charts[:_MOST_CHARTS])] if charts else []


def _lines(values: dict[str, Any]) -> str:
    """As TOML, with a long list on several lines so that a terminal does not break it."""
    items = {key: tomlkit.item(value) for key, value in values.items()}
    for item in items.values():
        if isinstance(item, tomlkit.items.Array):
            item.multiline(len(item.as_string()) > 68)
    return tomlkit.dumps(items)


def run(
    registry: Registry, file: Path, plant: Path | None = None, date_order: str | None = None
) -> LogResult:
    loaded = load(plant, registry=registry) if plant else None
    return describe_log(file, loaded, date_order=date_order)


def describe_log(
    source: str | PathLike[str] | LogKeys,
    plant: Plant | None = None,
    *,
    date_order: str | None = None,
) -> LogResult:
    """How a logger's file is read, with the names and the keys of `plant` if there is one.

    What would stop a study is a warning here. Raises InputError if the rows cannot be read.
    """
    sections = list(plant.sections.values()) if plant else []
    meters = next((each for each in sections if isinstance(each, MeterKeys)), MeterKeys())
    named = [value for section in sections for _, value in section]
    orders = [getattr(section, "date_order", None) for section in sections]
    keys = LogKeys.of(source, [*meters.log, *named])
    file = LogFile(keys, plant, date_order or next(filter(None, orders), None))
    stated = [channel.consumer or channel.meter == "rest" for channel in keys.channel]
    audited = any(LogKeys.of(each).file.resolve() == keys.file.resolve() for each in meters.log)
    found, table = station_channels([file], plant, meters), "audit.log"
    if any(stated) or not (audited or any(c.measured in ELECTRIC for _, c in found.channels)):
        demand = demand_channels(file, plant)
        if any(channel.measured is Measured.FLOW for _, channel in demand.channels):
            found, table = demand, "simulation.profile"
    channels, powers = [], any(channel.measured in ELECTRIC for _, channel in found.channels)
    for _, channel in found.channels:
        needed = channel.measured in (ELECTRIC if powers else [Measured.FLOW])
        try:
            if not (np.nanmax(file.read(channel).values) or needed):
                raise file.error(file.column(channel.columns[0]), "reads zero throughout")
        except InputError as error:
            found.errors.append(error)
            if not needed:
                continue
        channels.append(channel)
    rows = tuple(_rows(file, channels))
    proposal = file.layout.model_copy(update={"channel": tuple(channels)})
    path = Path(os.path.relpath(keys.file, plant.path.parent)) if plant else keys.file
    times = [file.start + timedelta(seconds=s) for s in (0, file.duration) if file.start]
    start, end = (f"{time:%Y-%m-%d %H:%M}" for time in times) if file.dated else (None, None)
    values = proposal.model_dump(mode="json", exclude_defaults=True) | {"file": path.as_posix()}
    alone = [key for key in ("time", "tag", "value", "quality") if len(values.get(key, ())) == 1]
    return LogResult(
        basis=Basis(name=file.path.name),
        findings=(*map(_as_warning, found.errors), *found.findings, *file.findings()[1:]),
        start=start,
        end=end,
        duration_s=file.duration,
        interval_s=min((usual_step(np.unique(c.times)) for c in rows if c.readings > 1), default=0),
        rows=file.rows,
        rows_left_out=file.rows_left_out,
        channels=rows,
        table=table,
        proposal=values | {key: values[key][0] for key in alone},
    )


def _as_warning(error: InputError) -> Finding:
    problem = error.problems[0]
    message = problem.message.partition(" `ringmain log")[0].removesuffix(".")
    text = f"A study cannot use this yet: {problem.place or 'the file'} {message}."
    return Finding("needs-keys", "warning", "", text)


def _rows(file: LogFile, channels: Sequence[ChannelKeys]) -> Iterator[LogChannel]:
    uses: dict[str, list[ChannelKeys]] = {}
    for channel in channels:
        for title in dict.fromkeys(channel.columns):
            uses.setdefault(title, []).append(channel)
    for each in dict.fromkeys([*file.columns, *map(file.column, uses)]):
        times, numbers = file.numbers(each)
        low, median, high = np.percentile(numbers, [0, 50, 100]) if len(numbers) else [None] * 3
        own = uses.get(each.title, [])
        yield LogChannel(
            title=each.title,
            unit=own[0].unit if own else each.unit,
            used_as=", ".join(map(_use, own)) or None,
            readings=len(numbers),
            lowest=low,
            median=median,
            highest=high,
            times=times,
            numbers=numbers,
        )


def _use(channel: ChannelKeys) -> str:
    name = channel.compressor or channel.consumer or channel.meter or ""
    plain = channel.measured in ELECTRIC or not (channel.compressor or name == "station")
    return name if plain or not channel.measured else f"{name} {channel.measured.value}"
