"""Consumers: what each draws, when, and what it needs."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import AfterValidator, Field, ValidationInfo, model_validator

from ringmain.equipment import EndUse, Feed, rating_at_site
from ringmain.equipment._base import library_of
from ringmain.gas import Gas
from ringmain.plant._base import Element, Equipped, Name
from ringmain.spec import Spec, key_error
from ringmain.thermo import ATMOSPHERE, FREE_AIR
from ringmain.units import Count, Duration, Fraction, MassFlow, Pressure, Temperature

_Flow = Annotated[MassFlow, Field(ge=0)]
_ROUNDING = 1e-9


class Cycle(Spec):
    """A consumer draws its flow for the time `on` in each period `every`, and else `between`."""

    on: Duration
    every: Duration
    """The time from the start of one burst to the start of the next."""
    offset: Duration = 0.0
    """When the first burst starts."""
    between: MassFlow = 0.0

    @model_validator(mode="after")
    def _fits(self) -> Self:
        for key in ("on", "every"):
            if getattr(self, key) <= 0:
                raise key_error(key, 'must be above zero; write a time like "40 s"')
        if self.on > self.every:
            message = "is longer than every, the time from one start to the next; shorten it"
            raise key_error("on", f"{message}, or lengthen every")
        return self

    def _check_copy(self, original: Self, update: Mapping[str, Any]) -> None:
        Cycle(**dict(self))

    def mean(self, flow: float) -> float:
        """The mean flow, with bursts of `flow`."""
        return self.between + (flow - self.between) * self.on / self.every


@dataclass(frozen=True, kw_only=True)
class Draw:
    """One part of a consumer's demand: the whole of it, or one row of its tools."""

    name: str
    flow: float
    """While it is on, kg/s. With `equipment`, at the pressure at which that is quoted."""
    cycle: Cycle | None = None
    equipment: EndUse | None = None
    """What makes it follow the pressure."""

    @property
    def mean_flow(self) -> float:
        return self.cycle.mean(self.flow) if self.cycle else self.flow


def _bare_classes(text: str) -> str:
    """The classes alone, from "ISO 8573-1:2010 [1:4:1]" or "Class 1.4.1"."""
    return re.sub(r"(?i)ISO ?8573-1(?: ?: ?20\d\d)?|classe?|[][(),\s]", "", text).replace("–", "-")


def _atmosphere(info: ValidationInfo) -> float:
    return getattr(info.context, "atmosphere", None) or ATMOSPHERE


def quoted_flow(equipment: EndUse, gas: Gas, outside: float) -> float:
    """What an end use draws at the pressure at which it is quoted, and at 20 degC."""
    pressure = np.array([rating_at_site(equipment.pressure, outside)])
    feed = Feed(gas=gas, pressure=pressure, temperature=FREE_AIR[1], ambient_pressure=outside)
    return float(np.ravel(equipment.mass_flow(feed))[0])


def _quoted_flow(equipment: EndUse, info: ValidationInfo) -> float:
    if rating_at_site(equipment.pressure, 0.0) <= 0:
        raise key_error("pressure", "must be above the site's pressure; is it meant as gauge?")
    gas = getattr(info.context, "gas", None) or library_of(info.context).registry.gases()["air"]()
    return quoted_flow(equipment, gas, _atmosphere(info))


class Tool(Equipped[EndUse]):
    """Identical users of air within one consumer."""

    interface = EndUse
    in_place: ClassVar = frozenset({"flow"})

    name: str = ""
    flow: _Flow = 0.0
    """The flow of one, while it runs. A model or kind gives it."""
    count: Count = 1
    duty_factor: Fraction = 1.0
    """The share of the time that one runs. The default is the model's."""
    run_time: Annotated[Duration, Field(gt=0)] | None = None
    """Its longest burst. The default is the model's."""
    at_once: Annotated[Count, Field(ge=1)] | None = None
    """The most that run at the same time. The default is the next integer above their mean."""

    @model_validator(mode="after")
    def _from_model(self, info: ValidationInfo) -> Self:
        if self.equipment is None:
            if "flow" not in self.model_fields_set:
                raise key_error("flow", 'is missing; add one like "8 l/s FAD", or a model')
            return self
        self.__dict__["flow"] = _quoted_flow(self.equipment, info)
        for key in {"name", "duty_factor", "run_time"} - self.model_fields_set:
            self.__dict__[key] = getattr(self.equipment, key)
        return self


class Consumer(Element, Equipped[EndUse]):
    interface = EndUse
    in_place: ClassVar = frozenset({"flow"})

    node: Name
    flow: MassFlow = 0.0
    """A negative flow injects gas. `tools` give simultaneity x sum(count x flow x duty factor)."""
    cycle: Cycle | None = None
    tools: tuple[Tool, ...] = ()
    simultaneity: Fraction = 1.0
    """The share of its tools that are in use at the same time."""
    duty_factor: Fraction = 1.0
    """With a model or kind, the share of the time that it runs."""
    min_pressure: Pressure | None = None
    """The lowest pressure that it needs. The default is the highest need of its model or tools."""
    max_dew_point: Temperature | None = None
    """The highest dew point that it accepts, at its own pressure."""
    quality: Annotated[str, AfterValidator(_bare_classes)] | None = None
    """ISO 8573-1 classes for particles, water and oil, such as "1.4.1". "-" means any class."""
    unregulated: Fraction = 0.0
    """The share of the flow that follows the pressure, in energy studies."""

    @model_validator(mode="after")
    def _demand(self, info: ValidationInfo) -> Self:
        if self.quality is not None and not re.fullmatch(
            r"[-0-7][.:][-0-9][.:][-0-4]", self.quality
        ):
            raise key_error(
                "quality", 'must be ISO 8573-1 particle.water.oil classes, like "1.4.1"'
            )
        self._one_demand()
        self._check_at_once()
        if self.equipment is None and not self.tools:
            return self
        if self.equipment:
            self.__dict__["flow"] = self.duty_factor * _quoted_flow(self.equipment, info)
        else:
            self.__dict__["flow"] = self.simultaneity * self._flow_of_tools()
        models = [self.equipment, *(tool.equipment for tool in self.tools if tool.count)]
        needs = [model.min_pressure for model in models if model and model.min_pressure]
        if self.min_pressure is None and needs:
            self.__dict__["min_pressure"] = max(rating_at_site(p, _atmosphere(info)) for p in needs)
        return self

    def _check_copy(self, original: Self, update: Mapping[str, Any]) -> None:
        super()._check_copy(original, update)
        new, old = ((c.simultaneity, c.duty_factor, c._flow_of_tools()) for c in (self, original))
        if new != old and "flow" not in update:
            raise ValueError("new tools or shares alone would not change the flow")

    def _flow_of_tools(self) -> float:
        return sum(tool.count * tool.flow * tool.duty_factor for tool in self.tools)

    def _check_at_once(self) -> None:
        for tool in (tool for tool in self.tools if tool.at_once):
            least = math.ceil(self._running(tool) - _ROUNDING)
            if self.cycle:
                raise key_error("cycle", "and a tool's at_once both give the bursts; remove one")
            if not least <= self.at_once(tool) <= tool.count:
                raise key_error(
                    "tools",
                    f"at_once is {tool.at_once}, but {self._running(tool):.3g} of {tool.count} run "
                    f"on average; give a number from {max(least, 1)} to {tool.count}",
                )

    def _running(self, tool: Tool) -> float:
        return self.simultaneity * tool.count * tool.duty_factor

    def at_once(self, tool: Tool) -> int:
        """How many of one row of its tools run at the same time in a burst."""
        return tool.at_once or min(math.floor(self._running(tool)) + 1, tool.count)

    def _one_demand(self) -> None:
        given = self.model_fields_set
        if self.tools and ("flow" in given or self.equipment):
            other = "a model" if self.equipment else "flow"
            raise key_error("tools", f"and {other} both give the demand; remove one")
        if not (self.tools or self.equipment or "flow" in given):
            raise key_error("flow", 'is missing; add one like "500 m3/h FAD", or a list of tools')
        if "simultaneity" in given and not self.tools:
            raise key_error("simultaneity", "applies to a list of tools; remove it or give tools")
        if "duty_factor" in given and (self.cycle or not self.equipment):
            raise key_error("duty_factor", "applies to a model with no cycle; remove it")
        if self.cycle and any("run_time" in tool.model_fields_set for tool in self.tools):
            raise key_error("cycle", "and a tool's run_time both give the bursts; remove one")

    @property
    def mean_flow(self) -> float:
        """Over its cycle, kg/s."""
        return self.cycle.mean(self.flow) if self.cycle else self.flow

    @property
    def draws(self) -> tuple[Draw, ...]:
        """The parts of its demand. Their mean flows add up to its own.

        In a row of tools with a `run_time`, `at_once` tools start at the same moment, and the pause
        keeps the row's mean flow.
        """
        means = [tool.count * tool.flow * tool.duty_factor for tool in self.tools]
        if not sum(means):
            return (
                Draw(name=self.name, flow=self.flow, cycle=self.cycle, equipment=self.equipment),
            )
        rows = zip(self.tools, means, strict=True)
        return tuple(self._draw(tool, mean / sum(means)) for tool, mean in rows if mean)

    def _draw(self, tool: Tool, share: float) -> Draw:
        flow, cycle = share * self.flow, self.cycle
        if cycle:
            cycle = cycle.model_copy(update={"between": share * cycle.between})
        elif tool.run_time and flow > 0:
            running, together = self._running(tool), self.at_once(tool)
            if together > running + _ROUNDING:
                flow *= together / running
                cycle = Cycle(on=tool.run_time, every=tool.run_time * together / running)
        name = tool.name or self.name
        return Draw(name=name, flow=flow, cycle=cycle, equipment=tool.equipment)
