"""The nodes, sources, treatment, pipes and vessels of a plant: a class for each table."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from ringmain.equipment import Compressor, Cooler, Dryer, Filter, Fitting, Pipe, Receiver, Treatment
from ringmain.plant._base import Coordinate, Element, Equipped, Link, Name
from ringmain.quality import DewPoint, ParticleClass
from ringmain.spec import key_error
from ringmain.units import Concentration, Count, Height, Length, Number, Pressure, Temperature


class Node(Element):
    """A junction's height and its place on the drawing."""

    elevation: Height = 0.0
    x: Coordinate | None = None
    """With `y`, its place on the drawing."""
    y: Coordinate | None = None


class Supply(Element):
    """A fixed pressure. Its air quality is unknown, unless you give it."""

    node: Name
    pressure: Pressure
    dew_point: DewPoint | None = None
    """The dew point of its air, at its own pressure."""
    oil: Concentration | None = None
    particle_class: ParticleClass | None = None


class CompressorElement(Element, Equipped[Compressor]):
    """A compressor in a plant, which delivers to `node`."""

    interface = Compressor

    node: Name
    start: Name | None = Field(default=None, alias="from")
    """The node that a booster draws from."""
    load: Pressure
    """It starts to deliver when its node falls to this pressure."""
    unload: Pressure | None = None
    """It stops delivering at this pressure. The default is usually 0.5 bar above `load`."""
    standby: bool = False
    """It stays off, unless another compressor fails."""

    @model_validator(mode="after")
    def _band(self) -> Self:
        self._check_band()
        return self

    def _check_band(self) -> None:
        if self.unload is not None and self.load > self.unload:
            raise key_error("load", "is above unload; swap them: it loads at the lower pressure")

    def _check_copy(self, original: Self, update: Mapping[str, Any]) -> None:
        super()._check_copy(original, update)
        self._check_band()


class TreatmentElement(Link, Equipped[Treatment]):
    """A cooler, dryer or filter in the line."""


class CoolerElement(TreatmentElement):
    interface = Cooler
    equipment: Cooler | None = None


class DryerElement(TreatmentElement):
    interface = Dryer
    equipment: Dryer | None = None


class FilterElement(TreatmentElement):
    interface = Filter
    equipment: Filter | None = None


class FittingElement(Equipped[Fitting]):
    interface = Fitting

    count: Count = 1
    name: str = ""

    @classmethod
    def _implied_kind(cls, data: dict[str, Any]) -> str | None:
        return "iso-6358" if "conductance" in data else None


class PipeElement(Link, Equipped[Pipe]):
    interface = Pipe

    length: Length = 0.0
    """By default the length is measured on the drawing. Both nodes then need `x` and `y`."""
    via: tuple[tuple[Coordinate, Coordinate], ...] = ()
    """Its bends on the drawing, as `[x, y]` pairs. They add length, but no loss of their own."""
    fittings: tuple[FittingElement, ...] = ()
    """A list, or text such as "2 x fittings/A; fittings/B"."""
    k: Annotated[Number, Field(ge=0, le=1e9)] = 0.0
    """The sum of loss coefficients besides the fittings."""
    ambient: Temperature | None = None
    """The coldest air around the pipe, for condensation. The default is the gas's temperature."""

    @model_validator(mode="after")
    def _has_length(self, info: ValidationInfo) -> Self:
        if not self.length and info.context is None:  # Outside a file, there is no drawing.
            raise key_error("length", "is missing; add it")
        return self

    @field_validator("fittings", mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        parts = (
            re.fullmatch(r"(?is)(?:(\d{1,7}) ?[x×*] ?)?(.+)", p.strip()) for p in value.split(";")
        )
        return [{"model": part[2], "count": int(part[1] or 1)} for part in parts if part]


class ReceiverElement(Element, Equipped[Receiver]):
    interface = Receiver

    node: Name
