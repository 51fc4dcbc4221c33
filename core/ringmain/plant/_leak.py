"""A leak, and the ways in which a survey sizes one."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ringmain.plant._base import Element, Name
from ringmain.report import Source, say
from ringmain.spec import Spec, key_error
from ringmain.units import (
    COLUMN,
    Count,
    Duration,
    Efficiency,
    Length,
    MassFlow,
    Number,
    Pressure,
    Quantity,
    Volume,
    number_in,
)

CFM_BY_EAR = {"minimal": 0.2, "small": 0.8, "medium": 3.0, "large": 5.0, "severe": 10.0}
"""The scale of the US Department of Energy's MEASUR, in cfm of free air."""
_WAYS = ("diameter", "flow", "size", "bag", "decibels")
_Decibels = Annotated[
    float,
    Quantity("dB", "a sound level", "25 dB"),
    BeforeValidator(lambda value: f"{value} dB" if type(value) in (int, float) else value),
]
_Flow = Annotated[MassFlow, Field(ge=0)]
_Size = Annotated[
    Literal["minimal", "small", "medium", "large", "severe"],
    BeforeValidator(lambda text: str(text).strip().lower()),
]


class Bag(Spec):
    """A bag that is held over a leak until it is full."""

    volume: Volume
    """The volume of the full bag, at the site's pressure and temperature."""
    time: Annotated[Duration, Field(gt=0)]
    """How long it takes to fill."""


class DecibelTable(Spec):
    """The flow for each reading of an ultrasonic detector, from the detector's maker."""

    decibels: Annotated[tuple[_Decibels, ...], Field(min_length=2)]
    """The readings, in dB."""
    pressures: Annotated[tuple[Pressure, ...], COLUMN, Field(min_length=1)]
    """The line pressures."""
    flows: tuple[Annotated[tuple[_Flow, ...], COLUMN], ...]
    """A row for each pressure, with a flow for each reading."""

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if [len(row) for row in self.flows] != [len(set(self.decibels))] * len(set(self.pressures)):
            raise key_error("flows", "needs one row for each pressure, with one flow for each dB")
        return self

    def flow(self, decibels: float, pressure: float) -> float:
        """In kg/s, interpolated in both directions. Raises ValueError outside the table."""
        rows, columns = np.argsort(self.pressures), np.argsort(self.decibels)
        levels, readings = np.sort(self.pressures), np.sort(self.decibels)
        if not (readings[0] <= decibels <= readings[-1] and levels[0] <= pressure <= levels[-1]):
            text = "{db:g} dB at {p:level} is outside decibel_table; extend it, or size it by bag"
            raise ValueError(say(text, db=decibels, p=pressure))
        along = [np.interp(decibels, readings, np.take(self.flows[row], columns)) for row in rows]
        return float(np.interp(pressure, levels, along))


class Leak(Element):
    """A hole, sized in one way: by `diameter`, `flow`, `size`, `bag` or `decibels`."""

    node: Name
    """The node that it lets air out of."""
    diameter: Length | None = None
    """The diameter of the hole."""
    discharge_coefficient: Efficiency = 1.0
    """For a hole given by its diameter: 1 when well rounded, down to 0.6 with a sharp edge."""
    flow: _Flow | None = None
    """The flow, as measured at `pressure`."""
    size: _Size | None = None
    """By ear: minimal, small, medium, large or severe, for 0.2, 0.8, 3, 5 or 10 cfm FAD."""
    bag: Bag | None = None
    """The `volume` of a bag, and the `time` that the leak takes to fill it."""
    decibels: _Decibels | None = None
    """An ultrasonic detector's reading, which needs `decibel_table` under `[network]`."""
    pressure: Pressure | None = None
    """The pressure at which it was measured. `flow` needs it. The default is the line's setting."""
    count: Count = 1
    """How many such leaks there are."""
    cost: Annotated[Number, Field(ge=0, le=1e12), number_in("money")] | None = None
    """The cost of repairing one of them, in the tariff's currency."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = [key for key in _WAYS if getattr(self, key) is not None]
        if len(given) > 1:
            raise key_error(given[1], f"and {given[0]} both size this leak; keep one of them")
        if not given or (self.flow is not None and self.pressure is None):
            raise ValueError(
                "give either diameter, or flow with the pressure it was measured at, or size, bag "
                "or decibels"
            )
        return self


def estimates(leaks: Sequence[Leak]) -> Iterator[Source]:
    """What a report must say of the leaks that were not measured."""
    if any(leak.size for leak in leaks):
        yield Source("Leaks sized by ear", "The scale of MEASUR", ("size",))
    if any(leak.decibels is not None for leak in leaks):
        yield Source("Leaks sized by decibels", "The file's decibel_table", ("decibels",))
