"""The adsorption (desiccant) dryer."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

from ringmain.equipment import Remark, Stream, Treated
from ringmain.quality import DewPoint
from ringmain.report import say
from ringmain.units import Concentration
from ringmain_treatment._dryer import CorrectedDryer, PurgeShare, oil_warning, through_full_bed
from ringmain_treatment._shared import water_left

_LEAST_PURGE_PRESSURE = 0.5e5
"""Pa. Unheated purge air carries the water away only if its share is about 1 bar over the line's
absolute pressure. Half of that share is not plausible."""


class Adsorption(CorrectedDryer):
    """Two towers of desiccant: one dries the air while some of that air dries the other.

    At a load L above 1, a share 1 - 1/L of the air leaves with the water that it brought, in kg/kg.
    This is a mass balance on a full bed, and not a maker's breakthrough curve.
    """

    kind: ClassVar[str] = "adsorption"

    dew_point: DewPoint
    """The pressure dew point that it reaches, up to its capacity."""
    purge: PurgeShare = 0.15
    """A share of the rated flow, 15 % by default. It is taken at any load, unless on demand."""
    purge_on_demand: bool = False
    """A dew point sensor switches the towers, so that the purge and the heater follow the load."""
    max_inlet_oil: Concentration = 0.1e-6
    """The most oil that the desiccant tolerates; 0.1 mg/m3 by default."""

    def purge_flow(self) -> float:
        return self.purge * self.flow

    def purge_at(self, inlet: Stream) -> float:
        """On demand, the mean purge goes with the load of saturated air at the rated inlet."""
        if not self.purge_on_demand:
            return self.purge_flow()
        return self.purge_flow() * min(self._load_at_rated_temperature(inlet), 1.0)

    def _load_at_rated_temperature(self, inlet: Stream) -> float:
        factor = self._tables.factor(self._rated._replace(pressure=inlet.pressure), self._rated)
        return inlet.mass_flow / (self.flow * factor)

    def _dry(self, inlet: Stream, water: float, load: float) -> Treated:
        left = through_full_bed(water, water_left(self, inlet, self.dew_point), load)
        return Treated(
            outlet=replace(inlet, water=left, particle_class=None),  # Desiccant sheds dust.
            power=self.power * (min(load, 1) if self.purge_on_demand else 1),
            vented=True,
            remarks=tuple(self._remarks(inlet, load)),
        )

    def _remarks(self, inlet: Stream, load: float) -> Iterator[Remark]:
        if warning := oil_warning(inlet.oil, self.max_inlet_oil, "desiccant"):
            yield Remark("oil-on-desiccant", warning)
        if "purge" not in self.model_fields_set:
            text = (
                "We assume the purge of a heatless dryer, {share:share}. Set purge to the maker's "
                "figure."
            )
            yield Remark("assumed-purge", say(text, share=self.purge), "info")
        needed = self.purge_flow() * min(load, 1)
        if self.purge_on_demand and needed > 1.05 * (counted := self.purge_at(inlet)):
            text = (
                "Its purge of {counted:gas_flow} is for an inlet at {rated:temperature}. The "
                "inlet is at {t:temperature}, so it will purge about {needed:gas_flow}."
            )
            message = say(
                text, counted=counted, rated=self.inlet_temperature, t=inlet.temperature,
                needed=needed,
            )  # fmt: skip
            yield Remark("purge-understated", message)

    def _own_doubts(self) -> Iterator[str]:
        if not self.power and self.purge < _LEAST_PURGE_PRESSURE / self.pressure:
            yield (
                "It has no heater (power), and its purge is too small to remove the water without "
                "one."
            )
