"""`--sweep`: the file with some of its values changed, read again like any other file."""

import re
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from ringmain.equipment import Compressor
from ringmain.errors import InputError, Problem, unknown
from ringmain.plant import Plant
from ringmain_reciprocating._job import Engine, Job
from ringmain_reciprocating._machine import Reciprocating

MOST_CASES = 1000
_DEFAULT_COUNT = 10
_TABLES = ("format", "catalogues", "units", "site", "gas", "pumpdown")
_FORMS = 'write it like "length=5..40 km:8" or "bore=110,140,180 mm"'
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?) *(\D.*)?")
_STEP = re.compile(r"([\w-]+)(?:\[([1-9]\d{0,3})\])?")
_SHORT = {
    **{key: f"compressor.{key}" for key in Reciprocating.model_fields},
    **{key: f"engine.{key}" for key in Engine.model_fields},
    **{key: key for key in (*Job.model_fields, "gas", "site")},
    "bore": "compressor.bores",
    "speed": "compressor.arrangements.speed",
}
Value = tuple[float | None, str]
"""A number and its unit, or None and a text."""


@dataclass(frozen=True)
class Sweep:
    """One flag: the keys that it sets, and the values that they take in turn."""

    name: str
    values: tuple[Value, ...]


def refusal(message: str) -> InputError:
    return InputError(Problem(message, place="--sweep"))


def shown(value: Value) -> str:
    number, unit = value
    return unit if number is None else f"{number:.6g} {unit}".strip()


def read_sweep(text: str) -> Sweep:
    """From KEY=FROM..TO:COUNT or KEY=A,B,C."""
    name, _, written = (part.strip() for part in text.partition("="))
    if not name or not written:
        raise refusal(f'"{text}" needs a key and its values; {_FORMS}')
    if ".." not in written:
        return Sweep(name, tuple(_values(written.split(","), text)))
    span, _, count = (part.strip() for part in written.partition(":"))
    (first, unit), *others = _values(span.split(".."), text)
    last, last_unit = others[-1]
    if len(others) > 1 or first is None or last is None or unit != last_unit or "," in span:
        raise refusal(f'"{text}" needs two numbers in one unit; {_FORMS}')
    points = int(count) if re.fullmatch(r"[0-9]{1,9}", count) else 0 if count else _DEFAULT_COUNT
    if not 2 <= points <= MOST_CASES:
        raise refusal(f'"{text}" must end in a count of points from 2 to {MOST_CASES}')
    steps = (first + (last - first) * n / (points - 1) for n in range(points))
    return Sweep(name, tuple((float(f"{step:.12g}"), unit) for step in steps))


def _values(items: Sequence[str], text: str) -> list[Value]:
    values: list[Value] = []
    for item in map(str.strip, items):
        if not item:
            raise refusal(f'"{text}" has an empty value; {_FORMS}')
        match = _NUMBER.fullmatch(item)
        values.append((float(match[1]), match[2] or "") if match else (None, item))
    units = [unit for _, unit in values]
    if not any(units[:-1]):
        return [(number, units[-1]) for number, _ in values]
    if not all(units):  # "1,500 m, 2,500 m" must not pass for four lengths.
        raise refusal(f'"{text}" needs a unit on every value or on the last alone; {_FORMS}')
    return values


class Variants:
    """Makes the plants that differ from one file in a few values."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._data = {key: table for key, table in plant.to_dict().items() if key in _TABLES}

    def with_values(self, changes: Sequence[tuple[str, Value]]) -> Plant:
        data = deepcopy(self._data)
        for name, value in changes:
            for key in name.split("+"):
                self._set(data, key.strip(), value)
        try:
            return self._load(data)
        except InputError as error:
            case = ", ".join(f"{name} = {shown(value)}" for name, value in changes)
            problems = (
                Problem(f"{p.message} (with --sweep at {case})", p.file, p.place)
                for p in error.problems
            )
            raise InputError(*problems) from None

    def _load(self, data: dict[str, Any]) -> Plant:
        return Plant.from_dict(data, self._plant.path, registry=self._plant.library.registry)

    def _set(self, data: dict[str, Any], key: str, value: Value) -> None:
        steps = _path(key.removeprefix("pumpdown."))
        if steps[0][0] in ("compressor", "engine", "count") and "unit" in data["pumpdown"]:
            steps.insert(0, ("unit", None))
        if steps[0][0] not in ("gas", "site"):
            steps.insert(0, ("pumpdown", None))
        number, unit = value
        plain = int(number) if number is not None and number.is_integer() else number
        self._put(data, steps, unit if number is None else f"{plain} {unit}" if unit else plain)

    def _put(self, table: Any, steps: list[tuple[str, int | None]], value: object) -> None:
        """A list with no [number] takes the value in every one of its items."""
        (key, index), rest = steps[0], steps[1:]
        if not isinstance(table, dict):
            raise refusal(f'"{key}" follows a key that is not a table; remove it')
        holder: Any = table
        places: Sequence[str | int] = [key]
        if isinstance(items := self._written(table, key, bool(rest)), list):
            if index is not None and index > len(items):
                raise refusal(f'"{key}[{index}]" is past the end: there are {len(items)}')
            holder, places = items, [index - 1] if index else range(len(items))
        elif index is not None:
            raise refusal(f'"{key}" is not a list in this file; remove [{index}]')
        for place in places:
            if rest:
                self._put(holder[place], rest, value)
            else:
                holder[place] = value

    def _written(self, table: dict[str, Any], key: str, is_table: bool) -> Any:
        """Spell out `table[key]`, which may be left to a catalogue or written in a short form."""
        if key not in table and key in ("bores", "arrangements") and "model" in table:
            catalogue, _, name = (part.strip() for part in str(table["model"]).partition("/"))
            for entry in self._plant.library.entries(Compressor, catalogue):
                if entry.equipment.name == name and key in entry.written:
                    table[key] = deepcopy(entry.written[key])
        found = table.get(key)
        if key == "bores" and isinstance(found, dict):
            table[key] = [f"{number} {found['unit']}" for number in found["values"]]
        elif is_table and key == "compressor" and isinstance(found, str):
            table[key] = {"model": found}
        elif is_table and found is None:
            table[key] = {}
        return table.get(key)


def _path(key: str) -> list[tuple[str, int | None]]:
    """The steps to a key: "bore[2]" is compressor, then the second of its bores."""
    matches = [_STEP.fullmatch(step) for step in key.split(".")]
    steps = [(m[1], int(m[2]) if m[2] else None) for m in matches if m]
    if len(steps) < len(matches):
        raise refusal(f'"{key}" is not a key; write it like length, bore[4] or engine.max_power')
    first, index = steps[0]
    if first not in _SHORT:
        raise refusal(unknown("key", first, _SHORT))
    names = _SHORT[first].split(".")
    indexed = "arrangements" if first == "speed" else names[-1]
    return [*((name, index if name == indexed else None) for name in names), *steps[1:]]
