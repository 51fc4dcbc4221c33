"""The tables on mean-line design."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Self, TypeVar

import numpy as np
from pydantic import Field, model_validator

from ringmain.equipment import Intake, Remark
from ringmain.report import Axis, Chart, Series, Table, columns_of, say
from ringmain.spec import key_error
from ringmain.units import Count, Efficiency, Length, Number, Quantity, RotationSpeed, Velocity
from ringmain_turbo import meanline
from ringmain_turbo._fields import all_or_none
from ringmain_turbo._study._calculation import Answer, Calculation
from ringmain_turbo._suction import Suction, real_gas_remarks

Blades = Annotated[Count, Field(ge=2, le=500)]
BladeAngle = Annotated[float, Quantity("rad", "an angle", "60 deg", ge=0.05, le=math.pi / 2 + 1e-9)]
Coefficient = Annotated[Number, Field(gt=1e-3, le=3)]

_Stage = TypeVar("_Stage", meanline.CentrifugalStage, meanline.AxialStage)
_USUAL: dict[str, tuple[float, float, str]] = {
    "blades": (16, 32, "The number of blades"),
    "mach": (0, 1.2, "The Mach number into the diffuser"),
    "tip_speed_m_s": (0, 470, "The tip speed in m/s"),
    "relative_mach": (0, 1.5, "The relative Mach number"),
    "lift_coefficient": (0, 0.8, "The lift coefficient"),
    "diffusion_factor": (0, 0.6, "The diffusion factor"),
    "stator_diffusion": (0, 0.6, "The stator's diffusion factor"),
    "hub_reaction": (0, 1, "The degree of reaction at the hub"),
    "incidence": (-10, 10, "The incidence in degrees"),
    "hub_ratio": (0.3, 0.8, "The hub's share of the diameter"),
    "fan_ratio": (1, 1.2, "The pressure ratio"),
}


def _unusual(**values: float) -> list[Remark]:
    """A warning for each value outside the range in which the method is used."""
    remarks = []
    for key, value in values.items():
        low, high, what = _USUAL[key]
        if not low <= value <= high:
            text = f"{what}, {value:.3g}, is outside the method's usual {low:g} to {high:g}."
            remarks.append(Remark("unusual-design", text))
    return remarks


def _triangles(title: str, blade: float, through: float, swirls: dict[str, float]) -> Chart:
    """For each place, the absolute speed v and the relative one w meet above the blade's u."""
    series = [Series("u", [0, blade], [0, 0])]
    for place, swirl in swirls.items():
        series.append(Series(f"v{place}", [0, swirl], [0, through]))
        series.append(Series(f"w{place}", [blade, swirl], [0, through]))
    along, across = Axis("Tangential", "velocity"), Axis("Through the wheel", "velocity")
    return Chart(f"{title}: velocity triangles", along, across, series)


def _stage(inlet: Suction, design: Callable[..., _Stage], **arguments: Any) -> _Stage:
    """Speeds and losses as for a perfect gas with the mean gamma; the outlet as the gas has it."""
    start = {"inlet_temperature": inlet.temperature, "gas_constant": inlet.gas_constant}
    row = design(**arguments, **start, gamma=inlet.gamma)
    if inlet.gas is None:
        return row
    mean = (inlet.temperature + row.outlet_temperature_k) / 2
    row = design(**arguments, **start, gamma=inlet.gas.heat_capacity_ratio(mean))
    ratio = float(inlet.ratio(row.isentropic_efficiency * row.work_j_kg))
    outlet = inlet.outlet_temperature(ratio, row.work_j_kg)
    return replace(row, ratio=ratio, outlet_temperature_k=outlet)


class Centrifugal(Calculation):
    """`[turbo.centrifugal]`: a wheel and its diffuser."""

    title: ClassVar[str] = "Centrifugal stage"
    figures: ClassVar[type] = meanline.CentrifugalStage

    diameter: Length
    """The wheel's outer diameter."""
    width: Length
    """The width of the passage at the wheel's outlet."""
    blades: Blades
    """The number of blades at the outlet."""
    blade_angle: BladeAngle
    """The blades' outlet angle from the tangent: 90 deg is radial."""
    speed: RotationSpeed
    """The shaft speed."""
    meridional_speed: Velocity
    """The radial speed of the gas at the wheel's outlet."""
    k0: Coefficient
    """The first coefficient of Stodola's slip, near 1."""
    k1: Coefficient
    """The second coefficient of Stodola's slip, near 2."""
    wheel_efficiency: Efficiency
    """The isentropic efficiency of the wheel alone, usually 0.9 to 0.95."""
    recovery: Efficiency
    """The diffuser's static pressure recovery: about 0.6 with no vanes, and 0.7 with vanes."""
    inlet_vanes: Annotated[float, Quantity("rad", "an angle", "30 deg", ge=-1.4, le=1.4)] | None = (
        None
    )
    """The angle of the inlet vanes from the axis; it needs the two keys of the eye."""
    eye_diameter: Length | None = None
    """The mean diameter of the wheel's eye."""
    eye_speed: Velocity | None = None
    """The axial speed of the gas in the eye."""

    @model_validator(mode="after")
    def _eye(self) -> Self:
        all_or_none(self, "inlet_vanes", "eye_diameter", "eye_speed")
        if self.eye_diameter and self.eye_diameter >= self.diameter:
            raise key_error("eye_diameter", "must be less than diameter")
        return self

    def answer(self, intake: Intake) -> Answer:
        inlet = Suction.of(intake)
        row = _stage(
            inlet, meanline.centrifugal_stage, inlet_pressure=inlet.pressure, **self.arguments()
        )
        row = replace(
            row,
            outlet_pressure_pa=row.ratio * inlet.pressure,
            wheel_ratio=float(inlet.ratio(self.wheel_efficiency * row.work_j_kg)),
        )
        text = (
            "The centrifugal stage gives {row.mass_flow_kg_s:process_flow} at a ratio of "
            "{row.ratio:number} for {row.gas_power_w:shaft_power}."
        )
        remarks = _unusual(blades=self.blades, mach=row.mach, tip_speed_m_s=row.tip_speed_m_s)
        outlet = row.outlet_pressure_pa, row.outlet_temperature_k
        remarks += real_gas_remarks(inlet, *outlet)
        speeds = row.tip_speed_m_s, self.meridional_speed, {"2": row.swirl_m_s}
        return Answer(row, say(text, row=row), remarks, plots=[_triangles(self.title, *speeds)])


class Axial(Calculation):
    """`[turbo.axial]`: a rotor and stator at one diameter."""

    title: ClassVar[str] = "Axial stage"
    figures: ClassVar[type] = meanline.AxialStage

    diameter: Length
    """The diameter of the section that is calculated."""
    speed: RotationSpeed
    """The shaft speed."""
    inlet_mach: Annotated[Number, Field(gt=0.01, lt=1)]
    """The Mach number of the axial flow into the rotor."""
    chord: Length
    """The chord of the rotor's blades."""
    blades: Blades
    """The number of the rotor's blades."""
    inlet_angle: BladeAngle
    """The blades' inlet angle from the tangent: 90 deg is axial."""
    outlet_angle: BladeAngle
    """The blades' outlet angle from the tangent."""
    rotor_recovery: Efficiency
    """One minus the rotor's profile loss, from cascade data."""
    stator_recovery: Efficiency
    """One minus the stator's profile loss, from cascade data."""
    camber_position: Annotated[Number, Field(ge=0.2, le=0.8)] = 0.5
    """Where the camber is greatest, as a share of the chord."""
    stator_solidity: Coefficient | None = None
    """The stator's chord over its pitch; by default the rotor's."""
    hub_diameter: Length | None = None
    """With `tip_diameter`, it gives the blade's angles from the hub to the tip."""
    tip_diameter: Length | None = None
    """The diameter at the blades' tips."""

    @model_validator(mode="after")
    def _section_is_on_the_blade(self) -> Self:
        all_or_none(self, "hub_diameter", "tip_diameter")
        if not (self.hub_diameter or 0) <= self.diameter <= (self.tip_diameter or math.inf):
            raise key_error("diameter", "must lie between hub_diameter and tip_diameter")
        return self

    def _sections(self, row: meanline.AxialStage) -> list[meanline.BladeSection]:
        if not (self.hub_diameter and self.tip_diameter):
            return []
        diameters = np.linspace(self.hub_diameter, self.tip_diameter, 5).tolist()
        flow = self.speed, row.axial_speed_m_s, row.work_j_kg
        return [meanline.free_vortex(diameter, *flow) for diameter in diameters]

    def answer(self, intake: Intake) -> Answer:
        inlet = Suction.of(intake)
        row = _stage(
            inlet, meanline.axial_stage, **self.arguments(but=("hub_diameter", "tip_diameter"))
        )
        sections = self._sections(row)
        text = (
            "The axial stage gives a ratio of {row.ratio:number} at an efficiency of "
            "{row.isentropic_efficiency:share}."
        )
        remarks = _unusual(
            relative_mach=row.relative_mach,
            lift_coefficient=row.lift_coefficient,
            diffusion_factor=row.diffusion_factor,
            incidence=math.degrees(row.incidence_rad),
            stator_diffusion=row.stator_diffusion_factor or 0.0,
            hub_reaction=sections[0].reaction if sections else 0.5,
        )
        outlet = row.ratio * inlet.pressure, row.outlet_temperature_k
        remarks += real_gas_remarks(inlet, *outlet)
        table = Table("blade_sections", "Hub to tip", columns_of(meanline.BladeSection), sections)
        speeds = row.blade_speed_m_s, row.axial_speed_m_s, {"1": 0.0, "2": row.swirl_m_s}
        return Answer(row, say(text, row=row), remarks, [table], [_triangles(self.title, *speeds)])


class AxialFanTable(Calculation):
    """`[turbo.axial_fan]`: a fan's first design."""

    title: ClassVar[str] = "Axial fan"
    figures: ClassVar[type] = meanline.AxialFan

    diameter: Length
    """The diameter at the blades' tips."""
    hub_diameter: Length
    """The diameter of the hub."""
    speed: RotationSpeed
    """The shaft speed."""
    axial_speed_ratio: Coefficient
    """The axial speed over the tip speed, near 0.5."""
    mu: Coefficient
    """Rateau's pressure coefficient, near 0.15."""
    efficiency: Efficiency
    """About 0.6 with no duct, 0.7 in a duct, and 0.8 with a stator."""
    chord: Length
    """The chord of the blades."""
    lift_coefficient: Coefficient
    """The blades' lift coefficient, near 0.8."""

    @model_validator(mode="after")
    def _hub(self) -> Self:
        if self.hub_diameter >= self.diameter:
            raise key_error("hub_diameter", "must be less than diameter")
        return self

    def answer(self, intake: Intake) -> Answer:
        row = meanline.axial_fan(**self.arguments(), density=Suction.of(intake).density)
        text = (
            "With {row.blades} blades the fan gives {row.flow_m3_s:volume_flow} at "
            "{row.pressure_pa:fan_pressure} for {row.power_w:shaft_power}."
        )
        remarks = _unusual(
            hub_ratio=self.hub_diameter / self.diameter,
            lift_coefficient=self.lift_coefficient,
            diffusion_factor=row.diffusion_factor,
            fan_ratio=1 + row.pressure_pa / intake.pressure,
        )
        return Answer(row, say(text, row=row), remarks)
