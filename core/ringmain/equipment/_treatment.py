"""The Cooler, Dryer and Filter interfaces."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar

from pydantic import Field

from ringmain.equipment._base import Equipment, Remark
from ringmain.gas import Gas
from ringmain.units import MassFlow, Pressure, PressureDrop


@dataclass(frozen=True, kw_only=True)
class Discharge:
    """The hot air of the compressors that feed a unit, before their aftercoolers."""

    lubricated: bool
    """Whether any of them is not oil-free."""
    temperature: float | None = None
    """The lowest of those that run; None if a model does not tell."""
    water: float | None = None
    """Vapour that they draw in, in kg for each kg of dry gas."""


@dataclass(frozen=True, kw_only=True)
class Stream:
    """Gas on its way through a plant. What is not known of it is None."""

    gas: Gas
    mass_flow: float
    """Dry gas, kg/s."""
    pressure: float
    temperature: float
    water: float | None = None
    """Vapour, in kg for each kg of dry gas."""
    oil: float | None = None
    """Liquid, aerosol and vapour together, in kg for each m3 of free air."""
    particle_class: int | None = None
    """The particle class by ISO 8573-1."""
    discharge: Discharge | None = None
    """None if no compressor feeds it, and while a study only tries a unit by itself."""


@dataclass(frozen=True, kw_only=True)
class Exchange:
    """The heat that a cooler takes out, and what that needs."""

    duty: float
    """The sensible and latent heat, W."""
    cooling_water: float | None = None
    """In m3/s; None if it is air-cooled."""
    log_mean_difference: float | None = None
    area: float | None = None
    """The surface that this duty needs, m2."""


@dataclass(frozen=True, kw_only=True)
class Treated:
    """What a cooler, dryer or filter makes of a stream."""

    outlet: Stream
    power: float = 0.0
    load: float | None = None
    """The flow as a share of the capacity in these conditions."""
    vented: bool = False
    """The water that the stream loses leaves as vapour with the purge. Otherwise it is drained."""
    salt: float | None = None
    """The absorbent used up, kg/s."""
    exchange: Exchange | None = None
    remarks: tuple[Remark, ...] = ()


class Treatment(Equipment):
    """Equipment in the line that changes the gas's quality at the cost of some pressure."""

    flow: Annotated[MassFlow, Field(gt=0)]
    """The rated inlet flow."""
    pressure: Pressure
    """The inlet pressure of the rating."""
    pressure_drop: PressureDrop
    """Its pressure drop at the rated flow and pressure."""
    max_pressure: Pressure | None = None
    """The highest pressure that it is built for."""

    def drop(self, inlet: Stream) -> float:
        """The pressure lost, Pa. It scales from the rating with m^2 / density."""
        rated = inlet.gas.density(self.pressure, inlet.temperature)
        actual = inlet.gas.density(inlet.pressure, inlet.temperature)
        return self.pressure_drop * (inlet.mass_flow / self.flow) ** 2 * rated / actual

    def purge_flow(self) -> float:
        """Treated gas that it lets out, kg/s, and that the compressors must supply."""
        return 0.0

    def purge_at(self, inlet: Stream) -> float:
        """The purge, kg/s, where it follows the inlet's pressure and flow. Else `purge_flow`.

        The inlet's flow includes the purge, so the purge must rise more slowly than it does. The
        network asks before the gas's water is known.
        """
        return self.purge_flow()

    @abstractmethod
    def treat(self, inlet: Stream, ambient_temperature: float) -> Treated:
        """The stream that leaves. The network sets its flow and pressure."""


class Cooler(Treatment):
    """An aftercooler, with its separator."""

    family: ClassVar[str] = "cooler"


class Dryer(Treatment):
    """Equipment that lowers the dew point."""

    family: ClassVar[str] = "dryer"


class Filter(Treatment):
    """Equipment that takes out particles or oil."""

    family: ClassVar[str] = "filter"
