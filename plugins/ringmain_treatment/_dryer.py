"""What all dryers share: a rating, and a capacity that follows the conditions."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, ClassVar

from pydantic import field_validator

from ringmain.equipment import Dryer, Remark, Stream, Treated
from ringmain.moisture import water_content
from ringmain.report import say
from ringmain.units import Power, Quantity, Temperature
from ringmain_treatment._corrections import Conditions, Corrections, typical
from ringmain_treatment._shared import overload, rating_doubts

Depression = Annotated[float, Quantity("K", "a temperature difference", "11 K", gt=0, le=80)]
PurgeShare = Annotated[float, Quantity("1", "a share", "15 %", ge=0, le=0.5)]
_AMPLE_LOAD = 0.7
"""Below this load, a maker's factors in place of the typical ones would change no answer."""
_STEAM = 1.0
"""Water, kg/kg, that stands for saturation where the inlet is hot enough to boil it."""


class CorrectedDryer(Dryer):
    """A dryer rated at one set of conditions, which are ISO 7183's A1 unless it says otherwise."""

    typical_kind: ClassVar[str] = ""
    """The kind whose typical factors it takes, if not its own."""

    inlet_temperature: Temperature = 308.15
    """The inlet temperature of the rating; 35 degC by default."""
    ambient_temperature: Temperature = 298.15
    """The ambient temperature of the rating; 25 degC by default."""
    corrections: Corrections | None = None
    """The maker's tables, or "typical". By default the typical ones are used, with a finding."""
    power: Power = 0.0
    """The electric power that it draws; none by default."""

    @field_validator("corrections", mode="before")
    @classmethod
    def _typical(cls, value: Any) -> Any:
        if isinstance(value, str) and value != "typical":
            raise ValueError('must be "typical", or a table of the maker\'s factors')
        return typical(cls.typical_kind or cls.kind) if isinstance(value, str) else value

    @abstractmethod
    def _dry(self, inlet: Stream, water: float, load: float) -> Treated:
        """What becomes of `inlet`, which brings `water`, at this share of the capacity."""

    def _dew_point_factor(self) -> float:
        """The capacity at the dew point that the plant accepts, over that at the rated one."""
        return 1.0

    @property
    def _tables(self) -> Corrections:
        return self.corrections or typical(self.typical_kind or self.kind)

    @property
    def _rated(self) -> Conditions:
        return Conditions(self.pressure, self.inlet_temperature, self.ambient_temperature)

    def treat(self, inlet: Stream, ambient_temperature: float) -> Treated:
        actual = Conditions(inlet.pressure, inlet.temperature, ambient_temperature)
        factor = self._tables.factor(actual, self._rated) * self._dew_point_factor()
        load = inlet.mass_flow / (self.flow * factor)
        water = inlet.water
        if water is None:  # Air holds no more than this, so the outlet is known all the same.
            water = min(water_content(inlet.pressure, inlet.temperature), _STEAM)
        dried = self._dry(replace(inlet, water=water), water, load)
        remarks = [
            *overload(self, load, "it does not reach its dew point"),
            *dried.remarks,
            *self._tables.remarks(actual, self._rated),
        ]
        if (
            self.corrections is None
            and abs(factor - 1) > 0.01
            and max(load, load * factor) > _AMPLE_LOAD
        ):
            text = (
                "With typical correction factors, its capacity here is {factor:share} of its "
                "rating. Set corrections to the maker's factors."
            )
            remarks.append(Remark("typical-corrections", say(text, factor=factor), "info"))
        salt = None if inlet.water is None else dried.salt
        return replace(dried, load=load, salt=salt, remarks=tuple(remarks))

    def _own_doubts(self) -> Iterator[str]:
        yield from ()

    def doubts(self) -> tuple[str, ...]:
        tables = self.corrections.doubts() if self.corrections else ()
        return (*rating_doubts(self), *tables, *self._own_doubts())


def through_full_bed(water: float, dry: float, load: float) -> float:
    """The water that leaves a desiccant: `dry`, but above a load of 1 some air passes undried."""
    return dry + (water - dry) * (1 - 1 / max(load, 1))


def oil_warning(oil: float | None, limit: float, part: str) -> str | None:
    """What to say if `oil`, kg/m3, is or may be above the `limit` of a dryer's `part`."""
    cure = "Put a fine coalescing filter before it"
    if oil is None:
        return (
            f"Oil may reach its {part}, and would ruin it. {cure}, or state the source's "
            "oil (oil_free or oil_carryover; on a supply, oil)."
        )
    if oil <= limit * (1 + 1e-9):
        return None
    text = (
        "{oil:concentration} of oil reaches its {part}, which tolerates only "
        "{most:concentration}. The oil will ruin it. {cure}."
    )
    return say(text, oil=oil, part=part, most=limit, cure=cure)
