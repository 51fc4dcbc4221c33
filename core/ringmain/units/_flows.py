"""A machine's flow, which may be written as the volume at its inlet, or as an amount of gas."""

from ringmain.units._numbers import split_quantity
from ringmain.units._quantities import parse_mass_flow, parse_plain
from ringmain.units._scope import Scope
from ringmain.units._unit_table import convert, spell

_FANS_STANDARD_AIR = convert(0.075, "lb/ft3", "kg/m3")


class AtInlet(float):
    """A volume flow at the inlet, m3/s, where a mass flow is usual."""


class ByMass(float):
    """A mass flow, kg/s, where a volume flow at the inlet is usual."""


def parse_machine_flow(text: str, scope: Scope) -> float:
    """A mass flow; or, for "icfm" and "acfm", a volume at the inlet."""
    number, unit = split_quantity(text)
    if spell(unit).lower() == "acf/min":
        return AtInlet(convert(number, "cfm", "m3/s"))
    return parse_mass_flow(text, scope)


def parse_fan_flow(text: str, scope: Scope) -> float:
    """A volume at the inlet; or a mass flow. A fan's "scfm" is air of 0.075 lb/ft3."""
    number, unit = split_quantity(text)
    if spell(unit).lower() == "scf/min":
        return ByMass(convert(number, "cfm", "m3/s") * _FANS_STANDARD_AIR)
    try:
        return parse_plain(text, "m3/s", "an actual volume flow", "3000 m3/h")
    except ValueError as error:
        try:
            return ByMass(parse_mass_flow(text, scope))
        except ValueError:
            raise error from None


def as_mass_flow(flow: float, density: float) -> float:
    """A `MachineFlow` in kg/s, for the `density` at the machine's inlet."""
    return flow * density if isinstance(flow, AtInlet) else flow


def as_inlet_volume(flow: float, density: float) -> float:
    """A `FanFlow` in m3/s, for the `density` at the fan's inlet."""
    return flow / density if isinstance(flow, ByMass) else flow
