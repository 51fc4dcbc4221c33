"""The tables on a shaft's bearing loads and critical speed."""

import math
from dataclasses import dataclass
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.equipment import Intake, Remark
from ringmain.report import Axis, Chart, Measure, Series, column, say
from ringmain.spec import Spec
from ringmain.units import (
    Length,
    Mass,
    Number,
    PressureDrop,
    Quantity,
    RotationSpeed,
    Viscosity,
)
from ringmain_turbo import rotor
from ringmain_turbo._fields import Modulus, all_or_none, one_of
from ringmain_turbo._study._calculation import Answer, Calculation

_MICRONS = Measure("m", "um", "mil")
_SHAFT_SEPARATION = 0.2


@dataclass(frozen=True, kw_only=True)
class BearingLoads:
    first_load_n: float = column("Weight on the first bearing", "force")
    """The weight on the first bearing."""
    second_load_n: float = column("Weight on the second bearing", "force")
    """The weight on the second bearing; negative if the rotor lifts there."""
    rotating_force_n: float = column("Rotating force", "force")
    """The force of the unbalance."""
    peak_load_n: float = column("Peak radial load on a bearing", "force")
    """The highest radial load on either bearing."""
    thrust_n: float | None = column("Axial thrust, roughly", "force")
    """The order of one stage's axial thrust."""


class Bearings(Calculation):
    """`[turbo.bearings]`: the loads of a level rotor."""

    title: ClassVar[str] = "Bearing loads"
    figures: ClassVar[type] = BearingLoads

    mass: Mass
    """The rotor's mass."""
    span: Length
    """The distance between the bearings."""
    position: Annotated[float, Quantity("m", "a length", "0.5 m")]
    """The distance from the first bearing to the centre of mass; negative for an overhang."""
    unbalance: Annotated[Number, Field(ge=0, le=1000)]
    """The rotating force over the weight: 1 after fine balancing, 10 after coarse."""
    wheel_diameter: Length | None = None
    """The wheel's diameter, for the thrust."""
    pressure_rise: PressureDrop | None = None
    """The stage's pressure rise, for the thrust."""
    thrust_factor: Annotated[Number, Field(gt=0, le=1)] = 0.1
    """The thrust over the wheel's area times the pressure rise."""

    @model_validator(mode="after")
    def _thrust(self) -> Self:
        all_or_none(self, "wheel_diameter", "pressure_rise")
        return self

    def answer(self, intake: Intake) -> Answer:
        first, second = rotor.bearing_loads(self.mass, self.span, self.position)
        thrust = None
        if self.wheel_diameter and self.pressure_rise is not None:
            thrust = rotor.axial_thrust(self.wheel_diameter, self.pressure_rise, self.thrust_factor)
        row = BearingLoads(
            first_load_n=first,
            second_load_n=second,
            rotating_force_n=self.unbalance * (first + second),
            peak_load_n=(1 + self.unbalance) * max(abs(first), abs(second)),
            thrust_n=thrust,
        )
        return Answer(row, say("A bearing carries up to {load:force}.", load=row.peak_load_n))


class Pads(Spec):
    """An oil pad bearing."""

    diameter: Length
    """The diameter of the journal."""
    width: Length
    """The axial width of the pads."""
    clearance: Length
    """The radial clearance."""
    viscosity: Viscosity
    """The dynamic viscosity of the oil."""


@dataclass(frozen=True, kw_only=True)
class CriticalSpeed:
    critical_speed_rad_s: float = column("First critical speed", "rotation")
    """The first critical speed."""
    rigid_critical_speed_rad_s: float = column("The same on rigid bearings", "rotation")
    """The first critical speed if the bearings were rigid."""
    speed_ratio: float = column("Speed over the critical speed", "number")
    """The running speed over the critical speed."""
    amplitude_m: float | None = column("Deflection at speed", _MICRONS)
    """The deflection at the running speed."""
    lag_rad: float | None = column("Its lag behind the unbalance", "angle")
    """The angle by which the deflection follows the unbalance."""
    critical_amplitude_m: float | None = column("Deflection at the critical speed", _MICRONS)
    """The deflection at the critical speed."""


class Shaft(Calculation):
    """`[turbo.shaft]`: one mass midway between two identical bearings."""

    title: ClassVar[str] = "Shaft"
    figures: ClassVar[type] = CriticalSpeed

    speed: RotationSpeed
    """The running speed."""
    mass: Mass
    """The mass midway between the bearings."""
    diameter: Length
    """The diameter of the solid shaft."""
    span: Length
    """The distance between the bearings."""
    modulus: Modulus
    """Young's modulus of the shaft."""
    pads: Pads | None = None
    """The oil pads of each bearing, in place of `bearing_stiffness`."""
    bearing_stiffness: Annotated[float, Quantity("N/m", "a stiffness", "40 N/um", gt=0)] | None = (
        None
    )
    """The radial stiffness of each bearing."""
    eccentricity: Length | None = None
    """How far the centre of mass is from the axis; it needs `damping_ratio`."""
    damping_ratio: Annotated[Number, Field(ge=1e-4, le=1)] | None = None
    """The damping as a share of the critical damping, near 0.025."""

    @model_validator(mode="after")
    def _is_borne(self) -> Self:
        one_of(self, "pads", "bearing_stiffness")
        all_or_none(self, "eccentricity", "damping_ratio")
        return self

    def answer(self, intake: Intake) -> Answer:
        shaft = rotor.shaft_stiffness(self.diameter, self.span, self.modulus)
        film = rotor.pad_bearing_stiffness(1.0, **dict(self.pads)) if self.pads else 0.0
        critical = rotor.critical_speed(self.mass, shaft, self.bearing_stiffness or math.inf, film)
        ratio = self.speed / critical
        running, lag = self._response(ratio)
        row = CriticalSpeed(
            critical_speed_rad_s=critical,
            rigid_critical_speed_rad_s=rotor.critical_speed(self.mass, shaft),
            speed_ratio=ratio,
            amplitude_m=running,
            lag_rad=lag,
            critical_amplitude_m=self._response(1.0)[0],
        )
        remarks = []
        if abs(ratio - 1) < _SHAFT_SEPARATION:
            text = (
                "It runs within 20 % of its critical speed, {n:rotation}. Change the shaft or the "
                "speed."
            )
            remarks.append(Remark("near-critical-speed", say(text, n=critical)))
        elif ratio > 1:
            text = "It passes its first critical speed at each start; higher ones are not checked."
            remarks.append(Remark("above-critical-speed", text, "info"))
        verdict = say("The first critical speed is {n:rotation}.", n=critical)
        return Answer(row, verdict, remarks, plots=self._plots(row))

    def _response(self, ratio: float) -> tuple[float | None, float | None]:
        if not (self.eccentricity and self.damping_ratio):
            return None, None
        gain, lag = rotor.unbalance_response(ratio, self.damping_ratio)
        return gain * self.eccentricity, lag

    def _plots(self, row: CriticalSpeed) -> list[Chart]:
        if row.amplitude_m is None:
            return []
        ratios = np.union1d(np.linspace(0, max(2, 1.1 * row.speed_ratio), 400), [1.0])
        amplitudes = np.array([self._response(ratio)[0] for ratio in ratios])
        series = [
            Series("Deflection", ratios * row.critical_speed_rad_s, amplitudes),
            Series("Running speed", [self.speed], [row.amplitude_m], "mark"),
        ]
        axes = Axis("Speed", "rotation"), Axis("Deflection", _MICRONS)
        return [Chart("Unbalance response", *axes, series)]
