"""The `[duty]` and `[ventilation]` tables."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from ringmain.equipment import Fan
from ringmain.spec import Spec, key_error
from ringmain.units import (
    Density,
    FanFlow,
    Length,
    Number,
    Pressure,
    Quantity,
    Roughness,
    Temperature,
    YearlyHours,
)
from ringmain_rateau._kind import Wheel
from ringmain_rateau._points import FanPressure


def _above_zero(flow: float) -> float:
    if flow <= 0:
        raise ValueError('must be above zero; write an actual volume flow like "3000 m3/h"')
    return flow


Flow = Annotated[FanFlow, AfterValidator(_above_zero)]
Loss = Annotated[float, Quantity("Pa", "a pressure difference", "800 Pa", gt=0)]
Side = Annotated[float, Quantity("m", "a duct's size", "400 mm", ge=0.005, le=30)]
Speed = Annotated[float, Quantity("rad/s", "a speed of rotation", "1450 rpm", gt=0, le=1e5)]
_FORMS = (
    ("flow", "pressure"),
    ("diameter", "width", "height", "length", "roughness", "k"),
    ("series",),
    ("parallel",),
)
_CHOICE = "give flow and pressure, a duct's size with length or k, series, or parallel"


class Resistance(Spec):
    """A loss known at one flow, a duct, or several parts in series or in parallel."""

    name: str = ""
    """The name of this part in the table of losses."""
    flow: Flow | None = None
    """The actual flow at which `pressure` is lost."""
    pressure: Loss | None = None
    """The loss at `flow` and at the duty's density; it follows the square of the flow."""
    diameter: Side | None = None
    """The bore of a round duct."""
    width: Side | None = None
    """The inside width of a rectangular duct."""
    height: Side | None = None
    """The inside height of a rectangular duct."""
    length: Length | None = None
    """The length of the duct; it needs `roughness`."""
    roughness: Roughness | None = None
    """The roughness of the duct's wall."""
    k: Annotated[Number, Field(gt=0, le=1e6)] | None = None
    """The duct's bends, inlet and outlet, as one loss coefficient."""
    series: "Annotated[tuple[Resistance, ...], Field(min_length=1)] | None" = None
    """Parts that carry the same flow, one after another."""
    parallel: "Annotated[tuple[Resistance, ...], Field(min_length=1)] | None" = None
    """Parts that share the flow, side by side."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        given = [key for keys in _FORMS for key in self._given(*keys)[:1]]
        if not given and self._is_complete_without_loss:
            return self
        if not given:
            raise ValueError(f"has no loss; {_CHOICE}")
        if len(given) > 1:
            raise key_error(given[1], f"does not go with {given[0]}; {_CHOICE}")
        for pair in (("flow", "pressure"), ("width", "height"), ("length", "roughness")):
            if len(some := self._given(*pair)) == 1:
                raise key_error(pair[some[0] == pair[0]], f"is missing; it goes with {some[0]}")
        if given[0] in _FORMS[1]:
            self._check_duct()
        return self

    @property
    def _is_complete_without_loss(self) -> bool:
        return False

    def _given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def _check_duct(self) -> None:
        if len(self._given("diameter", "width")) != 1:
            raise key_error("diameter", "give either it, or width and height")
        if not self._given("length", "k"):
            raise key_error("length", "is missing; give length and roughness, or k, or both")
        if self.section and (self.roughness or 0) > self.section[1] / 4:
            raise key_error("roughness", "is over a quarter of the bore; check both units")

    @property
    def section(self) -> tuple[float, float] | None:
        """A duct's area and hydraulic diameter."""
        if self.width and self.height:
            area = self.width * self.height
            return area, 2 * area / (self.width + self.height)
        return (math.pi / 4 * self.diameter**2, self.diameter) if self.diameter else None


class System(Resistance):
    """All that the fans blow through. Its `pressure` includes `static`."""

    static: FanPressure = 0.0
    """The pressure that the fans work against with no flow."""

    @property
    def _is_complete_without_loss(self) -> bool:
        return self.static > 0

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.pressure is not None and self.pressure < self.static:
            raise key_error("pressure", "includes static, so it must be at least as high")
        return self


class FanSetting(Wheel):
    """The size and speed of one or more like fans. What is left out is as tested."""

    name: str = ""
    """The name of these fans in the report."""
    speed: Speed | None = None
    """The speed at which they run; by default that of the test."""
    count: Annotated[int, Field(strict=True, ge=1, le=24)] = 1
    """How many identical fans run."""


class Partner(FanSetting):
    """A fan that works with the one under `[fan]`. With no `fan`, it is of the same family."""

    fan: Fan | None = None
    """Its model's name, or a table like `[fan]`; by default the same family."""


class DutyPoint(Spec):
    """`[[duty.point]]`: a flow that is wanted for a part of the year."""

    flow: Flow
    """The actual inlet flow."""
    hours: YearlyHours
    """For how many hours of a year."""


class DutyTable(FanSetting):
    """How the fans run, on what gas, against what, and what they must deliver."""

    density: Density | None = None
    """The density at the inlet; by default that of the gas at the inlet state."""
    inlet_pressure: Pressure | None = None
    """The pressure at the inlet; by default the site's."""
    inlet_temperature: Temperature | None = None
    """The temperature at the inlet; by default the site's."""
    flow: Flow | None = None
    """The actual inlet flow that is required; it needs `pressure` or `system`."""
    pressure: Loss | None = None
    """The loss at `flow`. The system's curve is then a parabola through that point."""
    system: System | None = None
    """The ducts and other losses that the fans blow through."""
    arrangement: Literal["parallel", "series"] | None = None
    """How several fans are connected."""
    partner: Annotated[tuple[Partner, ...], Field(max_length=8)] = ()
    """Fans of another size, speed or family that run with these."""
    point: tuple[DutyPoint, ...] = ()
    """The flows of a year, to compare the ways of regulating."""

    @model_validator(mode="after")
    def _points_have_a_system(self) -> Self:
        if self.point and not (self.system or self.pressure):
            raise key_error("system", "is missing; the points need it, or flow with pressure")
        if self.point and self.partner:
            raise key_error("point", "needs identical fans; remove the partners")
        if sum(point.hours for point in self.point) > 8784:
            raise key_error("point", "has more hours than a year; shorten them")
        return self

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.pressure and self.system:
            raise key_error("pressure", "follows from system; remove one of the two")
        if self.pressure and not self.flow:
            raise key_error("flow", "is missing; give the flow that goes with pressure")
        if self.flow and not (self.pressure or self.system):
            raise key_error("pressure", "is missing; give the pressure at that flow, or system")
        several = self.count > 1 or bool(self.partner)
        if several and not self.arrangement:
            raise key_error("arrangement", 'is missing; several fans are "parallel" or "series"')
        if self.arrangement and not several:
            raise key_error("arrangement", "needs several fans; add count or [[duty.partner]]")
        return self


class Ventilation(Spec):
    """A room whose heat an extract fan carries away."""

    heat: Annotated[float, Quantity("W", "a heat load", "30 kW", gt=0)]
    """The heat that is given off in the room."""
    rise: Annotated[float, Quantity("K", "a temperature difference", "10 K", ge=0.1, le=500)]
    """How much warmer than the site's air the room may be."""
    pressure: Loss | None = None
    """The losses of the air's path, at the flow that the room needs."""
