"""Quantities in text to SI numbers. Neither a pressure datum nor a flow reference is guessed."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache

from ringmain.units._numbers import MONEY, plain_money, split_quantity
from ringmain.units._scope import Scope
from ringmain.units._states import (
    AIR_GAS_CONSTANT,
    ATMOSPHERE,
    FREE_AIR,
    GAS_TRADE,
    NORMAL,
    written_at,
)
from ringmain.units._unit_table import TEMPERATURE_ZEROS, case_matters, find_unit, spell, unit_size

_LEVEL = re.compile(
    r"(?i)(.+?)[ ,-]?[(\[]? ?(g|e|ü|ue|gau?ge|eff(?:e[ct]ti[fv][a-z]*)?|rel(?:ati[fv][a-z]*)?"
    r"|man(?:om[a-zé]+)?|(?:ü|ue|o)[bv]er(?:dru|pres)[a-z]+|a|a[bs]s(?:olu[a-z]*)?)\.? ?[)\]]?",
)
_DIFFERENCE = re.compile(r"(?i)(psi|m?bar|kPa) ?\(?(?:d|diff\.?|differential)\)?")
_AT = re.compile(r"(?i) at | ?@ ?")
_PSI = unit_size("psi", "Pa") or 0.0
_STANDARD_US = (14.5 * _PSI, 293.15)
_ANR = (1.185 * AIR_GAS_CONSTANT * 293.15, 293.15)
"""Where dry air has the 1.185 kg/m3 of ISO 8778's air at 1 bar(a), 20 degC and 65 % humidity."""
_STANDARD = (ATMOSPHERE, 288.15)
_REFERENCES = (
    (re.compile(r"(?i)(?:a(?=cf))?(.+?) ?\(?(?:F\.?A\.?D|free air(?: del\w+)?)\)?"), 1.0, FREE_AIR),
    (re.compile(r"(?i)FAD (.+)"), 1.0, FREE_AIR),
    (re.compile(r"(?i)(.+?) ?\(?ANR\)?"), 1.0, _ANR),
    (re.compile(r"(?i)s(cf/.+?)(?: ?\(?FAD\)?)?"), 1.0, _STANDARD_US),
    (re.compile(r"(?i)N ?((?:d?m3|l) ?/.+)"), 1.0, NORMAL),
    (re.compile(r"kN(m3/.+)"), 1e3, NORMAL),
    (re.compile(r"(?i)S ?(m3 ?/.+)"), 1.0, _STANDARD),
    (re.compile(r"(?i)MMs(cf/.+)"), 1e6, GAS_TRADE),
    (re.compile(r"(?i)MMS(m3/.+)"), 1e6, _STANDARD),
)
"""A spelling around a volume flow, how many of that volume it stands for, and its state."""
_CENT = r"(?:(?:c|ct|cents?|p|pence)\b|¢)"
_PERIODS = {"year": r"/ ?(?:a|y|yr|year)$", "month": r"[/ -]+(?:mo|month)$", "": "$"}


def _wrong_unit(text: str, unit: str, what: str, example: str) -> ValueError:
    if not unit:
        reason = "has no unit"
    elif case_matters(unit):
        reason = "could be milli or mega: check the capital letters, as in MPa, mbar and MW"
    elif _DIFFERENCE.fullmatch(unit):
        reason = f"is a pressure difference, not {what}"
    elif "pressure" in what and level_unit(unit)[1]:
        reason = f"is a pressure level, and {what} is neither gauge nor absolute"
    elif find_unit(unit) is None:
        reason = f'is not {what}: no unit "{unit}" is known for it'
    else:
        reason = f"is not {what}"
    return ValueError(f'"{text}" {reason}; write it like "{example}"')


@lru_cache(maxsize=256)
def _plain_size(written: str, unit: str) -> float | None:
    if spell(written) == unit:  # also one that measures nothing else, such as dB
        return 1.0
    if difference := _DIFFERENCE.fullmatch(written):
        return unit_size(difference[1], unit)
    if unit == "1" and "/" in written:  # a humidity in g/kg is not a relative one
        return None
    if unit == "rad/s" and "hz" not in written.lower() and (turns := unit_size(written, "1/s")):
        return turns * (unit_size("rev/s", unit) or 0)  # Hz may be the supply's, not the shaft's
    return unit_size(re.sub(r"(?i)^a(?=(?:cf|m3|l)/)", "", spell(written)), unit)


def parse_plain(text: str, unit: str, what: str, example: str) -> float:
    """A quantity with no offset and no reference, in `unit`."""
    number, written = split_quantity(text)
    size = _plain_size(written, unit)
    if size is None:
        raise _wrong_unit(text, written, what, example)
    return number * size


def parse_amount(text: str, unit: str, period: str) -> float:
    """An amount in `unit` for each `period`. "money" in the unit stands for any currency."""
    number, written = split_quantity(plain_money(text) if "money" in unit else text)
    written = re.sub(_PERIODS[period], "", written.replace(" per ", "/"))
    if unit.startswith("money"):
        written = re.sub(f"^{_CENT}", "%", re.sub(f"^{MONEY}", "1", written))
    size = unit_size(written, unit.replace("money", "1"))
    if size is None:
        raise ValueError(f'"{text}" is not in {unit}; write a plain number, without quotes')
    return number * size


def parse_temperature(text: str, scope: Scope) -> float:
    """A temperature level in kelvin."""
    number, written = split_quantity(text)
    zero, size = TEMPERATURE_ZEROS.get(spell(written).lower()), unit_size(written, "K")
    if zero is None or size is None:
        raise _wrong_unit(text, written, "a temperature", "20 degC")
    return zero + number * size


@lru_cache(maxsize=256)
def level_unit(written: str) -> tuple[float | None, str | None]:
    """The size of a pressure unit, and whether it says "gauge" or "absolute"."""
    match = _LEVEL.fullmatch(written)
    # "Pa" and "mmHg" end like a marker, and are none.
    unmarked = re.fullmatch(r"(?i)[a-z]{0,2}pa|(mm|in)\.? ?hg", written)
    if match and not unmarked and (size := unit_size(match[1], "Pa")):
        return size, "absolute" if match[2].lower().startswith("a") else "gauge"
    return unit_size(written, "Pa"), "absolute" if written.lower() == "atm" else None


def parse_level(text: str, scope: Scope) -> float:
    """A pressure level in Pa, absolute."""
    number, written = split_quantity(text)
    size, datum = level_unit(written)
    if size is None:
        raise _wrong_unit(text, written, "a pressure", "7 bar(g)")
    datum = datum or scope.bare_pressure
    if datum is None:
        raise ValueError(
            f'"{text}" could be gauge or absolute; write "{text}(g)" or "{text}(a)", '
            'or set pressure = "gauge" under [units]'
        )
    scope.levels[datum] += 1
    if datum == "absolute":
        return written_at(number * size, scope.atmosphere)
    if scope.atmosphere is None:
        raise ValueError(f'"{text}" must be absolute here, such as "1.013 bar(a)"')
    return written_at(number * size + scope.atmosphere, scope.atmosphere)


def _density(state: tuple[float, float], scope: Scope) -> float:
    if scope.gas is None:
        return state[0] / (AIR_GAS_CONSTANT * state[1])
    return float(scope.gas.density(*state))


def _stated_conditions(text: str, scope: Scope) -> tuple[float, float]:
    parts = re.split(r"(?<=[^0-9 ]) ?[,;] ?| and ", text)
    if len(parts) != 2:
        raise ValueError(f'"at {text}" needs a pressure and a temperature: "at 7 bar(g), 20 degC"')
    apart = replace(scope, levels=Counter())  # A flow's state is no pressure of the plant.
    state = parse_level(parts[0], apart), parse_temperature(parts[1], scope)
    if not all(1 <= value < 1e9 for value in state):
        raise ValueError(f'"at {text}" is not a possible state; check the pressure and temperature')
    return state


def reference_state(flow: str) -> tuple[float, float]:
    """The state that `flow` under `[units]` names: "FAD", "ANR", or a unit such as "scfm"."""
    if found := _referred(flow) or _referred(f"l/s {flow}"):
        return found[1]
    raise ValueError('must be "FAD", "ANR", "scfm", "Nm3/h" or "Sm3/h"')


@lru_cache(maxsize=256)
def _referred(unit: str) -> tuple[float, tuple[float, float]] | None:
    """The m3/s in one `unit` and their state, if the unit names a state."""
    for pattern, count, state in _REFERENCES:
        if (match := pattern.fullmatch(spell(unit))) and (size := unit_size(match[1], "m3/s")):
            return count * size, state
    return None


def _is_working_pressure(text: str) -> bool:
    """In "25 scfm at 90 psi" the pressure is the tool's: it is too high for a reference state."""
    number, written = split_quantity(text)
    return number * (level_unit(written)[0] or 0) > 1.1 * ATMOSPHERE


def parse_mass_flow(text: str, scope: Scope, *, rating: bool = False) -> float:
    """A gas flow in kg/s. In a compressor's `rating`, `acfm` means free air."""
    number, written = split_quantity(text)
    written, *conditions = _AT.split(written, maxsplit=1)
    actual = written.lower() == "acfm"
    unit = "cfm" if actual else written
    if conditions and (size := _plain_size(unit, "m3/s")):
        return number * size * _density(_stated_conditions(conditions[0], scope), scope)
    if conditions and not _is_working_pressure(conditions[0]):
        raise _wrong_unit(text, unit, "a volume flow", "220 m3/h at 6.2 bar(a), 32 degC")
    if referred := _referred("cfm FAD" if actual and rating else unit):
        return number * referred[0] * _density(referred[1], scope)
    if size := unit_size(unit, "kg/s"):
        return number * size
    if not (size := unit_size(unit, "m3/s")):
        raise _wrong_unit(text, unit, "a gas flow", "500 m3/h FAD")
    if scope.bare_flow is None or actual:
        bare = f"{number:g} {unit}"
        other = f"{number:g} scfm" if unit.lower() == "cfm" else f"{number * size * 3600:g} Nm3/h"
        raise ValueError(
            f'"{text}" has no reference state; write "{bare} FAD", "{other}", '
            f'"{bare} at 7 bar(g), 20 degC" or kg/s, or set flow = "FAD" under [units]'
        )
    return number * size * _density(reference_state(scope.bare_flow), scope)


def parse_free_air(text: str, scope: Scope) -> float:
    """A machine's rated flow in m3/s of free air."""
    return parse_mass_flow(text, scope, rating=True) / _density(FREE_AIR, scope)
