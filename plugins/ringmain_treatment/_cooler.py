"""The aftercooler."""

from dataclasses import replace
from typing import Annotated, ClassVar

from ringmain.equipment import Cooler, Exchange, Stream, Treated
from ringmain.moisture import cooling_heat
from ringmain.report import say
from ringmain.thermo import coolant_temperature, log_mean_difference, water_flow
from ringmain.units import Power, Quantity, Temperature
from ringmain_treatment._shared import overload, rating_doubts, water_left

_CLOSEST_APPROACH = 2.0
_Difference = Annotated[float, Quantity("K", "a temperature difference", "8 K", gt=0)]
_Coefficient = Annotated[
    float, Quantity("W/(m2 K)", "a heat transfer coefficient", "70 W/(m2 K)", gt=0)
]


class Aftercooler(Cooler):
    """A counterflow exchanger and its separator.

    Its area, m2, is the duty, W, over the heat transfer coefficient and the log-mean difference, K.
    Above its rated flow, the outlet follows the effectiveness-NTU method with a constant coolant.
    """

    kind: ClassVar[str] = "aftercooler"

    approach: _Difference
    """How far above its coolant it leaves the air, up to the rated flow."""
    coolant_temperature: Temperature | None = None
    """The coolant's temperature. The default is the site's, and for water at least 10 degC."""
    water_rise: _Difference | None = None
    """How much the cooling water warms. Without it, the cooler is air-cooled."""
    heat_transfer_coefficient: _Coefficient | None = None
    """The coefficient of a water-cooled one. With it, the report gives the area that is needed."""
    power: Power = 0.0
    """The power of its fan."""

    def treat(self, inlet: Stream, ambient_temperature: float) -> Treated:
        usual = coolant_temperature(ambient_temperature, water=bool(self.water_rise))
        coolant = self.coolant_temperature or usual
        load, excess = inlet.mass_flow / self.flow, inlet.temperature - coolant
        temperature = inlet.temperature
        if excess > self.approach:
            # Past the rated flow the surface is the same, so the transfer units fall as 1 / load.
            temperature = coolant + excess * (self.approach / excess) ** (1 / max(load, 1))
        water = None if inlet.water is None else water_left(self, inlet, temperature)
        outlet = replace(inlet, temperature=temperature, water=water)
        effect = say("the air leaves at {t:temperature}", t=temperature)
        return Treated(
            outlet=outlet,
            power=self.power,
            load=load,
            exchange=self._exchange(inlet, outlet, coolant),
            remarks=tuple(overload(self, load, effect)),
        )

    def _exchange(self, inlet: Stream, outlet: Stream, coolant: float) -> Exchange:
        fall = inlet.temperature - outlet.temperature
        if fall <= 0:
            return Exchange(duty=0.0)
        capacity = inlet.gas.heat_capacity(inlet.temperature - fall / 2)
        water = inlet.water or 0.0
        left = min(water, outlet.water or 0.0)
        heat = cooling_heat(capacity, inlet.temperature, outlet.temperature, water, left)
        duty = inlet.mass_flow * heat
        if self.water_rise is None:
            return Exchange(duty=duty)
        rise = min(self.water_rise, fall)  # Water cannot leave warmer than the air comes in.
        mean = log_mean_difference(inlet.temperature - coolant - rise, outlet.temperature - coolant)
        coefficient = self.heat_transfer_coefficient
        return Exchange(
            duty=duty,
            cooling_water=water_flow(duty, rise),
            log_mean_difference=mean,
            area=coefficient and duty / (coefficient * mean),
        )

    def doubts(self) -> tuple[str, ...]:
        found = list(rating_doubts(self))
        if self.approach < _CLOSEST_APPROACH:
            found.append("Its approach is under 2 K; aftercoolers reach 6 to 10 K.")
        return tuple(found)
