"""Mean-line design of a centrifugal stage, an axial stage and an axial fan, for an ideal gas.

The methods are those of J.-M. Mérigoux, "Ventilateurs. Compresseurs" (BM 4 500). Lengths are in
m, a shaft's `speed` in rad/s, gas speeds in m/s, angles in radians, pressures in Pa, temperatures
in K, densities in kg/m3 and gas constants in J/(kg K). Inlet states are total. Blade angles are
from the tangent: a right angle is radial or axial.
"""

import math
from dataclasses import dataclass

from ringmain.errors import OutOfRange
from ringmain.report import column
from ringmain.thermo import polytropic_work
from ringmain_turbo.similarity import sound_speed

__all__ = [
    "AxialFan",
    "AxialStage",
    "BladeSection",
    "CentrifugalStage",
    "axial_fan",
    "axial_stage",
    "carter_deviation",
    "centrifugal_stage",
    "diffuser_radius",
    "free_vortex",
    "inlet_vane_deflection",
    "lieblein_diffusion",
    "stodola_slip",
]  # fmt: skip


def stodola_slip(
    blades: int, blade_angle: float, flow_coefficient: float, k0: float, k1: float
) -> float:
    """Real over ideal swirl at a wheel's outlet: 1 - k0 pi/z sin(b) / (1 - k1 (vm/u) / tan(b)).

    Stodola's rule, in Mérigoux's form, with b in radians. The flow coefficient is vm/u. k0 is near
    1 and k1 near 2, for wheels of 16 to 32 blades.

    >>> round(stodola_slip(24, math.pi / 2, 0.23, 0.85, 1.8), 3)
    0.889
    """
    room = 1 - k1 * flow_coefficient / math.tan(blade_angle)
    lost = k0 * math.pi / blades * math.sin(blade_angle)
    if room <= lost:
        raise OutOfRange(
            "Slip leaves no swirl: lower the meridional speed, raise the blade angle or add blades."
        )
    return 1 - lost / room


def inlet_vane_deflection(angle: float) -> float:
    """The gas's turn behind vanes at an angle a from the axis: a (1 - 0.7 cos a), in radians.

    Mérigoux gives it for vanes whose pitch equals their chord.

    >>> round(math.degrees(inlet_vane_deflection(math.radians(60))))
    39
    """
    return angle * (1 - 0.7 * math.cos(angle))


def carter_deviation(
    outlet_angle: float, turning: float, solidity: float, mach: float, camber_position: float = 0.5
) -> float:
    """The angle by which the gas falls short of a blade's outlet angle: m turning / sqrt(solidity).

    Carter's rule, in Mérigoux's form, for an unstalled row: m = 0.23 (2a/l)^2 + 0.1 (90 - b2) / 50
    + 0.05 Ma^2, with the gas's own outlet angle b2 in degrees. The arguments are in radians, and
    `turning` is camber plus incidence.

    >>> round(math.degrees(carter_deviation(math.radians(51), math.radians(19.2), 1.337, 1.33)), 1)
    6.8
    """
    reach = turning / math.sqrt(solidity)
    slope = 0.1 / math.radians(50)
    m = 0.23 * (2 * camber_position) ** 2 + slope * (math.pi / 2 - outlet_angle) + 0.05 * mach**2
    if slope * reach >= 1:
        raise OutOfRange("The blades are too far apart to turn the gas; add blades or chord.")
    return m * reach / (1 - slope * reach)


def lieblein_diffusion(inlet: float, outlet: float, swirl_change: float, solidity: float) -> float:
    """A row's diffusion factor from its relative speeds: 1 - w2/w1 + dwu / (2 w1 solidity).

    By Lieblein, with the speeds in m/s. Losses are least near 0.37, and a row stalls near 0.6.

    >>> round(lieblein_diffusion(431.3, 326.6, 132, 1.337), 3)
    0.357
    """
    return 1 - outlet / inlet + swirl_change / (2 * inlet * solidity)


def _isentropic_ratio(temperature_ratio: float, gamma: float) -> float:
    return math.pow(temperature_ratio, gamma / (gamma - 1))


@dataclass(frozen=True, kw_only=True)
class CentrifugalStage:
    tip_speed_m_s: float = column("Tip speed", "velocity")
    """The speed of the wheel's rim."""
    slip: float = column("Slip factor", "number")
    """The real swirl over that of gas that follows the blades."""
    swirl_m_s: float = column("Swirl leaving the wheel", "velocity")
    """The tangential speed of the gas that leaves the wheel."""
    mach: float = column("Mach number leaving the wheel", "number")
    """The Mach number into the diffuser."""
    work_j_kg: float = column("Euler work", "specific_energy")
    """The work, by Euler's equation."""
    outlet_temperature_k: float = column("Outlet temperature", "temperature")
    """The total temperature at the outlet."""
    wheel_ratio: float = column("Wheel's total pressure ratio", "number")
    """The total pressure ratio of the wheel alone."""
    ratio: float = column("Stage's pressure ratio", "number")
    """The pressure ratio of the wheel and the diffuser."""
    outlet_pressure_pa: float = column("Outlet pressure", "level")
    """The pressure behind the diffuser."""
    mass_flow_kg_s: float = column("Flow", "process_flow")
    """The flow through the wheel."""
    isentropic_efficiency: float = column("Isentropic efficiency", "share")
    """The isentropic work over the work."""
    gas_power_w: float = column("Gas power", "shaft_power")
    """The power taken by the gas."""
    absolute_speed_m_s: float | None = column("Speed into the diffuser", "velocity", default=None)
    """The speed of the gas that leaves the wheel, v2."""
    relative_speed_m_s: float | None = column("The same on the wheel", "velocity", default=None)
    """That speed relative to the wheel, w2."""
    absolute_angle_rad: float | None = column("Angle into the diffuser", "angle", default=None)
    """The angle of v2 from the tangent."""
    vaneless_radius_m: float | None = column("Diffuser's radius", "diameter", default=None)
    """The outer radius of a diffuser without vanes."""
    vaned_radius_m: float | None = column("The same with vanes", "diameter", default=None)
    """The outer radius of a diffuser with vanes."""


def diffuser_radius(wheel_radius: float, *, vanes: bool) -> float:
    """A diffuser's usual outer radius: 1.5 times the wheel's without vanes, and 1.3 with them.

    >>> diffuser_radius(0.24, vanes=False)
    0.36
    """
    return (1.3 if vanes else 1.5) * wheel_radius


def centrifugal_stage(
    *,
    diameter: float,
    width: float,
    blades: int,
    blade_angle: float,
    speed: float,
    meridional_speed: float,
    k0: float,
    k1: float,
    wheel_efficiency: float,
    recovery: float,
    inlet_pressure: float,
    inlet_temperature: float,
    gas_constant: float,
    gamma: float,
    inlet_vanes: float = 0.0,
    eye_diameter: float = 0.0,
    eye_speed: float = 0.0,
) -> CentrifugalStage:
    """Euler's work u2 v2u - u1 v1u with Stodola's slip, then a diffuser's static `recovery`.

    The geometry is that of the wheel's outlet. Inlet vanes need the eye's mean diameter and the
    axial speed there.
    """
    if inlet_vanes and not (eye_diameter and eye_speed):
        raise ValueError("inlet_vanes needs eye_diameter and eye_speed")
    cp, tip = gamma * gas_constant / (gamma - 1), speed * diameter / 2
    slip = stodola_slip(blades, blade_angle, meridional_speed / tip, k0, k1)
    swirl = slip * (tip - meridional_speed / math.tan(blade_angle))
    preswirl = eye_speed * math.tan(inlet_vane_deflection(inlet_vanes))
    work = tip * swirl - speed * eye_diameter / 2 * preswirl
    total = inlet_temperature + work / cp
    absolute = math.hypot(swirl, meridional_speed)
    static = total - absolute**2 / (2 * cp)
    if work <= 0:
        raise OutOfRange("The wheel does no work: lower the meridional speed or open the vanes.")
    if meridional_speed >= sound_speed(gas_constant, max(static, 0.0), gamma):
        raise OutOfRange("The wheel's outlet is choked: lower the meridional speed.")
    wheel = _isentropic_ratio(1 + wheel_efficiency * work / (cp * inlet_temperature), gamma)
    rim = wheel / _isentropic_ratio(total / static, gamma)
    ratio = rim + recovery * (wheel - rim)
    if ratio <= 1:
        raise OutOfRange("The stage raises no pressure: lower the meridional speed.")
    density = rim * inlet_pressure / (gas_constant * static)
    flow = density * math.pi * diameter * width * meridional_speed
    return CentrifugalStage(
        tip_speed_m_s=tip,
        slip=slip,
        swirl_m_s=swirl,
        mach=absolute / sound_speed(gas_constant, static, gamma),
        work_j_kg=work,
        outlet_temperature_k=total,
        wheel_ratio=wheel,
        ratio=ratio,
        outlet_pressure_pa=ratio * inlet_pressure,
        mass_flow_kg_s=flow,
        isentropic_efficiency=polytropic_work(gas_constant, inlet_temperature, ratio, gamma) / work,
        gas_power_w=flow * work,
        absolute_speed_m_s=absolute,
        relative_speed_m_s=math.hypot(tip - swirl, meridional_speed),
        absolute_angle_rad=math.atan2(meridional_speed, swirl),
        vaneless_radius_m=diffuser_radius(diameter / 2, vanes=False),
        vaned_radius_m=diffuser_radius(diameter / 2, vanes=True),
    )


@dataclass(frozen=True, kw_only=True)
class AxialStage:
    blade_speed_m_s: float = column("Blade speed", "velocity")
    """The speed of the blades at this diameter."""
    axial_speed_m_s: float = column("Axial speed", "velocity")
    """The axial speed of the gas."""
    relative_mach: float = column("Relative Mach number into the rotor", "number")
    """The Mach number into the rotor, relative to the blades."""
    incidence_rad: float = column("Incidence", "angle")
    """The angle between the blades' inlet and the gas."""
    deviation_rad: float = column("Deviation", "angle")
    """The angle by which the gas falls short of the blades' outlet."""
    swirl_m_s: float = column("Swirl leaving the rotor", "velocity")
    """The tangential speed of the gas that leaves the rotor."""
    stator_mach: float = column("Mach number into the stator", "number")
    """The Mach number into the stator."""
    lift_coefficient: float = column("Lift coefficient", "number")
    """The lift coefficient of the rotor's blades."""
    diffusion_factor: float = column("Diffusion factor", "number")
    """Lieblein's diffusion factor of the rotor."""
    reaction: float = column("Degree of reaction", "number")
    """The rotor's share of the rise in static enthalpy."""
    work_j_kg: float = column("Euler work", "specific_energy")
    """The work, by Euler's equation."""
    outlet_temperature_k: float = column("Outlet temperature", "temperature")
    """The total temperature at the outlet."""
    ratio: float = column("Pressure ratio", "number")
    """The total pressure ratio."""
    isentropic_efficiency: float = column("Isentropic efficiency", "share")
    """The isentropic work over the work."""
    w1_m_s: float | None = column("Relative speed in, w1", "velocity", default=None)
    """The speed of the gas into the rotor, relative to the blades."""
    w2_m_s: float | None = column("Relative speed out, w2", "velocity", default=None)
    """The speed of the gas out of the rotor, relative to the blades."""
    v2_m_s: float | None = column("Speed into the stator, v2", "velocity", default=None)
    """The speed of the gas into the stator."""
    beta1_rad: float | None = column("Angle of w1, beta1", "angle", default=None)
    """The angle of w1 from the tangent."""
    beta2_rad: float | None = column("Angle of w2, beta2", "angle", default=None)
    """The angle of w2 from the tangent."""
    alpha2_rad: float | None = column("Angle of v2, alpha2", "angle", default=None)
    """The angle of v2 from the tangent."""
    stator_diffusion_factor: float | None = column("Stator's diffusion", "number", default=None)
    """Lieblein's diffusion factor of the stator."""


@dataclass(frozen=True, kw_only=True)
class BladeSection:
    diameter_m: float = column("Diameter", "diameter")
    """Where the section is."""
    blade_speed_m_s: float = column("Blade speed", "velocity")
    """The speed of the blade there."""
    swirl_m_s: float = column("Swirl", "velocity")
    """The tangential speed of the gas that leaves the rotor."""
    beta1_rad: float = column("beta1", "angle")
    """The relative angle of the gas into the rotor, from the tangent."""
    beta2_rad: float = column("beta2", "angle")
    """The relative angle of the gas out of the rotor."""
    alpha2_rad: float = column("alpha2", "angle")
    """The angle of the gas into the stator."""
    reaction: float = column("Reaction", "number")
    """The rotor's share of the rise in static enthalpy."""


def free_vortex(diameter: float, speed: float, axial_speed: float, work: float) -> BladeSection:
    """The blade at one diameter, where u vu equals `work` (J/kg) from the hub to the tip.

    The axial speed is then the same at every diameter.

    >>> round(free_vortex(0.2, 3665.2, 227.3, 48378).swirl_m_s)
    132
    """
    blade = speed * diameter / 2
    swirl = work / blade
    return BladeSection(
        diameter_m=diameter,
        blade_speed_m_s=blade,
        swirl_m_s=swirl,
        beta1_rad=math.atan2(axial_speed, blade),
        beta2_rad=math.atan2(axial_speed, blade - swirl),
        alpha2_rad=math.atan2(axial_speed, swirl),
        reaction=1 - swirl / (2 * blade),
    )


def axial_stage(
    *,
    diameter: float,
    speed: float,
    inlet_mach: float,
    chord: float,
    blades: int,
    inlet_angle: float,
    outlet_angle: float,
    rotor_recovery: float,
    stator_recovery: float,
    inlet_temperature: float,
    gas_constant: float,
    gamma: float,
    camber_position: float = 0.5,
    stator_solidity: float | None = None,
) -> AxialStage:
    """A rotor and stator at one diameter, with axial inflow and outflow at one axial speed.

    The isentropic work is k (w1^2 - w2^2) / 2 + k' (v2^2 - v1^2) / 2, where the recoveries k and k'
    are one less each row's profile loss. Tip clearance and end walls are left out. The stator's
    solidity, its chord over its pitch, is the rotor's by default.
    """
    cp, blade = gamma * gas_constant / (gamma - 1), speed * diameter / 2
    static = inlet_temperature / (1 + (gamma - 1) / 2 * inlet_mach**2)
    sound = sound_speed(gas_constant, static, gamma)
    axial, solidity = inlet_mach * sound, chord * blades / (math.pi * diameter)
    w1, attack = math.hypot(axial, blade), math.atan2(axial, blade)
    turning = outlet_angle - attack
    deviation = carter_deviation(outlet_angle, turning, solidity, w1 / sound, camber_position)
    if not 0 < deviation < turning:
        raise OutOfRange("The rotor does no work: raise the outlet angle or speed, or add blades.")
    swirl = blade - axial / math.tan(outlet_angle - deviation)
    w2, work = math.hypot(axial, blade - swirl), blade * swirl
    rotor, stator = (w1**2 - w2**2) / 2, swirl**2 / 2
    useful = rotor_recovery * rotor + stator_recovery * stator
    total, v2 = inlet_temperature + work / cp, math.hypot(axial, swirl)
    return AxialStage(
        blade_speed_m_s=blade,
        axial_speed_m_s=axial,
        relative_mach=w1 / sound,
        incidence_rad=inlet_angle - attack,
        deviation_rad=deviation,
        swirl_m_s=swirl,
        stator_mach=v2 / sound_speed(gas_constant, total - v2**2 / (2 * cp), gamma),
        lift_coefficient=_loading(blade, axial, swirl) / solidity,
        diffusion_factor=lieblein_diffusion(w1, w2, swirl, solidity),
        reaction=rotor / work,
        work_j_kg=work,
        outlet_temperature_k=total,
        ratio=_isentropic_ratio(1 + useful / (cp * inlet_temperature), gamma),
        isentropic_efficiency=useful / work,
        w1_m_s=w1,
        w2_m_s=w2,
        v2_m_s=v2,
        beta1_rad=attack,
        beta2_rad=outlet_angle - deviation,
        alpha2_rad=math.atan2(axial, swirl),
        stator_diffusion_factor=lieblein_diffusion(v2, axial, swirl, stator_solidity or solidity),
    )


def _loading(blade: float, axial: float, swirl: float) -> float:
    """Lift coefficient times solidity: twice the swirl over the mean relative velocity."""
    return 2 * swirl / math.hypot(axial, blade - swirl / 2)


@dataclass(frozen=True, kw_only=True)
class AxialFan:
    tip_speed_m_s: float = column("Tip speed", "velocity")
    """The speed of the blades' tips."""
    flow_m3_s: float = column("Flow", "volume_flow")
    """The actual flow."""
    pressure_pa: float = column("Total pressure rise", "fan_pressure")
    """The rise in total pressure."""
    power_w: float = column("Shaft power", "shaft_power")
    """The power at the shaft."""
    delta: float = column("Flow invariant, delta", "number")
    """Rateau's flow coefficient."""
    mean_diameter_m: float = column("Mean diameter", "diameter")
    """The diameter that halves the area of the annulus."""
    swirl_m_s: float = column("Swirl there", "velocity")
    """The tangential speed of the gas that leaves at that diameter."""
    inlet_angle_rad: float = column("Relative flow angle in", "angle")
    """The angle from the tangent at which the gas meets the blades there."""
    outlet_angle_rad: float = column("Relative flow angle out", "angle")
    """The angle from the tangent at which it leaves them."""
    diffusion_factor: float = column("Diffusion factor", "number")
    """Lieblein's diffusion factor there."""
    blades: int = column("Blades", "whole")
    """The number of blades that gives the lift coefficient."""


def axial_fan(
    *,
    diameter: float,
    hub_diameter: float,
    speed: float,
    axial_speed_ratio: float,
    mu: float,
    efficiency: float,
    chord: float,
    lift_coefficient: float,
    density: float,
) -> AxialFan:
    """A first design, for a rise of mu rho u^2 and an axial speed that is a share of the tip's u.

    At the radius that halves the annulus, the swirl is rise / (rho efficiency u_m), and the blades
    number 4 pi R swirl / (chord x lift coefficient x mean relative speed).
    """
    tip, mean = speed * diameter / 2, math.sqrt((diameter**2 + hub_diameter**2) / 2)
    axial, blade = axial_speed_ratio * tip, speed * mean / 2
    flow = math.pi / 4 * (diameter**2 - hub_diameter**2) * axial
    rise = mu * density * tip**2
    swirl = rise / (density * efficiency * blade)
    if swirl >= blade:
        raise OutOfRange("The swirl would exceed the blade speed: lower mu, or enlarge the hub.")
    solidity = _loading(blade, axial, swirl) / lift_coefficient
    blades = max(round(solidity * math.pi * mean / chord), 2)
    speeds = math.hypot(axial, blade), math.hypot(axial, blade - swirl)
    return AxialFan(
        tip_speed_m_s=tip,
        flow_m3_s=flow,
        pressure_pa=rise,
        power_w=flow * rise / efficiency,
        delta=flow / (tip * (diameter / 2) ** 2),
        mean_diameter_m=mean,
        swirl_m_s=swirl,
        inlet_angle_rad=math.atan2(axial, blade),
        outlet_angle_rad=math.atan2(axial, blade - swirl),
        diffusion_factor=lieblein_diffusion(*speeds, swirl, blades * chord / (math.pi * mean)),
        blades=blades,
    )
