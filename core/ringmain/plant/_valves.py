"""Valves and regulators."""

import math
import re
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ringmain.equipment import Inlet, Iso6358, PressureRegulator, Restriction, Throttle
from ringmain.equipment._throttle import Conductance, CriticalRatio
from ringmain.gas import Array
from ringmain.plant._base import Equipped, Link
from ringmain.spec import key_error
from ringmain.thermo import kv_loss_coefficient, kv_of_cv
from ringmain.units import Number, Pressure

_CHOKING_DROP = 0.7  # IEC 60534's x_T for a globe valve


def _unquoted(value: object) -> object:
    return float(value) if isinstance(value, str) and re.fullmatch(r"\d+(\.\d+)?", value) else value


_Coefficient = Annotated[Number, Field(gt=0, le=1e9), BeforeValidator(_unquoted)]


class _Kv(Throttle):
    """IEC 60534: flow goes as sqrt(x) (1 - x / 3 x_T), with x the drop over the inlet pressure."""

    kv: float

    def choked_flow(self, inlet: Inlet) -> Array:
        resistance = kv_loss_coefficient(self.kv, 1.0) / (math.pi / 4) ** 2 / 2
        return np.asarray(
            np.sqrt(inlet.pressure * inlet.density * _CHOKING_DROP / resistance) / 1.5
        )

    def drop(self, inlet: Inlet) -> Array:
        angle = np.arcsin(inlet.mass_flow / self.choked_flow(inlet))
        return np.asarray(inlet.pressure * 4 * _CHOKING_DROP * np.sin(angle / 3) ** 2)


class _Throttling(Link, Equipped[Throttle]):
    in_place: ClassVar = frozenset({"kv", "cv", "conductance", "critical_ratio"})

    kv: _Coefficient | None = None
    """The m3/h of water for 1 bar when fully open. With no size and no model, there is no loss."""
    cv: _Coefficient | None = None
    """The US gal/min of water for 1 psi when fully open."""
    conductance: Conductance | None = None
    """The sonic conductance C of ISO 6358 when fully open."""
    critical_ratio: CriticalRatio | None = None
    """The ratio b of ISO 6358, which goes with `conductance`."""

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        given = [key for key in ("kv", "cv", "conductance") if getattr(self, key) is not None]
        if len(given) > 1:
            raise key_error(given[1], f"and {given[0]} say the same thing; remove one")
        if self.conductance is not None and self.critical_ratio is None:
            raise key_error("critical_ratio", "is missing; add the data sheet's b, such as 0.3")
        if self.conductance is None and self.critical_ratio is not None:
            raise key_error(
                "conductance", 'is missing; add the data sheet\'s C, like "5 l/(s bar)"'
            )
        return self

    @property
    def law(self) -> Throttle | None:
        """What it obeys when wide open, by its model or its own keys; None if it loses nothing."""
        if self.conductance is not None and self.critical_ratio is not None:
            return Iso6358(conductance=self.conductance, critical_ratio=self.critical_ratio)
        kv = self.kv or (self.cv and kv_of_cv(self.cv))
        return _Kv(kv=kv) if kv else self.equipment


class Regulator(_Throttling):
    """It holds its outlet at `pressure`, or opens fully if it cannot. No gas flows backwards."""

    interface = PressureRegulator
    equipment: PressureRegulator | None = None

    pressure: Pressure


class Valve(_Throttling):
    interface = Restriction
    equipment: Restriction | None = None

    open: bool = True
    check: bool = False
    """A check valve passes gas only from `from` to `to`."""
