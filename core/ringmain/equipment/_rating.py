"""Pressure ratings; the range that a compressor is declared for, and what to say outside it."""

from dataclasses import dataclass

from ringmain.equipment._base import Remark
from ringmain.equipment._performance import Intake
from ringmain.thermo import ATMOSPHERE, FREE_AIR, isentropic_power, isothermal_work
from ringmain.units._states import as_gauge
from ringmain.units._text import say

_ROUNDING = 1.002
"""A limit is not passed by what converting its unit may have added."""
_PLAUSIBLE_EFFICIENCY = (0.3, 0.95)
_NOT_AIR = Remark(
    "rated-for-air",
    "Its figures are for air, and are converted to this gas by the ideal gas law. Ask the maker "
    "whether it may compress this gas at all.",
)


def rating_at_site(rated: float, ambient_pressure: float) -> float:
    """The absolute pressure that a rating allows: it is a gauge pressure against the site's air.

    >>> rating_at_site(11e5 + 101325, 75000)
    1175000.0
    """
    return as_gauge(rated) + ambient_pressure


def within_pressure_rating(
    pressure: float, rated: float | None, ambient_pressure: float = ATMOSPHERE
) -> bool:
    """Whether a rating covers an absolute pressure, with 0.2 % for rounding. None covers any."""
    return rated is None or pressure - ambient_pressure <= as_gauge(rated) * _ROUNDING


@dataclass(frozen=True, kw_only=True)
class Rating:
    """The range that a machine is declared for."""

    pressure: float
    """The discharge pressure at which its figures are given."""
    max_pressure: float
    """Infinite where the machine declares no limit."""
    min_pressure: float | None = None
    inlet_pressure: float | None = None
    """A booster's rated suction pressure; None for a machine that draws from the atmosphere."""
    max_inlet_temperature: float | None = None
    estimated: tuple[str, ...] = ()
    """The limits, by their names here, that are not the maker's own."""
    reach: float = 1.1
    """How far past an estimated `max_pressure` it may still run, as a ratio of pressures."""

    def working_pressure(self, intake: Intake, pressure: float) -> float:
        """The discharge pressure, or the lowest declared one, which a valve holds inside."""
        if self.min_pressure is None:
            return pressure
        return max(pressure, rating_at_site(self.min_pressure, intake.ambient_pressure))

    def remarks(self, intake: Intake, pressure: float) -> tuple[Remark, ...]:
        """What to say of an air compressor that runs outside this range."""
        found = (
            self._above(intake, pressure),
            self._below(intake, pressure),
            self._suction(intake),
            self._heat(intake),
            None if intake.gas.is_air else _NOT_AIR,
        )
        return tuple(filter(None, found))

    def _above(self, intake: Intake, pressure: float) -> Remark | None:
        if within_pressure_rating(pressure, self.max_pressure, intake.ambient_pressure):
            return None
        limit = rating_at_site(self.max_pressure, intake.ambient_pressure)
        if "max_pressure" in self.estimated:
            text = (
                "It runs at {p:level}, above its rating of {limit:level}. We assume that it can, "
                "but it may give less air than shown. Ask the maker for its highest pressure and "
                "give that as max_pressure."
            )
            if pressure <= limit * self.reach:
                return Remark("above-rated-pressure", say(text, p=pressure, limit=limit))
            text = (
                "It would run at {p:level}, too far above its rating of {limit:level} for its "
                "figures to be valid. Choose a machine that is rated for this pressure."
            )
            return Remark("above-rated-pressure", say(text, p=pressure, limit=limit), "error")
        text = (
            "It cannot run at {p:level}: it is built for {limit:level} at most. Lower the "
            "pressure or choose another machine."
        )
        return Remark("above-rated-pressure", say(text, p=pressure, limit=limit), "error")

    def _below(self, intake: Intake, pressure: float) -> Remark | None:
        held = self.working_pressure(intake, pressure)
        if held <= pressure * _ROUNDING:
            return None
        text = (
            "It runs at {p:level}, which is below its range. We assume that it draws the same "
            "power as at {held:level}. A machine rated for a lower pressure would draw less."
        )
        return Remark("below-rated-pressure", say(text, p=pressure, held=held))

    def _suction(self, intake: Intake) -> Remark | None:
        rated = self.inlet_pressure or FREE_AIR[0]
        share = intake.pressure / rated
        if (0.8 if self.inlet_pressure else 0.6) <= share <= 1.2:
            return None
        text = "Its suction is at {p:level}, but it is rated for a suction of {rated:level}"
        if 0.4 <= share <= 1.5:
            text += (
                ", so its flow and power are only estimates. Ask the maker for figures at this "
                "suction."
            )
            return Remark("suction-off-rating", say(text, p=intake.pressure, rated=rated))
        text += ", so its figures are not valid here. Choose a machine rated for this suction."
        return Remark("suction-off-rating", say(text, p=intake.pressure, rated=rated), "error")

    def _heat(self, intake: Intake) -> Remark | None:
        limit = self.max_inlet_temperature
        if limit is None or intake.temperature <= limit + 0.05:
            return None
        text = (
            "Its intake is at {t:temperature}, above {whose} of {limit:temperature}. Give it "
            "cooler air."
        )
        firm = "max_inlet_temperature" not in self.estimated
        whose = "its limit" if firm else "a typical limit"
        message = say(text, t=intake.temperature, whose=whose, limit=limit)
        return Remark("intake-too-hot", message, "error" if firm else "warning")

    def power_doubts(self, free_air: float, power: float) -> tuple[str, ...]:
        """Why `power` is implausible for `free_air` m3/s of air at the rated pressure."""
        ratio = self.pressure / (self.inlet_pressure or FREE_AIR[0])
        least = isothermal_work(FREE_AIR[0] * free_air, 1, ratio)
        if power < least:
            text = "Its power of {power:power} is below the isothermal minimum of {least:power}."
            return (say(text, power=power, least=least),)
        # Past a ratio of 16 no machine has one stage, and one stage is no fair yardstick.
        stages = 1 if ratio <= 16 else 3
        efficiency = isentropic_power(FREE_AIR[0], free_air, ratio, stages=stages) / power
        low, high = _PLAUSIBLE_EFFICIENCY
        if low <= efficiency <= high:
            return ()
        text = (
            "Its flow and power give an isentropic efficiency of {e:share}; real packages reach "
            "{low:share} to {high:share}."
        )
        return (say(text, e=efficiency, low=low, high=high),)
