"""Proposes whose power, flow or pressure each column of a station's logs is."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ringmain.errors import InputError, unknown
from ringmain.network import boosters, station
from ringmain.plant import Plant
from ringmain.report import Finding
from ringmain.tables import Header
from ringmain_logs._columns import Column, Measured, describe, measures, titles, without
from ringmain_logs._file import LogFile
from ringmain_logs._keys import ChannelKeys, MeterKeys
from ringmain_logs._meters import (
    ELECTRIC,
    PHASE,
    LogProposal,
    Meter,
    in_full,
    named,
    preferring,
    stated_channels,
    with_phases,
)
from ringmain_logs._series import in_si

_LEAST_VOLTS = 90.0
"""A lower voltage is that of a battery or a signal."""
_MOST_MACHINES = 16
_NO_MAINS = re.compile(r"(?i)bat|\bdc\b|\baux|control|logger|signal")
_STATION = re.compile(r"(?i)(?:station|plant|site|main|incomer|compressors|house|room|\s)*")


def station_channels(
    files: Sequence[LogFile], plant: Plant | None = None, keys: MeterKeys | None = None
) -> LogProposal:
    """The channels that the files state, and a guess for each file that states none."""
    keys = keys or MeterKeys()

    def usual(channel: ChannelKeys, column: Column) -> str | None:
        key = {"flow": keys.flow_unit, "pressure": keys.pressure_unit}.get(channel.meter or "")
        return key or _unit(column, keys)

    found = LogProposal([each for file in files for each in stated_channels(file, plant, usual)])
    _Guess(found, [file for file in files if not file.stated.channel], plant, keys)
    logged = {c.compressor for _, c in found.channels if c.measured in ELECTRIC}
    if plant and None not in logged and not found.errors:
        flows = any(channel.measured is Measured.FLOW for _, channel in found.channels)
        missing = [e.name for e in station(plant) if not e.standby and e.name not in logged]
        electric = any(_meter(f, c, keys).measured in ELECTRIC for f in files for c in f.columns)
        if missing and (logged or not flows or (electric and not files[0].stated.channel)):
            found.errors.append(_unmatched(files, missing[0], electric))
    if not (plant or found.channels or found.errors):
        message = "has no column that is clearly a power or a flow; give --plant, or state channels"
        found.errors.append(files[0].error(None, message))
    for file, channel in list(found.channels):
        label = without(file.column(channel.columns[0]).label, channel.compressor or "")
        sure, maybe = PHASE.search(label), re.search(r"\bP[123]\b", label)
        if (
            channel.measured is Measured.POWER
            and len(channel.columns) < 3
            and (sure or (maybe and not file.stated.channel))
        ):
            _lone_phase(found, file, channel, keys, sure=bool(sure))
    return found


def _unit(column: Column, keys: MeterKeys) -> str | None:
    return keys.unit if keys.unit and (column.sized or not column.unit) else column.unit


def _meter(file: LogFile, column: Column, keys: MeterKeys) -> Meter:
    if column.is_named("pressure") and not column.unit:
        return Meter(file, (column,), keys.pressure_unit)
    return Meter(file, (column,), _unit(column, keys))


def _unmatched(files: Sequence[LogFile], name: str, electric: bool) -> InputError:
    cure = (
        f'state a channel for it, or columns = {{ "{name}" = "TITLE" }} under [audit]; for one '
        'meter on all machines, station_column = "TITLE"'
    )
    if not electric:
        cure = 'none is in kW or amps, so put the unit in the header, or unit = "kW" in [audit]'
    columns = titles(column for file in files for column in file.columns)
    message = f'has no column that is clearly compressor "{name}" alone; {cure}. It has {columns}'
    return files[0].error(None, message)


def _lone_phase(
    found: LogProposal, file: LogFile, channel: ChannelKeys, keys: MeterKeys, *, sure: bool
) -> None:
    """A part of a three-phase power is an error if we chose it, and a warning if the user did."""
    first = channel.columns[0]
    text = (
        f"seems to hold only {('one phase', 'two phases')[len(channel.columns) - 1]} of three. "
        f'For equal phases, state a channel with columns = ["{first}", "{first}", "{first}"]'
    )
    titled = [*keys.columns.values(), keys.station_column or ""]
    if keys.phases == 1:
        return
    if not sure or file.stated.channel or any(file.column(first) in file.find(t) for t in titled):
        text = f'The column "{first}" is read as the whole power, but it {text}.'
        found.findings.append(Finding("lone-phase", "warning", file.path.name, text))
    else:
        found.channels = [each for each in found.channels if each != (file, channel)]
        cure = f"{text}. If it is the whole power, name it once"
        found.errors.append(file.error(file.column(first), cure))


class _Guess:
    """Adds to `found` what the titles, the files' names and the keys of `[audit]` suggest."""

    def __init__(
        self, found: LogProposal, files: Sequence[LogFile], plant: Plant | None, keys: MeterKeys
    ) -> None:
        self.found, self.files, self.plant, self.keys = found, files, plant, keys
        self.stated = list(found.channels)
        meters = [_meter(file, column, keys) for file in files for column in file.columns]
        self.machines = [e.name for e in station(plant)] if plant else _names_in(meters)
        for name in keys.columns.keys() - set(self.machines) if plant else ():
            why = unknown("compressor", name, self.machines)
            raise InputError.at(plant.path if plant else "", "[audit], columns", why)
        names = [*self.machines, *(e.name for e in (boosters(plant) if plant else ()))]
        self.all = [replace(meter, owner=_owner(meter, names)) for meter in meters]
        if not files:
            return
        self.given = {name: self._titled(title, "columns") for name, title in keys.columns.items()}
        for name, given in self.given.items():
            self.all = [replace(m, owner=name) if m in given else m for m in self.all]
        self._electric()
        self._flows()
        self._pressure()

    def _titled(self, title: str, key: str) -> list[Meter]:
        """The columns that a key of `[audit]` names, by their title or their file's name."""
        wanted = {file: file.find(title) for file in self.files}
        found = [meter for meter in self.all if meter.columns[0] in wanted[meter.file]]
        found = found or [m for m in self.all if key == "columns" and m.file.path.name == title]
        if not found and not self.stated:
            message = f'has no column "{title}" for {key} in [audit]; it has {named(self.all)}'
            raise self.files[0].error(None, message)
        return found

    def _of(self, owner: str, *measured: Measured) -> list[Meter]:
        return [m for m in self.all if m.measured in measured and m.owner == owner]

    def _add(self, meters: Sequence[Meter], **use: str) -> None:
        """A guess gives way to a channel that another file states for the same time."""
        for meter in meters:
            file, channel = replace(meter, unit=in_full(meter.unit, self.plant)).as_channel(**use)
            if not any(_clash(file, channel, *stated) for stated in self.stated):
                self.found.channels.append((file, channel))

    def _with_its_phases(self, given: list[Meter], owner: str) -> list[Meter]:
        """The electric ones among columns that a key names, each with the other phases."""
        if not (columns := {m.columns[0] for m in given if m.measured in ELECTRIC}) and given:
            message = 'is not in kW or amps; put its unit in the header, or unit = "kW" in [audit]'
            raise given[0].file.error(given[0].columns[0], message)
        files = {meter.file for meter in given}
        near = [
            replace(m, owner="") for m in self.all if m.file in files and m.owner in (owner, "")
        ]
        phases = [m for m in with_phases(near) if m.columns[2:] and columns & set(m.columns)]
        own = phases or [meter for meter in given if meter.columns[0] in columns]
        return [replace(meter, owner=owner) for meter in own]

    def _electric(self) -> None:
        unowned, chosen = self._of("", *ELECTRIC), dict[str, list[Meter]]()
        if title := self.keys.station_column:
            given = self._with_its_phases(self._titled(title, "station_column"), "")
            chosen, unowned = {"": self._best(given)}, []
        for name in () if title else self.machines:
            given = self._with_its_phases(self.given[name], name) if name in self.given else []
            if best := self._best(given or self._of(name, *ELECTRIC), name):
                chosen[name] = best
        taken = {column for meters in chosen.values() for m in meters for column in m.columns}
        unowned = [m for m in unowned if m.columns[0] not in taken and not (chosen and m.aside)]
        stated = any(channel.measured in ELECTRIC for _, channel in self.stated)
        if not (chosen or stated) and (best := self._best(unowned)):
            duty = [e.name for e in station(self.plant) if not e.standby] if self.plant else []
            chosen, unowned = {duty[0] if len(duty) == 1 else "": best}, []
        for owner, meters in chosen.items():
            use = {"compressor": owner} if owner else {"meter": "station"}
            self._add(meters, **use)
            for meter in meters:
                self._note_size(meter)
                if meter.measured is Measured.CURRENT:
                    self._add(self._beside(meter, Measured.VOLTAGE), **use)
                    self._add(self._beside(meter, Measured.POWER_FACTOR), **use)
        if unowned and chosen:
            text = (
                f"No compressor of the plant matches {named(unowned)}. If that is a compressor's "
                "power, its air and energy are missing here; add it to the plant."
            )
            self._warn(Finding("unused-columns", "warning", unowned[0].file.path.name, text))

    def _warn(self, finding: Finding) -> None:
        self.found.findings.append(finding)

    def _best(self, meters: list[Meter], name: str = "") -> list[Meter]:
        """One meter in each file: power, or else energy or current. None if in doubt."""
        means = with_phases(meters)
        powers = [meter for meter in means if meter.measured is Measured.POWER]
        whole = [m for m in powers if len(m.columns) == 3 or not PHASE.search(m.label)]
        best = preferring(
            whole or [m for m in means if m not in powers] or means,
            lambda meter: not meter.columns[0].sized,
            lambda meter: name and meter.columns[0].is_named(name),
        )
        if not _one_in_each_file(best):
            return []
        subjects = {meter.subject for meter in best}
        rivals = [
            m for m in preferring([m for m in means if m.unit != best[0].unit]) if not m.owner
        ]
        if rivals := [meter for meter in rivals if meter.subject not in subjects]:
            text = (
                f"The power is taken from {named(best)}, and not from {named(rivals)}. To choose, "
                "state a channel in the log's table."
            )
            self._warn(Finding("several-powers", "warning", best[0].file.path.name, text))
        return best

    def _note_size(self, meter: Meter) -> None:
        if meter.columns[0].sized and not self.keys.unit:
            text = (
                f"The column {named([meter])} is read in {meter.unit}, but that may be only the "
                'size of the machine. State unit = "kW" or unit = "A" under [audit].'
            )
            self._warn(Finding("unit-or-size", "warning", meter.file.path.name, text))

    def _beside(self, current: Meter, measured: Measured) -> list[Meter]:
        """The volts or the power factor that go with a current, from the same file.

        A key is set aside only for a column that has the compressor's name in its title.
        """
        volts = measured is Measured.VOLTAGE
        key, stated = (
            ("volts", self.keys.volts) if volts else ("power_factor", self.keys.power_factor)
        )
        currents = {meter.owner for meter in self.all if meter.measured is Measured.CURRENT}
        shared = self._of("", measured) if volts or len(currents) < 2 else []
        for meters in (self._of(current.owner, measured), shared):
            meters = [m for m in meters if m.file is current.file]
            mains = [m for m in meters if not volts or _is_mains(m, stated)]
            if len(best := preferring(with_phases(mains))) != 1:
                continue
            own = bool(current.owner) and best[0].columns[0].mentions(current.owner)
            alike = best[0].subject == current.subject and best[0].owner == current.owner
            used = own or (not stated and bool(self.plant or alike or volts))
            if stated or not (own or alike or volts):
                logged, given = f"the column {named(best)}", f"the key {key}"
                text = (
                    f"The current {named([current])} is turned into power with "
                    f"{logged if used else given}, and not with {given if used else logged}. To "
                    "choose, state the channels in the log's table."
                )
                self._warn(Finding("key-or-column", "warning", current.file.path.name, text))
            return best if used else []
        return []

    def _flows(self) -> None:
        title, unit, doubtful = self.keys.flow_column, self.keys.flow_unit, []
        for owner in ("", *self.machines) if title is None else [""] * bool(title):
            own = self._titled(title, "flow_column") if title else self._of(owner, Measured.FLOW)
            own = [replace(meter, unit=unit or meter.unit) for meter in preferring(own)]
            for meter in own if title else ():
                if meter.measured is not Measured.FLOW:
                    raise meter.file.error(
                        meter.columns[0], "is not a flow; state flow_unit in [audit]"
                    )
            if _one_in_each_file(own):
                self._add(own, **({"compressor": owner} if owner else {"meter": "flow"}))
            else:
                doubtful += own
        if doubtful:
            text = f"None of {named(doubtful)} is read; name one as flow_column in [audit]."
            self._warn(Finding("several-flows", "warning", doubtful[0].file.path.name, text))
        if doubtful and not self.found.channels:
            message = (
                f"has no column that is clearly the whole station's flow among {named(doubtful)}; "
                'name it under [audit], as in flow_column = "TITLE"'
            )
            self.found.errors.append(doubtful[0].file.error(None, message))

    def _pressure(self) -> None:
        gauges = preferring([meter for meter in self.all if meter.measured is Measured.PRESSURE])
        if (title := self.keys.pressure_column) is not None:
            gauges = self._titled(title, "pressure_column") if title else []
        gauges = [replace(meter, unit=self._pressure_unit(meter)) for meter in gauges]
        if len({meter.columns[0].title for meter in gauges}) > 1:
            text = (
                f"None of {named(gauges)} is read; name the station's pressure as pressure_column "
                "in [audit]."
            )
            self._warn(Finding("several-pressures", "warning", gauges[0].file.path.name, text))
        elif gauges and gauges[0].measured is not Measured.PRESSURE:
            message = 'has no unit of pressure; state pressure_unit = "bar(g)" in [audit]'
            raise gauges[0].file.error(gauges[0].columns[0], message)
        else:
            self._add(gauges, meter="pressure")

    def _pressure_unit(self, meter: Meter) -> str | None:
        """The key's unit. If that makes mbar into bar, it only says gauge or absolute."""
        key, own = self.keys.pressure_unit, meter.columns[0].unit
        if key and own and self.plant and measures(own, "Pa"):
            numbers, (zero, size) = meter.file.numbers(meter.columns[0])[1], in_si(key, self.plant)
            highest = max((e.load or math.inf for e in self.plant.compressors), default=math.inf)
            if len(numbers) and not 0.2 < np.median(numbers) * size / highest < 5:
                return own + ("(g)" if zero > 1 else "(a)")
        return key or own


def _owner(meter: Meter, names: Sequence[str]) -> str:
    column, stem = meter.columns[0], describe(Header(0, meter.file.path.stem, "", None))
    for test in (column.is_named, column.mentions, stem.mentions):
        if owners := list(filter(test, names)):
            return owners[0] if len(owners) == 1 else ""
    return ""


def _names_in(meters: Sequence[Meter]) -> list[str]:
    """With no plant, the names that the titles of powers and currents seem to give."""
    electric = with_phases([meter for meter in meters if meter.measured in ELECTRIC])
    subjects = [meter.subject for meter in preferring(electric)]
    subjects += [meter.subject for meter in electric if re.search(r"[A-Z][0-9]", meter.subject)]
    short = (re.search(r"\b[A-Za-z]{1,3}[0-9]+\b", text) for text in subjects)
    names = [found[0] if found else text for found, text in zip(short, subjects, strict=True)]
    names = [name for name in dict.fromkeys(names) if not _STATION.fullmatch(name)]
    return names if len(names) <= _MOST_MACHINES else []


def _one_in_each_file(meters: Sequence[Meter]) -> bool:
    return len({meter.file for meter in meters}) == len(meters)


def _is_mains(meter: Meter, stated: float | None) -> bool:
    numbers = meter.file.numbers(meter.columns[0])[1]
    high = np.percentile(numbers, 99) * in_si(meter.unit or "V", None)[1] if len(numbers) else 0.0
    fits = 0.45 * stated < high < 1.2 * stated if stated else high > _LEAST_VOLTS
    return bool(fits) and not _NO_MAINS.search(meter.label)


def _clash(file: LogFile, channel: ChannelKeys, other: LogFile, stated: ChannelKeys) -> bool:
    """Whether two channels give the same thing at the same time."""
    uses = {
        (c.compressor, c.meter, c.measured in ELECTRIC or c.measured) for c in (channel, stated)
    }
    late = (other.start - file.start).total_seconds() if file.start and other.start else 0.0
    shared = min(file.duration, late + other.duration) - max(0.0, late)
    return len(uses) == 1 and shared > min(file.duration, other.duration) / 2
