"""What must hold of compressors and their controls."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise, product
from typing import Any

from ringmain.commands import Rule
from ringmain.equipment import Compressor, Control, Intake, PartLoad, Performance, Rating
from ringmain.errors import OutOfRange
from ringmain.moisture import water_content
from ringmain.report import say
from ringmain.thermo import (
    ATMOSPHERE,
    FREE_AIR,
    isentropic_power,
    isothermal_work,
    standard_atmosphere,
)
from ringmain_toolkit._air import air, reference_intake
from ringmain_toolkit._rules._shared import Unanswered, positive, require, require_refusal

_STEPS = 4
_SHARES = (0.0, 0.25, 0.5, 0.75)
_ROUNDING = 1e-6
_MOST_POWER = 1.1  # at part load, as a share of full load
_MACHINES = (
    PartLoad(idle=0.25),
    PartLoad(idle=0.1, curve=((0.3, 0.35), (0.6, 0.62), (1.0, 1.0))),
)


def _intakes(rating: Rating) -> Iterator[Intake]:
    """The reference, a cold day, and a hot and humid one at 1000 m."""
    reference = reference_intake(rating)
    yield reference
    yield replace(reference, temperature=278.15, ambient_temperature=278.15)
    hot, thin = min(rating.max_inlet_temperature or math.inf, 308.15), standard_atmosphere(1000)
    pressure = rating.inlet_pressure or thin
    yield Intake(
        gas=air(),
        pressure=pressure,
        temperature=hot,
        water=water_content(pressure, hot, 0.8),
        ambient_pressure=thin,
        ambient_temperature=hot,
    )


def _pressures(rating: Rating) -> dict[float, bool]:
    """Pressures across the range, and whether each lies within limits that are no estimates."""
    found, inlet = {rating.pressure: True}, reference_intake(rating).pressure
    for name, share in (("min_pressure", 0.7), ("max_pressure", 1.1)):
        limit, firm = getattr(rating, name), name not in rating.estimated
        if limit is None or math.isinf(limit):
            limit, firm = inlet + share * (rating.pressure - inlet), False
        for step in range(_STEPS):
            found.setdefault(limit + (rating.pressure - limit) * step / _STEPS, firm)
    return found


def _answer(machine: Compressor, intake: Intake, pressure: float) -> Performance | None:
    try:
        return machine.full_load(intake, pressure)
    except OutOfRange:
        return None


def _is_quiet(point: Performance) -> bool:
    return all(remark.severity == "info" for remark in point.remarks)


def _points(machine: Compressor) -> list[tuple[Intake, float, Performance]]:
    """Every point of the range that the machine answers."""
    rating = machine.rating()
    tried = product(_intakes(rating), sorted(_pressures(rating)))
    found = [(intake, p, point) for intake, p in tried if (point := _answer(machine, intake, p))]
    if not found:
        raise Unanswered("It refuses every point of its declared range.")
    return found


def _require_at(intake: Intake, pressure: float, holds: object, text: str, **values: Any) -> None:
    """As `require`, for a `text` that starts with {where}."""
    if not holds:
        height = " and 1000 m" if intake.ambient_pressure < ATMOSPHERE else ""
        place = "At {p:level}, on air at {t:temperature}{height},"
        where = say(place, p=pressure, t=intake.temperature, height=height)
        raise AssertionError(say(text, where=where, **values))


def _rating_in_order(machine: Compressor) -> None:
    rating = machine.rating()
    lowest = rating.min_pressure or rating.pressure
    require(
        reference_intake(rating).pressure < lowest <= rating.pressure <= rating.max_pressure,
        "Its rating must rise from the inlet through min_pressure and pressure to max_pressure.",
    )


def _answers_in_range(machine: Compressor) -> None:
    rating = machine.rating()
    for pressure in (p for p, firm in _pressures(rating).items() if firm):
        try:
            machine.full_load(reference_intake(rating), pressure)
        except OutOfRange as refusal:
            text = "It refuses {p:level}, which is inside its declared range: {why}"
            raise AssertionError(say(text, p=pressure, why=str(refusal))) from None


def _finite(machine: Compressor) -> None:
    for intake, pressure, point in _points(machine):
        for key in ("mass_flow", "power", "outlet_temperature", "dew_point"):
            text = "{where} its {key} is {value}; it must be finite and above zero."
            _require_at(
                intake, pressure, positive(v := getattr(point, key)), text, key=key, value=v
            )


def _in_kelvin(machine: Compressor) -> None:
    for intake, pressure, point in _points(machine):
        gas = [t for s in point.stages for t in (s.inlet_temperature, s.outlet_temperature)]
        sound = min(point.outlet_temperature, *gas, math.inf) > 250
        text = "{where} a temperature or its dew point is impossible; give each in kelvin."
        _require_at(intake, pressure, sound and 170 < (point.dew_point or 273) < 373, text)


def _follows_pressure(machine: Compressor) -> None:
    """Where it does not warn, power may fall only if flow falls faster, as a turbo's does."""
    line = [
        (pressure, point)
        for intake, pressure, point in _points(machine)
        if intake.temperature == FREE_AIR[1] and _is_quiet(point)
    ]
    for (low, before), (high, after) in combinations(line, 2):
        flow, power = after.mass_flow / before.mass_flow, after.power / before.power
        whole_range = (low, high) == (line[0][0], line[-1][0])
        least = 1 if whole_range and flow > 0.9 else min(flow, 1)
        text = "Its {what} from {low:level} to {high:level}."
        require(flow < 1.002, text, what="flow rises", low=low, high=high)
        require(power > 0.995 * least, text, what="power falls", low=low, high=high)


def _follows_density(machine: Compressor) -> None:
    """A model's inlet volume may go by the pressure ratio or by the rise, so either may be kept."""
    intake, pressure = _rated(machine)
    cold, hot = (replace(intake, temperature=t, ambient_temperature=t) for t in (278.15, 308.15))
    thin = replace(intake, pressure=0.9 * intake.pressure)
    same_ratio, same_rise = 0.9 * pressure, pressure - 0.1 * intake.pressure
    for cause, dense, light, pressures, (least, most) in (
        ("lower pressure", intake, thin, (same_ratio, same_rise), (0.75, 0.94)),
        ("higher temperature", cold, hot, (pressure,), (0.5, 0.97)),
    ):
        before = _answer(machine, dense, pressure)
        after = [point for p in pressures if (point := _answer(machine, light, p))]
        if before and after:
            shares = [point.mass_flow / before.mass_flow for point in after]
            text = "When a {cause} makes the air 10 % less dense, its flow changes by {by:+.0%}."
            require(any(least < s < most for s in shares), text, cause=cause, by=shares[0] - 1)


def _efficient(machine: Compressor) -> None:
    """The smallest real machines reach about 30 %, and those above 1 m3/min about 50 %."""
    intake, pressure = _rated(machine)
    if point := _answer(machine, intake, pressure):
        volume, ratio = point.mass_flow / intake.density, pressure / intake.pressure
        share = isentropic_power(intake.pressure, volume, ratio) / point.power
        text = "Its isentropic efficiency is only {e:share}; check its flow and power."
        require(share > (0.25 if volume > 1 / 60 else 0.15), text, e=share)


def _stops_at(machine: Compressor, pressure: float, *, upper: bool) -> bool:
    """Whether it answers freely on one side of `pressure`, and refuses or warns on the other."""
    intake, margin = _rated(machine)[0], 0.005 * pressure + 0.015e5
    if pressure - margin < 1.05 * intake.pressure:
        return False
    sides = (_answer(machine, intake, pressure + step) for step in (-margin, margin))
    return [point is not None and _is_quiet(point) for point in sides] == [upper, not upper]


def _absolute(machine: Compressor) -> None:
    """A gauge pressure shows as a limit one atmosphere off, or as no power at a low pressure."""
    rating, intake = machine.rating(), _rated(machine)[0]
    for key in ("pressure", "min_pressure", "max_pressure", "inlet_pressure"):
        own, rated = getattr(machine, key, None), getattr(rating, key)
        off = isinstance(own, float) and rated and abs(abs(own - rated) - ATMOSPHERE) < 1
        require(
            not off, "Its rating's {key} is wrong by one atmosphere. It must be absolute.", key=key
        )
    for key, upper in (("min_pressure", False), ("max_pressure", True)):
        limit, stops = getattr(rating, key), partial(_stops_at, machine, upper=upper)
        if limit and math.isfinite(limit) and not stops(limit):
            misplaced = stops(limit + ATMOSPHERE) or stops(limit - ATMOSPHERE)
            text = "It applies its {key} wrongly by one atmosphere. Compare absolute pressures."
            require(not misplaced, text, key=key)
    if point := _answer(machine, intake, 1.2 * intake.pressure):
        text = "{where} it draws no power; take the ratio of the absolute pressures."
        _require_at(intake, 1.2 * intake.pressure, positive(point.power), text)


def _require_above_isothermal(intake: Intake, pressure: float, point: Performance) -> None:
    ratio = pressure / intake.pressure
    least = point.mass_flow * isothermal_work(intake.gas.gas_constant, intake.temperature, ratio)
    text = (
        "{where} it draws {power:power} for {flow:gas_flow}, below the isothermal minimum of "
        "{least:power}; check the flow, the power and their units."
    )
    figures = {"power": point.power, "flow": point.mass_flow, "least": least}
    _require_at(intake, pressure, not point.power < least, text, **figures)


def _above_isothermal(machine: Compressor) -> None:
    for point in _points(machine):
        _require_above_isothermal(*point)


def _rated(machine: Compressor) -> tuple[Intake, float]:
    rating = machine.rating()
    return reference_intake(rating), rating.pressure


def _heat_balances(machine: Compressor) -> None:
    for intake, pressure, point in _points(machine):
        if heat := point.heat:
            total = heat.oil + heat.water + heat.room + heat.air
            text = "{where} its {what} is {heat:power}, but it draws {power:power}."
            check = partial(_require_at, intake, pressure, text=text, power=point.power)
            check(math.isclose(total, point.power, rel_tol=1e-3), what="total heat", heat=total)
            least = min(heat.oil, heat.water, heat.room)
            check(least >= -0.05 * point.power, what="heat to oil, water or room", heat=least)
            # Moisture that condenses gives up its heat too.
            most = 1.001 * point.power + point.mass_flow * intake.water * 2.5e6
            check(0 <= heat.recoverable <= most, what="recoverable heat", heat=heat.recoverable)


def _require_sound(behaviour: PartLoad) -> None:
    flows, powers = zip(*behaviour.curve, strict=True)
    require(
        all(0 <= share <= _MOST_POWER for share in (behaviour.idle, *flows, *powers)),
        "Its idle power and part-load curve must lie between zero and about full load.",
    )
    ends = all(abs(value - 1) < _ROUNDING for value in behaviour.curve[-1])
    require(
        ends and all(low < high for low, high in pairwise(flows)),
        "Its part-load curve must go by rising flow, and end at (1, 1).",
    )


def _part_load(machine: Compressor) -> None:
    intake, rated = _rated(machine)
    pressures = _pressures(machine.rating())
    _part_load_at(machine, intake, rated)
    for pressure in {min(pressures), max(pressures)} - {rated}:
        with suppress(OutOfRange):
            _part_load_at(machine, intake, pressure)


def _part_load_at(machine: Compressor, intake: Intake, pressure: float) -> None:
    full, behaviour = machine.full_load(intake, pressure), machine.part_load(intake, pressure)
    _require_sound(behaviour)
    for share in sorted({*_SHARES, *(flow for flow, _ in behaviour.curve[:-1])}):
        point = machine.at_flow(intake, pressure, share * full.mass_flow)
        text = "{where} and {share:share} of its flow, it draws {part:share} of its full power."
        part = point.power / full.power
        _require_at(intake, pressure, 0 <= part <= _MOST_POWER, text, share=share, part=part)
        _require_above_isothermal(intake, pressure, point)


def _refuses(machine: Compressor) -> None:
    rating = machine.rating()
    intake = reference_intake(rating)
    declared = math.isfinite(rating.max_pressure)
    for factor in (1.25, 4) if declared else (100,):
        pressure = factor * (rating.max_pressure if declared else rating.pressure)
        require_refusal(
            lambda pressure=pressure: machine.full_load(intake, pressure).remarks,  # type: ignore[misc]
            say("At {p:level}, above its range,", p=pressure),
        )


def _control(control: Control) -> None:
    for machine in _MACHINES:
        _require_sound(control.part_load(machine))


def _has_heat(machine: Compressor) -> bool:
    return machine.full_load(*_rated(machine)).heat is not None


RULES = (
    Rule("rating-in-order", Compressor, _rating_in_order),
    Rule("answers-in-range", Compressor, _answers_in_range),
    Rule("finite-in-range", Compressor, _finite),
    Rule("power-above-isothermal", Compressor, _above_isothermal),
    Rule("efficiency-is-plausible", Compressor, _efficient),
    Rule("follows-pressure", Compressor, _follows_pressure),
    Rule("flow-follows-density", Compressor, _follows_density),
    Rule("temperatures-in-kelvin", Compressor, _in_kelvin),
    Rule("pressure-is-absolute", Compressor, _absolute),
    Rule("heat-balances", Compressor, _heat_balances, _has_heat),
    Rule("part-load-is-sound", Compressor, _part_load),
    Rule("refuses-out-of-range", Compressor, _refuses),
    Rule("part-load-is-sound", Control, _control),
)
