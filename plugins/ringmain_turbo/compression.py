"""Powers and efficiencies of compressing an ideal gas. All in SI, absolute.

The methods are those of J.-M. Mérigoux, "Ventilateurs. Compresseurs" (BM 4 500). Flows are in
kg/s, temperatures in K, powers in W, heats in J/kg, and gas constants and heat capacities in
J/(kg K). For a real gas, use the `turbo` study or `ringmain.thermo.GasState`.
"""

import math
from dataclasses import dataclass

from ringmain.equipment import Intake, Remark
from ringmain.errors import OutOfRange
from ringmain.report import column, say
from ringmain.thermo import log_mean_difference
from ringmain_turbo._suction import Suction

__all__ = [
    "Injection",
    "Intercooling",
    "InternalCooling",
    "Measurement",
    "intercooled_compression",
    "internally_cooled_compression",
    "liquid_injection",
    "measured_compression",
    "tested_stage",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Measurement:
    ratio: float = column("Pressure ratio", "number")
    """The outlet pressure over the inlet pressure."""
    isothermal_power_w: float = column("Isothermal power", "shaft_power")
    """The power of a compression at constant temperature."""
    isentropic_power_w: float = column("Isentropic power", "shaft_power")
    """The power of a compression at constant entropy."""
    isentropic_temperature_k: float = column("Isentropic outlet temperature", "temperature")
    """The outlet temperature at constant entropy."""
    gas_power_w: float | None = column("Gas power", "shaft_power")
    """The power that the measured temperature implies."""
    isentropic_efficiency: float | None = column("Isentropic efficiency", "share")
    """The isentropic power over the gas power."""
    polytropic_efficiency: float | None = column("Polytropic efficiency", "share")
    """The efficiency of each small step of the compression."""
    isothermal_efficiency: float | None = column("Isothermal efficiency", "share")
    """The isothermal power over the shaft power, or else over the gas power."""
    mechanical_efficiency: float | None = column("Gas power over shaft power", "share")
    """The gas power over the shaft power."""


def measured_compression(
    *,
    mass_flow: float,
    ratio: float,
    inlet_temperature: float,
    gas_constant: float,
    gamma: float,
    outlet_temperature: float | None = None,
    shaft_power: float | None = None,
) -> Measurement:
    """Ideal powers, and the efficiencies that a measured temperature or shaft power implies.

    eta_s = (T2s - T1) / (T2 - T1) and eta_p = (gamma - 1) / gamma x ln(ratio) / ln(T2 / T1) hold
    for an uncooled machine. The isothermal efficiency is m R T1 ln(ratio) over the shaft power,
    or else over the gas power. Raises OutOfRange for measurements that imply more than 100 %.

    >>> test = measured_compression(mass_flow=1, ratio=2, inlet_temperature=288.15,
    ...                             gas_constant=287, gamma=1.4, outlet_temperature=367.02)
    >>> round(test.isentropic_efficiency, 3), round(test.polytropic_efficiency, 3)
    (0.8, 0.819)
    """
    inlet = _perfect(inlet_temperature, gas_constant, gamma)
    return measure(inlet, mass_flow, ratio, outlet_temperature, shaft_power)


def tested_stage(
    intake: Intake,
    mass_flow: float,
    outlet_pressure: float,
    outlet_temperature: float | None = None,
    shaft_power: float | None = None,
) -> tuple[Measurement, tuple[Remark, ...]]:
    """`measured_compression` for any gas, whose dry `mass_flow` is given; and what to say of it."""
    inlet, gas = Suction.of(intake), intake.gas
    state = intake.pressure, intake.temperature
    is_rough = abs(gas.compressibility(*state) - 1) > 0.02 and not gas.enthalpy_and_entropy(*state)
    rough = (
        f'The gas model "{gas.model}" is not accurate enough for a test at this pressure: an '
        "efficiency from temperatures may be wrong by several percentage points. Use model = "
        '"coolprop", and give no gamma.'
    )
    flow, ratio = mass_flow / inlet.dry_share, outlet_pressure / inlet.pressure
    try:
        row = measure(inlet, flow, ratio, outlet_temperature, shaft_power)
    except OutOfRange:
        if is_rough and outlet_temperature:
            raise OutOfRange(f"{rough} With this one, it comes out above 100 %.") from None
        raise
    return row, (Remark("rough-gas-model", rough),) if is_rough and outlet_temperature else ()


def _perfect(temperature: float, gas_constant: float, gamma: float) -> Suction:
    """Only ratios of pressure matter to a perfect gas."""
    return Suction(pressure=1.0, temperature=temperature, gas_constant=gas_constant, gamma=gamma)


def measure(
    inlet: Suction,
    mass_flow: float,
    ratio: float,
    outlet_temperature: float | None,
    shaft_power: float | None,
) -> Measurement:
    """`measured_compression` for any gas."""
    isothermal, least_work = mass_flow * inlet.isothermal_work(ratio), float(inlet.work(ratio))
    isentropic, ideal = mass_flow * least_work, inlet.outlet_temperature(ratio, least_work)
    gas = polytropic = None
    if outlet_temperature is not None:
        if outlet_temperature < ideal:
            text = (
                "The outlet is cooler than the isentropic {t:temperature}, which implies an "
                "efficiency above 100 %. Measure ahead of any cooler."
            )
            raise OutOfRange(say(text, t=ideal))
        work = inlet.enthalpy_rise(ratio, outlet_temperature)
        gas, polytropic = mass_flow * work, float(inlet.polytropic_efficiency(ratio, work))
    if shaft_power is not None and shaft_power < (gas or isothermal):
        text = (
            "The shaft power is less than the {least:shaft_power} that the gas takes, which "
            "implies an efficiency above 100 %. Check the flow."
        )
        raise OutOfRange(say(text, least=gas or isothermal))
    spent = shaft_power or gas
    return Measurement(
        ratio=ratio,
        isothermal_power_w=isothermal,
        isentropic_power_w=isentropic,
        isentropic_temperature_k=ideal,
        gas_power_w=gas,
        isentropic_efficiency=isentropic / gas if gas else None,
        polytropic_efficiency=polytropic,
        isothermal_efficiency=isothermal / spent if spent else None,
        mechanical_efficiency=gas / shaft_power if gas and shaft_power else None,
    )


@dataclass(frozen=True, kw_only=True)
class Intercooling:
    sections: int = column("Sections", "whole")
    """The number of sections."""
    section_ratio: float = column("Ratio of each", "number")
    """The pressure ratio of each."""
    gas_power_w: float = column("Gas power", "shaft_power")
    """The power taken by the gas in all of them."""
    saved_share: float = column("Saving", "share")
    """The share of power that is saved against one uncooled section."""
    over_isothermal: float = column("Over isothermal", "number")
    """The power over that of isothermal compression at the same efficiency."""
    heat_w: float = column("Intercoolers", "power")
    """The heat that the intercoolers take out."""
    outlet_temperature_k: float = column("Outlet", "temperature")
    """The temperature behind the last section."""


def intercooled_compression(
    *,
    mass_flow: float,
    ratio: float,
    sections: int,
    polytropic_efficiency: float,
    inlet_temperature: float,
    cooled_to: float,
    gas_constant: float,
    gamma: float,
    cooler_loss: float = 0.0,
) -> Intercooling:
    """Sections of equal ratio, with a cooler between each two that loses a share of the pressure.

    In each, T2 / T1 = r^((gamma - 1) / (gamma eta_p)). `saved_share` is against one uncooled
    section, and `over_isothermal` against isothermal compression at the same efficiency.

    >>> round(intercooled_compression(
    ...     mass_flow=1, ratio=4, sections=1, polytropic_efficiency=0.8, inlet_temperature=288.15,
    ...     cooled_to=288.15, gas_constant=287, gamma=1.4).over_isothermal, 2)
    1.29
    """
    inlet = _perfect(inlet_temperature, gas_constant, gamma)
    return intercool(
        inlet,
        mass_flow,
        ratio,
        sections,
        efficiency=polytropic_efficiency,
        cooled_to=cooled_to,
        cooler_loss=cooler_loss,
    )


def intercool(
    inlet: Suction,
    mass_flow: float,
    ratio: float,
    sections: int,
    *,
    efficiency: float,
    cooled_to: float,
    cooler_loss: float,
) -> Intercooling:
    """`intercooled_compression` for any gas."""
    each = math.pow(ratio / (1 - cooler_loss) ** (sections - 1), 1 / sections)
    start, temperature, work = inlet, inlet.temperature, 0.0
    for section in range(sections):
        if section:
            start = start.at(start.pressure * each * (1 - cooler_loss), min(temperature, cooled_to))
        section_work = float(start.work(each, efficiency))
        temperature, work = start.outlet_temperature(each, section_work), work + section_work
    return Intercooling(
        sections=sections,
        section_ratio=each,
        gas_power_w=mass_flow * work,
        saved_share=1 - work / float(inlet.work(ratio, efficiency)),
        over_isothermal=work * efficiency / inlet.isothermal_work(ratio),
        heat_w=mass_flow * (work - inlet.enthalpy_rise(ratio, temperature)),
        outlet_temperature_k=temperature,
    )


@dataclass(frozen=True, kw_only=True)
class InternalCooling:
    gas_power_w: float = column("Gas power", "shaft_power")
    """The power taken by the gas."""
    heat_w: float = column("Heat to the coolant", "power")
    """The heat that the casing takes out."""
    saved_share: float = column("Saving", "share")
    """The share of power that is saved against the same machine without cooling."""


def internally_cooled_compression(
    *,
    mass_flow: float,
    ratio: float,
    polytropic_efficiency: float,
    inlet_temperature: float,
    outlet_temperature: float,
    gas_constant: float,
    gamma: float,
) -> InternalCooling:
    """Cooling along a polytropic path: the work is R ln(ratio) Tm / eta_p.

    Tm is the logarithmic mean of the two temperatures. The coolant takes the work less
    cp (T2 - T1). Raises OutOfRange for an outlet that is hotter than with no cooling.

    >>> round(internally_cooled_compression(
    ...     mass_flow=1, ratio=2, polytropic_efficiency=1, inlet_temperature=288.15,
    ...     outlet_temperature=288.15, gas_constant=287, gamma=1.4).gas_power_w, -1)
    57320.0
    """
    inlet = _perfect(inlet_temperature, gas_constant, gamma)
    uncooled = float(inlet.work(ratio, polytropic_efficiency))
    if outlet_temperature > (hottest := inlet.outlet_temperature(ratio, uncooled)):
        text = "Without any cooling the outlet is at {t:temperature}; give a lower temperature."
        raise OutOfRange(say(text, t=hottest))
    mean = log_mean_difference(inlet_temperature, outlet_temperature)
    work = gas_constant * math.log(ratio) * mean / polytropic_efficiency
    return InternalCooling(
        gas_power_w=mass_flow * work,
        heat_w=mass_flow * (work - inlet.enthalpy_rise(ratio, outlet_temperature)),
        saved_share=1 - work / uncooled,
    )


@dataclass(frozen=True, kw_only=True)
class Injection:
    outlet_temperature_k: float = column("Temperature after injection", "temperature")
    """The temperature behind the spray."""
    heat_w: float = column("Heat taken up by evaporation", "power")
    """The heat that the evaporation takes up."""
    max_liquid_kg_s: float = column("Most liquid that evaporates", "mass_flow")
    """The flow of liquid that cools the gas to saturation."""
    unevaporated_kg_s: float = column("Left as liquid", "mass_flow")
    """The flow that is left as liquid."""


def liquid_injection(
    *,
    mass_flow: float,
    temperature: float,
    heat_capacity: float,
    liquid_flow: float,
    evaporation_heat: float,
    saturation_temperature: float,
    vapour_heat_capacity: float | None = None,
) -> Injection:
    """Cooling by a spray: m cp (T1 - T2) = ml (dh + cpv (T2 - Ts)), and never below Ts.

    dh, the `evaporation_heat`, leads from the liquid as injected to its vapour at the saturation
    temperature Ts. The vapour's cpv is the gas's own unless it is given.

    >>> round(liquid_injection(
    ...     mass_flow=20 / 3.6, temperature=463.15, heat_capacity=2050, liquid_flow=1 / 3.6,
    ...     evaporation_heat=2.6e6, saturation_temperature=393.35).heat_w, -3)
    722000.0
    """
    superheat = mass_flow * heat_capacity * (temperature - saturation_temperature)
    if superheat <= 0:
        text = "The gas is no hotter than saturation, {t:temperature}, so nothing evaporates."
        raise OutOfRange(say(text, t=saturation_temperature))
    most = superheat / evaporation_heat
    vapour = min(liquid_flow, most)
    capacity = mass_flow * heat_capacity + vapour * (vapour_heat_capacity or heat_capacity)
    return Injection(
        outlet_temperature_k=saturation_temperature + (most - vapour) * evaporation_heat / capacity,
        heat_w=vapour * evaporation_heat,
        max_liquid_kg_s=most,
        unevaporated_kg_s=liquid_flow - vapour,
    )
