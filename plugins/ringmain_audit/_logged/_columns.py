"""What each column of the logs means to an audit: whose power or flow it is."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ringmain.errors import InputError
from ringmain.network import boosters, station
from ringmain.plant import Plant
from ringmain_audit._settings import Audit
from ringmain_logs import Column, LogFile, Measured, means_first, titles

STATION = ""
"""Stands in place of a compressor's name for a meter on the whole station."""
_PHASE = re.compile(r"(?i)(?<![a-z])(?:(?:L|phase ?)[123ABC](?:-?L?[123])?|[IUV][123])(?![a-z0-9])")
_UNITS = {"kW": Measured.POWER, "W": Measured.POWER, "A": Measured.CURRENT}


@dataclass(frozen=True)
class Meter:
    """One column of a file, or the three columns of one quantity's phases."""

    file: LogFile
    columns: tuple[Column, ...]
    measured: Measured | None

    @property
    def title(self) -> str:
        return ", ".join(column.title for column in self.columns)


class Columns:
    """The columns of all the files. A quantity has one `Meter` in each file that logs it."""

    def __init__(self, plant: Plant, settings: Audit, files: Sequence[LogFile]) -> None:
        self._settings, self._files, self._machines = settings, files, station(plant)
        self._owner: dict[tuple[int, int], str] = {}
        names = [element.name for element in (*self._machines, *boosters(plant))]
        self._all = [
            Meter(file, (column,), column.measured or self._by_setting(column))
            for file in files
            for column in file.columns
        ]
        for meter in self._all:
            stem = Column(0, meter.file.path.stem, "", None)
            column = meter.columns[0]
            owners = [name for name in names if column.is_named(name)]
            owners = owners or [name for name in names if column.mentions(name)]
            owners = owners or [name for name in names if stem.mentions(name)]
            self._owner[_key(meter)] = owners[0] if len(owners) == 1 else STATION
        self._stated = {name: self._titled(t, "columns") for name, t in settings.columns.items()}
        for name, meters in self._stated.items():
            self._owner |= {_key(meter): name for meter in meters}

    def _by_setting(self, column: Column) -> Measured | None:
        if column.name == "pressure":
            return Measured.PRESSURE
        return None if column.unit else _UNITS.get(self._settings.unit or "")

    def _titled(self, title: str, key: str) -> list[Meter]:
        """The columns that a key of `[audit]` names, by their title or their file's name."""
        wanted = [(file, file.find(title)) for file in self._files]
        found = [meter for meter in self._all if (meter.file, meter.columns[0]) in wanted]
        if key == "columns":
            found = found or [meter for meter in self._all if meter.file.path.name == title]
        if not found:
            message = f'has no column "{title}" for {key} in [audit]; it has {_titles(self._all)}'
            raise self._files[0].error(None, message)
        return found

    def of(self, owner: str, *measured: Measured) -> list[Meter]:
        return [m for m in self._all if m.measured in measured and self._owner[_key(m)] == owner]

    def electric(self) -> tuple[dict[str, list[Meter]], list[Meter]]:
        """The power or current of each compressor, or of `STATION`; and the columns left over."""
        kinds = Measured.POWER, Measured.CURRENT
        if title := self._settings.station_column:
            return {STATION: self._in_power(self._titled(title, "station_column"))}, []
        unowned, chosen = self.of(STATION, *kinds), dict[str, list[Meter]]()
        for element in self._machines:
            stated = self._stated.get(element.name)
            own = self._in_power(stated) if stated else self.of(element.name, *kinds)
            if best := one_in_each_file(_best(own, element.name)):
                chosen[element.name] = best
        duty = [element.name for element in self._machines if not element.standby]
        if not chosen and (best := one_in_each_file(_best(unowned))):
            return {duty[0] if len(duty) == 1 else STATION: best}, []
        if not any(m.measured in kinds for m in self._all) and any(self.flows()):
            return {}, []
        for name in duty:
            if name not in chosen:
                raise self._unmatched(name, any(m.measured in kinds for m in self._all))
        return chosen, unowned

    def _in_power(self, meters: list[Meter]) -> list[Meter]:
        electric = [m for m in meters if m.measured in (Measured.POWER, Measured.CURRENT)]
        if not electric:
            message = 'is not in kW or amps; put its unit in the header, or unit = "kW" in [audit]'
            raise meters[0].file.error(meters[0].columns[0], message)
        return electric

    def _unmatched(self, name: str, any_electric: bool) -> InputError:
        cure = f'say which under [audit], as in columns = {{ "{name}" = "TITLE" }}'
        if len(self._machines) > 1:
            cure += ', or name one meter for all machines as station_column = "TITLE"'
        if not any_electric:
            cure = 'none is in kW or amps, so put the unit in the header, or unit = "kW" in [audit]'
        message = (
            f'has no column that is plainly compressor "{name}" alone; {cure}. '
            f"Its columns are {_titles(self._all)}"
        )
        return self._files[0].error(None, message)

    def beside(self, owner: str, measured: Measured, current: Meter) -> Meter | None:
        """The volts or the power factor that go with a current, from the same file."""
        alone = len({self._owner[_key(m)] for m in self._all if m.measured is Measured.CURRENT}) < 2
        shared = self.of(STATION, measured) if alone or measured is Measured.VOLTAGE else []
        for meters in (self.of(owner, measured), shared):
            if found := one_in_each_file(_means([m for m in meters if m.file is current.file])):
                return found[0]
        return None

    def flows(self) -> tuple[dict[str, list[Meter]], list[Meter]]:
        """The flow of each compressor and of `STATION`; and the columns between which to choose."""
        title = self._settings.flow_column
        if title is not None:
            return {STATION: self._titled(title, "flow_column")} if title else {}, []
        chosen, doubtful = {}, []
        for owner in (STATION, *(element.name for element in self._machines)):
            own = _means(self.of(owner, Measured.FLOW))
            own = [meter for meter in own if not meter.columns[0].is_amount] or own
            if best := one_in_each_file(own):
                chosen[owner] = best
            else:
                doubtful += own
        return chosen, doubtful

    def pressures(self) -> list[Meter]:
        title = self._settings.pressure_column
        if title is None:
            return _means([meter for meter in self._all if meter.measured is Measured.PRESSURE])
        return self._titled(title, "pressure_column") if title else []


def _key(meter: Meter) -> tuple[int, int]:
    return id(meter.file), meter.columns[0].index


def _titles(meters: Iterable[Meter]) -> str:
    return titles(column for meter in meters for column in meter.columns)


def _means(meters: list[Meter]) -> list[Meter]:
    means = means_first([meter.columns[0] for meter in meters])
    return [meter for meter in meters if meter.columns[0] in means]


def _best(meters: list[Meter], name: str = STATION) -> list[Meter]:
    """Power before energy, energy before current, and means before minima and maxima."""
    powers = [meter for meter in meters if meter.measured is Measured.POWER]
    best = _means([m for m in powers if not m.columns[0].is_amount] or powers or meters)
    return [meter for meter in best if name and meter.columns[0].is_named(name)] or best


def one_in_each_file(meters: list[Meter]) -> list[Meter]:
    """With three phases joined into one; none at all if a file leaves a choice."""
    joined = []
    for file in dict.fromkeys(meter.file for meter in meters):
        own = [meter for meter in meters if meter.file is file]
        columns = tuple(meter.columns[0] for meter in own)
        phases = len(own) == 3 and len({_PHASE.sub("", column.title) for column in columns}) == 1
        if len(own) > 1 and not phases:
            return []
        joined.append(Meter(file, columns, own[0].measured))
    return joined
