"""The interfaces of valves, regulators and couplings, which see the pressure and can choke.

Like pipes, they are evaluated in arrays, with the numeric fields of one kind stacked.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np

from ringmain.equipment._base import Equipment
from ringmain.equipment._line import Fitting, PipeFlow
from ringmain.gas import Array, Gas
from ringmain.units import Pressure, Quantity
from ringmain.units._states import AIR_GAS_CONSTANT

Conductance = Annotated[float, Quantity("m3/(s Pa)", "a sonic conductance", "5 l/(s bar)", gt=0)]
CriticalRatio = Annotated[float, Quantity("1", "a pressure ratio", "0.3", ge=0, le=0.9)]
_ANR_DENSITY, _ANR_TEMPERATURE = 1.185, 293.15


@dataclass(frozen=True, kw_only=True)
class Inlet:
    """The gas that enters a throttle. The flow, kg/s, is never negative."""

    gas: Gas
    mass_flow: Array
    pressure: Array
    temperature: float

    @property
    def density(self) -> Array:
        return np.asarray(self.gas.density(self.pressure, self.temperature))


class Throttle(Equipment):
    """What valves, regulators and throttling fittings share."""

    max_pressure: Pressure | None = None

    @abstractmethod
    def drop(self, inlet: Inlet) -> Array:
        """The pressure lost, Pa. It is asked only about flows below `choked_flow`."""

    def choked_flow(self, inlet: Inlet) -> Array:
        """The most that it passes from this inlet pressure, kg/s; infinite if it does not choke."""
        return np.full(np.shape(inlet.pressure), np.inf)


class Restriction(Throttle):
    """The equipment of a `[[valve]]`."""

    family: ClassVar[str] = "valve"


class PressureRegulator(Throttle):
    """The equipment of a `[[regulator]]`. `drop` and `choked_flow` apply when it is fully open."""

    family: ClassVar[str] = "regulator"

    def drop(self, inlet: Inlet) -> Array:
        return np.zeros(np.shape(inlet.pressure))

    @abstractmethod
    def outlet_pressure(self, setting: Array, inlet: Inlet) -> Array:
        """The pressure that it holds, Pa. With droop, this falls as the flow rises."""


class ThrottlingFitting(Fitting, Throttle):
    """A fitting with a `drop`, such as a quick coupling. It acts where the gas enters its pipe."""

    def loss_coefficient(self, flow: PipeFlow) -> Array | float:
        return 0.0


class Iso6358(Throttle):
    """The law of ISO 6358, to be listed before one of the three interfaces above.

    The choked flow is C p1 rho0 sqrt(T0 / T1), with rho0 = 1.185 kg/m3 and T0 = 293.15 K. Above
    the critical ratio b, the flow is sqrt(1 - ((p2/p1 - b) / (1 - b))^2) of that. Another gas
    passes a mass that goes with the square root of its density.
    """

    conductance: Conductance
    """The sonic conductance C."""
    critical_ratio: CriticalRatio
    """The ratio b of the absolute pressures, outlet over inlet, at which it chokes."""

    def choked_flow(self, inlet: Inlet) -> Array:
        relative = inlet.density * AIR_GAS_CONSTANT * _ANR_TEMPERATURE / inlet.pressure
        return np.asarray(self.conductance * inlet.pressure * _ANR_DENSITY * np.sqrt(relative))

    def drop(self, inlet: Inlet) -> Array:
        load = np.minimum(inlet.mass_flow / self.choked_flow(inlet), 1.0) ** 2
        return np.asarray(
            inlet.pressure * (1 - self.critical_ratio) * load / (1 + np.sqrt(1 - load))
        )
