"""The kinds of fitting. In the solver their float fields are arrays."""

import math
from itertools import pairwise
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from ringmain.equipment import Fitting, Limits, PipeFlow
from ringmain.gas import Array
from ringmain.spec import key_error
from ringmain.thermo import kv_loss_coefficient, kv_of_cv
from ringmain.units import COLUMN, Angle, Length, Number
from ringmain_losses import bends, friction

Coefficient = Annotated[Number, Field(ge=0, le=1e9)]
Positive = Annotated[Number, Field(ge=1e-6, le=1e9)]
Factor = Annotated[Number, Field(gt=0, le=100)]

_ROUNDING = 1 + 1e-9
_TIGHTEST_BEND = 0.7
_CLEAN_STEEL = 0.045e-3  # m


class FixedK(Fitting):
    """A loss coefficient that does not depend on the flow."""

    kind: ClassVar[str] = "fixed-k"

    k: Coefficient
    """The loss in velocity heads."""

    def loss_coefficient(self, flow: PipeFlow) -> float:
        return self.k


class KByBore(Fitting):
    """A loss coefficient for each class of bore."""

    kind: ClassVar[str] = "k-by-bore"

    bores: Annotated[tuple[Length, ...], COLUMN, Field(min_length=1)]
    """The largest bore of each class but the last, which has no end."""
    k: tuple[Coefficient, ...]
    """One for each class, so one more than `bores`."""
    min_bore: Length | None = None
    """Where the first class begins. A smaller bore gets a warning."""

    @model_validator(mode="after")
    def _classes(self) -> Self:
        if any(low >= high for low, high in pairwise(self.bores)):
            raise key_error("bores", "must rise from each to the next")
        if len(self.k) != len(self.bores) + 1:
            wanted = len(self.bores) + 1
            raise key_error("k", f"needs {wanted} values: one up to each of bores, and one above")
        if self.min_bore is not None and self.min_bore >= self.bores[0]:
            raise key_error("min_bore", "must be less than the first of bores")
        return self

    def loss_coefficient(self, flow: PipeFlow) -> Array:
        classes = np.searchsorted(self.bores, flow.diameter / _ROUNDING)
        return np.asarray(np.take(self.k, classes))

    def out_of_range(self, flow: PipeFlow) -> Limits:
        if self.min_bore is None:
            return {}
        text = "The bore is below a fitting's smallest class, so its loss may be too low."
        return {text: flow.diameter * _ROUNDING < self.min_bore}


class IdelchikBend(Fitting):
    """A smooth bend of any angle and radius, with the friction along it."""

    kind: ClassVar[str] = "idelchik-bend"

    angle: Angle
    """How far it turns, up to 180 deg."""
    radius_ratio: Annotated[Number, Field(ge=0.5, le=1000)]
    """The radius of the centre line over the bore."""
    k_rough: Factor | None = None
    """Idelchik's factor for roughness. By default it follows the pipe's roughness."""
    k_re: Factor | None = None
    """Idelchik's factor for the Reynolds number. By default it is calculated."""

    @model_validator(mode="after")
    def _turns(self) -> Self:
        if not 0 < self.angle <= math.pi * _ROUNDING:
            raise key_error("angle", 'must be above 0 and at most 180 deg, like "90 deg"')
        return self

    def loss_coefficient(self, flow: PipeFlow) -> Array | float:
        k_rough: Array | float | None = self.k_rough
        k_re: Array | float | None = self.k_re
        if k_rough is None:
            k_rough = bends.idelchik_roughness_factor(flow.reynolds, flow.relative_roughness)
        if k_re is None:
            k_re = bends.idelchik_reynolds_factor(flow.reynolds)
        return bends.idelchik(
            self.angle, self.radius_ratio, flow.friction_factor, k_rough=k_rough, k_re=k_re
        )

    def out_of_range(self, flow: PipeFlow) -> Limits:
        if self.k_rough is not None and self.k_re is not None:
            return {}
        text = (
            f"A bend has a radius_ratio under {_TIGHTEST_BEND}, where Idelchik's roughness and "
            "Reynolds factors end. Give it k_rough and k_re."
        )
        return {text: np.broadcast_to(self.radius_ratio < _TIGHTEST_BEND, np.shape(flow.reynolds))}


class EquivalentLength(Fitting):
    """A fitting that loses as much as a length of the pipe that it sits in."""

    kind: ClassVar[str] = "equivalent-length"

    length_ratio: Positive | None = None
    """The length in bores, L/D."""
    length: Length | None = None
    """The length itself, in place of `length_ratio`."""

    @model_validator(mode="after")
    def _one_length(self) -> Self:
        if (self.length_ratio is None) == (self.length is None):
            raise ValueError('give one of length_ratio (in bores, like 30) and length, like "2 m"')
        return self

    def loss_coefficient(self, flow: PipeFlow) -> Array:
        bores = self.length_ratio if self.length is None else self.length / flow.diameter
        return flow.friction_factor * np.asarray(bores, dtype=np.float64)


class CraneK(Fitting):
    """A loss that does not depend on the pipe's wall, as Crane's Technical Paper 410 gives it.

    K is a constant, or a multiple of fT: the friction factor of clean steel pipe of the same bore
    in fully turbulent flow.
    """

    kind: ClassVar[str] = "crane-k"

    length_ratio: Positive | None = None
    """The multiple of fT, such as 340 for a globe valve. It takes the place of `k`."""
    k: Coefficient | None = None
    """The loss in velocity heads, for every bore."""

    @model_validator(mode="after")
    def _has_a_loss(self) -> Self:
        if self.length_ratio is None and self.k is None:
            raise ValueError("give length_ratio (the multiple of fT, like 340) or k")
        return self

    def loss_coefficient(self, flow: PipeFlow) -> Array:
        if self.length_ratio is None:
            return np.asarray(self.k)
        return np.asarray(self.length_ratio * friction.nikuradse(_CLEAN_STEEL / flow.diameter))


class RatedValve(Fitting):
    """A valve with a flow coefficient from its data sheet."""

    kind: ClassVar[str] = "valve"

    kv: Positive | None = None
    """m3/h of water for a drop of 1 bar."""
    cv: Positive | None = None
    """US gal/min of water for a drop of 1 psi."""

    @model_validator(mode="after")
    def _one_rating(self) -> Self:
        if (self.kv is None) == (self.cv is None):
            raise ValueError("give one of kv (m3/h for 1 bar) and cv (US gal/min for 1 psi)")
        return self

    def loss_coefficient(self, flow: PipeFlow) -> Array:
        kv = np.asarray(self.kv if self.cv is None else kv_of_cv(self.cv))
        return np.asarray(kv_loss_coefficient(kv, flow.diameter))


FITTINGS = (FixedK, KByBore, IdelchikBend, EquivalentLength, CraneK, RatedValve)
