"""The reference states that pressures and flows are written against."""

AIR_GAS_CONSTANT = 287.05
ATMOSPHERE = 101325.0
FREE_AIR = (1e5, 293.15)
"""The pressure and temperature that free air delivery refers to (ISO 1217)."""


class _SiteLevel(float):
    atmosphere: float


def written_at(pressure: float, atmosphere: float | None) -> float:
    """`pressure`, remembering the atmosphere of the file that gives it."""
    if atmosphere is None or atmosphere == ATMOSPHERE:
        return pressure
    level = _SiteLevel(pressure)
    level.atmosphere = atmosphere
    return level


def as_gauge(pressure: float) -> float:
    """A pressure above the atmosphere of its own file: the site's, or 1.01325 bar."""
    return pressure - (pressure.atmosphere if isinstance(pressure, _SiteLevel) else ATMOSPHERE)


NORMAL = (ATMOSPHERE, 273.15)
"""The state of a normal cubic metre."""
GAS_TRADE = (ATMOSPHERE, (60 + 459.67) / 1.8)
"""The state of the gas trade's standard cubic foot."""
