"""The `[simulation]` table."""

import warnings
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, field_validator, model_validator

from ringmain.errors import InputWarning
from ringmain.report import listed
from ringmain.spec import Spec, key_error
from ringmain.units import (
    COLUMN,
    DAY,
    HOUR,
    YEAR,
    MassFlow,
    Number,
    Pressure,
    Quantity,
    number_in,
)
from ringmain_logs import LogSource
from ringmain_simulate._controllers._interface import Band, MasterController
from ringmain_simulate._controllers._order import Sequencer

__all__ = ["LONGEST", "WEEK", "Band", "Sequencer", "Simulation"]

LONGEST = 732 * DAY
"""The longest run, s: two years."""

_Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEK: tuple[_Weekday, ...] = get_args(_Weekday)
"""The days as a file names them, from Monday."""
_FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _short(day: object) -> object:
    name = str(day).strip().lower()
    return name[:3] if name in _FULL_NAMES else name


Weekdays = Annotated[tuple[Annotated[_Weekday, BeforeValidator(_short)], ...], Field(min_length=1)]
Period = Annotated[float, Quantity("s", "a time", "8 h", gt=0)]


class DayType(Spec):
    """The demand on some days of the week, in equal parts of the day from midnight."""

    name: str = ""
    """A label for the reader."""
    consumer: str | None = None
    """The consumer whose demand it is. By default, those with no demand of their own share it."""
    days: Weekdays
    """The days of the week, such as "mon"."""
    flows: Annotated[tuple[Annotated[MassFlow, Field(ge=0)], ...], COLUMN] = ()
    """The flow in each part of the day."""
    shares: Annotated[
        tuple[Annotated[float, Quantity("1", "a share", "60 %", ge=0)], ...], COLUMN
    ] = ()
    """The flow in each part of the day, as a share of the consumers' stated flow."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.flows) == bool(self.shares):
            raise ValueError("give either flows, or shares of the consumers' total flow")
        if max(self.shares, default=0) > 5:
            raise key_error("shares", 'go above 500 %; write 60 % as 0.6 or "60 %"')
        if len(self.flows or self.shares) > 1440:
            raise ValueError("has more than one value a minute; use a profile")
        return self


class Simulation(Spec):
    """What demand to simulate, and for how long."""

    duration: Period | None = None
    """How long to run. The default is the whole profile, or else a week."""
    profile: LogSource | None = None
    """A log of the total flow or of consumers' flows: its file, or a table that describes it."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """Whether the profile's dates give the day, the month or the year first."""
    day: tuple[DayType, ...] = ()
    """The day types, from Monday at 00:00."""
    start_pressure: Pressure | None = None
    """The pressure of every node at the start. By default, each starts at its highest setting."""
    polytropic_index: Annotated[Number, Field(ge=1, le=1.7)] = 1.0
    """How stored gas expands: 1 at constant temperature, 1.4 for air with no heat from walls."""
    demand_pressure: Pressure | None = None
    """The station's pressure at which unregulated consumers draw their stated flow."""
    hours_per_year: Annotated[Number, Field(gt=0, le=8784), number_in("h", "year")] = YEAR / HOUR
    """The hours of a year that the simulated period represents."""
    sequencer: MasterController | None = None
    """One control for all machines. Without it, each follows its own load and unload."""
    use_standby: Annotated[bool, Field(strict=True)] = False
    """Whether standby machines load at their own settings."""

    @field_validator("hours_per_year")
    @classmethod
    def _maybe_thousands(cls, hours: float) -> float:
        if hours <= 8.784:
            message = (
                f"[simulation], hours_per_year: {hours:.3f} is read as {hours:g} hours. If "
                f"{1000 * hours:.0f} hours are meant, write {1000 * hours:.0f}"
            )
            warnings.warn(message, InputWarning, stacklevel=1)
        return hours

    @model_validator(mode="after")
    def _one_demand(self) -> Self:
        if self.profile and any(kind.consumer is None for kind in self.day):
            raise key_error("profile", "and day both give the demand; remove one")
        for consumer in dict.fromkeys(kind.consumer for kind in self.day):
            named = [day for kind in self.day if kind.consumer == consumer for day in kind.days]
            whose = f' for "{consumer}"' if consumer else ""
            if twice := [day for day in WEEK if named.count(day) > 1]:
                raise key_error(
                    "day", f"names {listed(twice)} twice{whose}; give each day one type"
                )
            if missing := [day for day in WEEK if day not in named]:
                cure = "add a day type for that, with shares = [0] if no air is used"
                raise key_error("day", f"leaves out {listed(missing, 6)}{whose}; {cure}")
        return self
