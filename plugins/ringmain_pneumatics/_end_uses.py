"""Tools, nozzles and cylinders: what each draws at the pressure that reaches it."""

import math
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.equipment import EndUse, Feed
from ringmain.gas import Array
from ringmain.spec import key_error
from ringmain.thermo import ATMOSPHERE, nozzle_mass_flux
from ringmain.units import Efficiency, Length, MassFlow, Quantity

_Bore = Annotated[float, Quantity("m", "a bore", "6 mm", gt=0, le=2)]
_DeadVolume = Annotated[float, Quantity("m3", "a volume", "0.05 l", ge=0)]


def _area(diameter: float) -> float:
    return math.pi / 4 * diameter**2


def _mass_flux(feed: Feed) -> Array:
    return nozzle_mass_flux(feed.gas, feed.pressure, feed.temperature, feed.ambient_pressure)


class Tool(EndUse):
    """An air tool, or any user that is known by its flow at one pressure.

    Its passages act as a hole that passes `flow` at `pressure`. Above 0.9 bar(g) that hole is
    choked, and the flow is proportional to the absolute pressure.
    """

    kind: ClassVar[str] = "tool"

    flow: Annotated[MassFlow, Field(gt=0)]
    """What it draws while it runs, at `pressure`. This is not a mean over its pauses."""

    @model_validator(mode="after")
    def _pressure_drives_a_flow(self) -> Self:
        if self.pressure <= ATMOSPHERE:
            raise key_error("pressure", "must be above the atmosphere's; is it meant as gauge?")
        return self

    def mass_flow(self, feed: Feed) -> Array:
        rated = nozzle_mass_flux(feed.gas, np.array(self.pressure), feed.temperature, ATMOSPHERE)
        return np.asarray(self.flow * _mass_flux(feed) / rated)


class Nozzle(EndUse):
    """A blow gun, a blast nozzle or an open pipe. It obeys the same law as a leak.

    Its flow, kg/s, is `discharge_coefficient` x its area, m2, x the isentropic mass flux of
    `ringmain.thermo.nozzle_mass_flux`.
    """

    kind: ClassVar[str] = "nozzle"

    diameter: _Bore
    """Its narrowest bore."""
    discharge_coefficient: Efficiency = 1.0
    """Its flow divided by an ideal hole's: 1 (the default) if rounded, 0.6 with a sharp edge."""

    def mass_flow(self, feed: Feed) -> Array:
        return self.discharge_coefficient * _area(self.diameter) * _mass_flux(feed)


class Cylinder(EndUse):
    """A cylinder, which fills its swept volume with gas at the line's pressure in each cycle.

    Its flow, kg/s, is the mean over the cycles: volume, m3, x rate, 1/s, x density, kg/m3. MEASUR
    uses the same method.
    """

    kind: ClassVar[str] = "cylinder"

    bore: _Bore
    """The piston's diameter."""
    stroke: Length
    """How far the piston travels."""
    rate: Annotated[float, Quantity("1/s", "a rate", "10 cycles/min", gt=0, le=100)]
    """How often it cycles. A cycle is one stroke out and one stroke back."""
    double_acting: bool = True
    """Air also drives the stroke back, which is the default. If false, a spring does."""
    rod: _Bore | None = None
    """The rod's diameter. Without it, the stroke back takes as much air as the stroke out."""
    dead_volume: _DeadVolume = 0.0
    """The volume of the tubes and end spaces that are vented in each cycle; none by default."""

    @model_validator(mode="after")
    def _rod_fits(self) -> Self:
        if self.rod is not None and self.rod >= self.bore:
            raise key_error("rod", "must be less than the bore; check both units")
        return self

    def mass_flow(self, feed: Feed) -> Array:
        area = _area(self.bore)
        if self.double_acting:
            area += _area(self.bore) - _area(self.rod or 0.0)
        volume_flow = (area * self.stroke + self.dead_volume) * self.rate
        return np.asarray(volume_flow * feed.gas.density(feed.pressure, feed.temperature))
