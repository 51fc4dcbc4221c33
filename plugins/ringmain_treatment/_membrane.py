"""The membrane dryer."""

from dataclasses import replace
from typing import Annotated, ClassVar

from pydantic import Field

from ringmain.equipment import Remark, Stream, Treated
from ringmain.moisture import water_content
from ringmain.units import Concentration
from ringmain_treatment._dryer import CorrectedDryer, Depression, PurgeShare, oil_warning


class Membrane(CorrectedDryer):
    """Hollow fibres that let vapour out through their walls, where purge air sweeps it away.

    Vapour passes in proportion to its own pressure, so the dryer leaves a fixed share r of the
    water that enters, the share of its rating. Its surface is fixed, so at a load L above 1 that
    share is r^(1/L). Below its capacity it is taken to dry no better than its rating. The
    water is in kg/kg. This is a mass balance along one fibre, and is not fitted to a maker's data.
    """

    kind: ClassVar[str] = "membrane"

    depression: Depression
    """How far it lowers the dew point of saturated air at its rating."""
    purge: Annotated[PurgeShare, Field(gt=0)]
    """A share of the rated flow at the rated pressure. It is taken at any load."""
    max_inlet_oil: Concentration = 0.1e-6
    """The most oil that the fibres tolerate; 0.1 mg/m3 by default."""

    def purge_flow(self) -> float:
        return self.purge * self.flow

    def purge_at(self, inlet: Stream) -> float:
        """The purge leaves through a choked orifice, so it goes with the absolute pressure."""
        return self.purge_flow() * inlet.pressure / self.pressure

    def _dry(self, inlet: Stream, water: float, load: float) -> Treated:
        outlet_pressure = max(self.pressure - self.pressure_drop, self.pressure / 10)
        dried = water_content(outlet_pressure, self.inlet_temperature - self.depression)
        share = min(dried / water_content(self.pressure, self.inlet_temperature), 1.0)
        warning = oil_warning(inlet.oil, self.max_inlet_oil, "membrane")
        return Treated(
            outlet=replace(inlet, water=water * share ** (1 / max(load, 1))),
            power=self.power,
            vented=True,
            remarks=(Remark("oil-overload", warning),) if warning else (),
        )
