"""How a compressor meets less than its full flow."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ringmain.equipment._base import Kind, Remark


@dataclass(frozen=True, kw_only=True)
class PartLoad:
    """A machine's part-load behaviour, with flows and powers as shares of full load.

    Along `curve` the machine follows the demand. Below the curve's first point it blows off, or
    cycles between that point and idling.
    """

    idle: float
    """Power when unloaded and still running."""
    curve: tuple[tuple[float, float], ...] = ((1.0, 1.0),)
    """Points of (flow, power) by rising flow, ending at (1, 1)."""
    stepped: bool = False
    """It runs only at the points of the curve, and cycles between neighbours."""
    throttling_range: float = 0.0
    """The rise in pressure, Pa, over which it turns down. At zero it holds its set point."""
    blow_off: bool = False
    """Below the curve's first point, it vents what is not used."""
    stop_after: float = math.inf
    """Seconds of idling before the motor stops: zero for start/stop."""
    min_stop_time: float = 0.0
    """Seconds for which a stopped motor cannot start again."""
    max_starts_per_hour: float = math.inf
    remarks: tuple[Remark, ...] = ()
    """What a report must say when the machine runs at part load, such as a curve assumed."""

    @property
    def follows(self) -> bool:
        """Whether its flow follows the demand without steps."""
        return self.blow_off or (len(self.curve) > 1 and not self.stepped)

    @property
    def unloads(self) -> bool:
        """Whether it unloads or stops at a low demand. If not, it throttles or vents to no flow."""
        return not self.blow_off and (self.curve[0][0] > 0 or self.stepped)

    def idles_at(self, flow: float) -> bool:
        """Whether it meets this share of full flow by running unloaded part of the time."""
        return flow < self.curve[0][0] and bool(self.stop_after) and not self.blow_off

    def power(self, flow: float) -> float:
        """The mean power at a share of full flow, with so much storage that cycling costs nothing.

        >>> PartLoad(idle=0.25).power(0.5)
        0.625
        """
        points = self.curve
        if points[0][0] > 0 and not self.blow_off:
            points = ((0.0, self.idle if self.stop_after else 0.0), *points)
        flows, powers = zip(*points, strict=True)
        return float(np.interp(flow, flows, powers))


class Control(Kind):
    """A way of regulating a compressor: `control = "name"`, or a table with `kind` and fields."""

    family: ClassVar[str] = "control"

    @abstractmethod
    def part_load(self, machine: PartLoad) -> PartLoad:
        """The behaviour under this control, from the machine's own idle power and curve."""
