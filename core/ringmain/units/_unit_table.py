"""The size and dimension of a unit such as `kcal/(h m2 K)`.

The usual units are listed here, since loading pint takes longer than checking a plant. pint is
asked only for a vetted symbol or a name in full, since it reads trade units wrongly: `cfm` as
centifermi, `am3` as cubic attometres, `kVA` as kW. No expression is ever evaluated.
"""

import math
import re
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import tomli

Dimension = tuple[int, ...]  # powers of kg, m, s, K, mol and rad


class Unit(NamedTuple):
    factor: float
    dimension: Dimension


def _dimension(
    kg: int = 0, m: int = 0, s: int = 0, k: int = 0, mol: int = 0, rad: int = 0
) -> Dimension:
    return (kg, m, s, k, mol, rad)


_FOOT, _POUND, _GRAVITY, _TURN = 0.3048, 0.45359237, 9.80665, 2 * math.pi
_GALLON = 231 * 0.0254**3
_FAMILIES: dict[Dimension, dict[str, float]] = {
    _dimension(): {"1": 1, "%": 0.01, "percent": 0.01, "ppm": 1e-6},
    _dimension(m=1): {
        "m": 1, "mm": 1e-3, "cm": 0.01, "km": 1e3, "um": 1e-6, "in": 0.0254, "ft": _FOOT,
        "mil": 2.54e-5, "dm": 0.1,
    },
    _dimension(kg=1): {"kg": 1, "g": 1e-3, "mg": 1e-6, "t": 1e3, "lb": _POUND},
    _dimension(s=1): {
        "s": 1, "sec": 1, "min": 60, "mn": 60, "h": 3600, "hr": 3600, "d": 86400, "day": 86400,
        "mins": 60,
    },
    _dimension(k=1): {"K": 1, "degC": 1, "C": 1, "degF": 5 / 9, "F": 5 / 9, "degR": 5 / 9},
    _dimension(mol=1): {"mol": 1, "kmol": 1e3},
    _dimension(rad=1): {"rad": 1, "deg": _TURN / 360, "rev": _TURN, "tr": _TURN, "r": _TURN},
    _dimension(rad=1, s=-1): {"rpm": _TURN / 60, "rps": _TURN},
    _dimension(m=3): {
        "l": 1e-3, "kl": 1, "gal": _GALLON, "impgal": 4.54609e-3, "cf": _FOOT**3,
        "Mcf": 1e3 * _FOOT**3, "MMcf": 1e6 * _FOOT**3,
    },
    _dimension(kg=1, m=-1, s=-2): {
        "Pa": 1, "mPa": 1e-3, "hPa": 100, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "bar": 1e5,
        "mbar": 100, "psi": _POUND * _GRAVITY / 0.0254**2, "atm": 101325, "mmH2O": _GRAVITY,
        "inH2O": 25.4 * _GRAVITY,
    },
    _dimension(kg=1, m=2, s=-2): {
        "J": 1, "kJ": 1e3, "MJ": 1e6, "GJ": 1e9, "Wh": 3600, "kWh": 3.6e6, "MWh": 3.6e9,
        "kcal": 4186.8, "Btu": 1055.056, "MMBtu": 1055.056e6,
    },
    _dimension(kg=1, m=2, s=-3): {
        "W": 1, "kW": 1e3, "MW": 1e6, "hp": 550 * _FOOT * _POUND * _GRAVITY,
        "PS": 75 * _GRAVITY, "ch": 75 * _GRAVITY, "CV": 75 * _GRAVITY,
    },
    _dimension(kg=1, m=1, s=-2): {"N": 1, "kN": 1e3, "lbf": _POUND * _GRAVITY, "kgf": _GRAVITY},
}  # fmt: skip
UNITS = {
    name: Unit(factor, dimension)
    for dimension, family in _FAMILIES.items()
    for name, factor in family.items()
}
_LOWER = [name.lower() for name in UNITS]
_ANY_CASE = {name.lower(): unit for name, unit in UNITS.items() if _LOWER.count(name.lower()) == 1}
_SYMBOLS = str.maketrans(
    {"²": "2", "³": "3", "₂": "2", "¹": "1", "⁻": "-", "µ": "u", "\u03bc": "u", "·": " "}
    | {"°": "deg", "º": "deg", "˚": "deg", "″": '"', "”": '"', "℃": "degC", "℉": "degF"}
    | {"’": "'", "\u2032": "'", "è": "e", "é": "e"}
)
_TERM = re.compile(r"(1|%|[A-Za-z_]+(?:2[Oo])?)(-?[1-6])?")
_VETTED = """yd mi ml dl cl hl cc ug oz lbs ms secs hrs yr mph Hz kHz cP cSt uPa daPa ksi
at torr mtorr mmHg inHg cmH2O mH2O ftH2O GW GWh therm micron microns tonne tonnes"""
_SYMBOLS_IN_PINT = {word.lower(): word for word in _VETTED.split()}
_IN_FULL = re.compile(
    r"(?:micro|milli|centi|deci|hecto|kilo|mega)?(?:met(?:er|re)|lit(?:er|re)|gram|second|pascal"
    r"|bar|watt|joule|newton|mole|kelvin|radian|minute|hour|day|week|year|inch|foot|yard|mile"
    r"|pound|degree|horsepower)s?"
)
_MILLI_OR_MEGA = re.compile(
    r"(?<![A-Za-z])(?:m[Ww]h?|mJ|Mbar|M[gLlSs]|mpa|[Mm][Mm]3)(?![A-Za-z])|mPa(?![ .*]s)"
)
"""Spellings where a slip of case, or the gas trade's M for million, changes the size vastly."""
_PINT_BASES = ("[mass]", "[length]", "[time]", "[temperature]", "[substance]")
_SPELLINGS = tomli.loads(Path(__file__).with_name("spellings.toml").read_text(encoding="utf-8"))
_WORDS = {word: unit for unit, words in _SPELLINGS["words"].items() for word in words.split()}
_VOLUMES = {"cf": "cf", "lp": "l", "cm": "m3", "gp": "gal"}


def _rate(letters: re.Match[str]) -> str:
    """A flow written as initials, such as cfm, lpm or CMH, as a volume over a time."""
    time = letters[3].lower().replace("m", "min")
    return f"{letters[1]}{_VOLUMES[letters[2].lower()]}/{time}"


@lru_cache(maxsize=1024)
def spell(text: str) -> str:
    """`text` in ASCII, with no marks for powers, and each unit under its name in `UNITS`."""
    plain = text.translate(_SYMBOLS).replace("**", "").replace("^", "")
    plain = re.sub("[A-Za-z]+", lambda word: _WORDS.get(word[0].lower(), word[0]), plain)
    for pattern, replacement in _SPELLINGS["rules"]:
        plain = re.sub(pattern, replacement, plain, flags=re.IGNORECASE)
    return re.sub(rf"(?i)^((?:MM)?[NSA]?)({'|'.join(_VOLUMES)})([smhd])\b", _rate, plain).strip()


@cache
def _pint() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def _from_pint(word: str) -> Unit:
    base = _pint().Quantity(1.0, _pint().get_name(word)).to_base_units()
    powers = dict(base.dimensionality)
    dimension = tuple(powers.get(name, 0) for name in _PINT_BASES)
    angle = int(dict(base.unit_items()).get("radian", 0))
    return Unit(float(base.magnitude), (*dimension, angle))


def _word(word: str) -> Unit | None:
    if word.lower() in _LOWER:
        return UNITS.get(word) or _ANY_CASE.get(word.lower())
    if word.lower() in _SYMBOLS_IN_PINT:
        return _from_pint(_SYMBOLS_IN_PINT[word.lower()])
    return _from_pint(word.lower()) if _IN_FULL.fullmatch(word.lower()) else None


def case_matters(text: str) -> bool:
    """Whether `text` could be meant as milli or as mega."""
    return bool(_MILLI_OR_MEGA.search(spell(text)))


def is_listed(text: str) -> bool:
    """Whether `text` is made of known words alone, which takes no look-up in pint."""
    terms = [_TERM.fullmatch(term) for term in re.sub(r"[()*./]", " ", spell(text)).split()]
    words = [term[1].lower() if term else "" for term in terms]
    return bool(words) and all(word in _LOWER or word in _SYMBOLS_IN_PINT for word in words)


def is_in_full(text: str) -> bool:
    """Whether `text` is a unit's name, such as "metres"."""
    return bool(_IN_FULL.fullmatch(text.lower()))


@lru_cache(maxsize=1024)
def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, if any. All that follows the first `/` divides."""
    factor, dimension = 1.0, _dimension()
    parts = [part.split() for part in re.sub(r"[()*.]", " ", spell(text)).split("/")]
    parts[0] = parts[0] or ["1"] * (len(parts) > 1)  # "/bar" is "1/bar"
    if not all(parts) or sum(map(len, parts)) > 6 or case_matters(text):
        return None
    if any("1" in terms and len(terms) > 1 for terms in parts):  # the 1 of "2 1 m" is a slip
        return None
    for position, terms in enumerate(parts):
        for term in terms:
            match = _TERM.fullmatch(term)
            if not match or not (unit := _word(match[1])):
                return None
            power = int(match[2] or 1) * (-1 if position else 1)
            factor *= unit.factor**power
            dimension = tuple(a + power * b for a, b in zip(dimension, unit.dimension, strict=True))
    return Unit(factor, dimension) if 0 < factor < math.inf else None


@lru_cache(maxsize=1024)
def unit_size(text: str, like: str) -> float | None:
    """How many of the unit `like` make one `text`; None unless both measure the same thing."""
    unit, target = find_unit(text), find_unit(like)
    if unit is None or target is None or unit.dimension != target.dimension:
        return None
    return unit.factor / target.factor


TEMPERATURE_ZEROS = {
    "k": 0.0, "kelvin": 0.0, "degr": 0.0, "degc": 273.15, "c": 273.15, "degf": 459.67 * 5 / 9,
    "f": 459.67 * 5 / 9,
}  # fmt: skip
"""Where each temperature scale has its zero, in kelvin."""


def convert(value: Any, source: str, target: str) -> Any:
    """`value`, a number or an array in the unit `source`, in the unit `target`.

    Temperatures are taken as levels.

    >>> round(convert(293.15, "K", "degF"), 6)
    68.0
    """
    size = unit_size(source, target)
    if size is None:
        raise ValueError(f'"{source}" cannot be converted to "{target}"')
    zeros = [TEMPERATURE_ZEROS.get(spell(unit).lower(), 0.0) for unit in (source, target)]
    return value * size + (zeros[0] - zeros[1]) * (unit_size("K", target) or 0.0)
