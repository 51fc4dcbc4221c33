"""Flexible hose and tube, straight or coiled."""

from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from ringmain.equipment import FrictionLaw, Limits, Pipe
from ringmain.gas import Array
from ringmain.spec import key_error
from ringmain.units import Length

_TIGHTEST_COIL = 0.15
"""The highest ratio of the bore to the coil's diameter; a tighter coil would kink."""


class Hose(Pipe):
    """A hose, which has the friction of a pipe of its bore, and more if it is coiled.

    A coil adds 0.03 sqrt(d / D) to the Darcy factor, with the bore d and the coil's diameter D in
    one unit: the correlation of Mishra and Gupta (1979) for turbulent flow.
    """

    kind: ClassVar[str] = "hose"

    coil_diameter: Length | None = None
    """The coil's diameter, for a spiral hose. Give the hose's uncoiled `length`."""

    @model_validator(mode="after")
    def _coil_can_be_wound(self) -> Self:
        if self.coil_diameter is not None and self.diameter > _TIGHTEST_COIL * self.coil_diameter:
            raise key_error("coil_diameter", "must be at least 7 times the bore; check both units")
        return self

    def friction_factor(self, reynolds: Array, law: FrictionLaw) -> Array:
        straight = law.factor(reynolds, self._relative_roughness(reynolds))
        if self.coil_diameter is None:
            return straight
        return np.asarray(straight + 0.03 * np.sqrt(self.diameter / self.coil_diameter))

    def out_of_range(self, reynolds: Array, law: FrictionLaw) -> Limits:
        return law.out_of_range(reynolds, self._relative_roughness(reynolds))

    def _relative_roughness(self, reynolds: Array) -> Array:
        return np.broadcast_arrays(self.roughness / self.diameter, reynolds)[0]
