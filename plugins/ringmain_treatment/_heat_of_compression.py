"""The heat-of-compression dryer."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

from ringmain.equipment import Discharge, Remark, Stream, Treated
from ringmain.errors import OutOfRange
from ringmain.moisture import saturation_pressure, water_content
from ringmain.quality import DewPoint
from ringmain.report import say
from ringmain.thermo import ATMOSPHERE
from ringmain.units import Efficiency, Temperature
from ringmain_treatment._dryer import CorrectedDryer, through_full_bed
from ringmain_treatment._shared import water_left

_COOLEST_USUAL = 403.15
_MOST_GAIN = 3.0
"""In better conditions than its rating, the water that it leaves falls by this factor at most."""


class HeatOfCompression(CorrectedDryer):
    """A desiccant that the hot air of an oil-free compressor dries, with no purge and no heater.

    The desiccant takes on the relative humidity of the hot air, and gives that humidity to the
    cooled air. So the water left goes with w ps(Ti) / ps(Th), for the water w in the hot air, and
    the saturation pressures ps at the inlet's temperature Ti and the hot air's Th. That law carries
    the rated dew point to other conditions. Below `full_heat_load` too little hot air flows, and
    Th - Ti is taken to fall in proportion to the load. This is an estimate, not a maker's curve.
    """

    kind: ClassVar[str] = "heat-of-compression"
    typical_kind: ClassVar[str] = "adsorption"

    dew_point: DewPoint
    """The pressure dew point that it reaches in the conditions of its rating."""
    discharge_temperature: Temperature
    """The temperature of the compressor's hot air in its rating."""
    humidity: Efficiency = 0.6
    """The humidity of the air that the compressor draws at the dryer's rated point."""
    full_heat_load: Efficiency = 0.5
    """The lowest load at which the hot air heats the desiccant fully; 50 % by default."""

    def _dry(self, inlet: Stream, water: float, load: float) -> Treated:
        hot = inlet.discharge or Discharge(lubricated=False)
        if hot.lubricated:
            raise OutOfRange(
                "It needs the hot air of an oil-free compressor, but a lubricated one feeds it. "
                "Choose an oil-free compressor, or another kind of dryer."
            )
        rated_water = water_content(ATMOSPHERE, self.ambient_temperature, self.humidity)
        rise = max((hot.temperature or self.discharge_temperature) - inlet.temperature, 0.0)
        heated = inlet.temperature + rise * (min(load / self.full_heat_load, 1.0) if load else 1.0)
        actual = _humidity(hot.water or rated_water, inlet.temperature, heated)
        rated = _humidity(rated_water, self.inlet_temperature, self.discharge_temperature)
        at_rating = water_left(self, replace(inlet, water=None), self.dew_point)
        dry = at_rating * max(actual / rated * inlet.pressure / self.pressure, 1 / _MOST_GAIN)
        left = through_full_bed(water, min(dry, water), load)
        return Treated(
            outlet=replace(inlet, water=left, particle_class=None),  # Desiccant sheds dust.
            power=self.power,
            remarks=tuple(self._remarks(inlet.discharge, load)) if load else (),
        )

    def _remarks(self, hot: Discharge | None, load: float) -> Iterator[Remark]:
        if hot is None or hot.temperature is None:
            text = (
                "No compressor gives the temperature of the hot air, so we assume its rated "
                "{t:temperature}. It must be connected directly to an oil-free compressor. Give "
                "that machine's discharge_temperature."
            )
            yield Remark("assumed-discharge", say(text, t=self.discharge_temperature))
        elif hot.temperature < min(_COOLEST_USUAL, self.discharge_temperature):
            text = (
                "The compressor's air is at only {t:temperature}, which dries the desiccant "
                "poorly. Ask the maker for the dew point, or choose a dryer with a heater."
            )
            yield Remark("cool-discharge", say(text, t=hot.temperature))
        if load < self.full_heat_load:
            text = (
                "At {load:share} of its capacity too little hot air flows, so its dew point is "
                "worse. This figure is an estimate; ask the maker, or choose a smaller dryer."
            )
            yield Remark("little-heat", say(text, load=load))


def _humidity(water: float, cooled: float, hot: float) -> float:
    return water * saturation_pressure(cooled) / saturation_pressure(hot)
