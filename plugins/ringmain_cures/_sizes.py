"""The next size of a pipe, a coupling, a valve or treatment."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ringmain.catalogue import Entry
from ringmain.equipment import Equipment, Inlet, Pipe, Throttle, ThrottlingFitting, Treatment
from ringmain.plant import PipeElement, Regulator, TreatmentElement, Valve
from ringmain.units import convert
from ringmain_check.steady import preferred_above
from ringmain_cures._choices import Choices, with_equipment, with_model
from ringmain_cures._plan import Plan

_CLEARLY_LARGER = 1.1
_PIPE_SIZE_KEYS = frozenset({"diameter", "outside_diameter", "price", "kind"})
_GRADE_KEYS = ("dew_point", "oil", "particle_class", "pressure", "approach", "purge")
"""What tells apart two series of treatment whose names differ only in their numbers."""
_SAME_CLASS = 2.0
_TYPICAL_INLET = 7e5  # Pa, at which throttles are compared


class Larger(NamedTuple):
    """A plan with one element a size larger."""

    plan: Plan
    loss: float
    """The share of its loss of pressure that is likely to remain."""


def grade(equipment: Equipment) -> tuple[Any, ...]:
    """What the sizes of one series have in common."""
    stem = " ".join(re.sub(r"[0-9./]+", " ", equipment.name).split())
    return stem, *(getattr(equipment, key, None) for key in _GRADE_KEYS)


def _next_entry(
    entries: Sequence[Entry[Any]], present: Any, size: Callable[[Any], float]
) -> Entry[Any] | None:
    """The smallest larger entry of the same kind, in the series that is most like `present`'s."""
    least, own = _CLEARLY_LARGER * size(present), grade(present)
    larger = [
        e for e in entries if type(e.equipment) is type(present) and size(e.equipment) > least
    ]

    def rank(entry: Entry[Any]) -> tuple[int, float]:
        unlike = sum(a != b for a, b in zip(grade(entry.equipment), own, strict=True))
        return unlike, size(entry.equipment)

    return min(larger, key=rank, default=None)


def larger_pipe(choices: Choices, plan: Plan, element: PipeElement) -> Larger | None:
    """The next in its catalogue, or else the next usual bore."""
    pipe: PipeElement = plan.edit(element).element
    old = pipe.chosen
    if entry := _next_entry(choices.neighbours(pipe), old, lambda size: float(size.diameter)):
        plan = with_model(plan, pipe, entry, type(old).model_fields.keys() - _PIPE_SIZE_KEYS)
        return Larger(plan, (old.diameter / entry.equipment.diameter) ** 5)
    bore = choices.notation.bore(pipe, _CLEARLY_LARGER * old.diameter)
    if bore is None or (pipe.model and old.kind != Pipe.default_kind):
        return None
    values: dict[str, Any] = {"diameter": bore.text}
    if pipe.model:
        values["roughness"] = f"{convert(old.roughness, 'm', 'mm'):.4g} mm"
        plan = with_equipment(plan, pipe, values)
    else:
        outside = {"outside_diameter": None} if old.outside_diameter else {}
        plan = plan.with_purchase(pipe, values | outside)
    return Larger(plan, (old.diameter / bore.value) ** 5)


def _is_as_good(new: Treatment, old: Treatment) -> bool:
    return is_same_class(new, old.pressure) and not is_cleaner(old, new)


def is_same_class(unit: Treatment, pressure: float) -> bool:
    """Whether a unit is built for about this pressure."""
    return 1 / _SAME_CLASS < unit.pressure / pressure < _SAME_CLASS


def is_cleaner(new: Treatment, old: Treatment) -> bool:
    """Whether a unit leaves less water, oil or particles than another."""
    return any(
        (getattr(new, key, None) or math.inf) < (getattr(old, key, None) or math.inf)
        for key in ("dew_point", "oil", "particle_class")
    )


def larger_treatment(choices: Choices, plan: Plan, element: TreatmentElement) -> Larger:
    """The next in its series or in another catalogue, or else the next usual rated flow."""
    unit: TreatmentElement = plan.edit(element).element
    old, listed = unit.chosen, choices.entry(unit)
    model = listed.equipment.model_copy(update={"flow": old.flow}) if listed else old
    for entries in (choices.neighbours(unit), choices.entries(unit.interface)) if listed else ():
        alike = [entry for entry in entries if _is_as_good(entry.equipment, model)]
        if entry := _next_entry(alike, model, lambda size: float(size.flow)):
            plan = with_model(plan, unit, entry)
            return Larger(plan, (old.flow / entry.equipment.flow) ** 2)
    flow = choices.notation.flow_above(old.flow)
    values = {"flow": flow.text}
    if power := getattr(old, "power", 0.0):
        values["power"] = f"{convert(power * flow.value / old.flow, 'W', 'kW'):.3g} kW"
    return Larger(plan.with_purchase(unit, values), (old.flow / flow.value) ** 2)


def _passes(choices: Choices, throttle: Throttle) -> float:
    """The most that a throttle passes from a typical inlet, kg/s."""
    plant = choices.plant
    inlet = Inlet(
        gas=plant.gas,
        mass_flow=np.zeros(1),
        pressure=np.array([_TYPICAL_INLET]),
        temperature=plant.temperature,
    )
    return float(np.ravel(throttle.choked_flow(inlet))[0])


def _next_throttle(choices: Choices, element: Any) -> tuple[Entry[Any], float] | None:
    """The next model of a valve, regulator or coupling, and the share of the loss that remains."""
    old = element.equipment
    entry = _next_entry(choices.neighbours(element), old, lambda size: _passes(choices, size))
    if entry is None:
        return None
    return (entry, (_passes(choices, old) / _passes(choices, entry.equipment)) ** 2)


def larger_valve(choices: Choices, plan: Plan, element: Valve | Regulator) -> Larger | None:
    """The next in its catalogue, or else the next usual flow coefficient."""
    valve: Valve | Regulator = plan.edit(element).element
    if valve.model and (found := _next_throttle(choices, valve)):
        return Larger(with_model(plan, valve, found[0]), found[1])
    for key in ("kv", "cv"):
        if old := getattr(valve, key):
            new = preferred_above(old)
            return Larger(plan.with_purchase(valve, {key: new}), (old / new) ** 2)
    if old := valve.conductance:
        number = preferred_above(convert(old, "m3/(s Pa)", "l/(s bar)"))
        new = convert(number, "l/(s bar)", "m3/(s Pa)")
        values = {"conductance": f"{number:g} l/(s bar)"}
        return Larger(plan.with_purchase(valve, values), (old / new) ** 2)
    return None


def larger_couplings(choices: Choices, plan: Plan, element: PipeElement) -> Larger | None:
    """The pipe with the next size of its narrowest coupling, if all its fittings are models."""
    pipe: PipeElement = plan.edit(element).element
    sizes = {
        use.model: _passes(choices, use.equipment)
        for use in pipe.fittings
        if use.count and isinstance(use.equipment, ThrottlingFitting)
    }
    if not sizes or not all(map(choices.is_as_listed, element.fittings)):
        return None
    narrowest = min(sizes, key=sizes.__getitem__)
    found = _next_throttle(choices, next(use for use in pipe.fittings if use.model == narrowest))
    if found is None:
        return None
    text = "; ".join(
        f"{use.count} x {found[0].model if use.model == narrowest else use.model}"
        for use in pipe.fittings
    )
    return Larger(plan.with_purchase(pipe, {"fittings": text}), found[1])


def larger(choices: Choices, plan: Plan, element: Any) -> Larger | None:
    """The next size of any element in the line."""
    if isinstance(element, PipeElement):
        return larger_pipe(choices, plan, element)
    if isinstance(element, TreatmentElement):
        return larger_treatment(choices, plan, element)
    return larger_valve(choices, plan, element)
