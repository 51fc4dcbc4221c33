"""The Fan interface, and the air that a room needs."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from ringmain.equipment._base import Equipment, Remark
from ringmain.errors import OutOfRange


@dataclass(frozen=True, kw_only=True)
class FanDuty:
    """A fan of one family, sized and run to meet a duty."""

    diameter: float
    speed: float
    """In rad/s."""
    efficiency: float
    shaft_power: float
    motor_power: float
    """What the motor delivers: the shaft power and the loss in the drive."""
    stall_margin: float
    """The share of the flow that can be lost before the fan stalls."""
    motor_rating: float | None = None
    """The size of motor to buy, where the family lists its motors."""
    remarks: tuple[Remark, ...] = ()


class Fan(Equipment):
    """A family of geometrically similar fans."""

    family: ClassVar[str] = "fan"

    @abstractmethod
    def select(self, flow: float, pressure: float, density: float) -> FanDuty:
        """The size and speed that best give a pressure rise at an inlet volume flow.

        Raises `OutOfRange` when no member of the family can.
        """

    def as_tested(self, flow: float, speed: float | None, density: float) -> tuple[float, float]:
        """The pressure rise and the shaft power of the tested wheel, at its own speed by default.

        Raises `OutOfRange` off its curve, or if it has none.
        """
        raise OutOfRange("Its model gives no curve to compare with.")


def ventilation_flow(heat: float, heat_capacity: float, rise: float) -> float:
    """The air, kg/s, that carries `heat` watts out of a room: m = heat / (cp rise).

    `heat_capacity` is in J/(kg K) and `rise` in kelvin. The walls are taken to pass no heat.

    >>> round(ventilation_flow(30_000, 1004.5, 10), 2)
    2.99
    """
    return heat / (heat_capacity * rise)
