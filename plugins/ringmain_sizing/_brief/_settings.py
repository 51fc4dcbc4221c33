"""The `[sizing]` table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ringmain.spec import Spec, key_error
from ringmain.units import Efficiency, Fraction, Length, MassFlow, Number, Quantity, Velocity

_Drop = Annotated[float, Quantity("Pa", "a pressure difference", "0.3 bar", ge=1)]
_Rise = Annotated[float, Quantity("K", "a temperature difference", "10 K", ge=1, le=60)]
_Time = Annotated[float, Quantity("s", "a time", "30 s", gt=0)]
_Switch = Annotated[bool, Field(strict=True)]
MOST_GROWTH = 5
_USUAL_PAUSE = 600.0  # s


class Peak(Spec):
    """A short extra demand, shared among the consumers in proportion to their flows."""

    flow: Annotated[MassFlow, Field(gt=0)]
    """The flow that is added to the demand."""
    duration: _Time
    """How long it lasts."""
    drop: _Drop
    """How far the receiver may fall below the load pressure."""
    every: _Time | None = None
    """The time from one start to the next. The default is the longer of 10 min and 10 durations."""
    receiver: str | None = None
    """The receiver that supplies it. Give it if there are receivers at several pressures."""

    @model_validator(mode="after")
    def _has_a_pause(self) -> Self:
        if self.every is not None and self.every < self.duration:
            raise key_error("every", "is shorter than duration; give the time between two starts")
        return self

    @property
    def period(self) -> float:
        """The time from one start to the next, given or not."""
        return self.every or max(_USUAL_PAUSE, 10 * self.duration)


class Sizing(Spec):
    """The margins and limits to design to."""

    load_factor: Annotated[float, Quantity("1", "a share", "80 %", ge=0.05, le=1)] = 1.0
    """The share of the compressors' flow that the demand may take; 100 % by default."""
    leak_allowance: Fraction = 0.0
    """Leaks that are not listed, as a share of the consumers' flow; none by default."""
    growth: Annotated[float, Quantity("1", "a share", "20 %", ge=0, le=MOST_GROWTH)] = 0.0
    """Future demand, as a share of the consumers' mean flow; none by default."""
    standby: Annotated[int, Field(strict=True, ge=0, le=10)] | None = None
    """The number of standby machines, including those in the brief. The default is one if the
    compressors are "auto" and must give 1 m3/min or more."""
    oil_free: _Switch = False
    """Only oil-free compressors are chosen. A consumer's oil class 0 has the same effect."""
    max_cycles_per_hour: Annotated[Number, Field(ge=0.1, le=3600)] = 30.0
    """How often a compressor may load; 30 by default."""
    peak: Peak | None = None
    """A short draw on top of the demand."""
    max_velocity: Velocity | None = None
    """The highest velocity in a fixed line. The default is that of `[network]`."""
    max_drop: _Drop | None = None
    """The most that a pipe or a route may lose. The default depends on the length."""
    min_bore: Length | None = None
    """The smallest bore of a fixed line; 15 mm by default. It does not apply to hoses."""
    ring_redundancy: _Switch = True
    """A ring serves every consumer with any one leg closed; true by default."""
    years: Annotated[Number, Field(gt=0, le=100)] = 10.0
    """With prices, the life over which the cost is summed; 10 by default."""
    discount_rate: Fraction = 0.0
    """The yearly rate at which later costs count for less."""
    cooling: Literal["air", "open", "tower"] | None = None
    """The value "air" excludes water-cooled equipment. "open" and "tower" are water circuits."""
    water_rise: _Rise = 10.0
    """How much the cooling water warms, if a machine's model gives no flow; 10 K by default."""
    water_tubes: str | None = None
    """The catalogue of pipes for cooling water. The default is steel, or the brief's own copper."""
    ventilation: Literal["fan", "natural"] = "fan"
    """The value "natural" sizes a low and a high opening in place of a fan."""
    stack_height: Length = 3.0
    """The height between the middles of the low and the high opening; 3 m by default."""
    opening_coefficient: Efficiency = 0.6
    """The discharge coefficient of each opening; 0.6 by default."""
    room_rise: _Rise = 10.0
    """How much the ventilation air warms; 10 K by default."""
    fan_pressure: Annotated[float, Quantity("Pa", "a pressure difference", "150 Pa", gt=0)] = 150.0
    """The losses on the ventilation air's path; 150 Pa by default."""
