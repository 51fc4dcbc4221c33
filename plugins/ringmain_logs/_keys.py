"""The keys with which a plant file says how its logs are read."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    WrapValidator,
    model_validator,
)

from ringmain.spec import Spec, key_error
from ringmain.units import Efficiency, FilePath, Number
from ringmain_logs._columns import Measured, measured_in


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _known(unit: str) -> str:
    if not measured_in(unit):
        raise ValueError(
            f'"{unit}" is not the unit of a power, energy, current, voltage, flow, volume or '
            'pressure; write it like "kW", "A", "m3/min FAD" or "bar(g)", or "PF" for cos phi'
        )
    return unit


_Titles = Annotated[
    tuple[str, ...], BeforeValidator(_listed, json_schema_input_type=str | list[str])
]
_Unit = Annotated[str, AfterValidator(_known)]


class ChannelKeys(Spec):
    """One logged quantity: what it belongs to, where it stands in the file, and its unit."""

    compressor: str | None = None
    """The compressor whose power, current, voltage, power factor or flow it is."""
    consumer: str | None = None
    """The consumer whose flow it is."""
    meter: Literal["station", "flow", "pressure", "rest"] | None = None
    """The supply of all compressors, the whole flow, the station's pressure, or the flow of the
    consumers that have no channel."""
    columns: Annotated[_Titles, Field(min_length=1)]
    """Titles or tags. Several are phases: powers and flows are added, and the rest averaged."""
    unit: _Unit | None = None
    """In place of the unit that the file gives. "PF" stands for a power factor."""

    @model_validator(mode="after")
    def _has_one_owner(self) -> Self:
        given = [key for key in ("compressor", "consumer", "meter") if getattr(self, key)]
        if len(given) > 1:
            raise key_error(given[1], f"and {given[0]} both say what this channel is; keep one")
        if not given:
            raise ValueError("needs one of compressor, consumer or meter, to say what it is")
        return self

    @property
    def measured(self) -> Measured | None:
        """What its unit measures."""
        return measured_in(self.unit) if self.unit else None


class LogKeys(Spec):
    """A logger's file, and how to read it. What is left out is found from the file."""

    file: FilePath
    """A CSV file or a workbook."""
    time: _Titles = ()
    """The title of the column of times, or those of the date and of the time of day."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """Whether its dates give the day, the month or the year first."""
    tag: _Titles | None = None
    """The title of each column that says which channel a row belongs to; [] if none does."""
    value: _Titles = ()
    """The title of the column of readings beside the tag."""
    quality: _Titles | None = None
    """The title of the column that marks readings as good or bad; [] if none does."""
    readings: Literal["periodic", "on-change"] | None = None
    """With "on-change", each reading holds until the next. With "periodic", a pause is a gap."""
    channel: tuple[ChannelKeys, ...] = ()
    """What the columns are. With any of these, no other column is read."""

    @classmethod
    def of(cls, source: "str | PathLike[str] | LogKeys", known: Iterable[object] = ()) -> "LogKeys":
        """The keys for a file. A path takes those of a table among `known` that names the file."""
        if isinstance(source, LogKeys):
            return source
        tables = (each for each in known if isinstance(each, LogKeys))
        same = (each for each in tables if each.file.resolve() == Path(source).resolve())
        return next(same, None) or cls(file=Path(source))


def _path_or_table(value: Any, handler: Any, info: ValidationInfo) -> object:
    if isinstance(value, dict):
        return LogKeys.model_validate(value, context=info.context)
    if not isinstance(value, str | Path | LogKeys):
        raise ValueError("must be a file's name in quotes, or a table with the key file")
    return handler(value)


LogSource = Annotated[FilePath | LogKeys, WrapValidator(_path_or_table)]
"""The type of a key that names a log: a path, or a table."""


class MeterKeys(Spec):
    """The logs of a station, and what holds for all of them."""

    log: Annotated[tuple[LogSource, ...], BeforeValidator(_listed)] = ()
    """A logger's file or a table that describes one, or a list of them."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """Whether dates have the day, the month or the year first, where they leave that open."""
    columns: dict[str, str] = Field(default_factory=dict)
    """By compressor, the title of its column or the name of its file, if that lacks its name."""
    station_column: str | None = None
    """The title of the one meter that feeds all the compressors."""
    flow_column: str | None = None
    """The title of the whole station's flow, or "" to read none."""
    flow_unit: str | None = None
    """The flow's unit with its reference state, such as "m3/min FAD", in place of the title's."""
    pressure_column: str | None = None
    """The title of the station's pressure, or "" to read none."""
    pressure_unit: _Unit | None = None
    """The pressure's unit, such as "bar(g)", in place of the title's."""
    unit: _Unit | None = None
    """The unit of the columns whose title gives none, such as "kW" or "A"."""
    volts: Annotated[Number, Field(ge=100, le=20_000)] | None = None
    """The voltage between lines, for a current that has no channel of its own voltage."""
    power_factor: Efficiency | None = None
    """The motor's power factor, for a current that has no channel of its own power factor."""
    phases: Literal[1, 3] = 3
    """How many phases the supply has."""
