"""The round pipe. In the solver its float fields are arrays."""

from typing import ClassVar

import numpy as np
from pydantic import ValidationInfo, field_validator

from ringmain.equipment import FrictionLaw, Limits, Pipe
from ringmain.gas import Array
from ringmain_losses._nominal import check_bore


class RoundPipe(Pipe):
    """A straight round pipe, under the plant's friction law."""

    kind: ClassVar[str] = "round"

    @field_validator("diameter", mode="before")
    @classmethod
    def _is_a_bore(cls, value: object, info: ValidationInfo) -> object:
        """A catalogue's entry, which has a name, is trusted to give its true bore."""
        if isinstance(value, str) and not value.endswith("mm") and not info.data.get("name"):
            check_bore(value, getattr(info.context, "path", ""))
        return value

    def friction_factor(self, reynolds: Array, law: FrictionLaw) -> Array:
        return law.factor(reynolds, self._relative_roughness(reynolds))

    def out_of_range(self, reynolds: Array, law: FrictionLaw) -> Limits:
        return law.out_of_range(reynolds, self._relative_roughness(reynolds))

    def _relative_roughness(self, reynolds: Array) -> Array:
        return np.broadcast_arrays(self.roughness / self.diameter, reynolds)[0]
