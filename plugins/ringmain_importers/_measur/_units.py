"""MEASUR's two sets of units, and its figures as the text of a plant file."""

from dataclasses import dataclass, replace

from ringmain.report import Finding
from ringmain.units import convert
from ringmain_importers._measur._export import Export
from ringmain_importers._measur._result import Notes

_POSSIBLE_AIR = (50e3, 110e3)
_SEA_LEVEL = 101325.0


def number(value: float) -> str:
    """Never with three decimals, which a reader may take for thousands.

    >>> number(1857.0), number(1.125), number(0.1 + 0.2), number(1234567.8)
    ('1857', '1.1250', '0.3', '1234567.8')
    """
    text = f"{value:.4f}".rstrip("0").rstrip(".")
    return text + "0" if len(text.partition(".")[2]) == 3 else text


def percent(share: float) -> str:
    return f"{number(100 * share)} %"


def kilowatts(value: float) -> str:
    return f"{number(value)} kW"


@dataclass(frozen=True)
class Units:
    gauge: str
    difference: str
    absolute: str
    volume_flow: str
    storage: str
    room: str
    """The temperature of the intake, which an assessment does not state."""
    air: float = 0.0
    """The site's pressure, in the unit `absolute`."""

    def level(self, value: float) -> str:
        return f"{number(value)} {self.gauge}"

    def drop(self, value: float) -> str:
        return f"{number(value)} {self.difference}"

    def volume(self, value: float) -> str:
        return f"{number(value)} {self.storage}"

    def rating(self, value: float) -> str:
        return f"{number(value)} {self.volume_flow} FAD"

    @property
    def atmosphere(self) -> str:
        return f"{number(self.air)} {self.absolute}"

    @property
    def actual(self) -> str:
        """MEASUR's flows are volumes of the air that the compressors draw in."""
        return f"{self.volume_flow} at {self.atmosphere}, {self.room}"

    def flow(self, value: float) -> str:
        return f"{number(value)} {self.actual}"


_SETS = {
    "Imperial": (Units("psig", "psi", "psia", "cfm", "gal", "68 degF"), "psi"),
    "Metric": (Units("bar(g)", "bar", "kPa(a)", "m3/min", "m3", "20 degC"), "kPa"),
}


def units_of(export: Export, notes: Notes) -> Units:
    units, plain = _SETS[export.settings.units_of_measure]
    air = export.assessment.system_information.atmospheric_pressure
    if _POSSIBLE_AIR[0] <= convert(air, plain, "Pa") <= _POSSIBLE_AIR[1]:
        return replace(units, air=air)
    units = replace(units, air=round(convert(_SEA_LEVEL, "Pa", plain), 2))
    text = (
        f"The file's atmospheric pressure of {number(air)} {units.absolute} is not possible. We "
        f"assume {units.atmosphere}. Check it, and check that the assessment's units are "
        f"{export.settings.units_of_measure}."
    )
    notes.findings.append(Finding("assumed-site-pressure", "warning", "Site", text))
    return units
