"""The interface of tools, nozzles, cylinders and whatever else uses the gas."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar

from pydantic import Field

from ringmain.equipment._base import Equipment
from ringmain.gas import Array, Gas
from ringmain.thermo import ATMOSPHERE
from ringmain.units import Duration, Fraction, Pressure


@dataclass(frozen=True, kw_only=True)
class Feed:
    """The gas at an end use. Its pressure is always above the surrounding air's."""

    gas: Gas
    pressure: Array
    temperature: float
    ambient_pressure: float


class EndUse(Equipment):
    """The equipment of a `[[consumer]]`, or of a row of its `tools`."""

    family: ClassVar[str] = "consumer"

    pressure: Pressure = ATMOSPHERE + 6.3e5
    """The pressure at which its flow is quoted."""
    min_pressure: Pressure | None = None
    """The lowest pressure that it needs, unless its consumer gives another."""
    max_pressure: Pressure | None = None
    duty_factor: Fraction = 1.0
    """The usual share of the time that it runs, in a list of tools."""
    run_time: Annotated[Duration, Field(gt=0)] | None = None
    """Its usual longest burst, in a list of tools."""

    @abstractmethod
    def mass_flow(self, feed: Feed) -> Array:
        """What it draws while it runs, kg/s, at each pressure. It must not fall as that rises."""
