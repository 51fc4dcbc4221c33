"""The tables on the strength of a disc and a blade, and on the blade's modes."""

import math
from dataclasses import dataclass
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.equipment import Intake, Remark
from ringmain.report import Axis, Chart, Measure, Series, Table, column, columns_of, say
from ringmain.spec import key_error
from ringmain.units import (
    Area,
    Count,
    Length,
    Number,
    Quantity,
    RotationSpeed,
    convert,
)
from ringmain_turbo import rotor
from ringmain_turbo._fields import all_or_none
from ringmain_turbo._study._calculation import Answer, Calculation

_HERTZ = Measure("1/s", "Hz", "Hz")
_BLADE_SEPARATION = 0.1


@dataclass(frozen=True, kw_only=True)
class Stress:
    tip_speed_m_s: float = column("Tip speed", "velocity")
    """The speed at the rim or the tip."""
    stress_factor: float = column("Peak stress over rho u^2", "number")
    """The peak stress over the density times the square of the tip speed."""
    stress_pa: float = column("Peak stress", "stress")
    """The peak stress."""
    safety_factor: float = column("Strength over peak stress", "number")
    """The strength over the peak stress."""
    limit_tip_speed_m_s: float = column("Tip speed at the strength", "velocity")
    """The tip speed at which the peak stress reaches the strength."""
    max_speed_rad_s: float = column("Highest speed with the safety factor", "rotation")
    """The highest speed that keeps the safety factor asked for."""


class _Stressed(Calculation):
    figures: ClassVar[type] = Stress

    speed: RotationSpeed
    """The shaft speed."""
    diameter: Length
    """The diameter at the rim or the tip."""
    material: rotor.Material
    """A material's name, or a table of its figures."""
    safety_factor: Annotated[Number, Field(ge=1, le=100)]
    """The least strength over peak stress that is accepted."""

    @property
    def _ring_stress(self) -> float:
        return self.material.density * (self.speed * self.diameter / 2) ** 2

    def _stress(self, factor: float) -> tuple[Stress, str, list[Remark]]:
        limit = rotor.limit_speed(self.material.strength, self.material.density, factor)
        row = Stress(
            tip_speed_m_s=self.speed * self.diameter / 2,
            stress_factor=factor,
            stress_pa=factor * self._ring_stress,
            safety_factor=self.material.strength / (factor * self._ring_stress),
            limit_tip_speed_m_s=limit,
            max_speed_rad_s=limit / (self.diameter / 2) / math.sqrt(self.safety_factor),
        )
        remarks = []
        if row.safety_factor < self.safety_factor:
            text = (
                "Its safety factor is {row.safety_factor:number}, below {want:number}. Limit the "
                "speed to {row.max_speed_rad_s:rotation}, or choose a stronger material."
            )
            remarks.append(
                Remark("overstress", say(text, row=row, want=self.safety_factor), "error")
            )
        text = "The {name} reaches {row.stress_pa:stress}."
        return row, say(text, name=self.title.lower(), row=row), remarks


class Disc(_Stressed):
    """`[turbo.disc]`: a disc of even thickness."""

    title: ClassVar[str] = "Disc"

    bore: Annotated[float, Quantity("m", "a length", "50 mm", ge=0)]
    """The diameter of the central hole: zero for a solid disc, or `diameter` for a thin ring."""
    rim_load: Annotated[float, Quantity("Pa", "a stress", "20 MPa", ge=0)] = 0.0
    """The blades' pull on the rim, as a stress."""

    @model_validator(mode="after")
    def _is_a_disc(self) -> Self:
        if self.bore > self.diameter or (self.rim_load and self.bore == self.diameter):
            raise key_error("bore", "must be less than diameter, or equal for an unloaded ring")
        if self.material.poisson is None:
            raise key_error("material", 'needs poisson, as in { name = "TA6V", poisson = 0.34 }')
        return self

    def answer(self, intake: Intake) -> Answer:
        assert self.material.poisson is not None
        load = self.rim_load / self._ring_stress
        factor = rotor.disc_stress_factor(self.material.poisson, self.bore / self.diameter, load)
        shares = np.linspace(self.bore / self.diameter, 1, 81)
        disc = self.material.poisson, self.bore / self.diameter, load
        radial, hoop = (
            self._ring_stress * np.array([rotor.disc_stresses(x, *disc) for x in shares]).T
        )
        radii = shares * self.diameter / 2
        series = [Series("Hoop", radii, hoop), Series("Radial", radii, radial)]
        chart = Chart(
            "Stress in the disc", Axis("Radius", "diameter"), Axis("Stress", "stress"), series
        )
        return Answer(*self._stress(factor), plots=[chart] if self.bore < self.diameter else [])


@dataclass(frozen=True, kw_only=True)
class BladeMode:
    mode: int = column("Mode", "whole")
    """The number of the bending mode, from 1."""
    frequency_hz: float = column("Frequency", _HERTZ)
    """Its frequency at rest."""
    order: float = column("Times the speed", "number")
    """Its frequency over that of the shaft."""


class Blade(_Stressed):
    """`[turbo.blade]`: a radial blade, clamped at the hub."""

    title: ClassVar[str] = "Blade"

    hub_diameter: Length
    """The diameter at the blade's root."""
    taper: Annotated[Number, Field(ge=0.05, le=1)] = 1.0
    """The section at the tip over that at the root."""
    section: Area | None = None
    """The area of the section, for the bending modes."""
    second_moment: Annotated[float, Quantity("mm4", "a second moment", "900 mm4", gt=0)] | None = (
        None
    )
    """The second moment of the section, for the bending modes."""
    orders: tuple[Annotated[Count, Field(ge=1)], ...] = (1, 2, 3, 4)
    """The multiples of the speed that excite it."""

    @model_validator(mode="after")
    def _is_a_blade(self) -> Self:
        all_or_none(self, "section", "second_moment")
        if self.hub_diameter > 0.999 * self.diameter:
            raise key_error("hub_diameter", "must be less than diameter")
        if self.section and self.material.modulus is None:
            example = '{ name = "TA6V", modulus = "114 GPa" }'
            raise key_error("material", f"needs modulus for the modes, as in {example}")
        return self

    def answer(self, intake: Intake) -> Answer:
        factor = rotor.blade_stress_factor(self.hub_diameter / self.diameter, self.taper)
        row, verdict, remarks = self._stress(factor)
        modes = self._modes()
        for mode in modes:
            for order in self.orders:
                if abs(mode.order / order - 1) < _BLADE_SEPARATION:
                    text = f"Mode {mode.mode} is within 10 % of {order} times the speed."
                    remarks.append(Remark("blade-resonance", f"{text} Change the blade or speed."))
        note = "For a uniform blade at rest. Rotation raises the first modes."
        if self.taper < 1:
            note += " The first mode counts the taper, by Rayleigh's method, and is an upper bound."
        table = Table("blade_modes", "Blade modes", columns_of(BladeMode), modes, note=note)
        return Answer(row, verdict, remarks, [table])

    def _modes(self) -> list[BladeMode]:
        if not (self.section and self.second_moment and self.material.modulus):
            return []
        blade = (
            (self.diameter - self.hub_diameter) / 2,
            self.section,
            convert(self.second_moment, "mm4", "m4"),
            self.material.modulus,
            self.material.density,
        )
        frequencies = list(rotor.blade_frequencies(*blade))
        if self.taper < 1:
            frequencies[0] = rotor.tapered_blade_frequency(*blade, self.taper)
        return [
            BladeMode(mode=number, frequency_hz=omega / math.tau, order=omega / self.speed)
            for number, omega in enumerate(frequencies, 1)
        ]
