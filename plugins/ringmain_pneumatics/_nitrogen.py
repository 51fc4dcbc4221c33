"""The nitrogen generator, as a user of compressed air."""

import math
from itertools import pairwise
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.equipment import EndUse, Feed
from ringmain.gas import Array
from ringmain.report import say
from ringmain.spec import key_error
from ringmain.thermo import ATMOSPHERE
from ringmain.units import Fraction, MassFlow, Number

_AIR_IS_NITROGEN = 0.79
"""With its argon, which a purity counts as nitrogen."""
_Factor = Annotated[Number, Field(gt=1, le=100)]


class NitrogenGenerator(EndUse):
    """It draws `nitrogen` times the air factor at its `purity`, at `pressure` and above.

    The factor is the volume of air for one volume of nitrogen. Between the points of its table, it
    is linear in the logarithm of the oxygen that is left. Below `pressure`, the flow falls in
    proportion to the gauge pressure.
    """

    kind: ClassVar[str] = "nitrogen-generator"

    nitrogen: Annotated[MassFlow, Field(gt=0)]
    """The volume flow of nitrogen that it makes, such as "50 Nm3/h". Do not give it as a mass."""
    purity: Fraction
    """The share of the product that is not oxygen, such as "99.5 %"."""
    purities: Annotated[tuple[Fraction, ...], Field(min_length=1)]
    """The purities of its table, rising."""
    air_factors: tuple[_Factor, ...]
    """The air factor at each of `purities`."""

    @model_validator(mode="after")
    def _purity_is_in_its_table(self) -> Self:
        if len(self.air_factors) != len(self.purities):
            raise key_error("air_factors", "must have one value for each of purities")
        if any(low >= high for low, high in pairwise((_AIR_IS_NITROGEN, *self.purities, 1.0))):
            raise key_error("purities", "must rise, from above 79 % to below 100 %")
        if not self.purities[0] - 1e-9 <= self.purity <= self.purities[-1] + 1e-9:
            low, high = (f"{100 * self.purities[end]:g} %" for end in (0, -1))
            raise key_error("purity", f"must be from {low} to {high}, as its air_factors are")
        if self.pressure <= ATMOSPHERE:
            raise key_error("pressure", "must be above the atmosphere's; is it meant as gauge?")
        return self

    def mass_flow(self, feed: Feed) -> Array:
        points = [-math.log(1 - purity) for purity in self.purities]
        factor = np.interp(-np.log(1 - self.purity), points, self.air_factors)
        share = (feed.pressure - feed.ambient_pressure) / (self.pressure - ATMOSPHERE)
        return np.asarray(self.nitrogen * factor * np.minimum(share, 1.0))

    def doubts(self) -> tuple[str, ...]:
        pairs = zip(self.purities, self.air_factors, strict=True)
        text = "An air factor of {factor} would give more nitrogen than the air holds."
        found = [say(text, factor=f) for purity, f in pairs if f < purity / _AIR_IS_NITROGEN]
        if any(low > high for low, high in pairwise(self.air_factors)):
            found.append("Its air factor falls as the purity rises.")
        return tuple(found)
