"""What must hold of coolers, dryers and filters."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, pairwise, product

from ringmain.commands import Rule
from ringmain.equipment import Cooler, Dryer, Filter, Stream, Treated, Treatment
from ringmain.errors import OutOfRange
from ringmain.moisture import water_content
from ringmain.report import say
from ringmain.thermo import ATMOSPHERE
from ringmain_toolkit._air import air
from ringmain_toolkit._rules._shared import (
    Unanswered,
    not_negative,
    positive,
    require,
    require_absolute,
    require_less_when_denser,
    require_refusal,
)
from ringmain_treatment.dryers import rated_dew_point

_INLET, _AMBIENT = 308.15, 298.15
_FREEZING, _HOT = 273.15, 373.15
_OIL = 0.05e-6
_ROUNDING = 1 + 1e-9
_OVERLOAD = 3


def _rated(unit: Treatment, share: float = 1.0) -> Stream:
    """Saturated air at 35 degC and the rated pressure."""
    return Stream(
        gas=air(),
        mass_flow=share * unit.flow,
        pressure=unit.pressure,
        temperature=_INLET,
        water=water_content(unit.pressure, _INLET),
        oil=_OIL,
        particle_class=4,
    )


def _inlets(unit: Treatment) -> Iterator[Stream]:
    """From rest to the rated flow, wet, nearly dry and of unknown quality."""
    pressures = sorted({unit.pressure, unit.max_pressure or unit.pressure})
    for share, pressure in product((0.0, 0.3, 1.0), pressures):
        wet = replace(_rated(unit, share), pressure=pressure, water=water_content(pressure, _INLET))
        yield wet
        yield replace(wet, temperature=288.15, water=water_content(pressure, 200.0), oil=0.0)
        yield replace(wet, water=None, oil=None, particle_class=None)


def _passes(unit: Treatment) -> list[tuple[Stream, Treated]]:
    found = []
    for inlet in _inlets(unit):
        try:
            found.append((inlet, unit.treat(inlet, _AMBIENT)))
        except OutOfRange:
            continue
    if not found:
        raise Unanswered("It refuses every flow up to its rating.")
    return found


def _where(inlet: Stream) -> str:
    return say("At {flow:gas_flow} and {p:level}", flow=inlet.mass_flow, p=inlet.pressure)


def _answers(unit: Treatment) -> None:
    try:
        unit.treat(_rated(unit), _AMBIENT)
    except OutOfRange as refusal:
        raise AssertionError(f"It refuses its rated flow and pressure: {refusal}") from None


def _finite(unit: Treatment) -> None:
    for inlet, treated in _passes(unit):
        outlet = treated.outlet
        amounts = outlet.water, outlet.oil, treated.power, treated.load, treated.salt
        if not (positive(outlet.temperature) and not_negative(*amounts, unit.drop(inlet))):
            text = "{where} a temperature, content, power, load or drop is negative or not finite."
            raise AssertionError(say(text, where=_where(inlet)))
        possible = 200 < outlet.temperature < inlet.temperature + 200
        require(possible, "Its outlet temperature is impossible; give it in kelvin.")


def _zero_at_rest(unit: Treatment) -> None:
    drop = unit.drop(_rated(unit, 0.0))
    require(drop == 0, "It loses {drop} Pa with no flow.", drop=drop)


def _rises(unit: Treatment) -> None:
    drops = [unit.drop(_rated(unit, step / 8)) for step in range(11)]
    lossless = unit.pressure_drop == 0 and not any(drops)
    rises = all(low < high for low, high in pairwise(drops))
    require(rises or lossless, "Its pressure drop does not rise with its flow.")


def _passes_its_flow(unit: Treatment) -> None:
    drop = unit.drop(_rated(unit))
    text = "It loses {drop:drop} at its rated flow, which is all of its pressure."
    require(drop < unit.pressure, text, drop=drop)
    purge = max(unit.purge_flow(), unit.purge_at(_rated(unit)), key=abs)
    require(0 <= purge < unit.flow, "Its purge must be from zero to below its flow.")


def _purge_is_sound(unit: Treatment) -> None:
    for pressure in (1.5 * ATMOSPHERE, unit.pressure, unit.max_pressure or unit.pressure):
        inlets = [replace(_rated(unit, n / 8), pressure=pressure, water=None) for n in range(11)]
        purges = [unit.purge_at(inlet) for inlet in inlets]
        slower = all(high - low < unit.flow / 8 for low, high in pairwise(purges))
        text = "At {p:level} its purge must not be negative, nor rise as fast as its inlet's flow."
        require(not_negative(*purges) and slower, text, p=pressure)


def _drops_as_rated(unit: Treatment) -> None:
    drop, rated = unit.drop(_rated(unit)), unit.pressure_drop
    text = "At its rating it loses {drop:drop}, but its pressure_drop is {rated:drop}."
    require(abs(drop - rated) <= 0.08 * rated, text, drop=drop, rated=rated)


def _absolute(unit: Treatment) -> None:
    """A gauge pressure shows in the drop at a low pressure, and in the water that stays."""
    require_absolute("drop", lambda p: unit.drop(replace(_rated(unit, 0.01), pressure=p)))
    inlet = _rated(unit)
    treated = unit.treat(inlet, _AMBIENT)
    limit, promised = treated.outlet.temperature, rated_dew_point(unit)
    if promised and promised > _FREEZING and (treated.load or 0) <= _ROUNDING:
        limit = limit if treated.remarks else promised
    most = 1.05 * water_content(unit.pressure - unit.drop(inlet), limit)
    text = "Its air leaves wetter than a dew point of {t:temperature}; use the absolute pressure."
    require((treated.outlet.water or 0) <= most, text, t=limit)
    if isinstance(unit, Dryer) and (treated.outlet.water or 0) < (inlet.water or 0):
        _dries_near_atmosphere(unit)


def _dries_near_atmosphere(unit: Treatment) -> None:
    """Without purge air, drying needs no pressure. A gauge pressure makes it seem to."""
    pressure = 1.02 * ATMOSPHERE
    inlet = replace(_rated(unit, 0.01), pressure=pressure, water=water_content(pressure, _INLET))
    with suppress(OutOfRange):
        treated = unit.treat(inlet, _AMBIENT)
        excused = treated.remarks or treated.vented or (treated.load or 0) > 1
        text = "Near 0 bar(g) it takes out no water; use the absolute pressure."
        require(excused or (treated.outlet.water or 0) < (inlet.water or 0), text)


def _follows_density(unit: Treatment) -> None:
    inlet = _rated(unit, 0.5)
    require_less_when_denser(lambda p: unit.drop(replace(inlet, pressure=p)), unit.pressure)


def _load_follows_flow(unit: Treatment) -> None:
    half, full = (unit.treat(_rated(unit, share), _AMBIENT).load for share in (0.5, 1))
    if half is not None and full is not None:
        text = "Its load must rise with its flow, and be about 1 at its rating, not {load:.3g}."
        require(half <= full and 0.1 < full < 10, text, load=full)


def _wetter_when_overloaded(unit: Treatment) -> None:
    left = []
    for share in (0.5, 1, 1.2, 1.5, 2, _OVERLOAD):
        with suppress(OutOfRange):
            left.append(unit.treat(_rated(unit, share), _AMBIENT).outlet.water)
    known = [water for water in left if water is not None]
    wetter = all(later >= 0.99 * earlier for earlier, later in combinations(known, 2))
    require(wetter, "It dries the air better at a higher flow.")


def _vents_at_a_cost(unit: Treatment) -> None:
    treated = unit.treat(_rated(unit), _AMBIENT)
    paid = treated.power > 0 or unit.purge_at(_rated(unit)) > 0
    require(paid or not treated.vented, "It vents its water with neither purge air nor power.")


def _adds_nothing(unit: Treatment) -> None:
    for (inlet, treated), key in product(_passes(unit), ("water", "oil")):
        before, after = getattr(inlet, key), getattr(treated.outlet, key)
        if before is not None and after is not None and after > before * _ROUNDING:
            text = "{where} more {key} leaves than came in; air that is already clean must stay so."
            raise AssertionError(say(text, where=_where(inlet), key=key))


def _dries(unit: Treatment) -> None:
    inlet = _rated(unit)
    left = unit.treat(inlet, _AMBIENT).outlet.water
    require(
        left is not None and left < (inlet.water or 0),
        "It takes no water out of saturated air at its rated flow and 35 degC.",
    )


def _cools(unit: Treatment) -> None:
    outlet = unit.treat(replace(_rated(unit), temperature=_HOT), _AMBIENT).outlet
    text = "Air that enters at {hot:temperature} leaves at {t:temperature}."
    require(outlet.temperature < _HOT, text, hot=_HOT, t=outlet.temperature)


def _refuses(unit: Treatment) -> None:
    require_refusal(
        lambda: unit.treat(_rated(unit, _OVERLOAD), _AMBIENT).remarks,
        f"At {_OVERLOAD} times its rated flow",
    )


RULES = (
    Rule("answers-in-range", Treatment, _answers),
    Rule("finite-in-range", Treatment, _finite),
    Rule("loss-zero-at-rest", Treatment, _zero_at_rest),
    Rule("loss-rises-with-flow", Treatment, _rises),
    Rule("loss-follows-density", Treatment, _follows_density),
    Rule("load-follows-flow", Treatment, _load_follows_flow),
    Rule("passes-its-flow", Treatment, _passes_its_flow),
    Rule("purge-is-sound", Treatment, _purge_is_sound),
    Rule("adds-no-water-or-oil", Treatment, _adds_nothing),
    Rule("pressure-is-absolute", Treatment, _absolute),
    Rule("refuses-out-of-range", Treatment, _refuses),
    Rule("cools", Cooler, _cools),
    Rule("drop-is-as-rated", (Dryer, Filter), _drops_as_rated),
    Rule("dries", Dryer, _dries),
    Rule("wetter-when-overloaded", Dryer, _wetter_when_overloaded),
    Rule("venting-has-a-cost", Dryer, _vents_at_a_cost),
)
