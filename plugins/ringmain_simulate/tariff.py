"""The `[tariff]` table, and the bill for a load curve."""

import re
from dataclasses import dataclass
from datetime import datetime, time
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ringmain.gas import Array
from ringmain.plant import ElectricityPrice
from ringmain.spec import Spec, key_error
from ringmain.units import DAY, HOUR, YEAR, Duration, Number, number_in
from ringmain_simulate.settings import WEEK, Weekdays

__all__ = ["KWH", "QUARTER", "Hours", "Tariff", "quarters"]

KWH = 3.6e6
QUARTER = 900.0
_MONDAY = datetime(2024, 1, 1)
_SLOTS = round(DAY / QUARTER)
_Price = Annotated[Number, Field(ge=0, le=1e9), number_in("money/kWh")]
_Charge = Annotated[Number, Field(ge=0, le=1e9), number_in("money/kW", "month")]


def _slot(value: object) -> int:
    """The number of quarter hours from midnight to a time of day."""
    text = value.isoformat() if isinstance(value, time) else str(value).strip()
    found = re.fullmatch(r"([0-9]{1,2}):(00|15|30|45)(?::00)?", text)
    slot = 4 * int(found[1]) + int(found[2]) // 15 if found else -1
    if not 0 <= slot <= _SLOTS:
        raise ValueError('must be a time of day on a quarter hour, like "07:00" or "22:30"')
    return slot


_Clock = Annotated[int, BeforeValidator(_slot, json_schema_input_type=str)]


class Hours(Spec):
    """Some hours of the week. Those that pass midnight end on the next day."""

    days: Weekdays = WEEK
    """The days on which it begins."""
    start: _Clock = Field(default=0, alias="from")
    """The time of day at which it begins, on a quarter hour."""
    end: _Clock = Field(default=_SLOTS, alias="to")
    """The time of day at which it ends, on a quarter hour."""

    def slots(self) -> list[int]:
        """Its quarter hours, counted from Monday at 00:00."""
        length = (self.end - self.start) % _SLOTS or _SLOTS
        firsts = {WEEK.index(day) * _SLOTS + self.start for day in self.days}
        return [(first + step) % (7 * _SLOTS) for first in firsts for step in range(length)]


class TimeOfUse(Hours):
    """Hours with a price of their own."""

    name: str = ""
    """A label for the reader."""
    price_per_kwh: _Price
    """The price in these hours."""


@dataclass(frozen=True)
class Bill:
    """For one period. What the tariff has no figure for is None."""

    energy_cost: float | None
    demand_cost: float | None
    peak_power: float
    """The highest mean over a demand interval, W."""
    co2: float | None

    @property
    def cost(self) -> float | None:
        return None if self.energy_cost is None else self.energy_cost + (self.demand_cost or 0.0)

    def yearly_cost(self, duration: float, hours_per_year: float) -> float | None:
        """The energy of that many hours, and twelve months of the demand charge."""
        if self.energy_cost is None:
            return None
        charges = (self.demand_cost or 0.0) * YEAR
        return (self.energy_cost * hours_per_year * HOUR + charges) / duration


class Tariff(ElectricityPrice):
    """What electricity costs and emits."""

    currency: Annotated[str, Field(max_length=12)] = ""
    """The label of all money, such as "EUR"."""
    price_per_kwh: _Price | None = None
    """The price outside any period."""
    period: tuple[TimeOfUse, ...] = ()
    """The hours that have a price of their own."""
    demand_charge_per_kw: _Charge | None = None
    """For each month, on its highest mean power over `demand_interval`."""
    demand_interval: Duration = QUARTER
    """The time over which the meter averages the power: 15 min, 30 min or 1 h."""
    co2_kg_per_kwh: Annotated[Number, Field(ge=0, le=5)] | None = None
    """The emission factor of the electricity."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.price_per_kwh is None and (self.period or self.demand_charge_per_kw is not None):
            raise key_error("price_per_kwh", "is missing; give the price outside any period")
        if self.demand_interval not in (QUARTER, 2 * QUARTER, HOUR):
            raise key_error("demand_interval", 'must be "15 min", "30 min" or "1 h"')
        slots = [slot for period in self.period for slot in period.slots()]
        if len(set(slots)) < len(slots):
            raise key_error("period", "has hours that overlap; give each hour one price")
        return self

    def prices(self, times: Array, start: datetime | None) -> Array:
        """The price of a kWh at `times`, in seconds from `start`."""
        week = np.full(7 * _SLOTS, self.price_per_kwh or 0.0)
        for period in self.period:
            week[period.slots()] = period.price_per_kwh
        slots = ((week_clock(start) + times) // QUARTER).astype(np.intp)
        return np.asarray(week[slots % len(week)])

    def yearly_cost(self, power: float, hours_per_year: float) -> float | None:
        """The yearly cost of a steady power, W, at the week's mean price."""
        edges = quarters(7 * DAY, None)
        return self.bill(edges, power * np.diff(edges), None).yearly_cost(7 * DAY, hours_per_year)

    def bill(self, edges: Array, energies: Array, start: datetime | None) -> Bill:
        """The bill for the energies, J, drawn between the `edges` that `quarters` gives."""
        spans = np.diff(edges)
        middles = edges[:-1] + spans / 2
        window = ((week_clock(start) + middles) // self.demand_interval).astype(np.intp)
        window -= window[0]
        # A meter averages over its whole interval, even where the period covers a part of it.
        powers = np.bincount(window, energies)[window] / min(self.demand_interval, edges[-1])
        month = _months(middles, start)
        kw_months = sum(
            powers[month == m].max() / 1e3 * spans[month == m].sum() / (YEAR / 12)
            for m in np.unique(month)
        )
        charge, factor = self.demand_charge_per_kw, self.co2_kg_per_kwh
        cost = float((self.prices(middles, start) * energies).sum() / KWH)
        return Bill(
            energy_cost=None if self.price_per_kwh is None else cost,
            demand_cost=None if charge is None else float(charge * kw_months),
            peak_power=float(powers.max()),
            co2=None if factor is None else float(factor * energies.sum() / KWH),
        )


def week_clock(start: datetime | None) -> float:
    """Seconds from the Monday before."""
    return ((start or _MONDAY).replace(tzinfo=None) - _MONDAY).total_seconds() % (7 * DAY)


def _months(times: Array, start: datetime | None) -> Array:
    """The billing month of each time. A period of up to 31 days is billed as one."""
    if times[-1] <= 31 * DAY:
        return np.zeros(len(times))
    first = np.datetime64((start or _MONDAY).replace(tzinfo=None), "s")
    months = (first + times.astype("timedelta64[s]")).astype("datetime64[M]")
    return np.asarray(months, dtype=float)


def quarters(duration: float, start: datetime | None) -> Array:
    """Zero, each quarter hour on the clock, and `duration`.

    >>> quarters(2000.0, datetime(2025, 3, 4, 8, 10)).tolist()
    [0.0, 300.0, 1200.0, 2000.0]
    """
    marks = np.arange(-week_clock(start) % QUARTER, duration, QUARTER)
    return np.unique(np.concatenate([[0.0], marks, [duration]]))
