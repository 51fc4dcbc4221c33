"""Quantities such as `"1.250 m"` in a TOML file, whose author may mean 1250 m."""

import re
import warnings
from collections.abc import Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from ringmain.errors import InputWarning, Problem
from ringmain.units._numbers import both_readings, cut_quantity, is_doubtful, mark_shown
from ringmain.units._quantities import level_unit
from ringmain.units._unit_table import spell, unit_size

_LABELS = frozenset({"name", "source", "model", "node", "from", "to", "title"})
_MARKED = re.compile(r"\s*[-+−–]?[0-9][0-9 '’]*[.,][0-9]")
_BEYOND_ANY_PLANT = 1e8  # Pa
_SMALL = {
    "m3": (0.02, 0.1), "m3/s": (6e-4, 1e-2), "kg/s": (1e-3, 1e-2), "Pa": (150, 1500),
    "W": (100, 100), "rpm": (100, 100), "m": (0, 10),
}  # fmt: skip
"""Below these, a plant's figure is likelier to be in thousands: any, and one that ends in 0."""
_REFERENCE = re.compile(r"(?i)^[NSA] ?(?=(?:m3|l|cf)/)| ?\(?(?:FAD|ANR)\)?$| (?:at|@) .*")


def doubtful_points(data: Mapping[str, Any], path: Path) -> list[Problem]:
    """The problems, if the file shows only decimal commas. It warns of any other doubt."""
    found = list(_quantities(data, ""))
    shown = {mark_shown(number): text for _, text, number, _ in found}
    context = f'in a file that writes "{shown[","]}", ' if "," in shown else ""
    problems = []
    for place, _, number, unit in found:
        if not is_doubtful(number) or not _could_be_thousands(number, unit):
            continue
        if context and ("," in number or "." not in shown):
            problems.append(Problem(context + both_readings(number), path, place))
        elif "." in number and (context or _is_too_small(number, unit, place)):
            problem = Problem(context + both_readings(number), path, place)
            warnings.warn(f"{problem}. It is read as the decimal", InputWarning, stacklevel=1)
    return problems


def shows_commas(text: str) -> bool:
    """Whether a text may hold a decimal comma, which makes other numbers doubtful."""
    return bool(re.search(r"(?<=[\d '’]),\d", text))


def may_be_doubtful(text: str) -> bool:
    """Whether `doubtful_points` can find anything in a text, or because of it."""
    return shows_commas(text) or bool(re.search(r"\.\d{3}(?!\d)", text))


def _is_too_small(number: str, unit: str, place: str) -> bool:
    """Among lengths, only a run or an altitude can be in thousands."""
    return any(
        abs(float(number)) * size < _SMALL[like][number.endswith("0")]
        for like, size in _sizes(unit)
        if like != "m" or place.endswith(("length", "altitude"))
    )


@lru_cache(256)
def _sizes(unit: str) -> list[tuple[str, float]]:
    """The unit's size in those of `_SMALL` that it is like. Inches are never in thousands."""
    unit = _REFERENCE.sub("", spell(unit))
    sizes = {like: unit_size(unit, like) for like in _SMALL} | {"Pa": level_unit(unit)[0]}
    return [(like, size) for like, size in sizes.items() if size and not unit.startswith("in")]


def _could_be_thousands(number: str, unit: str) -> bool:
    """No one means 1013 bar by "1.013 bar(a)"."""
    return float(number.replace(",", ".")) * 1000 * (level_unit(unit)[0] or 0) < _BEYOND_ANY_PLANT


def _quantities(value: Any, place: str) -> Iterator[tuple[str, str, str, str]]:
    """The place, text, figures and unit of each quantity that has a point or a comma."""
    if isinstance(value, dict):
        if isinstance(name := value.get("name"), str) and place:
            place += f' "{name[:100]}"'
        for key, item in value.items():
            if not (key in _LABELS and isinstance(item, str)):
                yield from _quantities(item, f"{place}, {key}" if place else key)
    elif isinstance(value, list):
        for item in (item for item in value if not isinstance(item, float)):
            yield from _quantities(item, place)
    elif isinstance(value, str) and len(value) < 100 and _MARKED.match(value):
        number, unit = cut_quantity(value)
        if unit:
            yield place, value, number, unit
