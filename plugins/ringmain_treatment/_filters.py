"""Particulate, coalescing and activated-carbon filters."""

from collections.abc import Iterator
from dataclasses import replace
from math import sqrt
from typing import Annotated, ClassVar

from pydantic import Field

from ringmain.equipment import Filter, Remark, Stream, Treated
from ringmain.quality import ParticleClass
from ringmain.report import say
from ringmain.units import Concentration
from ringmain_treatment._shared import overload, rating_doubts

_Limit = Annotated[Concentration, Field(gt=0)]
_ROUNDING = 1 + 1e-9


class _Element(Filter):
    particle_class: ParticleClass | None = None
    """The class of the air that leaves it, by ISO 8573-1."""

    def _clean(self, inlet: Stream) -> Stream:
        return replace(inlet, particle_class=self.particle_class or inlet.particle_class)

    def _remarks(self, oil: float | None) -> Iterator[Remark]:
        yield from ()

    def treat(self, inlet: Stream, ambient_temperature: float) -> Treated:
        # Makers' pressure factors keep the drop as rated, so they go as the root of the pressure.
        load = inlet.mass_flow / self.flow * sqrt(self.pressure / inlet.pressure)
        remarks = (*overload(self, load, "it may not reach its grade"), *self._remarks(inlet.oil))
        return Treated(outlet=self._clean(inlet), load=load, remarks=remarks)

    def doubts(self) -> tuple[str, ...]:
        return tuple(rating_doubts(self))


class Particulate(_Element):
    """Holds back dust, and no oil."""

    kind: ClassVar[str] = "particulate"


class Coalescing(_Element):
    """Gathers oil mist into drops and drains them. Vapour passes."""

    kind: ClassVar[str] = "coalescing"

    oil: Concentration = 1e-6
    """The oil mist that it leaves. The default is a general-purpose grade's, with a finding."""
    oil_vapour: Concentration = 0.05e-6
    """The oil vapour in oily air. The filter cannot reduce the oil below this."""
    max_inlet_oil: _Limit = 10e-6
    """Above this, the mist that it leaves grows in proportion."""

    def _clean(self, inlet: Stream) -> Stream:
        arriving = self.max_inlet_oil if inlet.oil is None else inlet.oil
        mist = self.oil * max(arriving / self.max_inlet_oil, 1)
        return replace(super()._clean(inlet), oil=min(arriving, max(mist, self.oil_vapour)))

    def _remarks(self, oil: float | None) -> Iterator[Remark]:
        if oil is None:
            text = "The oil that reaches it is unknown, so we assume {most:concentration}."
            yield Remark("assumed-oil", say(text, most=self.max_inlet_oil), "info")
        elif oil > self.max_inlet_oil * _ROUNDING:
            text = (
                "{oil:concentration} of oil reaches it, and it is rated for {most:concentration}. "
                "Put a coarser coalescing filter before it."
            )
            yield Remark("oil-overload", say(text, oil=oil, most=self.max_inlet_oil))
        if "oil" not in self.model_fields_set and oil != 0:
            text = (
                "We assume that it leaves {oil:concentration} of oil. Set oil to the maker's "
                "figure."
            )
            yield Remark("assumed-grade", say(text, oil=self.oil), "info")
        if "oil_vapour" not in self.model_fields_set and self.oil < self.oil_vapour and oil != 0:
            text = (
                "We assume that {oil:concentration} of oil vapour passes it. Set oil_vapour if "
                "you know the figure."
            )
            yield Remark("assumed-vapour", say(text, oil=self.oil_vapour), "info")

    def doubts(self) -> tuple[str, ...]:
        idle = (
            "It removes no oil: the oil at its outlet is as high as its limit at the inlet.",
        ) * (self.oil >= self.max_inlet_oil)
        return (*super().doubts(), *idle)


class Carbon(_Element):
    """It adsorbs oil vapour. Oil mist soon saturates it, and it then removes nothing."""

    kind: ClassVar[str] = "carbon"

    oil: Concentration
    """All the oil that it leaves."""
    max_inlet_oil: _Limit = 0.1e-6

    def _is_soaked(self, oil: float | None) -> bool:
        return oil is None or oil > self.max_inlet_oil * _ROUNDING

    def _clean(self, inlet: Stream) -> Stream:
        oil = inlet.oil if self._is_soaked(inlet.oil) else min(inlet.oil or 0.0, self.oil)
        return replace(inlet, oil=oil, particle_class=self.particle_class)  # Carbon sheds dust.

    def _remarks(self, oil: float | None) -> Iterator[Remark]:
        if self._is_soaked(oil):
            text = (
                "More than {most:concentration} of oil {verb} it and would saturate it, so we "
                "assume that it removes none. Put a fine coalescing filter before it."
            )
            verb = "may reach" if oil is None else "reaches"
            yield Remark("oil-overload", say(text, most=self.max_inlet_oil, verb=verb))
