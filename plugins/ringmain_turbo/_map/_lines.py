"""One speed line of a map, as a file gives it."""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ringmain.spec import Spec, key_error
from ringmain.thermo import GRAVITY
from ringmain.units import (
    COLUMN,
    Efficiency,
    Length,
    MassFlow,
    Number,
    Quantity,
    RotationSpeed,
    SpecificEnergy,
    VolumeFlow,
    convert,
    parse,
)
from ringmain_turbo._fields import Positive, Ratio, one_of

FLOW_KEYS = {
    "speed": "volume_flow",
    "corrected_speed": "corrected_flow",
    "reduced_speed": "reduced_flow",
    "speed_invariant": "flow_invariant",
}
"""The four forms of a map: each one's key for the speed, and its key for the flow."""
VANES = ("inlet_vanes", "diffuser_vanes")
ROUNDING = 1e-3
"""A map's figures are rounded, so a speed or a duty this near to a limit counts as on it."""
_LEAST_POINTS = 3
_LARGEST_REDUCED_FLOW = 0.2

Regulation = Literal[
    "suction-throttle", "discharge-throttle", "bypass", "inlet-vanes", "diffuser-vanes", "speed"
]
VaneAngle = Annotated[float, Quantity("rad", "an angle", "30 deg", ge=-math.pi / 2, le=math.pi / 2)]


def head_in(unit: str) -> float:
    """The J/kg in one `unit` of head, which may be a height of the gas, such as m or ft."""
    try:
        return float(convert(1.0, unit, "J/kg"))
    except ValueError:
        return float(convert(GRAVITY, unit, "m"))


def _from_height(head: object) -> object:
    if isinstance(head, str):
        with suppress(ValueError):
            return f"{GRAVITY * parse(head, Length)!r} J/kg"
    return head


Head = Annotated[SpecificEnergy, BeforeValidator(_from_height)]


class SpeedLine(Spec):
    """The points at one speed and vane setting, from surge to choke."""

    speed: RotationSpeed | None = None
    """The actual shaft speed, which goes with `volume_flow`."""
    volume_flow: Annotated[tuple[VolumeFlow, ...] | None, COLUMN] = None
    """The actual inlet flow at each point."""
    corrected_speed: RotationSpeed | None = None
    """The speed corrected to 15 degC, which goes with `corrected_flow`."""
    corrected_flow: Annotated[tuple[MassFlow, ...] | None, COLUMN] = None
    """The mass flow at each point, corrected to 15 degC and 1.01325 bar(a)."""
    reduced_speed: Positive | None = None
    """N / sqrt(T) in rpm / sqrt(K), which goes with `reduced_flow`."""
    reduced_flow: tuple[Positive, ...] | None = None
    """m sqrt(T) / p at each point, in kg/s sqrt(K) / Pa."""
    speed_invariant: Annotated[Number, Field(gt=0, le=5)] | None = None
    """The tip speed over the inlet's speed of sound, which goes with `flow_invariant`."""
    flow_invariant: tuple[Annotated[Number, Field(gt=0, le=5)], ...] | None = None
    """m / (rho c R^2) at each point."""
    ratio: tuple[Ratio, ...] | None = None
    """The pressure ratio at each point."""
    head: Annotated[tuple[Head, ...] | None, COLUMN] = None
    """The head at each point, in place of `ratio`: an energy per mass, or a height of the gas."""
    efficiency: Annotated[tuple[Efficiency, ...], COLUMN]
    """The efficiency at each point."""
    inlet_vanes: VaneAngle = 0.0
    """The angle of the inlet vanes, from their full-load setting."""
    diffuser_vanes: VaneAngle = 0.0
    """The angle of the diffuser vanes, from their full-load setting."""

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        form, rise = one_of(self, *FLOW_KEYS), one_of(self, "ratio", "head")
        if (flow := one_of(self, FLOW_KEYS[form], *self._other_flows(form))) != FLOW_KEYS[form]:
            raise key_error(flow, f"does not go with {form}; give {FLOW_KEYS[form]}")
        if rise == "head" and form in ("reduced_speed", "speed_invariant"):
            raise key_error("head", f"does not go with {form}; give ratio")
        if self.inlet_vanes and self.diffuser_vanes:
            raise key_error(
                "diffuser_vanes",
                "and inlet_vanes are both turned; give only one of them for each line",
            )
        flows = getattr(self, flow)
        for key in (rise, "efficiency"):
            if (count := len(getattr(self, key))) != len(flows):
                message = f"has {count} values and {flow} has {len(flows)}; give one for each point"
                raise key_error(key, message)
        if fault := flow_fault(flows):
            raise key_error(flow, fault)
        if flow == "reduced_flow" and flows[-1] > _LARGEST_REDUCED_FLOW:
            raise key_error(flow, "is too large for kg/s sqrt(K) / Pa; was the pressure in bar?")
        if getattr(self, rise)[-1] >= max(getattr(self, rise)):
            raise key_error(rise, "must fall towards choke; list the points by rising flow")
        return self

    @staticmethod
    def _other_flows(form: str) -> list[str]:
        return [flow for speed, flow in FLOW_KEYS.items() if speed != form]

    def trace(self) -> "DrawnLine":
        form = one_of(self, *FLOW_KEYS)
        flows = getattr(self, FLOW_KEYS[form])
        return DrawnLine(
            form=form,
            speed=getattr(self, form),
            flows=flows,
            rises=self.head or self.ratio or (),
            is_head=self.head is not None,
            efficiency_flows=flows,
            efficiencies=self.efficiency,
            vanes=(self.inlet_vanes, self.diffuser_vanes),
        )


@dataclass(frozen=True, kw_only=True)
class DrawnLine:
    """A speed line in its own form, wherever it was read. Efficiency may have its own flows."""

    form: str
    speed: float
    flows: tuple[float, ...]
    rises: tuple[float, ...]
    is_head: bool
    efficiency_flows: tuple[float, ...]
    efficiencies: tuple[float, ...]
    vanes: tuple[float, float] = (0.0, 0.0)


def flow_fault(flows: tuple[float, ...]) -> str | None:
    """Why these flows cannot be those of a speed line."""
    if len(flows) < _LEAST_POINTS:
        return f"needs at least {_LEAST_POINTS} points, from surge to choke"
    if flows[0] <= 0:
        return "must be above zero; a speed line starts at surge"
    for number, (before, flow) in enumerate(pairwise(flows), 2):
        if flow <= before:
            return (
                f"must rise from surge to choke, and point {number} does not; correct or remove it"
            )
    return None
