"""The Pipe, Fitting and FrictionLaw interfaces.

They are evaluated in arrays. The solver stacks all the entries of one kind into a single object
whose numeric fields are arrays, so a method written with numpy serves one pipe or 100,000.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field, model_validator

from ringmain.equipment._base import Equipment
from ringmain.gas import Array
from ringmain.spec import key_error
from ringmain.units import Length, Number, Pressure, Quantity, Roughness, number_in

Limits = Mapping[str, NDArray[np.bool_]]
_LAMINAR, _TURBULENT = 2000.0, 4000.0
_PER_METRE = BeforeValidator(
    lambda v: f"{v}/m" if isinstance(v, str) and "/" not in v and " per " not in v else v,
    json_schema_input_type=float | str,
)


class FrictionLaw(ABC):
    """A law for the Darcy friction factor, chosen by `friction` under `[network]`."""

    name: ClassVar[str]

    @abstractmethod
    def turbulent(self, reynolds: Array, relative_roughness: Array) -> Array:
        """The Darcy factor, for Reynolds numbers of 4000 and more."""

    def factor(self, reynolds: Array, relative_roughness: Array) -> Array:
        """The Darcy factor at any positive Reynolds number.

        It is 64 / Re below 2000, and a straight line on the Moody chart from there to 4000.
        """
        turbulent = self.turbulent(np.maximum(reynolds, _TURBULENT), relative_roughness)
        slow = np.less(reynolds, _TURBULENT)
        if not slow.any():
            return turbulent
        reynolds, turbulent = np.broadcast_arrays(reynolds, turbulent)
        factor = np.where(slow, 64 / reynolds, turbulent)
        between, laminar = slow & (reynolds > _LAMINAR), 64 / _LAMINAR
        weight = np.log2(reynolds[between] / _LAMINAR)
        factor[between] = laminar * (turbulent[between] / laminar) ** weight
        return factor

    def out_of_range(self, reynolds: Array, relative_roughness: Array) -> Limits:
        """For each limit of the law, its wording and the pipes that are beyond it."""
        return {}


@dataclass(frozen=True)
class PipeFlow:
    """The flow in the pipe that each fitting sits in. Reynolds numbers are always positive."""

    reynolds: Array
    diameter: Array
    """The pipe's bore, m."""
    relative_roughness: Array
    friction_factor: Array
    """The pipe's Darcy factor."""


class Pipe(Equipment):
    """A size of pipe. A plant gives the length."""

    family: ClassVar[str] = "pipe"
    default_kind: ClassVar[str | None] = "round"

    diameter: Annotated[float, Quantity("m", "a bore", "80 mm", ge=1e-4, le=20)]
    """The bore."""
    roughness: Roughness
    outside_diameter: Length | None = None
    max_pressure: Pressure | None = None
    allowable_stress: Annotated[float, Quantity("Pa", "a stress", "70 MPa", gt=0)] | None = None
    """The stress that the wall may carry. With `corrosion_allowance`, it sets the least wall."""
    corrosion_allowance: Roughness = 0.0
    price: Annotated[Number, Field(ge=0), number_in("money/m"), _PER_METRE] | None = None
    """For one metre, or with its unit, like "4 USD/ft"."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.roughness > 0.25 * self.diameter:
            raise key_error("roughness", "is over a quarter of the bore; check both units")
        if self.outside_diameter is not None and self.outside_diameter <= self.diameter:
            raise key_error("outside_diameter", "must be more than the bore, diameter")
        return self

    @abstractmethod
    def friction_factor(self, reynolds: Array, law: FrictionLaw) -> Array:
        """The Darcy factor at positive Reynolds numbers; `law` is the plant's choice."""

    def out_of_range(self, reynolds: Array, law: FrictionLaw) -> Limits:
        """For each limit of the model, its wording and the pipes that are beyond it."""
        return {}


class Fitting(Equipment):
    """A bend, tee, valve or other local loss in a pipe."""

    family: ClassVar[str] = "fitting"

    @abstractmethod
    def loss_coefficient(self, flow: PipeFlow) -> Array | float:
        """K, so that one such fitting loses K rho v^2 / 2 at the pipe's speed."""

    def out_of_range(self, flow: PipeFlow) -> Limits:
        """For each limit of the model, its wording and the fittings that are beyond it."""
        return {}
