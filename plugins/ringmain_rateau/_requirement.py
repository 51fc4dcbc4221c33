"""What a file asks of its fans: the gas, the system and the flow required."""

from dataclasses import dataclass, replace

from ringmain.equipment import ventilation_flow
from ringmain.errors import InputError
from ringmain.plant import Plant
from ringmain.report import Finding, say
from ringmain.units import as_inlet_volume
from ringmain_rateau._inputs import DutyTable, System, Ventilation
from ringmain_rateau._rows import DutyFigures, Room
from ringmain_rateau._system import InletGas, SystemCurve

_KEPT = (
    "We assume that the air has the density of the fan's test, {density:density}. For other air, "
    "give density under [duty], or a [site]."
)


@dataclass(frozen=True, kw_only=True)
class FanRequirement:
    inlet: InletGas
    system: SystemCurve | None
    required: tuple[float, float] | None
    """The flow to deliver, and the system's pressure at it."""
    points: tuple[tuple[float, float], ...]
    """The flows of a year, each with its hours."""
    room: Room | None
    findings: tuple[Finding, ...]

    def figures(self, speed: float | None = None) -> DutyFigures:
        flow, pressure = self.required or (None, None)
        return DutyFigures(
            density_kg_m3=self.inlet.density,
            flow_m3_s=flow,
            pressure_pa=pressure,
            speed_rad_s=speed,
        )


def read_requirement(plant: Plant, duty: DutyTable, tested_density: float | None) -> FanRequirement:
    """In a file that says nothing of the gas, a fan keeps the density of its test."""
    ventilation = plant.section("ventilation", Ventilation)
    room = _room(plant, duty, ventilation) if ventilation else None
    pressure = duty.inlet_pressure or plant.site.pressure
    temperature = room.temperature_k if room else duty.inlet_temperature or plant.site.temperature
    stated = room or duty.inlet_pressure or duty.inlet_temperature or plant.site.model_fields_set
    kept = None if duty.density or stated or not plant.gas.is_air else tested_density
    density = duty.density or kept
    inlet = InletGas(
        pressure=pressure,
        density=density or _density(plant, pressure, temperature),
        viscosity=float(plant.gas.dynamic_viscosity(pressure, temperature)),
        friction=plant.friction,
    )
    points = [(as_inlet_volume(each.flow, inlet.density), each.hours) for each in duty.point]
    flow = room.flow_m3_s if room else duty.flow and as_inlet_volume(duty.flow, inlet.density)
    loss = ventilation.pressure if ventilation else duty.pressure
    written = duty.system or (System(flow=flow, pressure=loss) if loss else None)
    system = SystemCurve(written, inlet) if written else None
    flow = flow or max((flow for flow, _ in points), default=None)
    remarks = () if density else plant.gas.remarks(pressure, temperature)
    findings = [Finding("gas-range", "warning", "gas", remark) for remark in remarks]
    if kept:
        findings.append(Finding("tested-density", "info", "", say(_KEPT, density=kept)))
    return FanRequirement(
        inlet=inlet,
        system=system,
        required=(flow, float(system.pressure(flow))) if flow and system else None,
        points=tuple(points),
        room=room,
        findings=tuple(findings),
    )


def _density(plant: Plant, pressure: float, temperature: float) -> float:
    """The density of the gas with the site's water vapour, because a fan moves both."""
    intake = replace(plant.intake(), pressure=pressure, temperature=temperature)
    return intake.density * (1 + intake.water)


def _room(plant: Plant, duty: DutyTable, ventilation: Ventilation) -> Room:
    for key in ("flow", "density", "inlet_pressure", "inlet_temperature"):
        if getattr(duty, key) is not None:
            message = "follows from [ventilation] and [site]; remove it"
            raise InputError.at(plant.path, f"[duty], {key}", message)
    if (ventilation.pressure is None) == (duty.system is None):
        message = 'give the losses once: here, like "200 Pa", or as system under [duty]'
        raise InputError.at(plant.path, "[ventilation], pressure", message)
    site, gas = plant.site, plant.gas
    heat_capacity = gas.heat_capacity(site.temperature + ventilation.rise / 2)
    mass = ventilation_flow(ventilation.heat, heat_capacity, ventilation.rise)
    leaving = site.temperature + ventilation.rise
    return Room(ventilation.heat, mass, mass / float(gas.density(site.pressure, leaving)), leaving)
