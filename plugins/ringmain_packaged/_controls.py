"""The ways of regulating a compressor.

Flows and powers are shares of full load. The typical lowest flows, and the typical powers at no
flow, are medians of the generic compressors in MEASUR (US Department of Energy). The shape of each
curve between its ends is an estimate, and so are all the figures of variable speed.
"""

import math
from abc import abstractmethod
from dataclasses import replace
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.equipment import Control, PartLoad, Remark
from ringmain.report import say
from ringmain.spec import key_error
from ringmain.units import Duration, Efficiency, Number, PressureDrop, Quantity

Curve = tuple[tuple[float, float], ...]
_Turndown = Annotated[float, Quantity("1", "a share", "40 %", gt=0, le=0.99)]
_FULL = (1.0, 1.0)


class _StartLimits(Control):
    """The limits on starting a motor that stops."""

    max_starts_per_hour: Annotated[Number, Field(gt=0, le=3600)] | None = None
    """The most starts that the motor may make in an hour; no limit by default."""
    min_stop_time: Duration = 0.0
    """The shortest rest after a stop; 0 s by default."""

    def _stopping(self, behaviour: PartLoad, after: float) -> PartLoad:
        return replace(
            behaviour,
            stop_after=after,
            min_stop_time=self.min_stop_time,
            max_starts_per_hour=self.max_starts_per_hour or math.inf,
        )


class _Unloading(_StartLimits):
    """A control that idles the machine when it cannot turn down any further."""

    stop_after: Duration | None = None
    """The idle time after which the motor stops. Without it, the motor never stops."""

    def _unloading(self, behaviour: PartLoad) -> PartLoad:
        idle = min(behaviour.idle, behaviour.curve[0][1])
        # A machine that draws nothing at zero flow has stopped.
        unless_given = math.inf if idle else 0.0
        after = unless_given if self.stop_after is None else self.stop_after
        return self._stopping(replace(behaviour, idle=idle), after)


class LoadUnload(_Unloading):
    """Full flow or none, with the motor running between."""

    kind: ClassVar[str] = "load-unload"

    def part_load(self, machine: PartLoad) -> PartLoad:
        return self._unloading(PartLoad(idle=machine.idle))


class StartStop(_StartLimits):
    """Full flow or none, with the motor stopped between."""

    kind: ClassVar[str] = "start-stop"

    def part_load(self, machine: PartLoad) -> PartLoad:
        return self._stopping(PartLoad(idle=machine.idle), 0.0)


class MultiStep(_Unloading):
    """A piston machine that unloads its cylinders in steps."""

    kind: ClassVar[str] = "multi-step"

    steps: Annotated[int, Field(strict=True, ge=2, le=20)] | None = None
    """The number of equal steps of flow. The default is the machine's own points, or else two."""

    def part_load(self, machine: PartLoad) -> PartLoad:
        curve = machine.curve
        if self.steps or len(curve) == 1:
            steps = self.steps or 2
            flows = [step / steps for step in range(1, steps)]
            curve = (*((flow, machine.power(flow)) for flow in flows), _FULL)
        return self._unloading(PartLoad(idle=machine.idle, curve=curve, stepped=True))


class _TurningDown(Control):
    """A control that follows the demand along a curve.

    The curve is the one that the control's keys give, or else the machine's own, or else one that
    is typical of the control, with a remark.
    """

    typical_minimum: ClassVar[float]

    minimum_power: Efficiency | None = None
    """The power at the lowest flow, as a share of full load."""
    throttling_range: PressureDrop = 0.0
    """The rise in pressure from full to lowest flow."""

    @staticmethod
    @abstractmethod
    def _typical_power(flow: float) -> float: ...

    def _turning_down(self, machine: PartLoad, minimum: float | None) -> PartLoad:
        own = len(machine.curve) > 1
        curve = machine.curve if own else self._typical(minimum)
        if minimum is not None:
            curve = _starting_at(curve, minimum)
        if self.minimum_power is not None:
            curve = _with_lowest_power(curve, self.minimum_power)
        remarks: tuple[Remark, ...] = ()
        if not own and (minimum is None or self.minimum_power is None):
            text = (
                "We assume that its {kind} control reaches {flow:share} of full flow at "
                "{power:share} of full power, which is typical. Give the maker's figures under "
                "control."
            )
            message = say(text, kind=self.kind, flow=curve[0][0], power=curve[0][1])
            remarks = (Remark("assumed-part-load", message, "info"),)
        return PartLoad(
            idle=machine.idle, curve=curve, throttling_range=self.throttling_range, remarks=remarks
        )

    def _typical(self, minimum: float | None) -> Curve:
        lowest = self.typical_minimum if minimum is None else minimum
        flows = [lowest + (1 - lowest) * step / 4 for step in range(4)]
        return (*((flow, self._typical_power(flow)) for flow in flows), _FULL)


def _starting_at(curve: Curve, minimum: float) -> Curve:
    """The curve cut at `minimum`, or carried down to it along its lowest span."""
    (x0, y0), (x1, y1) = curve[:2]
    if minimum < x0:
        power = min(y0, y0 - (x0 - minimum) * (y1 - y0) / (x1 - x0))
        # Turning down further never makes the air cheaper.
        power = max(power, y0 * minimum / x0)
    else:
        flows, powers = zip(*curve, strict=True)
        power = float(np.interp(minimum, flows, powers))
    return ((minimum, power), *(point for point in curve if point[0] > minimum))


def _with_lowest_power(curve: Curve, lowest_power: float) -> Curve:
    """The curve with the same shape, starting from another power."""
    if curve[0][1] >= 1:
        return ((curve[0][0], lowest_power), _FULL)
    scale = (1 - lowest_power) / (1 - curve[0][1])
    return tuple((flow, 1 - scale * (1 - power)) for flow, power in curve)


class _LimitedTurndown(_TurningDown):
    """A control that follows the demand down to a lowest flow."""

    minimum: _Turndown | None = None
    """The lowest flow, as a share of full flow."""

    @model_validator(mode="after")
    def _power_has_its_flow(self) -> Self:
        if self.minimum_power is not None and self.minimum is None:
            raise key_error("minimum", "is missing; give the flow that minimum_power belongs to")
        return self


class _TurndownThenUnloading(_LimitedTurndown, _Unloading):
    def part_load(self, machine: PartLoad) -> PartLoad:
        return self._unloading(self._turning_down(machine, self.minimum))


def _throttled_screw(flow: float) -> float:
    """The share of full power at a share of full flow: 65 % at no flow, as in MEASUR."""
    return 0.65 + 0.35 * flow


def _guide_vanes(flow: float) -> float:
    """The share of full power at a share of full flow: 10 % at no flow, as in MEASUR."""
    return 0.1 + 0.9 * flow


class VariableSpeed(_TurndownThenUnloading):
    """The speed follows the demand down to a minimum."""

    kind: ClassVar[str] = "variable-speed"
    typical_minimum: ClassVar[float] = 0.25

    @staticmethod
    def _typical_power(flow: float) -> float:
        return 0.08 + 0.92 * flow


class Modulation(_TurningDown):
    """The inlet is throttled, down to no flow at all."""

    kind: ClassVar[str] = "modulation"
    typical_minimum: ClassVar[float] = 0.0
    _typical_power = staticmethod(_throttled_screw)

    def part_load(self, machine: PartLoad) -> PartLoad:
        return self._turning_down(machine, 0.0)


class ModulationUnload(_TurndownThenUnloading):
    """The inlet is throttled down to a minimum, below which the machine unloads."""

    kind: ClassVar[str] = "modulation-unload"
    typical_minimum: ClassVar[float] = 0.5
    _typical_power = staticmethod(_throttled_screw)


class VariableDisplacement(_TurndownThenUnloading):
    """A turn, spiral or poppet valve shortens the rotors' working length."""

    kind: ClassVar[str] = "variable-displacement"
    typical_minimum: ClassVar[float] = 0.4

    @staticmethod
    def _typical_power(flow: float) -> float:
        return 0.57 + 0.43 * flow**2


class BlowOff(_LimitedTurndown):
    """A centrifugal machine throttles to its surge limit, then vents what is not wanted."""

    kind: ClassVar[str] = "blow-off"
    typical_minimum: ClassVar[float] = 0.8
    _typical_power = staticmethod(_guide_vanes)

    def part_load(self, machine: PartLoad) -> PartLoad:
        return replace(self._turning_down(machine, self.minimum), blow_off=True)


class CentrifugalUnload(_TurndownThenUnloading):
    """A centrifugal machine throttles to its surge limit, then unloads."""

    kind: ClassVar[str] = "centrifugal-unload"
    typical_minimum: ClassVar[float] = 0.8
    _typical_power = staticmethod(_guide_vanes)


CENTRIFUGAL = frozenset({BlowOff.kind, CentrifugalUnload.kind})
CONTROLS: tuple[type[Control], ...] = (
    LoadUnload, StartStop, VariableSpeed, Modulation, ModulationUnload, VariableDisplacement,
    MultiStep, BlowOff, CentrifugalUnload,
)  # fmt: skip
